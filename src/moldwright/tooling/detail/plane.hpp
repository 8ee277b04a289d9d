#pragma once

#include "moldwright/mesh/mesh.hpp"

/// In all of this folder's details, the pull is +z.
namespace moldwright::tooling::detail {

/// Heights at which the part's convex hull is widest, to be tried in this order. Along upright
/// walls their foot comes first, so that the cavity forms all of them. `allowed` is the undercut
/// that may stay.
std::vector<double> widest_levels(const mesh::Mesh& mesh, double allowed);

/// Divides the triangles that cross the level. Vertices that all but lie on it are moved onto it.
void split_at(mesh::Mesh& mesh, double level);

}  // namespace moldwright::tooling::detail
