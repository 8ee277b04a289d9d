#pragma once

#include "moldwright/mill/options.hpp"
#include "moldwright/mill/report.hpp"
#include "moldwright/part/part.hpp"

namespace moldwright::mill {

struct Result {
  nc::Program program;  ///< For `nc::write_program`, with the same post and tolerance.
  Report report;
};

/// A 3-axis program in which no move, as it will be written, enters the part by more than the
/// tolerance. Z is the tool's tip, in the part's own coordinates.
/// @throws InputError as `check` does, if `flow` is asked of a mesh, or if the job is over a limit.
/// @throws GeometryError, with the reason, if there is nothing that the tool can cut.
Result plan(const part::Part& part, const Options& options, Progress& progress);

}  // namespace moldwright::mill
