#include "moldwright/fit/detail/descent.hpp"

#include "moldwright/fit/detail/blocks.hpp"
#include "moldwright/fit/detail/neighbors.hpp"
#include "moldwright/fit/detail/stiffness.hpp"

namespace moldwright::fit::detail {

namespace {

/// Of the bending in an empty place. Less lets the net crowd and ripple for a small gain.
constexpr double usual_fairness = 0.2;

constexpr double first_damping = 1e-2;
constexpr double least_damping = 1e-9;
constexpr double most_damping = 1e3;

/// The stiffness follows the knots and the distances after this many steps.
constexpr int steps_of_a_round = 4;

/// Rounds end after two that each gain less than this share of the RMS distance.
constexpr double least_gain = 2e-3;

/// Of each side of the starting net.
constexpr double wandering_room = 0.15;

constexpr int probes_of_a_span = 5;

/// For each point, what a spread of 0 costs, in mean squared distances.
constexpr double crowding_cost = 30;

/// A step may not bring the spread below this: the sheet would be about to fold.
constexpr double least_spread = 0.03;

/// A free net can pass through few points by rippling. So the stiffness, which goes by the
/// distances left, is held at those of the start as the points come down to the number of unknowns.
double least_variance(const Fitted& start) {
  const auto count = static_cast<double>(start.uv.size());
  const double controls = start.sheet.control_points();
  const double scarcity = std::min(1.0, 3 * controls / telling_points(start.sheet, start.uv));
  return start.rms() * start.rms() * scarcity * scarcity * count /
         std::max(0.05 * count, count - controls);
}

std::vector<Vec2> probes_of(const Sheet& sheet) {
  std::vector<Vec2> probes;
  const std::vector<double> along_v = sheet.v.steps(probes_of_a_span);
  for (const double u : sheet.u.steps(probes_of_a_span)) {
    for (const double v : along_v) {
      probes.push_back({u, v});
    }
  }
  return probes;
}

/// Whether `after` is about to fold where `before` was not, as it is at a pole from the start.
bool folds(const Sheet& before, const Sheet& after, const std::optional<Vec3>& view) {
  return std::ranges::any_of(probes_of(after), [&](Vec2 probe) {
    const spline::SurfacePoint at = after.at(probe);
    if (view && spread_at(at, view) >= least_spread) {
      return false;
    }
    const spline::SurfacePoint was = before.at(probe);
    const Vec3 front = view.value_or(was.normal());
    return spread_at(at, front) < least_spread && spread_at(was, front) >= least_spread;
  });
}

}  // namespace

Fence::Fence(const Sheet& start, const Chart& chart) {
  const Vec3 front = chart.view.value_or(normalized(cross(chart.du, chart.dv)));
  axes_[1] = normalized(cross(front, chart.du));
  axes_[0] = cross(axes_[1], front);
  for (int k = 0; k < 2; ++k) {
    const auto along = [&](Vec3 point) { return dot(point, axes_[k]); };
    const auto [low, high] = std::ranges::minmax(start.net, {}, along);
    const double room = wandering_room * (along(high) - along(low));
    ranges_[k] = {along(low) - room, along(high) + room};
  }
}

void Fence::hold(Sheet& sheet) const {
  for (Vec3& point : sheet.net) {
    for (int k = 0; k < 2; ++k) {
      const double along = dot(point, axes_[k]);
      point += (std::clamp(along, ranges_[k][0], ranges_[k][1]) - along) * axes_[k];
    }
  }
}

Descent::Descent(Fitted start, std::span<const Vec3> points, const Chart& chart,
                 std::optional<double> smooth)
    : fitted_(std::move(start)),
      points_(points),
      chart_(&chart),
      smooth_(smooth),
      weights_(points.size(), 1),
      fence_(fitted_.sheet, chart),
      least_variance_(least_variance(fitted_)),
      fairness_(usual_fairness + scarce_fairness(fitted_.sheet, chart,
                                                 Linearized::freedoms(fitted_.sheet) *
                                                     fitted_.sheet.control_points(),
                                                 fitted_.uv)),
      damping_(first_damping) {}

void Descent::take(std::span<const Vec3> points) {
  std::vector<Vec2> uv(points.size());
  const Neighbors known(points_);
  for_each_point(points.size(),
                 [&](std::size_t i) { uv[i] = fitted_.uv[known.nearest(points[i], 1)[0]]; });
  fitted_ = Fitted(fitted_.sheet, points, std::move(uv), true);
  points_ = points;
  weights_.assign(points.size(), 1);
}

// Lawson's reweighting, which leads toward the least largest distance.
void Descent::press(double tolerance) {
  const double aim = std::max(0.85 * tolerance, 0.6 * fitted_.largest());
  for (std::size_t i = 0; i < weights_.size(); ++i) {
    const double excess = std::abs(fitted_.distances[i]) / aim;
    weights_[i] = std::max(1.0, weights_[i] * std::pow(excess, excess > 1 ? 4 : 0.5));
  }
}

Stiffness Descent::stiffness() const {
  const Sheet& sheet = fitted_.sheet;
  const Coverage coverage(fitted_.uv, sheet.size(), nodes_to_calm(sheet));
  const auto count = static_cast<double>(points_.size());
  const double variance = std::max(fitted_.rms() * fitted_.rms(), least_variance_);
  Stiffness result{smooth_ ? smoothing(sheet, coverage.density(), *smooth_) : band_for(sheet),
                   rest_net(sheet, *chart_), probes_of(sheet), 0, chart_->view};
  result.matrix.add(calming(sheet, *chart_, coverage, fairness_), variance);
  result.crowding = crowding_cost * variance * count /
                    (static_cast<double>(result.probes.size()) * crowded_spread * crowded_spread);
  return result;
}

double Descent::objective(const Fitted& fitted, const Stiffness& stiffness) const {
  double sum = stiffness.energy(fitted.sheet);
  for (std::size_t i = 0; i < weights_.size(); ++i) {
    sum += weights_[i] * fitted.distances[i] * fitted.distances[i];
  }
  return sum;
}

bool Descent::step(const Stiffness& stiffness) {
  const Linearized linearized(fitted_, points_, weights_, stiffness);
  const double before = objective(fitted_, stiffness);
  for (; damping_ < most_damping; damping_ *= 4) {
    std::optional<Sheet> sheet = linearized.step(damping_);
    if (sheet) {
      fence_.hold(*sheet);
    }
    if (!sheet || folds(fitted_.sheet, *sheet, chart_->view)) {
      continue;
    }
    Fitted next(std::move(*sheet), points_, fitted_.uv, false);
    if (!(objective(next, stiffness) < before)) {
      continue;
    }
    fitted_ = std::move(next);
    damping_ = std::max(least_damping, damping_ / 3);
    return true;
  }
  return false;
}

void Descent::run(int steps, Progress& progress) {
  damping_ = std::min(damping_, first_damping);
  for (int idle = 0; steps > 0 && idle < 2 && damping_ < most_damping;) {
    const Stiffness now = stiffness();
    const double before = objective(fitted_, now);
    int taken = 0;
    while (taken < steps_of_a_round && steps-- > 0 && step(now)) {
      progress.check();
      ++taken;
    }
    if (taken == steps_of_a_round) {
      idle = objective(fitted_, now) > (1 - 2 * least_gain) * before ? idle + 1 : 0;
    }
  }
  fitted_.distances = find_feet(fitted_.sheet, points_, fitted_.uv, true);
}

}  // namespace moldwright::fit::detail
