#pragma once

#include <optional>
#include <span>
#include <utility>
#include <vector>

#include "moldwright/mesh/mesh.hpp"

namespace moldwright::mill::detail {

struct Levels;

/// One region of a part that is too large to hold at once. Its four boxes lie one inside the
/// next, and have no top or bottom.
struct Window {
  Box core;    ///< Every place of the tip is in the core of exactly one region.
  Box cuts;    ///< Passes end here, a little way into the neighbors.
  Box moves;   ///< Leads and links stay in here too.
  Box loaded;  ///< All of the part that the tool can come near from there.

  Box part;  ///< The bounds of the whole.
  bool is_open = false;
  /// All regions share these, so that their lines and waterlines run on into each other.
  std::optional<double> stepover;
  const Levels* levels = nullptr;
};

/// With its low sides but not its high ones, so that boxes that touch share no point.
inline bool holds(const Box& box, Vec3 p) {
  return p.x >= box.low.x && p.x < box.high.x && p.y >= box.low.y && p.y < box.high.y;
}

/// The shares of the way between which a straight move is in the box, if it ever is.
std::optional<std::pair<double, double>> shares_within(const Box& box, Vec3 from, Vec3 to);

/// The stretches of a path that are in the box.
std::vector<std::vector<Vec3>> stretches_within(const Box& box, std::span<const Vec3> path);

/// Cuts off what lies outside the box. Triangles that shared an edge share what is left of it.
void cut_to(const Box& box, mesh::Mesh& mesh);

}  // namespace moldwright::mill::detail
