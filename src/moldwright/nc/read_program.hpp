#pragma once

#include <cstddef>
#include <filesystem>
#include <string>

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

}  // namespace moldwright::nc
