#include "moldwright/grain/detail/crossings.hpp"

#include "moldwright/mesh/intersections.hpp"

namespace moldwright::grain::detail {
namespace {

/// What a step leaves of a rise. It reaches 0 in eight steps from the whole depth.
constexpr float kept_share = 0.7F;
constexpr float least_step = 0.02F;

/// Rounds as STL does, so that the check holds for that file too. Far from the origin single
/// precision cannot hold the relief at all, and the doubles are checked instead.
void round_to_single(mesh::Mesh& mesh, double depth) {
  const Box box = mesh::bounds(mesh);
  if (std::max(norm(box.low), norm(box.high)) * 0x1p-24 > 0.01 * depth) {
    return;
  }
  for (Vec3& vertex : mesh.vertices) {
    // `volatile` keeps the optimizer from dropping the round trip.
    const std::array<volatile float, 3> single{
        static_cast<float>(vertex.x), static_cast<float>(vertex.y), static_cast<float>(vertex.z)};
    vertex = {single[0], single[1], single[2]};
  }
}

}  // namespace

Crossings lower_crossings(Swatch& swatch, const FineMesh& fine, double depth) {
  mesh::Mesh raised = fine.raised(swatch);
  round_to_single(raised, depth);
  Crossings crossings;
  std::vector<bool> involved(swatch.points.size());
  for (const auto& pair : mesh::self_intersections(raised)) {
    bool has_relief = false;
    for (const Index triangle : pair) {
      for (const Index point : swatch.triangles[triangle]) {
        involved[point] = true;
        has_relief = has_relief || swatch.points[point].rise.wanted > 0;
      }
    }
    for (const Index triangle : pair) {
      (has_relief ? crossings.lowered : crossings.own).push_back(swatch.parents[triangle]);
    }
  }
  const auto lower = [&](float& rise) {
    rise = std::max(kept_share * rise - least_step * static_cast<float>(depth), 0.0F);
  };
  for (Index point = 0; point < involved.size(); ++point) {
    if (involved[point]) {
      lower(swatch.points[point].rise.released);
      lower(swatch.points[point].rise.wanted);
    }
  }
  return crossings;
}

}  // namespace moldwright::grain::detail
