#include <map>
#include <optional>
#include <set>

#include "moldwright/cad/face_lines.hpp"
#include "moldwright/core/parallel.hpp"
#include "moldwright/drawing/detail/edges.hpp"

namespace moldwright::drawing::detail {
namespace {

using mesh::Index;
using mesh::no_index;

// Faces that meet at less are tangent, degrees. Half a degree of draft each way makes a crease.
constexpr double tangent_angle = 0.9;

// Up to this angle each two faces vote by length, so that a border near the limit does not flicker.
constexpr double doubtful_angle = 5;

// The search for a point of a face starts from the nearest few points of a grid.
constexpr int seed_grid = 12;
constexpr int seeds_tried = 4;
constexpr int most_steps = 12;

// As a share of the parameters' range: the step of a difference quotient, and how far beyond the
// face its surface is followed.
constexpr double difference_step = 1e-6;
constexpr double overreach = 20;

// Two faces lie on one surface if the corners of this many triangles of each lie on the other's,
// within this share of the tolerance.
constexpr std::size_t probe_triangles = 5;
constexpr double same_surface_share = 0.1;

/// Finds points on the surface of one face.
class Finder {
 public:
  Finder(const cad::Shape& shape, std::size_t face, double tolerance)
      : face_(shape, face, tolerance), low_(face_.low()), size_(face_.high() - low_) {
    for (int i = 0; i < seed_grid; ++i) {
      for (int j = 0; j < seed_grid; ++j) {
        const Vec2 share{(i + 0.5) / seed_grid, (j + 0.5) / seed_grid};
        seeds_.emplace_back(share, at(share).point);
      }
    }
  }

  /// The normal at a place within `reach` of `point`, at most `beyond` ranges outside the face's.
  std::optional<Vec3> normal_near(Vec3 point, double reach, double beyond) {
    std::ranges::partial_sort(seeds_, seeds_.begin() + seeds_tried, {},
                              [&](const auto& seed) { return squared_norm(seed.second - point); });
    for (int i = 0; i < seeds_tried; ++i) {
      if (const auto found = descend(seeds_[i].first, point, reach, beyond);
          distance(found.point, point) <= reach) {
        return found.normal;
      }
    }
    return std::nullopt;
  }

 private:
  cad::FaceLines::Point at(Vec2 share) const {
    return face_.at(low_ + Vec2{share.x * size_.x, share.y * size_.y});
  }

  /// Gauss-Newton steps toward `point`.
  cad::FaceLines::Point descend(Vec2 share, Vec3 point, double reach, double beyond) const {
    cad::FaceLines::Point here = at(share);
    for (int step = 0; step < most_steps; ++step) {
      const Vec3 du = (at(share + Vec2{difference_step, 0}).point - here.point) / difference_step;
      const Vec3 dv = (at(share + Vec2{0, difference_step}).point - here.point) / difference_step;
      const Vec3 normal = cross(du, dv);
      const Vec3 miss = point - here.point;
      const Vec2 move =
          Vec2{dot(cross(miss, dv), normal), dot(cross(du, miss), normal)} / dot(normal, normal);
      if (!(norm(move.x * du + move.y * dv) > reach / 100 && std::isfinite(norm(move)))) {
        break;
      }
      share = {std::clamp(share.x + move.x, -beyond, 1 + beyond),
               std::clamp(share.y + move.y, -beyond, 1 + beyond)};
      here = at(share);
    }
    return here;
  }

  cad::FaceLines face_;
  Vec2 low_;
  Vec2 size_;
  std::vector<std::pair<Vec2, Vec3>> seeds_;
};

/// What a face's true surface says of its border.
struct Border {
  std::map<Index, Vec3> normals;  ///< At the middle of each side that another face shares.
  std::set<Index> continued;      ///< The neighbors that lie on its surface.
};

class Survey {
 public:
  Survey(const mesh::Mesh& mesh, const Edges& edges, const cad::Shape& shape, double tolerance)
      : mesh_(mesh),
        edges_(edges),
        shape_(shape),
        tolerance_(tolerance),
        triangles_(shape.face_count()) {
    for (Index t = 0; t < mesh.triangles.size(); ++t) {
      triangles_[mesh.faces[t]].push_back(t);
    }
  }

  Border border_of(Index face) const {
    Border border;
    std::set<Index> gentle;
    for (const Index t : triangles_[face]) {
      for (Index side = 3 * t; side < 3 * t + 3; ++side) {
        const Index twin = edges_.topology.twin(side);
        if (twin != no_index && mesh_.faces[twin / 3] != face) {
          border.normals[side] = edges_.normals[t];
          if (edges_.bend(side) < radians(mesh::sharp_angle)) {
            gentle.insert(mesh_.faces[twin / 3]);
          }
        }
      }
    }
    try {
      Finder finder(shape_, face, tolerance_);
      for (auto& [side, normal] : border.normals) {
        // The middle of a chord is off the edge by up to the tolerance, and an edge off its face.
        const auto [a, b] = ends_of(mesh_, side);
        const Vec3 found = finder.normal_near(0.5 * (a + b), 10 * tolerance_, 0).value_or(normal);
        normal = dot(found, normal) < 0 ? -found : found;
      }
      for (const Index other : gentle) {
        if (lies_on(other, finder)) {
          border.continued.insert(other);
        }
      }
    } catch (const GeometryError&) {
      // This only picks the pen. A face too small to follow keeps the normals of its chords.
      border.continued.clear();
    }
    return border;
  }

 private:
  bool lies_on(Index face, Finder& finder) const {
    for (std::size_t i = 0; i < probe_triangles; ++i) {
      const Index t = triangles_[face][i * triangles_[face].size() / probe_triangles];
      for (const Vec3 corner : mesh_.corners(t)) {
        if (!finder.normal_near(corner, same_surface_share * tolerance_, overreach)) {
          return false;
        }
      }
    }
    return true;
  }

  const mesh::Mesh& mesh_;
  const Edges& edges_;
  const cad::Shape& shape_;
  double tolerance_;
  std::vector<std::vector<Index>> triangles_;
};

}  // namespace

void mark_borders(const mesh::Mesh& mesh, const cad::Shape& shape, double tolerance, Edges& edges) {
  const Survey survey(mesh, edges, shape, tolerance);
  std::vector<Border> borders(shape.face_count());
  parallel_for(borders.size(), [&](std::size_t face) { borders[face] = survey.border_of(face); });
  for (Index face = 0; face < borders.size(); ++face) {
    std::map<Index, double> votes;
    std::vector<std::pair<Index, Index>> doubtful;
    for (const auto& [side, normal] : borders[face].normals) {
      const Index twin = edges.topology.twin(side);
      const Index other = mesh.faces[twin / 3];
      if (other < face) {
        continue;
      }
      const double angle = degrees(angle_between(normal, borders[other].normals.at(twin)));
      edges.kinds[std::min(side, twin)] = EdgeKind::sharp;
      if (angle < doubtful_angle) {
        votes[other] += (angle < tangent_angle ? 1 : -1) * length_of(mesh, side);
        edges.true_normals[std::min(side, twin)] = normal;
        doubtful.emplace_back(std::min(side, twin), other);
      }
    }
    for (const auto& [side, other] : doubtful) {
      if (votes[other] > 0) {
        const bool seam =
            borders[face].continued.contains(other) && borders[other].continued.contains(face);
        edges.kinds[side] = seam ? EdgeKind::smooth : EdgeKind::tangent;
      }
    }
  }
}

}  // namespace moldwright::drawing::detail
