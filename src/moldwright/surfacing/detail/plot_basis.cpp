#include "moldwright/surfacing/detail/plot_basis.hpp"

namespace moldwright::surfacing::detail {
namespace {

constexpr int degree = 7;

// A knot that is repeated so often leaves three derivatives whole.
constexpr int repeats = 4;

// The aim, as a share of the greatest curvature.
constexpr double aimed_curvature = 1e-4;

// Only an upright stretch of a plot takes spans below this share of its piece. Rounding soon does
// more harm there than halving does good, so the aim is eased.
constexpr double short_span = 2e-3;
constexpr double eased_curvature = 0.002;
constexpr double shortest_span = 1e-4;
constexpr std::size_t most_spans = 4000;

// Beside an upright end, the rate is the mean over this share of the span.
constexpr double upright_reach = 0.02;

constexpr int samples_in_a_span = 8;
constexpr int samples_in_a_short_span = 40;

// A plot that turns by less is measured as if it turned by this, radians.
constexpr double least_turn = 1e-4;

// STEP keeps 13 digits. Half of the last one, in each control point, changes a span's curvature by
// at most so many times itself over the square of the span's length.
constexpr int file_digits = 13;
constexpr double rounding_gain = 4 * degree * (degree - 1);

/// Half of the last digit of the largest coordinate that lies in the frame's plane.
double file_rounding(Vec3 point, const Transform& frame) {
  double largest = 1;
  for (int axis = 0; axis < 3; ++axis) {
    largest =
        std::abs(frame.axes[2][axis]) < 1 ? std::max(largest, std::abs(point[axis])) : largest;
  }
  return std::pow(10, std::floor(std::log10(largest)) + 1 - file_digits) / 2;
}

bool rates_agree(const Trace& trace, std::size_t piece) {
  const double before = trace.at(piece - 1, trace.length_to(piece)).rate;
  const double after = trace.at(piece, trace.length_to(piece)).rate;
  return std::abs(after - before) * trace.length() <= 1e-9 * trace.peak();
}

}  // namespace

Pose pose_in(const Transform& frame, const Jet& jet) {
  const auto seen = [&](Vec3 v) { return Vec2{dot(v, frame.axes[0]), dot(v, frame.axes[1])}; };
  const Vec2 way = seen(jet.tangent);
  return {seen(jet.point - frame.origin), std::atan2(way.y, way.x), cross(way, seen(jet.bend)),
          cross(way, seen(jet.change))};
}

PlotBasis::PlotBasis(std::span<const PlacedTrace* const> samples, double tolerance)
    : joints_{0}, basis_(spline::Basis::bezier(degree)) {
  const auto insert = [this](double knot, int times) {
    basis_.knots.insert(std::ranges::upper_bound(basis_.knots, knot), times, knot);
  };
  for (std::size_t piece = 1; piece < samples[0]->trace.pieces(); ++piece) {
    double sum = 0;
    bool is_smooth = true;
    for (const PlacedTrace* sample : samples) {
      sum += sample->trace.length_to(piece) / sample->trace.length();
      is_smooth = is_smooth && rates_agree(sample->trace, piece);
    }
    insert(joints_.emplace_back(sum / samples.size()), is_smooth ? repeats : repeats + 1);
  }
  joints_.push_back(1);
  for (const PlacedTrace* sample : samples) {
    for (std::size_t piece = 0; piece < sample->trace.pieces(); ++piece) {
      for (const std::size_t end : {piece, piece + 1}) {
        if (!std::isfinite(sample->trace.at(piece, sample->trace.length_to(end)).rate)) {
          upright_.insert(joints_[end]);
        }
      }
    }
  }
  for (const PlacedTrace* sample : samples) {
    for (std::size_t before = 0; before < basis_.size();) {
      before = basis_.size();
      const spline::Curve trial = curve(*sample);
      const std::vector<double> breaks = basis_.breaks();
      for (std::size_t i = 1; i < breaks.size() && basis_.size() < repeats * most_spans; ++i) {
        const std::size_t piece = piece_at(breaks[i], true);
        const double share = (breaks[i] - breaks[i - 1]) / (joints_[piece + 1] - joints_[piece]);
        const Departure found = measure(trial, *sample, breaks[i - 1], breaks[i]).departure;
        // Halving makes the rounding four times as bad.
        const double aim = std::max(share < short_span ? eased_curvature : aimed_curvature,
                                    8 * rounding(trial, *sample, breaks[i - 1], breaks[i]));
        if (share > shortest_span && (found.distance > tolerance || found.curvature > aim)) {
          insert((breaks[i - 1] + breaks[i]) / 2, repeats);
        }
      }
    }
  }
}

// The joint of two pieces must lie at one parameter in every section. A ratio of two linear
// functions puts it there, and is smooth and rising.
std::array<double, 4> PlotBasis::length_at(const Trace& trace, double u) const {
  const double whole = trace.length();
  const double warp = trace.pieces() != 2 ? 1
                                          : trace.length_to(1) * (1 - joints_[1]) /
                                                (joints_[1] * (whole - trace.length_to(1)));
  const double below = 1 + (warp - 1) * u;
  const double speed = whole * warp / (below * below);
  const double fall = (warp - 1) / below;
  return {whole * warp * u / below, speed, -2 * fall * speed, 6 * fall * fall * speed};
}

std::size_t PlotBasis::piece_at(double u, bool before) const {
  const auto first = joints_.begin() + 1;
  const auto last = joints_.end() - 1;
  return (before ? std::lower_bound(first, last, u) : std::upper_bound(first, last, u)) - first;
}

std::array<Vec2, 4> PlotBasis::derivatives(const Trace& trace, double u, double neighbor) const {
  const auto [length, first, second, third] = length_at(trace, u);
  const std::size_t piece = piece_at(u, neighbor < u);
  Pose pose = trace.at(piece, length);
  if (!std::isfinite(pose.rate) || upright_.contains(u)) {
    const double other = length_at(trace, std::lerp(u, neighbor, upright_reach))[0];
    pose.rate = (trace.at(piece, other).curvature - pose.curvature) / (other - length);
  }
  const Vec2 way = unit_at_angle(pose.angle);
  const Vec2 left{-way.y, way.x};
  const double k = pose.curvature;
  const double cube = first * first * first;
  return {pose.point, first * way, second * way + first * first * k * left,
          (third - cube * k * k) * way + (3 * first * second * k + cube * pose.rate) * left};
}

// A control point is the polar form at seven knots in a row. The middle one is among them four
// times, so the derivatives there settle it.
spline::Curve PlotBasis::curve(const PlacedTrace& exact) const {
  spline::Curve result{basis_, {}, {}};
  const std::vector<double>& knots = basis_.knots;
  for (std::size_t i = 0; i < basis_.size(); ++i) {
    const double u = knots[i + repeats];
    const auto [same, beyond] = std::ranges::equal_range(knots, u);
    const bool from_before = beyond == knots.end() || (same != knots.begin() && knots[i + 3] < u);
    const std::array<Vec2, 4> d = derivatives(exact.trace, u, from_before ? same[-1] : *beyond);
    std::array<double, 4> sums{1};
    for (std::size_t k = i + 1; k <= i + degree; ++k) {
      for (int order = 3; order > 0; --order) {
        sums[order] += sums[order - 1] * (knots[k] - u) / (degree + 1 - order);
      }
    }
    result.points.push_back(exact.point(d[0] + sums[1] * d[1] + sums[2] * d[2] + sums[3] * d[3]));
  }
  return result;
}

PlotBasis::Measures PlotBasis::measure(const spline::Curve& curve, const PlacedTrace& exact,
                                       double from, double to) const {
  const Trace& trace = exact.trace;
  const std::size_t piece = piece_at(from, false);
  const double peak = std::max(trace.peak(), least_turn / trace.length());
  const auto raise = [](double& largest, double found) {
    largest = std::isnan(found) ? infinity : std::max(largest, found);
  };
  Measures result;
  // The samples crowd toward the ends, where an upright plot changes fastest.
  const int samples = to - from < 2 * short_span * (joints_[piece + 1] - joints_[piece])
                          ? samples_in_a_short_span
                          : samples_in_a_span;
  for (int i = 0; i <= samples; ++i) {
    const double u = std::lerp(from, to, (1 - std::cos(std::numbers::pi * i / samples)) / 2);
    const Pose wanted = trace.at(piece, length_at(trace, u)[0]);
    const Jet found = jet_of(curve, u);
    const Vec3 bend = wanted.curvature * cross(exact.frame.axes[2], found.tangent);
    raise(result.departure.distance, distance(found.point, exact.point(wanted.point)));
    raise(result.departure.curvature, distance(found.bend, bend) / peak);
    raise(result.greatest, norm(found.bend));
  }
  return result;
}

double PlotBasis::rounding(const spline::Curve& curve, const PlacedTrace& exact, double from,
                           double to) const {
  const Trace& trace = exact.trace;
  const double peak = trace.peak();
  const double span = length_at(trace, to)[0] - length_at(trace, from)[0];
  return peak > 0 ? rounding_gain * file_rounding(curve.at(to).point, exact.frame) /
                        (span * span * std::max(peak, least_turn / trace.length()))
                  : 0;
}

PlotBasis::Measures PlotBasis::measure(const spline::Curve& curve, const PlacedTrace& exact) const {
  const std::vector<double> breaks = basis_.breaks();
  Measures all;
  for (std::size_t i = 1; i < breaks.size(); ++i) {
    const auto [departure, greatest] = measure(curve, exact, breaks[i - 1], breaks[i]);
    all.departure.distance = std::max(all.departure.distance, departure.distance);
    all.departure.curvature =
        std::max(all.departure.curvature,
                 departure.curvature + rounding(curve, exact, breaks[i - 1], breaks[i]));
    all.greatest = std::max(all.greatest, greatest);
  }
  return all;
}

}  // namespace moldwright::surfacing::detail
