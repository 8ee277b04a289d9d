#include "moldwright/surfacing/detail/plot_solver.hpp"

#include "moldwright/surfacing/detail/least_residual.hpp"

namespace moldwright::surfacing::detail {
namespace {

using std::numbers::pi;

// Residuals are shares of the problem's size, and radians. One below this is a solution's.
constexpr double solved = 1e-10;

// Trials stay within these, which keep them cheap to integrate: the length and two handles; two
// lengths and the fullness; two slides and a length.
using Three = Unknowns<3>;
constexpr Three farthest_piece{8, 2, 2};
constexpr Three farthest_pieces{4, 4, 2};
constexpr Three farthest_slides{1000, 1000, 20};

// Between flat ends, the sharpest plot's mean is above this share of its peak.
constexpr double least_fill = 0.2;

// A blend is never longer than so many of its peak radii.
constexpr double longest_blend = 50;

// Three pieces are at most so many times as long as the arc between their ends.
constexpr double longest_detour = 2;

// Nor is that arc longer than so many peak radii. Sharper peaks are found only now and then.
constexpr double widest_three = 10;

// A plot that rises by less somewhere is too near to a jump. See `least_rise`.
constexpr double least_steady_rise = 0.03;

// The handles of a blend's pieces stay between these shares of their length.
constexpr double shortest_handle = 0.04;
constexpr double longest_handle = 0.96;

// No piece of a blend has less of its length.
constexpr double least_share = 0.03;

// An end is in place within this, mm. The surfaces' own searches stop at a tenth of it.
constexpr double in_place = 1e-7;
constexpr int most_slides = 30;

// A cubic curve's rate jumps at its knots, where an end might go to and fro forever. So the rates
// are held after this many slides.
constexpr int slides_with_rates = 10;

Vec3 miss_of(const Trace& trace, const Pose& end, double size) {
  const Vec2 off = (trace.end().point - end.point) / size;
  return {off.x, off.y, trace.end().angle - end.angle};
}

/// The ends, moved so that the first is at the origin. That keeps the digits of a small blend.
Poses centered(Poses ends) {
  ends[1].point = ends[1].point - ends[0].point;
  ends[0].point = {};
  return ends;
}

/// The length of the circle's arc that has the ends' chord and turn.
double arc_length(const Poses& ends) {
  const double half = std::clamp(std::abs(ends[1].angle - ends[0].angle) / 2, 1e-6, 0.99 * pi);
  return norm(ends[1].point - ends[0].point) * half / std::sin(half);
}

/// Appends a piece, whose handles are shares of its length.
void add_piece(Plot& plot, double rate, const Pose& end, double length, double a, double b) {
  const Vec2 from = plot.back();
  const Vec2 to{from.x + length, end.curvature};
  plot.insert(plot.end(),
              {from + a * length * Vec2{1, rate}, to - b * length * Vec2{1, end.rate}, to});
}

/// An unknown that is free, as an angle, for a value that is not.
double bounded(double angle, double low, double high) {
  return std::lerp(low, high, (1 + std::sin(angle)) / 2);
}

double handle_of(double angle) {
  return bounded(angle, shortest_handle, longest_handle);
}

/// At a `fullness` of 0 every handle is a third. At 1 the blend is nearest to an arc, and at -1 its
/// peak is sharpest.
Trace peaked(const Poses& ends, double peak, double first, double second, double fullness) {
  const double mean =
      1.0 / 3 + fullness * fullness * ((shortest_handle + longest_handle) / 2 - 1.0 / 3);
  const double lean = fullness * (longest_handle - shortest_handle) / 2;
  Plot plot{{0, ends[0].curvature}};
  add_piece(plot, ends[0].rate, {{}, 0, peak, 0}, first, mean - lean, mean + lean);
  add_piece(plot, 0, ends[1], second, mean + lean, mean - lean);
  return {std::move(plot), ends[0]};
}

bool peaks_at(const Trace& trace, double peak) {
  return trace.peak() <= std::abs(peak) * (1 + 1e-12);
}

/// A quick and generous test, for a blend that is about `size` long.
bool may_peak_at(const Poses& ends, double peak, double size) {
  const double turn = std::copysign(1, peak) * (ends[1].angle - ends[0].angle);
  const double tightest = std::max(std::abs(ends[0].curvature), std::abs(ends[1].curvature));
  const double steepest = std::max(std::abs(ends[0].rate), std::abs(ends[1].rate));
  const double least_turn = least_fill * std::abs(peak) * norm(ends[1].point - ends[0].point) -
                            size * (tightest + size * steepest / 2);
  return std::abs(peak) >= tightest && std::abs(peak) * size < longest_blend &&
         turn > std::max(least_turn, 0.0) && turn < 2 * std::abs(peak) * size;
}

/// Farther along a curve whose rate stays as it is, to the third order.
Pose advanced(const Pose& p, double by) {
  const double turn = p.curvature * by;
  const double chord = by / (1 + turn * turn / 24);
  return {p.point + chord * unit_at_angle(p.angle + turn / 2 + p.rate * by * by / 6),
          p.angle + turn + p.rate * by * by / 2, p.curvature + p.rate * by, p.rate};
}

/// With a turn to the left of less than seven eighths of a circle, or a small one to the right.
Poses turning_left(Poses ends) {
  constexpr double middle = 0.75 * pi;
  ends[1].angle =
      ends[0].angle + middle + std::remainder(ends[1].angle - ends[0].angle - middle, 2 * pi);
  return ends;
}

/// The peak is the joint `peak_at`, 0 or 1. The other one starts from `other` times its curvature.
std::optional<Trace> three_pieces_from(const Poses& ends, double peak, int peak_at, double other) {
  const Poses local = centered(ends);
  const double size = arc_length(ends);
  // The whole length, and then angles for two shares, the other joint and the six handles.
  const auto trace_of = [&](const Poses& between, const Unknowns<10>& x) {
    const double first = bounded(x[1], least_share, 1 - 2 * least_share);
    const double second = bounded(x[2], least_share, 1 - first - least_share);
    const std::array shares{first, second, 1 - first - second};
    Plot plot{{0, ends[0].curvature}};
    for (int k = 0; k < 3; ++k) {
      const Pose joint{{}, 0, k == peak_at ? peak : bounded(x[3], -peak, peak), 0};
      add_piece(plot, k == 0 ? ends[0].rate : 0, k == 2 ? ends[1] : joint, shares[k] * x[0] * size,
                handle_of(x[4 + 2 * k]), handle_of(x[5 + 2 * k]));
    }
    return Trace(std::move(plot), between[0]);
  };
  const auto residual = [&](const Unknowns<10>& x) {
    return miss_of(trace_of(local, x), local[1], size);
  };
  const Unknowns<10> x = least_residual(
      residual,
      Unknowns<10>{1.05, -0.5, 0.35, std::asin(other), -0.3, -0.3, -0.3, -0.3, -0.3, -0.3},
      {longest_detour, 9, 9, 9, 9, 9, 9, 9, 9, 9});
  const Trace trace = trace_of(ends, x);
  return norm(residual(x)) < solved && x[0] > 0 && peaks_at(trace, peak) ? std::optional(trace)
                                                                         : std::nullopt;
}

}  // namespace

std::optional<Trace> one_piece(const Poses& ends, double gap, double angle) {
  const Poses local = centered(ends);
  const double size = arc_length(ends);
  const auto trace_of = [&](Three x) {
    Plot plot{{0, ends[0].curvature}};
    add_piece(plot, ends[0].rate, ends[1], x[0] * size, x[1], x[2]);
    return Trace(std::move(plot), local[0]);
  };
  std::optional<Trace> best;
  for (const double length : {1.0, 1.3, 2.0, 0.6}) {
    for (const double a : {1.0 / 3, 0.08, 0.65, 1.0}) {
      for (const double b : {1.0 / 3, 0.08, 0.65, 1.0}) {
        const Trace trace =
            trace_of(least_residual([&](Three x) { return miss_of(trace_of(x), local[1], size); },
                                    Three{length, a, b}, farthest_piece));
        const Vec3 miss = miss_of(trace, local[1], 1);
        if (norm(Vec2{miss.x, miss.y}) <= gap && std::abs(miss.z) <= angle && trace.length() > 0 &&
            least_rise(std::span(trace.plot()).first<4>(), true) >= least_steady_rise &&
            (!best || trace.rates().energy < 0.99 * best->rates().energy)) {
          best.emplace(trace.plot(), ends[0]);
        }
      }
    }
    // Longer starts only find curves that wander more.
    if (best) {
      break;
    }
  }
  return best;
}

std::optional<Trace> two_pieces(const Poses& ends, double peak) {
  const Poses local = centered(ends);
  const double size = arc_length(ends);
  const auto trace_of = [&](const Poses& between, Three x) {
    return peaked(between, peak, x[0] * size, x[1] * size, x[2]);
  };
  if (!may_peak_at(ends, peak, size)) {
    return std::nullopt;
  }
  for (const Three start : {Three{0.53, 0.53, 0}, Three{0.85, 0.25, -0.5}, Three{0.25, 0.85, -0.5},
                            Three{0.8, 0.8, -0.5}}) {
    const auto residual = [&](Three x) { return miss_of(trace_of(local, x), local[1], size); };
    const Three x = least_residual(residual, start, farthest_pieces);
    if (norm(residual(x)) < solved && std::abs(x[2]) <= 1 &&
        std::min(x[0], x[1]) > least_share * std::abs(x[0] + x[1]) &&
        peaks_at(trace_of(ends, x), peak)) {
      return trace_of(ends, x);
    }
    // The other starts would end at the same solution.
    if (norm(residual(x)) < solved && std::min(x[0], x[1]) > 0 && std::abs(x[2]) < 1.2) {
      break;
    }
  }
  return std::nullopt;
}

std::optional<Trace> two_free_pieces(const Poses& ends, double peak) {
  const Poses local = centered(ends);
  const double size = arc_length(ends);
  // The whole length, and then angles whose sines keep a share and the handles within their bounds.
  const auto trace_of = [&](const Poses& between, const Unknowns<6>& x) {
    const auto handle = [&](int k) { return handle_of(x[k]); };
    const double share = bounded(x[1], least_share, 1 - least_share);
    Plot plot{{0, ends[0].curvature}};
    add_piece(plot, ends[0].rate, {{}, 0, peak, 0}, share * x[0] * size, handle(2), handle(3));
    add_piece(plot, 0, ends[1], (1 - share) * x[0] * size, handle(4), handle(5));
    return Trace(std::move(plot), between[0]);
  };
  const auto residual = [&](const Unknowns<6>& x) {
    return miss_of(trace_of(local, x), local[1], size);
  };
  for (const double share : {0.0, 0.9, -0.9}) {
    if (may_peak_at(ends, peak, size)) {
      const Unknowns<6> x =
          least_residual(residual, Unknowns<6>{1.05, share, -0.3, -0.3, -0.3, -0.3},
                         {farthest_pieces[0], 9, 9, 9, 9, 9});
      if (norm(residual(x)) < solved && x[0] > 0 && peaks_at(trace_of(ends, x), peak)) {
        return trace_of(ends, x);
      }
    }
  }
  return std::nullopt;
}

std::optional<Trace> three_pieces(const Poses& ends, double radius) {
  const double size = arc_length(ends);
  if (radius * std::max(std::abs(ends[0].curvature), std::abs(ends[1].curvature)) > 1 ||
      size > widest_three * radius) {
    return std::nullopt;
  }
  const double usual = std::copysign(1 / radius, ends[1].angle - ends[0].angle);
  for (const double peak : {usual, -usual}) {
    for (const double other : {0.0, -0.7}) {
      for (const int peak_at : {0, 1}) {
        if (std::optional<Trace> trace = three_pieces_from(ends, peak, peak_at, other)) {
          return trace;
        }
      }
    }
  }
  return std::nullopt;
}

bool Designs::set_back(const std::array<Vec2, 2>& corners, const std::array<double, 2>& setback) {
  for (int which = 0; which < 2; ++which) {
    const double away = which == 0 ? -1 : 1;
    for (int count = 0;; ++count) {
      // The point of the tangent that is so far from the corner.
      const Vec2 off = ends[which].point - corners[which];
      const Vec2 way = unit_at_angle(ends[which].angle);
      const double aside = std::min(std::abs(cross(off, way)), setback[which]);
      const double by =
          away * std::sqrt(setback[which] * setback[which] - aside * aside) - dot(off, way);
      if (std::abs(by) < in_place) {
        if (std::abs(norm(off) - setback[which]) > spline::same_point) {
          return false;
        }
        break;
      }
      const std::optional<Pose> moved = count < most_slides ? slide(which, by) : std::nullopt;
      if (!moved) {
        return false;
      }
      ends[which] = *moved;
    }
  }
  return true;
}

std::optional<Trace> Designs::fixed_blend(double radius) const {
  return two_pieces(turning_left(ends), 1 / radius);
}

// Each round solves for designs that keep their rates, and then goes to the true ones.
std::optional<Trace> Designs::free_blend(double radius) {
  double length = 0;
  for (int count = 0; count < most_slides; ++count) {
    const Poses local = centered(turning_left(ends));
    const auto moved = [&](Three x) {
      return Poses{advanced(local[0], x[0] * radius), advanced(local[1], x[1] * radius)};
    };
    const auto trace_of = [&](Three x) {
      return peaked(moved(x), 1 / radius, x[2] * radius, x[2] * radius, 0);
    };
    const auto residual = [&](Three x) { return miss_of(trace_of(x), moved(x)[1], radius); };
    const Three x =
        least_residual(residual, Three{0, 0, count > 0 ? length : local[1].angle - local[0].angle},
                       farthest_slides);
    length = x[2];
    if (radius * std::max(std::abs(x[0]), std::abs(x[1])) < in_place) {
      const Trace trace = trace_of(x);
      if (!(norm(residual(x)) < solved && length > 0 && peaks_at(trace, 1 / radius))) {
        break;
      }
      return Trace(trace.plot(), advanced(ends[0], x[0] * radius));
    }
    for (int which = 0; which < 2; ++which) {
      const double held = ends[which].rate;
      const std::optional<Pose> next = slide(which, x[which] * radius);
      if (!next) {
        return std::nullopt;
      }
      ends[which] = *next;
      ends[which].rate = count < slides_with_rates ? next->rate : held;
    }
  }
  return std::nullopt;
}

}  // namespace moldwright::surfacing::detail
