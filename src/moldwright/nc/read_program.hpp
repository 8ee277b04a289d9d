#pragma once

#include <cstddef>
#include <filesystem>
#include <string>
#include <vector>

#include "moldwright/core/progress.hpp"
#include "moldwright/nc/program.hpp"

namespace moldwright::nc {

inline constexpr std::size_t most_program_bytes = 1'000'000'000;
inline constexpr std::size_t most_program_moves = 30'000'000;

/// While its place is unknown, the tool is taken to be this far above the program's highest Z, mm.
inline constexpr double far_above = 5000;

/// The moves of three-axis G-code for one tool in one work offset, as LinuxCNC reads it.
/// The tool's place is unknown at the start and after a move in machine coordinates. It then comes
/// down from `far_above` once X, Y and Z have each been given.
/// @throws InputError, with the line, at whatever is malformed, unknown or cannot be followed.
Program parse_program(std::string bytes, Progress& progress);

/// @throws InputError as `parse_program` does, or if the file cannot be read. It names the file.
Program read_program(const std::filesystem::path& path, Progress& progress);

/// What one tool does from its call to that of another.
struct ToolRun {
  int tool = 0;  ///< Its T number, or 0 if the program calls none.
  Program moves;
};

/// As `parse_program`, for any number of tools. After a change, the tool's Z is unknown.
std::vector<ToolRun> parse_tool_runs(std::string bytes, Progress& progress);

/// As `read_program`, for any number of tools.
std::vector<ToolRun> read_tool_runs(const std::filesystem::path& path, Progress& progress);

}  // namespace moldwright::nc
