#pragma once

#include <string>

#include "moldwright/mill/detail/pass.hpp"
#include "moldwright/mill/mill.hpp"

/// The work of one tool, alone or after others.
namespace moldwright::mill::detail {

class Remains;

/// @throws InputError if the options do not fit this part.
void check_against(const part::Part& part, const Options& options);

/// The part as it lies on the machine, meshed within its share of the tolerance.
mesh::Mesh mesh_for(const part::Part& part, const Options& options, Progress& progress);

struct Operation {
  Result result;        ///< Its program is empty if there is nothing to cut.
  std::string why_not;  ///< The reason for that.
  double saved = 0;     ///< The cuts that are left out because they meet no stock, mm.
};

/// With `remains`, it cuts only those.
/// @throws GeometryError if a move would gouge.
Operation plan_operation(const part::Part& part, const Setup& setup, const Remains* remains);

}  // namespace moldwright::mill::detail
