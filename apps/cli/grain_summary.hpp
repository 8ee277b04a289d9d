#pragma once

#include "command.hpp"
#include "moldwright/grain/grain.hpp"

namespace moldwright::cli {

/// Adds the fields and the lines of a grained mesh.
void describe(const grain::Report& result, const grain::Options& options, Report& report);

/// What follows a number of triangles: "at a pitch of 0.1 mm".
std::string fineness_text(double pitch, std::optional<double> tolerance);

}  // namespace moldwright::cli
