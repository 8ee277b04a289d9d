#pragma once

#include <span>
#include <string_view>
#include <vector>

#include "moldwright/nc/program_header.hpp"
#include "moldwright/nc/read_program.hpp"

/// A program of several tools, taken as a whole.
namespace moldwright::nc {

/// The moves of all, with a rapid from the end of each run to the start of the next.
Program joined(std::span<const ToolRun> runs);

/// The numbers of the tools, each once, in the order in which they first cut.
std::vector<int> tools_of(std::span<const ToolRun> runs);

/// For each of `tools_of(runs)`, what the comments that `mill` puts before an operation say. Where
/// a tool does several operations, it is the one that may cut deepest.
/// @param text decoded, and that from which `runs` were read.
std::vector<Header> read_headers(std::string_view text, std::span<const ToolRun> runs);

}  // namespace moldwright::nc
