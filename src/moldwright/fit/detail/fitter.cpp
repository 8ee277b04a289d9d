#include "moldwright/fit/detail/fitter.hpp"

#include "moldwright/fit/detail/least_squares.hpp"
#include "moldwright/fit/detail/neighbors.hpp"
#include "moldwright/fit/detail/spacing.hpp"

namespace moldwright::fit::detail {

namespace {

/// The starts race on a sample, the winner goes on with a larger one, and a last few steps take up
/// to `finishing_points`. A sample grows with the net.
constexpr std::size_t racing_points = 6'000;
constexpr std::size_t racing_points_each = 12;
constexpr std::size_t finishing_points = 200'000;

/// Multiplications that the race, the winner's run and the finish may each take. Work is counted,
/// not timed, so that the result is the same on any machine.
constexpr double stage_work = 2e9;

constexpr std::size_t most_racers = 4;
constexpr int racing_steps = 24;
constexpr int winning_steps = 120;
constexpr int finishing_steps = 8;
constexpr int fewest_steps = 3;

constexpr int respacing_rounds = 3;
constexpr int pressing_rounds = 16;

/// Pressing has not been seen to gain more than this factor.
constexpr double most_pressing_gain = 3;

/// Of the points' size: distances below this are rounding, and nothing is left to gain.
constexpr double exact = 1e-10;

int affordable_steps(const Descent& descent, double work, int most) {
  const Fitted& fitted = descent.fitted();
  const double steps = work / Linearized::cost(fitted.sheet, fitted.uv.size());
  return static_cast<int>(std::clamp<double>(steps, fewest_steps, most));
}

/// Knots that move toward the spans with the most error. Error goes with a span's width to the
/// power of the order; half of that step keeps it from swinging.
Spans respaced(const Spans& spans, const Fitted& fitted, double Vec2::*way) {
  std::vector<double> squares(spans.count());
  double mean = 0;
  for (std::size_t i = 0; i < fitted.uv.size(); ++i) {
    const double square = fitted.distances[i] * fitted.distances[i];
    squares[spans.find(fitted.uv[i].*way)] += square;
    mean += square / spans.count();
  }
  if (!(mean > 0)) {
    return spans;
  }
  Measure measure;
  for (int span = 0; span < spans.count(); ++span) {
    measure.add(spans.breaks()[span + 1],
                std::pow(squares[span] / mean + 0.01, 1.0 / spans.order()));
  }
  std::vector<double> breaks = spans.breaks();
  for (int i = 1; i < spans.count(); ++i) {
    breaks[i] = measure.place_of(measure.total() * i / spans.count());
  }
  keep_apart(breaks, 0.2 * spans.length() / spans.count());
  return {spans.degree(), std::move(breaks)};
}

void sort_by_distance(std::vector<Descent>& descents) {
  std::ranges::stable_sort(descents, {}, [](const Descent& d) { return d.fitted().rms(); });
}

}  // namespace

Fitter::Fitter(std::span<const Vec3> points, const Options& options, Vec3 shift, Progress& progress)
    : points_(points),
      options_(options),
      progress_(&progress),
      charts_(charts_of(points, options.knots == Knots::automatic, shift)) {}

std::array<Spans, 2> Fitter::knots_of(const Chart& chart, Net net, Knots knots) {
  const int degree = options_.degree;
  if (knots == Knots::uniform) {
    return {Spans::uniform(degree, net.u, chart.size.x),
            Spans::uniform(degree, net.v, chart.size.y)};
  }
  if (!curvatures_.contains(&chart)) {
    curvatures_[&chart] = accumulate_curvature(points_, chart);
  }
  const auto& [along_u, along_v] = curvatures_[&chart];
  return {curvature_knots(along_u, degree, net.u), curvature_knots(along_v, degree, net.v)};
}

Solution Fitter::plain(Net net, Knots knots) {
  progress_->check();
  const auto [u, v] = knots_of(chart(), net, knots);
  Sheet sheet = least_squares(u, v, points_, chart(), options_.smooth);
  return {Fitted(std::move(sheet), points_, chart().uv, true), &chart()};
}

std::vector<Descent> Fitter::starts(Net net, const std::vector<std::uint32_t>& choice,
                                    std::span<const Vec3> sample) {
  std::vector<Descent> result;
  // A first projection goes by the file's axes, and the others go by the shape.
  const bool skip = charts_.size() > 1 && chart().layout == Layout::projected;
  for (const Chart& whole : std::span(charts_).subspan(skip ? 1 : 0)) {
    Chart part{whole.layout, chosen<Vec2>(whole.uv, choice),
               whole.size,   whole.origin,
               whole.du,     whole.dv,
               whole.view,   {}};
    const auto solved = [&](const Spans& u, const Spans& v) {
      progress_->check();
      return Fitted(least_squares(u, v, sample, part, options_.smooth), sample, part.uv, false);
    };
    const auto [u, v] = knots_of(whole, net, Knots::uniform);
    const Fitted even = solved(u, v);
    result.emplace_back(even, sample, whole, options_.smooth);
    if (result.size() == 1) {
      const auto [bent_u, bent_v] = knots_of(whole, net, Knots::curvature);
      result.emplace_back(solved(bent_u, bent_v), sample, whole, options_.smooth);
    }
    Fitted moved = even;
    for (int round = 0; round < respacing_rounds; ++round) {
      moved = solved(respaced(moved.sheet.u, moved, &Vec2::x),
                     respaced(moved.sheet.v, moved, &Vec2::y));
    }
    result.emplace_back(std::move(moved), sample, whole, options_.smooth);
    if (Linearized::freedoms(even.sheet) == 1) {
      break;  // In a net this fine, other charts would cost much and gain little.
    }
  }
  sort_by_distance(result);
  return result;
}

/// `sample` holds the descent's points. Those of the others that lie too far off join them.
void Fitter::press(Descent& descent, double tolerance, std::vector<Vec3>& sample) {
  const int rounds = affordable_steps(descent, stage_work, pressing_rounds);
  for (int pass = 0; pass < 3; ++pass) {
    for (int round = 0; round < rounds && descent.fitted().largest() > tolerance; ++round) {
      descent.press(tolerance);
      descent.run(2, *progress_);
    }
    Descent whole = descent;
    whole.take(points_);
    if (descent.fitted().largest() > tolerance || whole.fitted().largest() <= tolerance) {
      return;
    }
    std::vector<Vec3> more = sample;
    for (std::size_t i = 0; i < points_.size(); ++i) {
      if (std::abs(whole.fitted().distances[i]) > 0.8 * tolerance) {
        more.push_back(points_[i]);
      }
    }
    descent.take(more);
    sample = std::move(more);
  }
}

Solution Fitter::free(Net net) {
  Solution even = plain(net, Knots::uniform);
  const std::optional<double> tolerance = options_.tolerance;
  if (even.fitted.largest() <= tolerance.value_or(exact * chart().size.x)) {
    return even;
  }
  const std::size_t few = std::max(racing_points, racing_points_each * net.size());
  const auto choice = spread_choice(points_.size(), few);
  const std::vector<Vec3> racing = chosen(points_, choice);
  std::vector<Descent> racers = starts(net, choice, racing);
  const int affordable = affordable_steps(racers[0], stage_work, most_racers * racing_steps);
  const std::size_t count = std::clamp<std::size_t>(affordable / racing_steps, 1, racers.size());
  racers.erase(racers.begin() + static_cast<std::ptrdiff_t>(count), racers.end());
  for (Descent& racer : racers) {
    racer.run(std::min(affordable, racing_steps), *progress_);
  }
  sort_by_distance(racers);
  Descent& best = racers[0];
  std::vector<Vec3> sample = chosen(points_, spread_choice(points_.size(), 3 * few));
  best.take(sample);
  best.run(affordable_steps(best, stage_work, winning_steps), *progress_);
  const std::vector<Vec3> many = chosen(
      points_, spread_choice(points_.size(), tolerance ? 0 : std::max(finishing_points, 3 * few)));
  if (tolerance && best.fitted().largest() < most_pressing_gain * *tolerance) {
    press(best, *tolerance, sample);
  } else if (many.size() > sample.size()) {
    best.take(many);
    best.run(affordable_steps(best, stage_work / 3, finishing_steps), *progress_);
  }
  if (best.fitted().uv.size() != points_.size() || tolerance) {
    best.take(points_);
  }
  const auto measure = tolerance ? &Fitted::largest : &Fitted::rms;
  return (best.fitted().*measure)() < (even.fitted.*measure)()
             ? Solution{best.fitted(), &best.chart()}
             : even;
}

}  // namespace moldwright::fit::detail
