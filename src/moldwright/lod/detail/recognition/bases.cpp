// Planes are grown first, from the largest triangles. Each then seeds a curved surface, which may
// run over planes: on a coarse mesh every facet of a cylinder is one.
#include "moldwright/lod/detail/recognition/bases.hpp"

#include <algorithm>
#include <numeric>
#include <queue>

#include "moldwright/lod/detail/recognition/chart.hpp"

namespace moldwright::lod::recognition {
namespace {

using Form = Surface::Form;

/// A band around a fillet fits a plane within the noise, but slopes more than this across it.
constexpr double most_slope = 0.2;

/// A curved surface must leave less than this share of the misfit of a simpler one.
constexpr double clear_gain = 0.75;

/// A seed for six unknowns has at least this many triangles.
constexpr std::size_t least_seed = 16;

/// A plane of this many triangles needs no neighbors to show whether it is curved.
constexpr std::size_t ample_seed = 2000;

/// The cosine of the sharpest edge that a seed crosses, 35 degrees.
constexpr double softest_crease = 0.82;

/// The most triangles that are passed over around a seed on a free-form surface.
constexpr std::size_t most_skipped = 1500;

/// By the binary exponent of the area, which is order enough.
std::vector<Index> largest_first(const Shell& shell) {
  constexpr int classes = 64;
  const auto class_of = [&](Index t) {
    const double share = shell.areas[t] / (shell.size * shell.size);
    return share > 0 ? std::clamp(-std::ilogb(share), 0, classes - 1) : classes - 1;
  };
  std::array<Index, classes + 1> starts{};
  for (Index t = 0; t < shell.count(); ++t) {
    ++starts[class_of(t) + 1];
  }
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  std::vector<Index> order(shell.count());
  for (Index t = 0; t < shell.count(); ++t) {
    order[starts[class_of(t)]++] = t;
  }
  return order;
}

double mean_height(const Surface& surface, std::span<const Vec3> points) {
  double sum = 0;
  for (const Vec3 point : points) {
    sum += surface.height(point);
  }
  return sum / static_cast<double>(points.size());
}

class Search {
 public:
  Search(const Shell& shell, Progress& progress)
      : shell_(shell), progress_(progress), grower_(shell), seeded_(shell.count()) {
    bases_.surfaces.assign(shell.count(), no_index);
  }

  void grow_planes() {
    covered_.assign(shell_.count(), false);
    for (const Index seed : largest_first(shell_)) {
      if (covered_[seed]) {
        continue;
      }
      progress_.check();
      grower_.begin({Form::plane, shell_.start(3 * seed), shell_.normals[seed]});
      grower_.add(seed);
      grower_.grow(covered_);
      const std::vector<Index>& triangles = grower_.region().triangles;
      const double area = record();
      planes_.push_back({area, flat_.size(), triangles.size()});
      flat_.insert(flat_.end(), triangles.begin(), triangles.end());
    }
  }

  void grow_curved() {
    covered_.assign(shell_.count(), false);
    tried_.assign(shell_.count(), false);
    const auto small = std::stable_partition(planes_.begin(), planes_.end(),
                                             [](const Plane& p) { return p.count >= least_seed; });
    std::stable_sort(planes_.begin(), small, [](auto& a, auto& b) { return a.area > b.area; });
    for (const Plane& plane : planes_) {
      const std::span<const Index> triangles(flat_.data() + plane.first, plane.count);
      const auto done = std::ranges::count_if(triangles, [&](Index t) { return tried_[t]; });
      if (2 * static_cast<std::size_t>(done) < plane.count) {
        progress_.check();
        try_curved(triangles);
      }
    }
  }

  Bases finish() {
    std::ranges::stable_sort(bases_.gaps, std::greater(), &Gap::base_area);
    return std::move(bases_);
  }

 private:
  struct Plane {
    double area;
    std::size_t first;
    std::size_t count;
  };

  /// Takes the grower's region as a base, and returns its area.
  double record() {
    const Region& region = grower_.region();
    double area = 0;
    for (const Index t : region.triangles) {
      area += shell_.areas[t];
      covered_[t] = true;
    }
    for (const Index t : region.triangles) {
      Index& number = bases_.surfaces[t];
      if (number == no_index || areas_[number] < area) {
        number = static_cast<Index>(areas_.size());
      }
    }
    areas_.push_back(area);
    if (area >= shell_.base_area && grower_.has_gaps()) {
      add_gaps(area);
    }
    return area;
  }

  void add_gaps(double area) {
    const Region& region = grower_.region();
    const Samples samples = grower_.samples();
    const double misfit = region.surface.misfit(samples.points);
    std::vector<Loop> loops =
        shell_.gaps(region.triangles, [&](Index t) { return grower_.holds(t); });
    double perimeter = 0;
    for (const Loop& loop : loops) {
      perimeter += shell_.length_of(loop);
    }
    for (Loop& loop : loops) {
      const double step = mean_height(region.surface, shell_.points_of(loop));
      Gap gap{std::move(loop), region.surface, shell_.flatness, misfit, area};
      if (std::abs(step) <= most_slope * area / perimeter && may_hold_feature(shell_, gap)) {
        bases_.gaps.push_back(std::move(gap));
      }
    }
  }

  /// Adds neighbors across soft edges, the longest first: that keeps to a row of slivers.
  void widen_seed(std::size_t count) {
    std::priority_queue<std::pair<double, Index>> sides;
    const std::vector<Index>& triangles = grower_.region().triangles;
    for (std::size_t next = 0; triangles.size() < count;) {
      for (; next < triangles.size(); ++next) {
        const Index t = triangles[next];
        for (const Index twin :
             {shell_.twin(3 * t), shell_.twin(3 * t + 1), shell_.twin(3 * t + 2)}) {
          if (twin != no_index && !grower_.holds(twin / 3) &&
              dot(shell_.normals[t], shell_.normals[twin / 3]) > softest_crease) {
            sides.emplace(squared_norm(shell_.along(twin)), twin / 3);
          }
        }
      }
      if (sides.empty()) {
        return;
      }
      if (!grower_.holds(sides.top().second)) {
        grower_.add(sides.top().second);
      }
      sides.pop();
    }
  }

  /// The curved surfaces that fit the plane's triangles, and some around them if those are few.
  std::vector<Surface> guesses(std::span<const Index> triangles) {
    const Surface plane{Form::plane, shell_.start(3 * triangles[0]), shell_.normals[triangles[0]]};
    grower_.begin(plane);
    std::ranges::for_each(triangles, [&](Index t) { grower_.add(t); });
    const auto plane_misfit = [&](std::span<const Vec3> points) {
      return refitted(plane, points).misfit(points);
    };
    const double exact = shell_.flatness / 10;
    if (triangles.size() < 2 * least_seed ||
        (triangles.size() < ample_seed && plane_misfit(grower_.points(least_seed)) < exact)) {
      widen_seed(triangles.size() + std::max(least_seed, triangles.size() / 2));
    }
    const Samples samples = grower_.samples();
    double to_beat = plane_misfit(samples.points);
    std::vector<Surface> found;
    if (grower_.region().triangles.size() < least_seed / 2 || to_beat < exact) {
      return found;
    }
    for (const Form form : {Form::sphere, Form::cylinder, Form::cone}) {
      const std::optional<Surface> surface =
          to_beat < exact / 10 ? std::nullopt : fitted(form, samples);
      const double misfit = surface ? surface->misfit(samples.points) : infinity;
      if (misfit < clear_gain * to_beat && misfit < shell_.flatness / 2) {
        found.push_back(*surface);
        to_beat = form == Form::cylinder ? misfit : to_beat;
      }
    }
    return found;
  }

  void grow_from(const Surface& surface, Index seed) {
    grower_.begin(surface);
    grower_.add(seed);
    grower_.grow(covered_);
  }

  /// A sphere passes through any two circles on one axis, so it also fits a chamfer.
  bool is_false_sphere() {
    if (grower_.region().surface.form != Form::sphere) {
      return false;
    }
    const Samples samples = grower_.samples();
    const std::optional<Surface> cone = fitted(Form::cone, samples);
    const double misfit = grower_.region().surface.misfit(samples.points);
    return cone && clear_gain * cone->misfit(samples.points) < misfit + shell_.flatness / 10;
  }

  void try_curved(std::span<const Index> triangles) {
    const std::vector<Surface> surfaces = guesses(triangles);
    const std::vector<Index> seed = grower_.region().triangles;
    Region best;
    for (const Surface& surface : surfaces) {
      grow_from(surface, triangles[0]);
      if (grower_.region().triangles.size() > best.triangles.size() && !is_false_sphere()) {
        best = grower_.region();
      }
    }
    if (best.triangles.size() > triangles.size()) {
      grower_.begin(best.surface);
      for (const Index t : best.triangles) {
        grower_.add(t);
        tried_[t] = true;
      }
      record();
    }
    pass_over(triangles);
  }

  /// On a free-form surface all seeds come to little. So ever more is passed over around a seed,
  /// the more have been tried beside it.
  void pass_over(std::span<const Index> seed) {
    std::vector<Index> near(seed.begin(), seed.end());
    seeded_.clear();
    for (const Index t : seed) {
      seeded_.add(t);
    }
    std::size_t fresh = least_seed / 2;
    for (std::size_t next = 0; next < near.size() && near.size() < seed.size() + most_skipped;
         ++next) {
      const Index t = near[next];
      if (next >= seed.size()) {
        fresh += tried_[t] ? 2 : 0;
        if (--fresh == 0) {
          break;
        }
      }
      tried_[t] = true;
      for (const Index twin :
           {shell_.twin(3 * t), shell_.twin(3 * t + 1), shell_.twin(3 * t + 2)}) {
        if (twin != no_index && is_alike(seed[0], t, twin / 3) && seeded_.add(twin / 3)) {
          near.push_back(twin / 3);
        }
      }
    }
  }

  /// Whether `to` carries on smoothly from `from`, with triangles of about the seed's size.
  bool is_alike(Index seed, Index from, Index to) const {
    const double ratio = shell_.areas[to] / shell_.areas[seed];
    return ratio > 0.25 && ratio < 4 &&
           dot(shell_.normals[from], shell_.normals[to]) > softest_crease;
  }

  const Shell& shell_;
  Progress& progress_;
  Grower grower_;
  Marks seeded_;
  Bases bases_;
  std::vector<double> areas_;  ///< Of each surface.
  std::vector<bool> covered_;
  std::vector<bool> tried_;
  std::vector<Plane> planes_;
  std::vector<Index> flat_;  ///< The triangles of the planes.
};

}  // namespace

Bases find_bases(const Shell& shell, Progress& progress) {
  Search search(shell, progress);
  progress.report("fitting surfaces", 0);
  search.grow_planes();
  progress.report("fitting surfaces", 0.5);
  search.grow_curved();
  return search.finish();
}

}  // namespace moldwright::lod::recognition
