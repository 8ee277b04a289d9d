#include "moldwright/mesh/detail/facets.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

namespace moldwright::mesh::detail {
namespace {

/// A large facet's widths are taken from its farthest points in this many directions.
constexpr int outline_points = 16;

/// The triangles with the large ones first, as their planes are the surest. Those of like size
/// keep their order, which keeps neighbors together in memory.
std::vector<Index> largest_first(const Mesh& mesh) {
  constexpr int classes = 64;
  std::vector<std::uint8_t> ranks(mesh.triangles.size());
  std::array<Index, classes + 1> starts{};
  for (std::size_t t = 0; t < ranks.size(); ++t) {
    const double size = squared_norm(area_vector(mesh.corners(t)));
    ranks[t] =
        size > 0 ? std::clamp(classes / 4 - std::ilogb(size) / 4, 0, classes - 1) : classes - 1;
    ++starts[ranks[t] + 1];
  }
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  std::vector<Index> order(ranks.size());
  for (Index t = 0; t < ranks.size(); ++t) {
    order[starts[ranks[t]]++] = t;
  }
  return order;
}

void keep_farthest(std::vector<Vec3>& points, Vec3 normal) {
  const Vec3 first = perpendicular(normal);
  const Vec3 second = cross(normal, first);
  std::array<Vec3, outline_points> kept;
  for (int i = 0; i < outline_points; ++i) {
    const double angle = radians(360.0 * i / outline_points);
    const Vec3 direction = std::cos(angle) * first + std::sin(angle) * second;
    kept[i] = *std::max_element(points.begin(), points.end(),
                                [&](Vec3 a, Vec3 b) { return dot(a - b, direction) < 0; });
  }
  points.assign(kept.begin(), kept.end());
}

}  // namespace

double coordinate_noise(const Mesh& mesh) {
  // Text files keep six or seven digits. A part far from the origin must have come with more.
  const Box box = bounds(mesh);
  return 1e-6 * std::min(std::max(norm(box.low), norm(box.high)), 10 * box.diagonal());
}

Index longest_side(const std::array<Vec3, 3>& corners) {
  const std::array<double, 3> lengths{squared_norm(corners[1] - corners[0]),
                                      squared_norm(corners[2] - corners[1]),
                                      squared_norm(corners[0] - corners[2])};
  return static_cast<Index>(std::max_element(lengths.begin(), lengths.end()) - lengths.begin());
}

Facets::Facets(const Mesh& mesh)
    : mesh_(&mesh),
      topology_(mesh),
      facets_(mesh.triangles.size(), no_index),
      widths_(3 * mesh.triangles.size(), 0) {
  const double noise = coordinate_noise(mesh);
  std::vector<Index> members;
  std::vector<Index> starts{0};
  members.reserve(facets_.size());
  normals_.reserve(facets_.size());
  for (const Index seed : largest_first(mesh)) {
    if (facets_[seed] == no_index) {
      grow(seed, noise, members);
      starts.push_back(static_cast<Index>(members.size()));
    }
  }
  std::vector<Vec3> outline;
  std::vector<Index> last_neighbor(count(), no_index);
  hinges_.reserve(sides());
  for (Index at = 0; at < count(); ++at) {
    const std::span<const Index> own(members.data() + starts[at], members.data() + starts[at + 1]);
    measure(own, outline);
    for (const Index t : own) {
      for (Index side = 3 * t; side < 3 * t + 3; ++side) {
        if (is_hinge(side) && std::exchange(last_neighbor[facet(twin(side))], at) != at) {
          hinges_.push_back(side);
        }
      }
    }
    hinge_starts_.push_back(static_cast<Index>(hinges_.size()));
  }
}

void Facets::grow(Index seed, double noise, std::vector<Index>& members) {
  const Vec3 first = area_vector(mesh_->corners(seed));
  const Vec3 up = normalized(first);
  double total = dot(first, up);
  const Vec3 origin = point(3 * seed);
  facets_[seed] = count();
  members.push_back(seed);
  for (std::size_t next = members.size() - 1; next < members.size(); ++next) {
    for (Index k = 0; k < 3; ++k) {
      const Index other = twin(3 * members[next] + k);
      if (other == no_index || facet(other) != no_index ||
          std::abs(dot(point(previous_corner(other)) - origin, up)) > noise ||
          mesh_->faces[other / 3] != mesh_->faces[seed]) {
        continue;
      }
      // A hairline may face any way, but a triangle that is folded back is not part of the facet.
      const double added = dot(area_vector(mesh_->corners(other / 3)), up);
      if (2 * added >= -noise * norm(along(other))) {
        total += added;
        facets_[other / 3] = count();
        members.push_back(other / 3);
      }
    }
  }
  normals_.push_back(up);
  areas_.push_back(static_cast<float>(total));
}

void Facets::measure(std::span<const Index> members, std::vector<Vec3>& outline) {
  const Vec3 up = normal(3 * members[0]);
  outline.clear();
  for (const Index t : members) {
    for (const Vec3& corner : mesh_->corners(t)) {
      outline.push_back(corner);
    }
  }
  if (outline.size() > outline_points) {
    keep_farthest(outline, up);
  }
  for (const Index t : members) {
    for (Index side = 3 * t; side < 3 * t + 3; ++side) {
      const Index other = twin(side);
      if (other == no_index || facet(other) == facet(side) || is_sharp(up, normal(other))) {
        continue;
      }
      const Vec3 across = cross(up, along(side));
      double low = 0;
      double high = 0;
      for (const Vec3& corner : outline) {
        const double reach = dot(corner - point(side), across);
        low = std::min(low, reach);
        high = std::max(high, reach);
      }
      const auto extent = static_cast<float>(high > low ? (high - low) / norm(across) : 0);
      widths_[side] = std::max(extent, std::numeric_limits<float>::min());
    }
  }
}

}  // namespace moldwright::mesh::detail
