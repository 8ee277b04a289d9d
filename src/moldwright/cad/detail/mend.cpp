#include "moldwright/cad/detail/mend.hpp"

#include <set>
#include <utility>

#include "moldwright/cad/detail/cubic.hpp"
#include "moldwright/mesh/linked_triangles.hpp"

namespace moldwright::cad::detail {
namespace {

using mesh::CubicNodes;
using mesh::Index;
using mesh::next_corner;
using mesh::no_index;
using mesh::previous_corner;

/// The cosine of the angle between a triangle and its surface, beyond which it is turned over.
constexpr double turned_over = 0.25;

/// Mending one triangle can spoil the next, so both kinds of mending go round a few times.
constexpr int most_rounds = 12;

bool is_faulty(const std::array<Vec3, 3>& corners, const std::array<Vec3, 3>& normals,
               double weld) {
  const Vec3 across = 2 * mesh::area_vector(corners);
  const double longest =
      std::max({squared_norm(corners[1] - corners[0]), squared_norm(corners[2] - corners[1]),
                squared_norm(corners[0] - corners[2])});
  const Vec3 normal = normals[0] + normals[1] + normals[2];
  return squared_norm(across) <= weld * weld * longest ||
         dot(across, normal) < turned_over * std::sqrt(squared_norm(across) * squared_norm(normal));
}

/// Puts new nodes on side `k`, and moves the middle with them. Returns how far they moved.
double move_side(CubicNodes& nodes, int k, Vec3 first, Vec3 second) {
  const Vec3 first_shift = first - std::exchange(nodes[3 + 2 * k], first);
  const Vec3 second_shift = second - std::exchange(nodes[4 + 2 * k], second);
  nodes[9] += (first_shift + second_shift) / 4;
  return std::max(norm(first_shift), norm(second_shift));
}

/// Leaves `share` of the bulge of each side whose bit is set in `sides`.
double straighten(CubicNodes& nodes, unsigned sides, double share) {
  double moved = 0;
  for (int k = 0; k < 3; ++k) {
    const SideNodes side = side_of(nodes, k);
    if ((sides >> k & 1) != 0) {
      moved =
          std::max(moved, move_side(nodes, k, lerp(lerp(side[0], side[3], 1.0 / 3), side[1], share),
                                    lerp(lerp(side[3], side[0], 1.0 / 3), side[2], share)));
    }
  }
  return moved;
}

class Mender {
 public:
  Mender(mesh::CurvedMesh& curved, std::vector<double>& errors, const Sizing& sizing)
      : curved_(curved),
        points_(curved.mesh.vertices),
        errors_(errors),
        sizing_(sizing),
        links_(curved.mesh.triangles, points_.size()) {}

  /// The short edge of a small loop in a wire is beside the triangles that cross, not in them.
  void collapse_crossing(const Crossings& crossing) {
    std::set<Index> near;
    for (const auto& pair : crossing) {
      for (Index corner = 0; corner < 6; ++corner) {
        links_.star(links_.from(3 * pair[corner / 3] + corner % 3), star_);
        for (const Index side : star_) {
          near.insert(side / 3);
        }
      }
    }
    for (const Index t : near) {
      if (const Index side = links_.removed(3 * t) ? no_index : best_collapse(t, 0);
          side != no_index) {
        collapse(side);
      }
    }
  }

  void collapse_faults(std::set<Index> suspects) {
    for (int round = 0; round < most_rounds; ++round) {
      for (const Index t : std::exchange(suspects, {})) {
        if (links_.removed(3 * t) || !is_faulty_with(t, no_index, no_index)) {
          continue;
        }
        suspects.insert(t);
        if (const Index side = best_collapse(t, 1); side != no_index) {
          collapse(side);
          for (const Index leaving : star_) {
            suspects.insert(leaving / 3);
          }
        }
      }
    }
  }

  void unfold() {
    std::set<Index> suspects;
    for (Index t = 0; t < curved_.nodes.size(); ++t) {
      if (is_folded(t)) {
        suspects.insert(t);
      }
    }
    for (int round = 0; round < 2 * most_rounds; ++round) {
      for (const Index t : std::exchange(suspects, {})) {
        if (is_folded(t)) {
          unfold(t, round >= most_rounds);
          for (Index side = 3 * t; side < 3 * t + 3; ++side) {
            if (const Index twin = links_.twin(side); twin != no_index) {
              copy_side(side, twin);
              suspects.insert(twin / 3);
            }
          }
        }
      }
    }
  }

  /// Writes the triangles back, without the removed ones and their vertices.
  void finish() {
    std::vector<Index> numbers(points_.size(), no_index);
    std::vector<Vec3> kept;
    std::size_t count = 0;
    for (Index t = 0; 3 * t < links_.side_count(); ++t) {
      if (links_.removed(3 * t)) {
        continue;
      }
      for (int k = 0; k < 3; ++k) {
        Index& number = numbers[links_.from(3 * t + k)];
        if (number == no_index) {
          number = static_cast<Index>(kept.size());
          kept.push_back(points_[links_.from(3 * t + k)]);
        }
        curved_.mesh.triangles[count][k] = number;
      }
      curved_.mesh.faces[count] = curved_.mesh.faces[t];
      curved_.normals[count] = curved_.normals[t];
      if (!errors_.empty()) {
        curved_.nodes[count] = curved_.nodes[t];
        errors_[count] = errors_[t];
        curved_.deviation = std::max(curved_.deviation, errors_[t]);
      }
      ++count;
    }
    curved_.mesh.vertices = std::move(kept);
    curved_.mesh.triangles.resize(count);
    curved_.mesh.faces.resize(count);
    curved_.normals.resize(count);
    errors_.resize(errors_.empty() ? 0 : count);
    curved_.nodes.resize(errors_.size());
  }

 private:
  bool is_faulty_with(Index t, Index gone, Index instead) const {
    std::array<Vec3, 3> corners;
    for (int k = 0; k < 3; ++k) {
      const Index vertex = links_.from(3 * t + k);
      corners[k] = points_[vertex == gone ? instead : vertex];
    }
    return is_faulty(corners, curved_.normals[t], sizing_.weld);
  }

  /// The side of a triangle, either way, whose collapse moves least of those that mend at least
  /// `gain` faults.
  Index best_collapse(Index t, int gain) {
    Index best = no_index;
    double least = (sizing_.style == Style::chord ? 1 : 3) * sizing_.shortest;
    for (Index own = 3 * t; own < 3 * t + 3; ++own) {
      for (const Index side : {own, links_.twin(own)}) {
        if (side == no_index || !links_.can_collapse(side)) {
          continue;
        }
        const Index a = links_.from(side);
        const Index b = links_.to(side);
        links_.star(a, star_);
        int mended = 0;
        double off_surface = 0;
        for (const Index leaving : star_) {
          const bool stays = links_.to(leaving) != b && links_.apex(leaving) != b;
          mended +=
              is_faulty_with(leaving / 3, a, a) - (stays && is_faulty_with(leaving / 3, a, b));
          off_surface =
              std::max(off_surface, std::abs(dot(points_[b] - points_[a], normal_at(leaving))));
        }
        // Sliding along the surface costs little, where it is sure to mend something.
        const double cost = off_surface + (mended > 0 ? 0.1 : 1) * distance(points_[a], points_[b]);
        if (mended >= gain && cost < least) {
          least = cost;
          best = side;
        }
      }
    }
    return best;
  }

  Vec3 normal_at(Index corner) const { return curved_.normals[corner / 3][corner % 3]; }

  /// Leaves the sides that moved in `star_`.
  void collapse(Index side) {
    links_.star(links_.from(side), star_);
    const Vec3 goal = points_[links_.to(side)];
    const Vec3 shift = goal - points_[links_.from(side)];
    const Index first_kept = links_.twin(previous_corner(side));
    const Index second_kept = links_.twin(next_corner(links_.twin(side)));
    links_.collapse(side);
    if (errors_.empty()) {
      return;
    }
    for (const Index leaving : star_) {
      CubicNodes& nodes = curved_.nodes[leaving / 3];
      const Index k = leaving % 3;
      const Index arriving = (k + 2) % 3;
      nodes[k] = goal;
      for (const Index near : {3 + 2 * k, 4 + 2 * arriving}) {
        nodes[near] += (2.0 / 3) * shift;
      }
      for (const Index far : {4 + 2 * k, 3 + 2 * arriving, 9U}) {
        nodes[far] += shift / 3;
      }
      // A slide leaves a curved surface too, as the normal turns.
      double off_surface = 0;
      for (const Vec3 normal : curved_.normals[leaving / 3]) {
        off_surface = std::max(off_surface, std::abs(dot(shift, normal)));
      }
      errors_[leaving / 3] += off_surface;
    }
    for (const Index kept : {first_kept, second_kept}) {
      if (links_.twin(kept) != no_index) {
        copy_side(links_.twin(kept), kept);
      }
    }
  }

  void copy_side(Index from, Index twin) {
    const SideNodes side = side_of(curved_.nodes[from / 3], from % 3);
    errors_[twin / 3] += move_side(curved_.nodes[twin / 3], twin % 3, side[2], side[1]);
  }

  bool is_folded(Index t) const {
    return !links_.removed(3 * t) &&
           least_stretch(curved_.nodes[t], curved_.normals[t]) < folded_below;
  }

  /// Takes the least straightening that is enough. A flat triangle is always enough.
  void unfold(Index t, bool wholly) {
    const CubicNodes before = curved_.nodes[t];
    CubicNodes best = mesh::flat_nodes({before[0], before[1], before[2]});
    double least = infinity;
    for (unsigned sides = 1; sides < 8 && !wholly; ++sides) {
      for (const double share : {0.9, 0.8, 0.65, 0.5, 0.25, 0.0}) {
        CubicNodes trial = before;
        const double moved = straighten(trial, sides, share);
        if (moved < least && least_stretch(trial, curved_.normals[t]) > 1.1 * folded_below) {
          least = moved;
          best = trial;
        }
      }
    }
    double moved = 0;
    for (int n = 3; n < 10; ++n) {
      moved = std::max(moved, distance(before[n], best[n]));
    }
    // Where a surface itself crumples, its normal at a corner says nothing of the triangle.
    const Vec3 facing = normalized(mesh::area_vector({before[0], before[1], before[2]}));
    auto& normals = curved_.normals[t];
    if (least == infinity && dot(facing, normals[0] + normals[1] + normals[2]) > 0) {
      std::ranges::replace_if(
          normals, [&](Vec3 normal) { return dot(normal, facing) < turned_over; }, facing);
    }
    curved_.nodes[t] = best;
    errors_[t] += moved;
  }

  mesh::CurvedMesh& curved_;
  const std::vector<Vec3>& points_;
  std::vector<double>& errors_;
  const Sizing& sizing_;
  mesh::LinkedTriangles links_;
  std::vector<Index> star_;
};

}  // namespace

void mend(Whole& whole, const Crossings& crossing, const Sizing& sizing) {
  auto& [curved, errors] = whole;
  std::set<Index> suspects;
  for (Index t = 0; t < curved.mesh.triangles.size(); ++t) {
    if (is_faulty(curved.mesh.corners(t), curved.normals[t], sizing.weld)) {
      suspects.insert(t);
    }
  }
  if (suspects.empty() && crossing.empty() && errors.empty()) {
    return;
  }
  Mender mender(curved, errors, sizing);
  mender.collapse_crossing(crossing);
  mender.collapse_faults(std::move(suspects));
  mender.unfold();
  mender.finish();
}

}  // namespace moldwright::cad::detail
