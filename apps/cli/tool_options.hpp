#pragma once

#include <optional>

#include "moldwright/nc/stock.hpp"
#include "moldwright/nc/tool.hpp"
#include "options.hpp"

namespace moldwright::cli {

/// The required option --tool, and --flute-length, --shank, --holder and --reach.
void declare_tool(Options& options, nc::Tool& tool);

/// The flag --then, which calls `next` to put the options so far aside and start on new ones.
void declare_then(Options& options, const std::string& help, std::function<void()> next);

/// @throws InputError if no --tool has set `tool`, which is the one after `before` others.
void require_tool(const nc::Tool& tool, std::size_t before);

/// The option --stock.
void declare_stock(Options& options, std::optional<nc::Stock>& stock);

}  // namespace moldwright::cli
