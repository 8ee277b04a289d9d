#pragma once

#include <vector>

#include "moldwright/cad/shape.hpp"
#include "moldwright/mill/detail/pass.hpp"
#include "moldwright/mill/detail/survey.hpp"
#include "moldwright/nc/toolpath.hpp"

/// Each strategy notes the spacing that it chose in the report.
namespace moldwright::mill::detail {

class Remains;

std::vector<Group> raster(const Setup& setup, const Survey& survey, Report& report);
std::vector<Group> waterline(const Setup& setup, const Survey& survey, Report& report);
std::vector<Group> finish(const Setup& setup, const Survey& survey, Report& report);
std::vector<Group> flow(const Setup& setup, const cad::Shape& shape, Report& report);
std::vector<Group> pencil(const Setup& setup);

/// Those of whichever of `raster`, `waterline`, `finish` and `pencil` the options name.
std::vector<Group> passes_on_mesh(const Setup& setup, const Survey& survey, Report& report);

/// Counts the passes in the report, and joins them. It is empty if there is none.
nc::Toolpath link_passes(const Setup& setup, std::vector<Group> groups, Report& report,
                         const Remains* remains = nullptr);

/// It links its own passes, because it alone knows where the stock still stands. With `remains`,
/// it cuts only those, and adds the feeds that this spares to `saved`, mm.
nc::Toolpath rough(const Setup& setup, const Remains* remains, Report& report, double& saved);

}  // namespace moldwright::mill::detail
