#include <algorithm>

#include "moldwright/mesh/detail/remesher.hpp"

namespace moldwright::mesh::detail {
namespace {

/// A vertex that would move by less than this share of its size has settled.
constexpr double least_move = 0.03;

}  // namespace

void Remesher::relax() {
  for_each_awake_fan([&] {
    if (mesh_.vertex(fan_[0]).freedom == Freedom::surface) {
      relax_on_surface();
    } else {
      relax_on_chain();
    }
  });
}

/// Moves toward the center of the triangles, each weighed by its area in sizes.
void Remesher::relax_on_surface() {
  const Vertex& vertex = mesh_.vertex(fan_[0]);
  const EditableMesh::Wedge& wedge = mesh_.wedge(fan_[0]);
  Vec3 sum;
  double total = 0;
  for (const Index corner : fan_) {
    const Vertex& b = mesh_.vertex(next_corner(corner));
    const Vertex& c = mesh_.vertex(previous_corner(corner));
    const double size = vertex.size + b.size + c.size;
    const double weight =
        std::abs(dot(cross(b.point - vertex.point, c.point - vertex.point), wedge.normal)) /
        (size * size);
    sum += weight * ((b.point - vertex.point) + (c.point - vertex.point));
    total += weight;
  }
  // Half, not a third: the neighbors' middle, which settles in fewer rounds than the centroid.
  Vec3 move = total > 0 ? sum / (2 * total) : Vec3{};
  move -= dot(move, wedge.normal) * wedge.normal;
  for (int attempt = 0; attempt < 2 && norm(move) > least_move * vertex.size; ++attempt) {
    const Spot spot = mesh_.surface->project(vertex.point + move, wedge.triangle);
    if (try_move({spot, spot}, mesh_.corners[fan_[0]].wedge)) {
      return;
    }
    move = move / 3;
  }
}

void Remesher::relax_on_chain() {
  const auto ahead = std::ranges::find_if(fan_, [&](Index at) { return mesh_.on_chain(at); });
  const Index side = *ahead;
  const Index behind = previous_corner(*std::find_if(
      ahead, fan_.end(), [&](Index at) { return mesh_.on_chain(previous_corner(at)); }));
  Vertex& vertex = mesh_.vertex(side);
  const double back = vertex.size + mesh_.vertex(behind).size;
  const double forth = vertex.size + mesh_.vertex(next_corner(side)).size;
  const double place =
      std::lerp(mesh_.places(behind)[0], mesh_.places(side)[1], back / (back + forth));
  if (std::abs(place - vertex.place) > least_move * vertex.size &&
      try_move(mesh_.surface->on_chain(mesh_.corners[side].track, place),
               mesh_.corners[side].wedge)) {
    vertex.place = place;
  }
}

bool Remesher::try_move(const std::array<Spot, 2>& to, Index left_wedge) {
  const auto spot = [&](Index at) -> const Spot& {
    return to[mesh_.corners[at].wedge == left_wedge ? 0 : 1];
  };
  Fit fit;
  for (const Index corner : fan_) {
    add_fit(fit, corner, to[0].point, spot(corner).normal);
  }
  if (!fit.is_good() && !fit.may_replace(fit_of(fan_))) {
    return false;
  }
  mesh_.vertex(fan_[0]).point = to[0].point;
  for (const Index corner : fan_) {
    mesh_.wedges[mesh_.corners[corner].wedge] = {spot(corner).normal, spot(corner).triangle};
  }
  return true;
}

}  // namespace moldwright::mesh::detail
