#pragma once

#include <optional>

#include "moldwright/nc/stock.hpp"
#include "moldwright/nc/tool.hpp"
#include "options.hpp"

namespace moldwright::cli {

/// The required option --tool, and --flute-length, --shank, --holder and --reach.
void declare_tool(Options& options, nc::Tool& tool);

/// The option --stock.
void declare_stock(Options& options, std::optional<nc::Stock>& stock);

}  // namespace moldwright::cli
