#include "moldwright/grain/detail/unfold/least_stretch.hpp"

#include <deque>

namespace moldwright::grain::detail {
namespace {

constexpr int most_steps = 80;
constexpr int most_halvings = 14;
constexpr std::size_t remembered_steps = 6;
/// A step that gains less than this share of the energy ends the search.
constexpr double least_gain = 3e-4;
/// The energy for each mm² of a stretch of 0.005%, which no image shows.
constexpr double negligible = 1e-8;
/// Below this scale the energy runs on as a parabola, so that it can push a flipped triangle back.
constexpr double least_scale = 0.25;
/// The energy's second derivative at a scale of 1.
constexpr double stiffness = 8;

using Vector = std::vector<Vec2>;

/// A triangle's linear map as a similarity plus a mirrored one.
struct Parts {
  Vec2 similar;
  Vec2 mirrored;
  std::array<Vec2, 3> gradients;

  Parts(const Sheet& sheet, const FlatMap& map, Index triangle) {
    const auto corners = map.corners(sheet, triangle);
    for (Index k = 0; k < 3; ++k) {
      gradients[k] = 0.5 * sheet.gradient(3 * triangle + k);
      similar += turned(corners[k] - corners[0], reversed(gradients[k]));
      mirrored += turned(corners[k] - corners[0], gradients[k]);
    }
  }

  double larger() const { return norm(similar) + norm(mirrored); }
  /// Below 0 on a flipped triangle.
  double smaller() const { return norm(similar) - norm(mirrored); }
};

/// The energy of one principal scale, and its slope.
std::pair<double, double> energy_of(double scale) {
  const double s = std::max(scale, least_scale);
  const double t = 1 / s;
  const double slope = 2 * (s - t * t * t);
  const double bend = 2 + 6 * t * t * t * t;
  const double under = scale - s;
  return {(s - t) * (s - t) + under * (slope + under * bend / 2), slope + under * bend};
}

struct State {
  double energy = 0;
  Vector gradient;
  bool flips = false;
};

State state_of(const Sheet& sheet, const FlatMap& map, bool keep_rows) {
  State state{0, Vector(map.places.size())};
  for (Index triangle = 0; triangle < sheet.triangles.size(); ++triangle) {
    const Parts parts(sheet, map, triangle);
    const auto [first, first_slope] = energy_of(parts.larger());
    const auto [second, second_slope] = energy_of(parts.smaller());
    const double area = sheet.area_of(triangle);
    state.energy += area * (first + second);
    state.flips = state.flips || parts.smaller() <= 0;
    const Vec2 similar = area * (first_slope + second_slope) * unit(parts.similar);
    const Vec2 mirrored = area * (first_slope - second_slope) * unit(parts.mirrored);
    for (Index k = 0; k < 3; ++k) {
      const Vec2 pull =
          turned(similar, parts.gradients[k]) + turned(mirrored, reversed(parts.gradients[k]));
      state.gradient[sheet.nodes[3 * triangle + k]] += {pull.x, keep_rows ? 0 : pull.y};
    }
  }
  return state;
}

double inner(const Vector& a, const Vector& b) {
  double sum = 0;
  for (std::size_t i = 0; i < a.size(); ++i) {
    sum += dot(a[i], b[i]);
  }
  return sum;
}

Vector plus(Vector a, double times, const Vector& b) {
  for (std::size_t i = 0; i < a.size(); ++i) {
    a[i] += times * b[i];
  }
  return a;
}

/// A past step, and how it changed the gradient.
struct Step {
  Vector move;
  Vector change;
  double product;
};

/// The gradient times the inverse of the Hessian, as the past steps suggest it.
Vector uphill(const Springs& springs, const std::deque<Step>& past, Vector way) {
  std::vector<double> shares(past.size());
  for (std::size_t i = past.size(); i-- > 0;) {
    shares[i] = inner(past[i].move, way) / past[i].product;
    way = plus(std::move(way), -shares[i], past[i].change);
  }
  way = plus(Vector(way.size()), 1 / stiffness, springs.yield(way));
  for (std::size_t i = 0; i < past.size(); ++i) {
    const double share = shares[i] - inner(past[i].change, way) / past[i].product;
    way = plus(std::move(way), share, past[i].move);
  }
  return way;
}

}  // namespace

Distortion distortion_of(const Sheet& sheet, const FlatMap& map) {
  constexpr double share_within = 0.98;
  // Keeps a few crushed triangles from ruling the mean.
  constexpr double most_counted = 2;
  Distortion result;
  std::vector<std::pair<double, double>> areas_by_stretch;
  for (Index triangle = 0; triangle < sheet.triangles.size(); ++triangle) {
    const Parts parts(sheet, map, triangle);
    const bool is_upright = parts.smaller() > 0;
    const double stretch =
        is_upright ? std::max(parts.larger(), 1 / parts.smaller()) - 1 : infinity;
    result.flips = result.flips || !is_upright;
    result.mean += sheet.area_of(triangle) * std::pow(std::min(stretch, most_counted), 2);
    areas_by_stretch.emplace_back(stretch, sheet.area_of(triangle));
  }
  result.mean = std::sqrt(result.mean / sheet.area);
  std::ranges::sort(areas_by_stretch);
  double below = 0;
  for (const auto& [stretch, area] : areas_by_stretch) {
    result.high = below < share_within * sheet.area ? stretch : result.high;
    below += area;
  }
  return result;
}

void lessen_stretch(const Sheet& sheet, const Springs& springs, bool keep_rows, FlatMap& map,
                    const Progress& progress) {
  State state = state_of(sheet, map, keep_rows);
  std::deque<Step> past;
  for (int i = 0; i < most_steps && (state.flips || state.energy > negligible * sheet.area); ++i) {
    progress.check();
    const Vector way = uphill(springs, past, state.gradient);
    const Vector from = map.places;
    State next;
    bool is_better = false;
    for (int halvings = 0; halvings <= most_halvings && !is_better; ++halvings) {
      map.places = plus(from, -std::ldexp(1.0, -halvings), way);
      next = state_of(sheet, map, keep_rows);
      is_better = next.energy < state.energy && (state.flips || !next.flips);
    }
    if (!is_better) {
      map.places = from;
      return;
    }
    if (!next.flips && state.energy - next.energy < least_gain * state.energy) {
      return;
    }
    Step step{plus(map.places, -1, from), plus(next.gradient, -1, state.gradient), 0};
    step.product = inner(step.move, step.change);
    if (step.product > 0) {
      past.push_back(std::move(step));
    }
    if (past.size() > remembered_steps) {
      past.pop_front();
    }
    state = std::move(next);
  }
}

}  // namespace moldwright::grain::detail
