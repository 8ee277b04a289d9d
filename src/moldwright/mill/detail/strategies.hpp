#pragma once

#include <vector>

#include "moldwright/cad/shape.hpp"
#include "moldwright/mill/detail/pass.hpp"
#include "moldwright/mill/detail/survey.hpp"
#include "moldwright/nc/toolpath.hpp"

/// Each strategy notes the spacing that it chose in the report.
namespace moldwright::mill::detail {

std::vector<Group> raster(const Setup& setup, const Survey& survey, Report& report);
std::vector<Group> waterline(const Setup& setup, const Survey& survey, Report& report);
std::vector<Group> finish(const Setup& setup, const Survey& survey, Report& report);
std::vector<Group> flow(const Setup& setup, const cad::Shape& shape, Report& report);
std::vector<Group> pencil(const Setup& setup);

/// It links its own passes, because it alone knows where the stock still stands.
nc::Toolpath rough(const Setup& setup, Report& report);

}  // namespace moldwright::mill::detail
