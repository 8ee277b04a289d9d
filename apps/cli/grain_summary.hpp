#pragma once

#include "command.hpp"
#include "moldwright/grain/grain.hpp"

namespace moldwright::cli {

/// Adds the fields and the lines of a grained mesh.
void describe(const grain::Report& result, const grain::Options& options, Report& report);

}  // namespace moldwright::cli
