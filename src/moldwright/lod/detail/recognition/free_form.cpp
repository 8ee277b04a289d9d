// The mesh is cut into smooth regions at several angles. Each gap in one is only a guess: a
// polynomial must fit a collar around it, and the base then runs inward as far as that fits.
#include <algorithm>
#include <numeric>

#include "moldwright/lod/detail/recognition/bases.hpp"

namespace moldwright::lod::recognition {
namespace {

/// How far the triangles at a calm vertex may turn from its normal, in degrees.
constexpr std::array calm_angles{1.5, 4.0, 10.0};

/// Normals are averaged until the noise turns them by less than this many degrees.
constexpr double quiet_angle = 1;
constexpr int most_averaging = 6;

/// A smooth region is a base only if it is this many times as large as the gap.
constexpr double least_base_share = 3;

/// A collar has this many times the area of its gap, and this many vertices at least.
constexpr double collar_share = 1.2;
constexpr std::size_t least_collar = 40;

/// A collar may lie this share of the gap's radius from its patch. A cone does not, so a
/// countersink is no base.
constexpr double most_misfit = 0.004;

/// A feature has a wall that turns this far from its base: the cosine of 40 degrees.
constexpr double wall_cosine = 0.77;

/// The normals with the noise averaged out.
std::vector<Vec3> quiet_normals(const Shell& shell) {
  const double area = std::accumulate(shell.areas.begin(), shell.areas.end(), 0.0);
  const double tilt = degrees(shell.noise / std::sqrt(area / shell.count()));
  const int rounds = std::min(most_averaging, static_cast<int>(1.5 * tilt / quiet_angle));
  std::vector<Vec3> normals = shell.normals;
  for (int round = 0; round < rounds; ++round) {
    std::vector<Vec3> sums(shell.mesh.vertices.size());
    for (Index corner = 0; corner < 3 * shell.count(); ++corner) {
      sums[shell.from(corner)] += shell.areas[corner / 3] * normals[corner / 3];
    }
    for (Index t = 0; t < shell.count(); ++t) {
      const auto [a, b, c] = shell.mesh.triangles[t];
      normals[t] = normalized(sums[a] + sums[b] + sums[c]);
    }
  }
  return normals;
}

/// For each vertex, the cosine of the farthest that a triangle turns from its normal.
std::vector<double> calmness(const Shell& shell) {
  const std::vector<Vec3> normals = quiet_normals(shell);
  std::vector<double> cosines(shell.mesh.vertices.size(), 1);
  for (Index vertex = 0; vertex < cosines.size(); ++vertex) {
    Vec3 sum;
    for (const Index corner : shell.topology.corners_at(vertex)) {
      sum += normals[corner / 3];
    }
    sum = normalized(sum);
    for (const Index corner : shell.topology.corners_at(vertex)) {
      cosines[vertex] = std::min(cosines[vertex], dot(sum, normals[corner / 3]));
    }
  }
  return cosines;
}

class Search {
 public:
  Search(const Shell& shell, Bases& bases)
      : shell_(shell), bases_(bases), grower_(shell), in_gap_(shell.count()) {
    std::ranges::for_each(bases.gaps, [&](const Gap& gap) { note(gap); });
  }

  /// Tries the gaps of the regions whose triangles are joined across the sides that `joins`.
  template <class Joins>
  void try_regions(const Joins& joins) {
    labels_.assign(shell_.count(), no_index);
    std::vector<Index> region;
    for (Index seed = 0; seed < shell_.count(); ++seed) {
      if (labels_[seed] != no_index) {
        continue;
      }
      region = {labels_[seed] = seed};
      double area = 0;
      bool is_mixed = false;
      for (std::size_t next = 0; next < region.size(); ++next) {
        const Index t = region[next];
        area += shell_.areas[t];
        is_mixed = is_mixed || bases_.surfaces[t] != bases_.surfaces[seed];
        for (Index side = 3 * t; side < 3 * t + 3; ++side) {
          const Index twin = shell_.twin(side);
          if (twin != no_index && labels_[twin / 3] == no_index && joins(side)) {
            labels_[twin / 3] = seed;
            region.push_back(twin / 3);
          }
        }
      }
      if (is_mixed && area >= shell_.base_area && region.size() >= least_collar) {
        for (const Loop& loop : shell_.gaps(region, [&](Index t) { return labels_[t] == seed; })) {
          try_gap(loop, area);
        }
      }
    }
  }

 private:
  void note(const Gap& gap) {
    for (const Index side : gap.sides) {
      in_gap_[side / 3] = true;
    }
  }

  /// Whether the loop lies on one fitted surface, whose gaps are known.
  bool is_known(const Loop& loop) const {
    const auto surface = [&](Index side) { return bases_.surfaces[shell_.twin(side) / 3]; };
    return std::ranges::all_of(loop, [&](Index side) { return surface(side) == surface(loop[0]); });
  }

  /// Gives the grower the triangles around a loop. Fails if they reach into a known gap.
  bool gather_collar(const Loop& loop, double area) {
    const Index label = labels_[shell_.twin(loop[0]) / 3];
    grower_.begin({});
    const auto take = [&](Index side) {
      if (side != no_index && labels_[side / 3] == label && !grower_.holds(side / 3)) {
        grower_.add(side / 3);
        area -= shell_.areas[side / 3];
      }
    };
    for (const Index side : loop) {
      for (const Index corner : shell_.topology.corners_at(shell_.from(side))) {
        take(corner);
      }
    }
    const Region& collar = grower_.region();
    const std::size_t least = std::max(least_collar, 3 * loop.size());
    for (std::size_t next = 0;
         next < collar.triangles.size() && (area > 0 || collar.vertices.size() < least); ++next) {
      const Index t = collar.triangles[next];
      for (Index side = 3 * t; side < 3 * t + 3; ++side) {
        take(shell_.twin(side));
      }
    }
    return collar.vertices.size() >= least_collar &&
           std::ranges::none_of(collar.triangles, [&](Index t) { return in_gap_[t]; });
  }

  /// Adds the triangles inside the loop that lie on the patch. Fails if it meets a known gap.
  bool run_inward(const Loop& loop, const Gap& gap) {
    const Index label = labels_[shell_.twin(loop[0]) / 3];
    std::vector<Index> sides = loop;
    for (std::size_t next = 0; next < sides.size(); ++next) {
      const Index side = sides[next];
      if (side == no_index || grower_.holds(side / 3) || labels_[side / 3] == label) {
        continue;
      }
      if (in_gap_[side / 3]) {
        return false;
      }
      if (lies_on(shell_, side / 3, gap.surface, gap.tolerance)) {
        grower_.add(side / 3);
        sides.push_back(shell_.twin(mesh::next_corner(side)));
        sides.push_back(shell_.twin(mesh::previous_corner(side)));
      }
    }
    return true;
  }

  /// Whether a steep triangle lies inside the loop, so that it is more than a swell.
  bool has_wall(const Gap& gap) {
    grower_.begin({});
    for (const Index side : gap.sides) {
      grower_.add(shell_.twin(side) / 3);
    }
    grower_.add(gap.sides[0] / 3);
    const std::vector<Index>& triangles = grower_.region().triangles;
    for (std::size_t next = gap.sides.size(); next < triangles.size(); ++next) {
      const Index t = triangles[next];
      const Vec3 middle = mesh::centroid(shell_.mesh.corners(t));
      if (dot(shell_.normals[t], gap.surface.axis) < wall_cosine &&
          std::abs(gap.surface.height(middle)) > least_depth * gap.tolerance) {
        return true;
      }
      for (const Index twin :
           {shell_.twin(3 * t), shell_.twin(3 * t + 1), shell_.twin(3 * t + 2)}) {
        if (twin != no_index && !grower_.holds(twin / 3)) {
          grower_.add(twin / 3);
        }
      }
    }
    return false;
  }

  /// The patch of the lowest degree that fits the collar.
  std::optional<Gap> fit_collar(Vec3 center, Vec3 vector, double base_area) {
    constexpr std::size_t samples = 500;
    const std::vector<Vec3>& points = grower_.points(samples);
    const double radius = std::sqrt(norm(vector) / std::numbers::pi);
    const double allowed = std::max(shell_.flatness / 3, most_misfit * radius);
    std::optional<Gap> best;
    for (const int degree : {3, 5}) {
      const Surface patch = fitted_patch(points, center, normalized(vector), degree);
      const double misfit = patch.misfit(points);
      if (misfit < (best ? best->misfit / 2 : allowed)) {
        best = Gap{{}, patch, std::max(shell_.flatness, 4 * misfit), misfit, base_area};
      }
      // A quintic would also fit the walls of a funnel.
      if (base_area < 4 * least_base_share * norm(vector)) {
        break;
      }
    }
    return best;
  }

  void try_gap(const Loop& loop, double base_area) {
    const std::vector<Vec3> outline = shell_.points_of(loop);
    Vec3 vector;
    Vec3 facing;
    Box box;
    for (const Index side : loop) {
      vector += 0.5 * cross(shell_.start(side) - outline[0], shell_.along(side));
      facing += norm(shell_.along(side)) * shell_.normals[shell_.twin(side) / 3];
      box.add(shell_.start(side));
    }
    if (is_known(loop) || dot(normalized(vector), normalized(facing)) < wall_cosine ||
        least_base_share * norm(vector) > base_area ||
        !gather_collar(loop, collar_share * norm(vector))) {
      return;
    }
    const std::optional<Gap> base = fit_collar(box.center(), vector, base_area);
    if (!base || !run_inward(loop, *base)) {
      return;
    }
    const Index label = labels_[shell_.twin(loop[0]) / 3];
    const auto holds = [&](Index t) { return grower_.holds(t) || labels_[t] == label; };
    std::vector<Index> inner = grower_.region().triangles;
    std::erase_if(inner, [&](Index t) { return labels_[t] == label; });
    for (const Index side : loop) {
      inner.push_back(shell_.twin(side) / 3);
    }
    for (Loop& sides : shell_.gaps(inner, holds)) {
      Gap gap = *base;
      gap.sides = std::move(sides);
      const auto is_inside = [&](Index s) {
        return box.grown(gap.surface.radius / 4).meets({shell_.start(s), shell_.start(s)});
      };
      if (std::ranges::all_of(gap.sides, is_inside) && may_hold_feature(shell_, gap) &&
          has_wall(gap)) {
        note(gap);
        bases_.gaps.push_back(std::move(gap));
      }
    }
  }

  const Shell& shell_;
  Bases& bases_;
  Grower grower_;
  std::vector<bool> in_gap_;  ///< Of the triangles along the outline of a known gap.
  std::vector<Index> labels_;
};

}  // namespace

void add_free_form_gaps(const Shell& shell, Bases& bases, Progress& progress) {
  Search search(shell, bases);
  const std::vector<double> calm = calmness(shell);
  for (const double angle : calm_angles) {
    progress.report("finding free-form bases", angle / mesh::sharp_angle);
    const double cosine = std::cos(radians(angle));
    search.try_regions([&](Index side) {
      return calm[shell.from(side)] > cosine || calm[shell.to(side)] > cosine;
    });
  }
  const double cosine = std::cos(radians(mesh::sharp_angle));
  search.try_regions([&](Index side) {
    return dot(shell.normals[side / 3], shell.normals[shell.twin(side) / 3]) > cosine;
  });
}

}  // namespace moldwright::lod::recognition
