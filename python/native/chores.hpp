#pragma once

#include <memory>
#include <string>
#include <vector>

#include "cli/command.hpp"
#include "cli/memory.hpp"

namespace moldwright::python {

struct Store : cli::Memory {
  /// To "drop", x and y for each place, and from it a height. From "trace", a row of x, y, z, feed,
  /// line and tool number for each place of the tip.
  std::vector<double> numbers;
};

/// A command that only Python needs, since it reads a file into memory, writes one from there, or
/// answers with an array: read, read_mesh, read_points, read_texture, read_prepared, drop, trace,
/// or write_ and the command that makes what is written.
/// @throws InputError for another name.
std::unique_ptr<cli::Command> make_chore(const std::string& name, Store& store);

}  // namespace moldwright::python
