#pragma once

#include <array>
#include <string>
#include <vector>

#include "moldwright/grain/detail/kernels.hpp"
#include "moldwright/mesh/mesh.hpp"

namespace moldwright::grain::detail {

/// Even triangles that fill a triangle whose sides are cut into given numbers of segments.
/// Its points are numbered around the border from corner 0, and then those inside.
struct Lattice {
  Spots inside;
  std::vector<mesh::Triangle> triangles;
};

/// A lattice for each entry of `kinds`, which holds the numbers of segments of the three sides.
std::vector<Lattice> make_lattices(std::span<const std::array<int, 3>> kinds);

/// A lattice as bytes, and back.
std::string pack(const Lattice& lattice);
Lattice unpack_lattice(std::string_view bytes);

/// The point at `t` of the way along side `side`, by its weights for corners 1 and 2.
inline Vec2 on_side(mesh::Index side, double t) {
  return side == 0 ? Vec2{t, 0} : (side == 1 ? Vec2{1 - t, t} : Vec2{0, 1 - t});
}

}  // namespace moldwright::grain::detail
