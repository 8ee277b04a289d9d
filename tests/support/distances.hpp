#pragma once

#include <functional>

#include "moldwright/mesh/mesh.hpp"

namespace moldwright::test {

/// The largest `figure` at 28 points of each triangle, its corners and sides among them.
double largest_over(const mesh::Mesh& mesh, const std::function<double(Vec3)>& figure);

/// How far the vertices of `from` lie from the triangles of `to`, at most.
double farthest_vertex(const mesh::Mesh& from, const mesh::Mesh& to);

}  // namespace moldwright::test
