#pragma once

#include <span>
#include <vector>

#include "moldwright/mesh/topology.hpp"

namespace moldwright::tooling::detail {

/// Sides of a mesh that hang together, in no order.
using Loop = std::vector<mesh::Index>;

std::vector<Loop> loops_of(const mesh::Mesh& mesh, std::span<const mesh::Index> sides);

/// The sides on the level that enclose the part there, with the cavity's triangles on their left.
/// The mesh must have been split at the level.
/// @throws Refusal unless they are closed, and the part stands out of them by `allowed` at most.
std::vector<mesh::Index> parting_line(const mesh::Mesh& mesh, const mesh::Topology& topology,
                                      double level, double allowed);

}  // namespace moldwright::tooling::detail
