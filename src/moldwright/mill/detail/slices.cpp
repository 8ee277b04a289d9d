#include "moldwright/mill/detail/slices.hpp"

namespace moldwright::mill::detail {
namespace {

// A triangle is cut until its boxes, seen from above, are at most this many times its area.
constexpr double most_waste = 6;

// Slicing adds about this many slices at most, which take 12 MB.
constexpr double most_added = 200000;

struct Waste {
  double wanted = 1;  ///< The number of slices that would bring it down to `most_waste`.
  double width = 0;   ///< The side of a square as large as its box, mm.
};

Waste waste_of(const std::array<Vec3, 3>& corners) {
  const Vec3 size = mesh::bounds(corners).size();
  const double allowed = most_waste * norm(mesh::area_vector(corners));
  if (size.x * size.y <= 2 * allowed) {
    return {};
  }
  return {size.x * size.y / allowed, std::sqrt(size.x * size.y)};
}

}  // namespace

std::vector<Slice> slice_up(const mesh::Mesh& mesh, Vec3 origin) {
  double total_width = 0;
  for (std::size_t t = 0; t < mesh.triangles.size(); ++t) {
    total_width += waste_of(mesh.corners(t)).width;
  }
  const double added = std::min(most_added, 20.0 * static_cast<double>(mesh.triangles.size()));
  std::vector<Slice> slices;
  slices.reserve(mesh.triangles.size() + static_cast<std::size_t>(total_width > 0 ? added : 0));
  for (mesh::Index t = 0; t < mesh.triangles.size(); ++t) {
    const Waste waste = waste_of(mesh.corners(t));
    const double share = waste.width > 0 ? waste.width / total_width : 0;
    const int count = static_cast<int>(std::min(waste.wanted, 1 + added * share));
    for (int k = 0; k < count; ++k) {
      Slice slice{t, static_cast<float>(k) / count, static_cast<float>(k + 1) / count};
      Box box;
      for_each_corner(mesh, slice, [&](Vec3 corner) { box.add(corner - origin); });
      const Vec3 center = box.center();
      slice.center = {static_cast<float>(center.x), static_cast<float>(center.y),
                      static_cast<float>(center.z)};
      slices.push_back(slice);
    }
  }
  return slices;
}

std::array<Vec3, 5> outline_of(const mesh::Mesh& mesh, const Slice& slice) {
  std::array<Vec3, 3> p = mesh.corners(slice.triangle);
  const auto opposite = [&](int k) { return squared_norm(p[(k + 1) % 3] - p[(k + 2) % 3]); };
  const int apex =
      opposite(0) >= std::max(opposite(1), opposite(2)) ? 0 : (opposite(1) >= opposite(2) ? 1 : 2);
  std::rotate(p.begin(), p.begin() + apex, p.end());
  const double peak = std::clamp(dot(p[0] - p[1], p[2] - p[1]) / opposite(0), 0.0, 1.0);
  const auto over = [&](double share) {
    if (share == peak) {
      return p[0];
    }
    return share < peak ? lerp(p[1], p[0], share / peak)
                        : lerp(p[2], p[0], (1 - share) / (1 - peak));
  };
  return {lerp(p[1], p[2], slice.from), lerp(p[1], p[2], slice.to), over(slice.from),
          over(slice.to), over(std::clamp<double>(peak, slice.from, slice.to))};
}

}  // namespace moldwright::mill::detail
