#include "moldwright/grain/detail/crossings.hpp"

#include <map>

#include "moldwright/mesh/intersections.hpp"

namespace moldwright::grain::detail {
namespace {

/// What a step leaves of a rise. It reaches 0 in six steps from the whole depth.
constexpr float kept_share = 0.6F;
constexpr float least_step = 0.025F;

float stepped(float rise, double depth) {
  return std::min(std::max(kept_share * rise - least_step * static_cast<float>(depth), 0.0F), rise);
}

/// The swatch's triangles on `own`, and the others that come near them.
std::vector<Index> triangles_near(const mesh::Mesh& raised, const Swatch& swatch,
                                  std::span<const Index> own) {
  std::vector<Index> near;
  std::vector<Box> boxes(own.size());
  Index triangle = 0;
  for (std::size_t i = 0; i < own.size(); ++i) {
    for (; triangle < raised.triangles.size() && swatch.parents[triangle] == own[i]; ++triangle) {
      boxes[i].add(mesh::bounds(raised.corners(triangle)));
      near.push_back(triangle);
    }
  }
  const mesh::BoxTree tree(boxes);
  std::vector<Box> met;
  while (triangle < raised.triangles.size()) {
    const Index first = triangle;
    Box whole;
    for (; triangle < raised.triangles.size() && swatch.parents[triangle] == swatch.parents[first];
         ++triangle) {
      whole.add(mesh::bounds(raised.corners(triangle)));
    }
    met.clear();
    tree.for_each_meeting(whole, [&](Index i) { met.push_back(boxes[i]); });
    for (Index other = first; other < triangle && !met.empty(); ++other) {
      const Box box = mesh::bounds(raised.corners(other));
      if (std::ranges::any_of(met, [&](const Box& b) { return b.meets(box); })) {
        near.push_back(other);
      }
    }
  }
  return near;
}

std::vector<std::array<Index, 2>> crossing_pairs(const Swatch& swatch, std::span<const Index> own,
                                                 const FineMesh& fine, double depth) {
  mesh::Mesh raised = fine.raised(swatch);
  round_to_single(raised, depth);
  const std::vector<Index> near = triangles_near(raised, swatch, own);
  raised.triangles.resize(near.size());
  std::ranges::transform(near, raised.triangles.begin(),
                         [&](Index t) { return swatch.triangles[t]; });
  auto pairs = mesh::self_intersections(raised);
  for (auto& pair : pairs) {
    pair = {near[pair[0]], near[pair[1]]};
  }
  return pairs;
}

}  // namespace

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

Crossings lower_crossings(Swatch& swatch, std::span<const Index> own, const FineMesh& fine,
                          double depth) {
  const auto pairs = crossing_pairs(swatch, own, fine, depth);
  if (pairs.empty()) {
    return {};
  }
  // A face that was not chosen keeps its shape.
  std::vector<bool> fixed(swatch.points.size());
  for (Index triangle = 0; triangle < swatch.triangles.size(); ++triangle) {
    for (const Index point : swatch.triangles[triangle]) {
      fixed[point] = fixed[point] || !fine.carrier().chosen(swatch.parents[triangle]);
    }
  }
  Crossings crossings;
  std::map<Index, Rise> lowered;
  for (const auto& pair : pairs) {
    std::vector<Index> points;
    float highest = Rise::sunk;
    for (const Index triangle : pair) {
      for (const Index point : swatch.triangles[triangle]) {
        if (!fixed[point]) {
          points.push_back(point);
          highest = std::max(highest, swatch.points[point].rise.wanted);
        }
      }
    }
    for (const Index point : points) {
      const Rise rise = swatch.points[point].rise;
      if (highest > 0) {
        lowered.try_emplace(point,
                            Rise{stepped(rise.released, depth), stepped(rise.wanted, depth)});
      } else {
        lowered[point] = {Rise::sunk, Rise::sunk};
      }
    }
    if (highest != 0) {
      auto& parents = highest > 0 ? crossings.lowered : crossings.own;
      parents.insert(parents.end(), {swatch.parents[pair[0]], swatch.parents[pair[1]]});
    }
  }
  for (const auto& [point, rise] : lowered) {
    swatch.points[point].rise = rise;
  }
  return crossings;
}

}  // namespace moldwright::grain::detail
