#pragma once

#include <algorithm>
#include <span>
#include <vector>

#include "moldwright/mesh/mesh.hpp"
#include "moldwright/mesh/topology.hpp"

namespace moldwright::mesh::detail {

/// Neighboring facets of one curve differ in width by less than this factor. Tessellators halve
/// their steps, so 2 is common.
inline constexpr double like_width = 3.5;

/// Whether two unit vectors differ by more than `sharp_angle`. The slack keeps rounding from
/// making some edges of a regular 12-gon sharp and others smooth.
inline bool is_sharp(Vec3 a, Vec3 b) {
  static const double least_cosine = std::cos(radians(sharp_angle + 0.01));
  return dot(a, b) < least_cosine;
}

/// How far a file's rounding may have moved a vertex, mm.
double coordinate_noise(const Mesh& mesh);

/// The corner, 0 to 2, that the longest side leaves.
Index longest_side(const std::array<Vec3, 3>& corners);

/// A mesh's triangles, grouped into facets: connected pieces of one face that lie in one plane.
class Facets {
 public:
  /// The mesh must have its `faces`, and outlive this.
  explicit Facets(const Mesh& mesh);

  const Mesh& mesh() const { return *mesh_; }
  Index count() const { return static_cast<Index>(normals_.size()); }
  Index sides() const { return static_cast<Index>(widths_.size()); }
  Index twin(Index side) const { return topology_.twin(side); }
  Index vertex(Index corner) const { return vertex_at(*mesh_, corner); }
  Vec3 point(Index corner) const { return mesh_->vertices[vertex(corner)]; }
  Vec3 along(Index side) const { return point(next_corner(side)) - point(side); }

  /// The facet that a side or corner belongs to, and its unit normal and area.
  Index facet(Index side) const { return facets_[side / 3]; }
  Vec3 normal(Index side) const { return normals_[facet(side)]; }
  double area(Index side) const { return areas_[facet(side)]; }

  /// Whether a side's triangle is a facet by itself.
  bool is_lone(Index side) const {
    return std::ranges::none_of(
        std::array{side, next_corner(side), previous_corner(side)},
        [&](Index at) { return twin(at) != no_index && facet(twin(at)) == facet(at); });
  }

  /// Whether a side lies between two facets that meet at no more than `sharp_angle`.
  bool is_hinge(Index side) const { return widths_[side] > 0; }
  /// The extent of a hinge's own facet at right angles to it, mm.
  double width(Index hinge) const { return widths_[hinge]; }
  /// About the angle between a hinge's two facets, radians.
  double bend(Index hinge) const { return distance(normal(hinge), normal(twin(hinge))); }
  /// How far the narrower facet lies from an arc that bends as the hinge does, mm.
  double sag(Index hinge) const {
    return bend(hinge) * std::min(width(hinge), width(twin(hinge))) / 8;
  }
  /// One hinge of a facet for each of its neighbors.
  std::span<const Index> hinges(Index facet) const {
    return {hinges_.data() + hinge_starts_[facet], hinges_.data() + hinge_starts_[facet + 1]};
  }

  /// Calls `visit(corners, closed)` for each run of corners, counterclockwise around one vertex,
  /// that no open border and no side with `is_barrier(side)` cuts.
  template <class Barrier, class Visit>
  void for_each_fan(const Barrier& is_barrier, const Visit& visit) const {
    const auto cuts = [&](Index side) { return twin(side) == no_index || is_barrier(side); };
    std::vector<char> seen(sides(), 0);
    std::vector<Index> fan;
    for (const bool closed : {false, true}) {
      for (Index first = 0; first < sides(); ++first) {
        if (seen[first] != 0 || (!closed && !cuts(first))) {
          continue;
        }
        fan.clear();
        for (Index at = first; seen[at] == 0; at = twin(previous_corner(at))) {
          seen[at] = 1;
          fan.push_back(at);
          if (!closed && cuts(previous_corner(at))) {
            break;
          }
        }
        visit(std::span<const Index>(fan), closed);
      }
    }
  }

 private:
  void grow(Index seed, double noise, std::vector<Index>& members);
  void measure(std::span<const Index> members, std::vector<Vec3>& outline);

  const Mesh* mesh_;
  Topology topology_;
  std::vector<Index> facets_;
  std::vector<Vec3> normals_;
  std::vector<float> areas_;
  std::vector<float> widths_;
  std::vector<Index> hinges_;
  std::vector<Index> hinge_starts_{0};
};

}  // namespace moldwright::mesh::detail
