#include "moldwright/grain/detail/border.hpp"

#include <algorithm>

namespace moldwright::grain::detail {

BorderFade::BorderFade(const Carrier& carrier, std::vector<double> widths)
    : carrier_(carrier), widths_(std::move(widths)), sides_near_(carrier.triangle_count()) {
  for (Index side = 0; side < 3 * carrier.triangle_count(); ++side) {
    const Index twin = carrier.topology().twin(side);
    const Index coat = carrier.coat(side / 3);
    if (twin == no_index || coat == no_index || carrier.coat(twin / 3) == coat) {
      continue;
    }
    // Flooding over the surface keeps the fade from passing through a thin wall.
    std::vector<Index> open{side / 3};
    while (!open.empty()) {
      const Index triangle = open.back();
      open.pop_back();
      if (carrier.coat(triangle) != coat ||
          (reaches(triangle) && sides_near_[triangle].back() == side)) {
        continue;
      }
      const Box box = mesh::bounds(carrier.mesh().corners(triangle));
      if (distance_to(side, box.center()) > widths_[coat] + box.diagonal() / 2) {
        continue;
      }
      sides_near_[triangle].push_back(side);
      for (Index across = 3 * triangle; across < 3 * triangle + 3; ++across) {
        if (const Index next = carrier.topology().twin(across); next != no_index) {
          open.push_back(next / 3);
        }
      }
    }
  }
}

double BorderFade::distance_to(Index side, Vec3 point) const {
  const auto& nodes = carrier_.surface().nodes[side / 3];
  const Index k = side % 3;
  const std::array line{nodes[k], nodes[3 + 2 * k], nodes[4 + 2 * k], nodes[(k + 1) % 3]};
  double least = infinity;
  for (int i = 0; i < 3; ++i) {
    const Vec3 along = line[i + 1] - line[i];
    const double t = dot(point - line[i], along) / std::max(squared_norm(along), 1e-30);
    least = std::min(least, squared_norm(line[i] + std::clamp(t, 0.0, 1.0) * along - point));
  }
  return std::sqrt(least);
}

double BorderFade::share(Index triangle, Vec3 point) const {
  double t = 1;
  for (const Index side : sides_near_[triangle]) {
    t = std::min(t, distance_to(side, point) / widths_[carrier_.coat(triangle)]);
  }
  return t * t * (3 - 2 * t);
}

}  // namespace moldwright::grain::detail
