#include "moldwright/lod/detail/recognition/pieces.hpp"

#include <set>

#include "moldwright/core/disjoint_sets.hpp"
#include "moldwright/mesh/queries.hpp"

namespace moldwright::lod::recognition {
namespace {

double cone_volume(const std::array<Vec3, 3>& corners, Vec3 apex) {
  return dot(corners[0] - apex, mesh::area_vector(corners)) / 3;
}

/// The space that a cap can take: its box, and the slab around its plane.
struct Reach {
  explicit Reach(const Cap& cap) : box(mesh::bounds(cap.disk)), center(cap.center), axis(cap.axis) {
    for (const Vec3 point : cap.disk.vertices) {
      thickness = std::max(thickness, std::abs(dot(point - center, axis)));
      radius = std::max(radius, distance(point, center));
    }
    thickness += rounding * radius;
    radius += rounding * radius;
  }

  bool may_meet(const std::array<Vec3, 3>& corners) const {
    const auto [low, high] =
        std::minmax({dot(corners[0] - center, axis), dot(corners[1] - center, axis),
                     dot(corners[2] - center, axis)});
    return low <= thickness && high >= -thickness &&
           distance(mesh::mix(corners, mesh::nearest_weights(corners, center)), center) <= radius;
  }

  /// Far more than the error of these sums, as a share of the radius.
  static constexpr double rounding = 1e-6;

  Box box;
  Vec3 center;
  Vec3 axis;
  double thickness = 0;
  double radius = 0;
};

}  // namespace

Pieces::Pieces(const Shell& shell, const std::vector<Cap>& caps)
    : of_triangle(shell.count(), no_index) {
  std::vector<bool> is_cut(3 * static_cast<std::size_t>(shell.count()));
  for (const Cap& cap : caps) {
    for (const Index side : cap.gap.sides) {
      is_cut[side] = is_cut[shell.twin(side)] = true;
    }
  }
  for (Index seed = 0; seed < shell.count(); ++seed) {
    if (of_triangle[seed] != no_index) {
      continue;
    }
    of_triangle[seed] = count();
    triangles.push_back(seed);
    for (std::size_t next = starts.back(); next < triangles.size(); ++next) {
      for (Index side = 3 * triangles[next]; side < 3 * triangles[next] + 3; ++side) {
        const Index twin = shell.twin(side);
        if (twin != no_index && !is_cut[side] && of_triangle[twin / 3] == no_index) {
          of_triangle[twin / 3] = count();
          triangles.push_back(twin / 3);
        }
      }
    }
    starts.push_back(static_cast<Index>(triangles.size()));
    areas.push_back(0);
  }
  volumes.resize(count());
  for (Index t = 0; t < shell.count(); ++t) {
    areas[of_triangle[t]] += shell.areas[t];
    volumes[of_triangle[t]] += cone_volume(shell.mesh.corners(t), shell.middle);
  }
  DisjointSets joined(count());
  for (const Cap& cap : caps) {
    inside.push_back(of_triangle[cap.gap.sides[0] / 3]);
    outside.push_back(of_triangle[shell.twin(cap.gap.sides[0]) / 3]);
    joined.join(inside.back(), outside.back());
    for (std::size_t t = 0; t < cap.disk.triangles.size(); ++t) {
      const double volume = cone_volume(cap.disk.corners(t), shell.middle);
      volumes[inside.back()] -= volume;
      volumes[outside.back()] += volume;
    }
  }
  whole_areas.resize(count());
  for (Index piece = 0; piece < count(); ++piece) {
    whole_areas[joined.find(piece)] += areas[piece];
    wholes += joined.find(piece) == piece ? 1 : 0;
  }
  for (Index piece = 0; piece < count(); ++piece) {
    whole_areas[piece] = whole_areas[joined.find(piece)];
  }
}

std::vector<Crossing> find_crossings(const Shell& shell, const std::vector<Cap>& caps,
                                     const Pieces& pieces, const std::vector<bool>& live) {
  std::vector<Index> numbers;
  std::vector<Reach> reaches;
  std::vector<Box> boxes;
  std::vector<CapTester> testers;
  for (Index cap = 0; cap < caps.size(); ++cap) {
    if (live[cap]) {
      numbers.push_back(cap);
      boxes.push_back(reaches.emplace_back(caps[cap]).box);
      testers.emplace_back(caps[cap]);
    }
  }
  const mesh::BoxTree tree(boxes);
  std::set<Crossing> found;
  for (Index t = 0; t < shell.count(); ++t) {
    const auto corners = shell.mesh.corners(t);
    tree.for_each_meeting(mesh::bounds(corners), [&](Index i) {
      const Crossing crossing{numbers[i], pieces.of_triangle[t], no_index};
      if (crossing.piece != pieces.inside[crossing.cap] && reaches[i].may_meet(corners) &&
          !found.contains(crossing) && testers[i].crosses(corners, shell.mesh.triangles[t])) {
        found.insert(crossing);
      }
    });
  }
  tree.for_each_pair([&](Index i, Index j) {
    const mesh::Mesh& disk = caps[numbers[j]].disk;
    for (std::size_t t = 0; t < disk.triangles.size(); ++t) {
      if (reaches[i].may_meet(disk.corners(t)) &&
          testers[i].crosses(disk.corners(t), {no_index, no_index, no_index})) {
        found.insert({numbers[i], pieces.outside[numbers[j]], numbers[j]});
        break;
      }
    }
  });
  return {found.begin(), found.end()};
}

}  // namespace moldwright::lod::recognition
