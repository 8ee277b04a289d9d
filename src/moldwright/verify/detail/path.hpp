#pragma once

#include <vector>

#include "moldwright/nc/program.hpp"

namespace moldwright::verify::detail {

/// The end of a straight move.
struct Step {
  Vec3 to;
  std::uint32_t line = 0;
  bool rapid = false;
};

/// The first step only says where the tool starts.
using Path = std::vector<Step>;

/// `program` with its arcs as chords, which are well within `tolerance` mm of them.
/// @throws InputError if those are too many.
Path path_of(const nc::Program& program, double tolerance);

}  // namespace moldwright::verify::detail
