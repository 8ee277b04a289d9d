// The mesh is cut into smooth regions at several angles. Each gap in one is only a guess: a
// polynomial must fit a collar around it, and the base then runs inward as far as that fits.
#include <algorithm>
#include <map>
#include <numeric>

#include "moldwright/core/disjoint_sets.hpp"
#include "moldwright/lod/detail/recognition/bases.hpp"

namespace moldwright::lod::recognition {
namespace {

/// How far the triangles at a calm vertex may turn from its normal, in degrees.
constexpr std::array calm_angles{1.5, 4.0, 10.0};

/// Normals are averaged until the noise turns them by less than this many degrees.
constexpr double quiet_angle = 1;
constexpr int most_averaging = 6;

/// A collar has this many times the area of its gap, and this many vertices at least.
constexpr double collar_share = 1.2;
constexpr std::size_t least_collar = 40;

/// A collar reaches at most this many times as far from the gap's middle as its outline does.
constexpr double collar_reach = 1.7;

/// A region with fewer sides on its border has no gap worth a look.
constexpr std::size_t least_border = 6;

/// A collar may lie this share of the gap's radius from its patch. A cone does not, so a
/// countersink is no base.
constexpr double most_misfit = 0.004;

/// On the mean, a base faces the way that its gap does within 35 degrees.
constexpr double least_facing = 0.82;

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
  std::vector<Vec3> sums(shell.mesh.vertices.size());
  for (Index corner = 0; corner < 3 * shell.count(); ++corner) {
    sums[shell.from(corner)] += normals[corner / 3];
  }
  std::ranges::transform(sums, sums.begin(), normalized);
  std::vector<double> cosines(sums.size(), 1);
  for (Index corner = 0; corner < 3 * shell.count(); ++corner) {
    const Index vertex = shell.from(corner);
    cosines[vertex] = std::min(cosines[vertex], dot(sums[vertex], normals[corner / 3]));
  }
  return cosines;
}

/// For each of the angles and then for sharp edges, the sides that first count as smooth there.
/// The last list holds those that never do. Each edge is listed once.
std::vector<std::vector<Index>> sides_by_level(const Shell& shell) {
  const std::vector<double> calm = calmness(shell);
  std::array<double, calm_angles.size()> cosines{};
  std::ranges::transform(calm_angles, cosines.begin(),
                         [](double a) { return std::cos(radians(a)); });
  const double sharp_cosine = std::cos(radians(mesh::sharp_angle));
  std::vector<std::vector<Index>> levels(cosines.size() + 2);
  for (Index side = 0; side < 3 * shell.count(); ++side) {
    const Index twin = shell.twin(side);
    if (twin == no_index || twin < side) {
      continue;
    }
    const double calmer = std::max(calm[shell.from(side)], calm[shell.to(side)]);
    std::size_t level = std::ranges::count_if(cosines, [&](double c) { return c >= calmer; });
    if (level == cosines.size() &&
        dot(shell.normals[side / 3], shell.normals[twin / 3]) < sharp_cosine) {
      ++level;
    }
    levels[level].push_back(side);
  }
  return levels;
}

class Search {
 public:
  Search(const Shell& shell, Bases& bases)
      : shell_(shell),
        bases_(bases),
        grower_(shell),
        in_gap_(shell.count()),
        regions_(shell.count()),
        areas_(shell.areas),
        is_mixed_(shell.count()) {
    std::ranges::for_each(bases.gaps, [&](const Gap& gap) { note(gap); });
  }

  void join_across(std::span<const Index> sides) {
    for (const Index side : sides) {
      const auto [low, high] =
          std::minmax({regions_.find(side / 3), regions_.find(shell_.twin(side) / 3)});
      if (low != high) {
        regions_.join(low, high);
        areas_[low] += areas_[high];
        is_mixed_[low] =
            is_mixed_[low] || is_mixed_[high] || bases_.surfaces[low] != bases_.surfaces[high];
      }
    }
  }

  /// Tries the gaps of each region that is more than one fitted surface. `rough` holds the sides
  /// that are not joined yet.
  void try_regions(std::span<const std::vector<Index>> rough) {
    std::map<Index, std::vector<Index>> borders;
    for (const std::vector<Index>& sides : rough) {
      for (const Index side : sides) {
        const std::array pair{side / 3, shell_.twin(side) / 3};
        for (const Index t : pair) {
          const Index region = regions_.find(t);
          if (is_mixed_[region] && areas_[region] >= shell_.base_area &&
              regions_.find(pair[0]) != regions_.find(pair[1])) {
            borders[region].push_back(t);
          }
        }
      }
    }
    for (const auto& [region, border] : borders) {
      region_ = region;
      if (border.size() >= least_border) {
        for (const Loop& loop : shell_.gaps(border, [&](Index t) { return is_base(t); })) {
          try_gap(loop, areas_[region]);
        }
      }
    }
  }

 private:
  bool is_base(Index triangle) { return regions_.find(triangle) == region_; }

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
    grower_.begin({});
    const auto take = [&](Index side) {
      if (side != no_index && is_base(side / 3) && !grower_.holds(side / 3)) {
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
    std::vector<Index> sides = loop;
    for (std::size_t next = 0; next < sides.size(); ++next) {
      const Index side = sides[next];
      if (side == no_index || grower_.holds(side / 3) || is_base(side / 3)) {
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

  /// The collar's vertices. Long edges that leave its reach count only as far as that.
  std::vector<Vec3> collar_points(Vec3 center, double reach) {
    constexpr std::size_t samples = 500;
    std::vector<Vec3> points = grower_.points(samples);
    std::erase_if(points, [&](Vec3 p) { return distance(p, center) > reach; });
    const std::vector<Index>& triangles = grower_.region().triangles;
    for (std::size_t i = 0; i < triangles.size(); i += triangles.size() / samples + 1) {
      for (Index side = 3 * triangles[i]; side < 3 * triangles[i] + 3; ++side) {
        const Vec3 start = shell_.start(side);
        const double room = reach - distance(start, center);
        if (room > 0 && distance(start + shell_.along(side), center) > reach) {
          points.push_back(start + room * normalized(shell_.along(side)));
        }
      }
    }
    return points;
  }

  /// The patch of the lowest degree that fits the collar.
  static std::optional<Gap> fit_collar(std::span<const Vec3> points, Vec3 center, Vec3 vector,
                                       double base_area, double flatness) {
    const double radius = std::sqrt(norm(vector) / std::numbers::pi);
    // In a small region, a loose fit or a quintic might be the walls of a funnel.
    const bool is_large = base_area > 4 * least_base_share * norm(vector);
    const double allowed = std::max(flatness / 3, (is_large ? 2 : 1) * most_misfit * radius);
    std::optional<Gap> best;
    for (int degree = 3; degree <= (is_large ? 5 : 3); degree += 2) {
      const Surface patch = fitted_patch(points, center, normalized(vector), degree);
      const double misfit = patch.misfit(points);
      if (misfit < (best ? best->misfit / 2 : allowed)) {
        best = Gap{{}, patch, std::max(flatness, 4 * misfit), misfit, base_area};
      }
    }
    return best;
  }

  void try_gap(const Loop& loop, double base_area) {
    const std::vector<Vec3> outline = shell_.points_of(loop);
    const Vec3 vector = shell_.area_vector_of(loop);
    Vec3 facing;
    Box box;
    for (const Index side : loop) {
      facing += norm(shell_.along(side)) * shell_.normals[shell_.twin(side) / 3];
      box.add(shell_.start(side));
    }
    if (is_known(loop) || dot(normalized(vector), facing) < least_facing * shell_.length_of(loop) ||
        least_base_share * norm(vector) > base_area ||
        !gather_collar(loop, collar_share * norm(vector))) {
      return;
    }
    const Vec3 center = box.center();
    const double reach = collar_reach * distance(center, std::ranges::max(outline, {}, [&](Vec3 p) {
                                                   return distance(p, center);
                                                 }));
    const std::optional<Gap> base =
        fit_collar(collar_points(center, reach), center, vector, base_area, shell_.flatness);
    if (!base || !run_inward(loop, *base)) {
      return;
    }
    const auto holds = [&](Index t) { return grower_.holds(t) || is_base(t); };
    std::vector<Index> inner = grower_.region().triangles;
    std::erase_if(inner, [&](Index t) { return is_base(t); });
    for (const Index side : loop) {
      inner.push_back(shell_.twin(side) / 3);
    }
    for (Loop& sides : shell_.gaps(inner, holds)) {
      Gap gap = *base;
      gap.sides = std::move(sides);
      const auto is_inside = [&](Index s) { return distance(shell_.start(s), center) < reach; };
      if (std::ranges::all_of(gap.sides, is_inside) && may_hold_feature(shell_, gap)) {
        note(gap);
        bases_.gaps.push_back(std::move(gap));
      }
    }
  }

  const Shell& shell_;
  Bases& bases_;
  Grower grower_;
  std::vector<bool> in_gap_;  ///< Of the triangles along the outline of a known gap.
  DisjointSets regions_;
  std::vector<double> areas_;  ///< Of each region, and so is the next.
  std::vector<bool> is_mixed_;
  Index region_ = 0;  ///< The one that is being tried.
};

}  // namespace

void add_free_form_gaps(const Shell& shell, Bases& bases, Progress& progress) {
  Search search(shell, bases);
  const std::vector<std::vector<Index>> levels = sides_by_level(shell);
  for (std::size_t level = 0; level + 1 < levels.size(); ++level) {
    progress.report("finding free-form bases",
                    static_cast<double>(level) / static_cast<double>(levels.size()));
    search.join_across(levels[level]);
    search.try_regions(std::span(levels).subspan(level + 1));
  }
}

}  // namespace moldwright::lod::recognition
