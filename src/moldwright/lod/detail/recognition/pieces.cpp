#include "moldwright/lod/detail/recognition/pieces.hpp"

#include <algorithm>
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

/// A body that only touches a feature has its probe clear of it.
std::vector<Vec3> probes_of(const Shell& shell, const Pieces& pieces) {
  std::vector<Vec3> probes(pieces.whole_areas.size());
  std::vector<double> largest(probes.size(), -1);
  for (Index t = 0; t < shell.count(); ++t) {
    const Index whole = pieces.whole_of[pieces.of_triangle[t]];
    if (shell.areas[t] > largest[whole]) {
      largest[whole] = shell.areas[t];
      probes[whole] = mesh::centroid(shell.mesh.corners(t)) - shell.flatness * shell.normals[t];
    }
  }
  return probes;
}

mesh::BoxTree tree_of(const std::vector<Vec3>& points) {
  std::vector<Box> boxes;
  std::ranges::transform(points, std::back_inserter(boxes), [](Vec3 p) { return Box{p, p}; });
  return mesh::BoxTree(boxes);
}

void add_loose(const std::array<Vec3, 3>& corners, mesh::Mesh& mesh) {
  const auto first = static_cast<Index>(mesh.vertices.size());
  mesh.vertices.insert(mesh.vertices.end(), corners.begin(), corners.end());
  mesh.triangles.push_back({first, first + 1, first + 2});
}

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
  whole_of = joined.labels();
  whole_areas.resize(std::ranges::max(whole_of) + 1);
  for (Index piece = 0; piece < count(); ++piece) {
    whole_areas[whole_of[piece]] += areas[piece];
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

Inclusions::Inclusions(const Shell& shell, const std::vector<Cap>& caps, const Pieces& pieces)
    : shell_(&shell),
      caps_(&caps),
      pieces_(&pieces),
      caps_at_(pieces.count()),
      probes_(probes_of(shell, pieces)),
      tree_(tree_of(probes_)) {
  for (Index cap = 0; cap < caps.size(); ++cap) {
    caps_at_[pieces.inside[cap]].push_back(cap);
    caps_at_[pieces.outside[cap]].push_back(cap);
  }
}

bool Inclusions::any_within(std::span<const Index> feature) const {
  mesh::Mesh skin;
  std::set<Index> closing;  // A cap between two of the pieces comes twice, and so goes.
  for (const Index piece : feature) {
    for (const Index t : pieces_->triangles_of(piece)) {
      add_loose(shell_->mesh.corners(t), skin);
    }
    for (const Index cap : caps_at_[piece]) {
      if (closing.erase(cap) == 0) {
        closing.insert(cap);
      }
    }
  }
  for (const Index cap : closing) {
    const mesh::Mesh& disk = (*caps_)[cap].disk;
    const bool is_own = std::ranges::binary_search(feature, pieces_->inside[cap]);
    for (std::size_t t = 0; t < disk.triangles.size(); ++t) {
      const auto [a, b, c] = disk.corners(t);
      add_loose({a, is_own ? c : b, is_own ? b : c}, skin);
    }
  }
  double volume = 0;
  std::ranges::for_each(feature, [&](Index piece) { volume += pieces_->volumes[piece]; });
  // No face of a drawn part is likely to lie along this.
  constexpr Vec3 ray{1, std::numbers::inv_sqrt3, std::numbers::inv_pi};
  std::optional<mesh::Queries> queries;
  bool found = false;
  tree_.for_each_meeting(mesh::bounds(skin), [&](Index whole) {
    if (found || whole == pieces_->whole_of[feature[0]]) {
      return;
    }
    if (!queries) {
      queries.emplace(skin);
    }
    const std::optional<mesh::Hit> hit = queries->cast(probes_[whole], ray);
    found = hit && volume * dot(ray, mesh::area_vector(skin.corners(hit->triangle))) > 0;
  });
  return found;
}

}  // namespace moldwright::lod::recognition
