#include "moldwright/cad/detail/loop_traces.hpp"

#include <fmt/core.h>

#include <optional>
#include <set>

#include "moldwright/core/error.hpp"
#include "moldwright/core/place.hpp"
#include "moldwright/mesh/box_tree.hpp"
#include "moldwright/spline/curves.hpp"

namespace moldwright::cad::detail {
namespace {

// Lengths here are on a flat chart of the surface, whose diagonal is `chart_size`.
constexpr double chart_size = 1000;

// Nearer corners are one, and a corner may lie this far out of range.
constexpr double same_corner = 1e-3;

// A corner that is this near to the chord between its neighbors gets no knot.
constexpr double thinning = 0.15;

// A corner is sharp if it turns by more, or if a curve through it would bulge by more.
constexpr double sharp_turn = radians(35);
constexpr double most_bulge = 4;

// A spline swings in a span that is much longer than the next.
constexpr double most_growth = 2.5;

// Where the curves cross, they are drawn this much nearer to the polygon, so many times.
constexpr double tightening = 4;
constexpr int most_tries = 5;

using Points = std::vector<Vec3>;

/// The parameters, stretched to the surface's mean proportions so that angles are about true.
class Chart {
 public:
  explicit Chart(const spline::Surface& surface)
      : low_{surface.u.start(), surface.v.start()}, high_{surface.u.end(), surface.v.end()} {
    constexpr int cells = 8;
    const auto at = [&](int i, int j) {
      return surface
          .at({std::lerp(low_.x, high_.x, 1.0 * i / cells),
               std::lerp(low_.y, high_.y, 1.0 * j / cells)})
          .point;
    };
    for (int i = 0; i <= cells; ++i) {
      for (int j = 0; j < cells; ++j) {
        size_ += {distance(at(j, i), at(j + 1, i)), distance(at(i, j), at(i, j + 1))};
      }
    }
    if (!(size_.x > 0 && size_.y > 0)) {
      throw GeometryError("the surface has no area; give it control points that span one");
    }
    size_ = chart_size / norm(size_) * size_;
  }

  Vec3 flat(Vec2 uv) const {
    const Vec3 p{size_.x * (uv.x - low_.x) / (high_.x - low_.x),
                 size_.y * (uv.y - low_.y) / (high_.y - low_.y), 0};
    if (!Box{{}, {size_.x, size_.y, 0}}.grown(same_corner).meets({p, p})) {
      throw GeometryError(fmt::format(
          "the corner ({}, {}) is outside the surface's parameters; keep the loops within them",
          uv.x, uv.y));
    }
    return p;
  }

  /// The nearest point in range.
  Vec3 within(Vec3 p) const {
    return {std::clamp(p.x, 0.0, size_.x), std::clamp(p.y, 0.0, size_.y), 0};
  }

  Vec2 parameters(Vec3 p) const {
    return {std::lerp(low_.x, high_.x, p.x / size_.x), std::lerp(low_.y, high_.y, p.y / size_.y)};
  }

 private:
  Vec2 low_;
  Vec2 high_;
  Vec2 size_;
};

Points polygon_of(const Loop& loop, const Chart& chart) {
  Points corners;
  for (const Vec2 uv : loop) {
    const Vec3 p = chart.within(chart.flat(uv));
    if (corners.empty() || distance(p, corners.back()) > same_corner) {
      corners.push_back(p);
    }
  }
  while (corners.size() > 1 && distance(corners.front(), corners.back()) <= same_corner) {
    corners.pop_back();
  }
  if (corners.size() < 3) {
    throw GeometryError("a loop has fewer than three corners; leave it out");
  }
  return corners;
}

void require_one_outline(const std::vector<Points>& polygons) {
  const auto outlines = std::ranges::count_if(polygons, [](const Points& corners) {
    double area = 0;
    for (std::size_t i = 2; i < corners.size(); ++i) {
      area += cross(corners[i - 1] - corners[0], corners[i] - corners[0]).z;
    }
    return area > 0;
  });
  if (outlines != 1) {
    throw GeometryError(fmt::format(
        "{} loops run counterclockwise; the outline must, and the holes must not", outlines));
  }
}

/// A place where the closed polygons cross or touch.
std::optional<Vec3> crossing_in(const std::vector<Points>& polygons) {
  std::vector<std::array<Vec3, 2>> sides;
  std::vector<std::size_t> next;
  std::vector<Box> boxes;
  for (const Points& corners : polygons) {
    const std::size_t first = sides.size();
    for (std::size_t i = 0; i < corners.size(); ++i) {
      const std::size_t j = (i + 1) % corners.size();
      sides.push_back({corners[i], corners[j]});
      next.push_back(first + j);
      boxes.push_back({corners[i], corners[i]});
      boxes.back().add(corners[j]);
    }
  }
  const auto straddles = [](const std::array<Vec3, 2>& a, const std::array<Vec3, 2>& b) {
    return cross(a[1] - a[0], b[0] - a[0]).z * cross(a[1] - a[0], b[1] - a[0]).z <= 0;
  };
  std::size_t found = sides.size();
  mesh::BoxTree(boxes).for_each_pair([&](mesh::Index a, mesh::Index b) {
    if (next[a] != b && next[b] != a && straddles(sides[a], sides[b]) &&
        straddles(sides[b], sides[a])) {
      found = std::min<std::size_t>({found, a, b});
    }
  });
  return found < sides.size() ? std::optional(sides[found][0]) : std::nullopt;
}

/// From each sharp corner to the next. With none, the one run is smooth where it closes.
struct Runs {
  std::vector<Points> runs;
  bool smooth = false;
};

Runs runs_of(const Points& corners, double slack) {
  const std::size_t count = corners.size();
  std::vector<std::size_t> sharp;
  for (std::size_t i = 0; i < count; ++i) {
    const Vec3 before = corners[i] - corners[(i + count - 1) % count];
    const Vec3 after = corners[(i + 1) % count] - corners[i];
    const double turn = angle_between(before, after);
    if (turn > sharp_turn || turn * std::min(norm(before), norm(after)) / 8 > slack * most_bulge) {
      sharp.push_back(i);
    }
  }
  Runs result{{}, sharp.empty()};
  sharp.resize(std::max<std::size_t>(sharp.size(), 1));
  sharp.push_back(sharp[0] + count);
  for (std::size_t k = 1; k < sharp.size(); ++k) {
    Points& run = result.runs.emplace_back();
    for (std::size_t i = sharp[k - 1]; i <= sharp[k]; ++i) {
      run.push_back(corners[i % count]);
    }
  }
  return result;
}

/// Chooses the points of a run that its curve passes through, by their lengths along it.
class Stations {
 public:
  Stations(const Points& run, double tolerance, bool closed) : run_(run), lengths_{0} {
    for (std::size_t i = 1; i < run.size(); ++i) {
      lengths_.push_back(lengths_.back() + distance(run[i - 1], run[i]));
    }
    chosen_ = {0, lengths_.back()};
    thin(tolerance);
    while (grade(closed)) {
    }
  }

  Points points() const {
    Points points;
    for (const double length : chosen_) {
      const auto i =
          std::lower_bound(lengths_.begin() + 1, lengths_.end(), length) - lengths_.begin();
      points.push_back(
          lerp(run_[i - 1], run_[i], (length - lengths_[i - 1]) / (lengths_[i] - lengths_[i - 1])));
    }
    points.back() = run_.back();
    return points;
  }

 private:
  /// After Douglas and Peucker. A short run, such as a small hole, is held tighter.
  void thin(double tolerance) {
    tolerance *= std::min(1.0, 4 * lengths_.back() / chart_size);
    std::vector<std::pair<std::size_t, std::size_t>> open{{0, run_.size() - 1}};
    while (!open.empty()) {
      const auto [first, last] = open.back();
      open.pop_back();
      const Vec3 way = normalized(run_[last] - run_[first]);
      const double chord = distance(run_[first], run_[last]);
      double most = tolerance;
      std::size_t farthest = first;
      for (std::size_t i = first + 1; i < last; ++i) {
        const Vec3 p = run_[i] - run_[first];
        if (const double off = distance(p, std::clamp(dot(p, way), 0.0, chord) * way); off > most) {
          most = off;
          farthest = i;
        }
      }
      if (farthest != first) {
        chosen_.insert(lengths_[farthest]);
        open.insert(open.end(), {{first, farthest}, {farthest, last}});
      }
    }
  }

  /// Halves the spans that are much longer than a neighbor, at a corner if one is near the middle.
  bool grade(bool closed) {
    const std::vector<double> at(chosen_.begin(), chosen_.end());
    const std::size_t spans = at.size() - 1;
    const auto length = [&](std::size_t i) { return at[i % spans + 1] - at[i % spans]; };
    for (std::size_t i = 0; i < spans; ++i) {
      const double shortest = std::min(closed || i > 0 ? length(i + spans - 1) : infinity,
                                       closed || i + 1 < spans ? length(i + 1) : infinity);
      if (length(i) > most_growth * shortest) {
        const double middle = (at[i] + at[i + 1]) / 2;
        const auto above = std::ranges::lower_bound(lengths_, middle);
        const double corner = *above - middle < middle - above[-1] ? *above : above[-1];
        chosen_.insert(std::abs(corner - middle) < length(i) / 5 ? corner : middle);
      }
    }
    return chosen_.size() > at.size();
  }

  const Points& run_;
  std::vector<double> lengths_;
  std::set<double> chosen_;
};

/// A curve lies in the hull of its control points, so they are what is kept in range.
spline::Path path_around(const Points& corners, const Chart& chart, double slack) {
  const auto [runs, smooth] = runs_of(corners, slack);
  spline::Path path;
  for (const Points& run : runs) {
    const Points points = Stations(run, slack * thinning, smooth).points();
    spline::Curve curve = points.size() == 2 ? spline::Curve{spline::Basis::bezier(1), points, {}}
                                             : spline::through(points, {{}, {}, smooth});
    for (Vec3& point : curve.points) {
      point = chart.within(point);
    }
    const double end = curve.basis.end();
    for (double& knot : curve.basis.knots) {
      knot /= end;
    }
    path.push_back(std::move(curve));
  }
  return path;
}

Points samples_of(const spline::Path& path) {
  constexpr int in_a_span = 8;
  Points points;
  for (const spline::Curve& curve : path) {
    const std::vector<double> breaks = curve.basis.breaks();
    for (std::size_t i = 1; i < breaks.size(); ++i) {
      for (int k = 0; k < in_a_span; ++k) {
        points.push_back(curve.at(std::lerp(breaks[i - 1], breaks[i], 1.0 * k / in_a_span)).point);
      }
    }
  }
  return points;
}

void to_parameters(spline::Path& path, const Chart& chart) {
  for (spline::Curve& curve : path) {
    for (Vec3& point : curve.points) {
      const Vec2 uv = chart.parameters(point);
      point = {uv.x, uv.y, 0};
    }
  }
}

}  // namespace

std::vector<spline::Path> traces_of(const spline::Surface& surface, std::span<const Loop> loops) {
  const Chart chart(surface);
  std::vector<Points> polygons;
  for (const Loop& loop : loops) {
    polygons.push_back(polygon_of(loop, chart));
  }
  std::optional<Vec3> crossing = crossing_in(polygons);
  const int tries = crossing ? 0 : most_tries;
  for (int i = 0; i < tries; ++i) {
    std::vector<spline::Path> paths;
    std::vector<Points> samples;
    for (const Points& corners : polygons) {
      paths.push_back(path_around(corners, chart, std::pow(tightening, -i)));
      samples.push_back(samples_of(paths.back()));
    }
    crossing = crossing_in(samples);
    if (!crossing) {
      require_one_outline(polygons);
      std::ranges::for_each(paths, [&](spline::Path& path) { to_parameters(path, chart); });
      return paths;
    }
  }
  throw GeometryError(
      fmt::format("the face's outline crosses or touches itself or a hole near {}; keep them apart",
                  place(surface.at(chart.parameters(*crossing)).point)));
}

}  // namespace moldwright::cad::detail
