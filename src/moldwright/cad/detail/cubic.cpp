#include "moldwright/cad/detail/cubic.hpp"

#include <vector>

namespace moldwright::cad::detail {
namespace {

/// The Jacobian is of degree four, so it cannot dip far between the points of this lattice.
constexpr int lattice = 6;

struct Slopes {
  Vec2 at;
  std::array<Vec2, 10> of_nodes;
};

std::vector<Slopes> lattice_slopes() {
  constexpr double step = 1e-5;
  std::vector<Slopes> all;
  for (int i = 0; i <= lattice; ++i) {
    for (int j = 0; i + j <= lattice; ++j) {
      Slopes& slopes = all.emplace_back(Slopes{Vec2{1.0 * i, 1.0 * j} / lattice, {}});
      const auto [u, v] = slopes.at;
      for (int n = 0; n < 10; ++n) {
        const auto weight = [n](double a, double b) { return mesh::cubic_weights(a, b)[n]; };
        slopes.of_nodes[n] = Vec2{weight(u + step, v) - weight(u - step, v),
                                  weight(u, v + step) - weight(u, v - step)} /
                             (2 * step);
      }
    }
  }
  return all;
}

}  // namespace

Vec3 side_point(const SideNodes& side, double share) {
  const auto weights = mesh::cubic_weights(share, 0);
  return side[0] + weights[3] * (side[1] - side[0]) + weights[4] * (side[2] - side[0]) +
         weights[1] * (side[3] - side[0]);
}

double bulge(const SideNodes& side) {
  return std::max(distance(side[1], lerp(side[0], side[3], 1.0 / 3)),
                  distance(side[2], lerp(side[3], side[0], 1.0 / 3)));
}

Vec3 natural_middle(const mesh::CubicNodes& nodes) {
  Vec3 offset;
  for (int n = 1; n < 9; ++n) {
    offset += (nodes[n] - nodes[0]) / (n < 3 ? -6 : 4);
  }
  return nodes[0] + offset;
}

double least_stretch(const mesh::CubicNodes& nodes, const std::array<Vec3, 3>& normals) {
  static const std::vector<Slopes> all = lattice_slopes();
  const double flat = norm(cross(nodes[1] - nodes[0], nodes[2] - nodes[0]));
  double least = infinity;
  for (const Slopes& slopes : all) {
    Vec3 du;
    Vec3 dv;
    for (int n = 1; n < 10; ++n) {
      du += slopes.of_nodes[n].x * (nodes[n] - nodes[0]);
      dv += slopes.of_nodes[n].y * (nodes[n] - nodes[0]);
    }
    const auto [u, v] = slopes.at;
    least = std::min(
        least, dot(cross(du, dv), (1 - u - v) * normals[0] + u * normals[1] + v * normals[2]));
  }
  return flat > 0 ? least / flat : 0;
}

}  // namespace moldwright::cad::detail
