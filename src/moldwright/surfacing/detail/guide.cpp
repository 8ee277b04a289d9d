#include "moldwright/surfacing/detail/guide.hpp"

namespace moldwright::surfacing::detail {
namespace {

constexpr int degree = 5;
constexpr double fewest_spans = 8;
constexpr double most_spans = 4000;

/// The cubics through a track's centers and tangents, with a parabola beyond each end.
Vec3 point_at(const Track& track, const std::vector<double>& lengths, double t) {
  const auto i =
      std::ranges::upper_bound(lengths.begin() + 1, lengths.end() - 1, t) - lengths.begin();
  const Section& a = track.sections[i - 1];
  const Section& b = track.sections[i];
  const double span = lengths[i] - lengths[i - 1];
  const double s = (t - lengths[i - 1]) / span;
  if (s < 0 || s > 1) {
    const Section& end = s < 0 ? a : b;
    const double beyond = t - lengths[s < 0 ? i - 1 : i];
    return end.center + beyond * end.tangent() +
           beyond * beyond / (2 * span) * (b.tangent() - a.tangent());
  }
  return lerp(a.center, b.center, s * s * (3 - 2 * s)) +
         span * s * (1 - s) * ((1 - s) * a.tangent() - s * b.tangent());
}

}  // namespace

// Points of the track serve as the control points of a uniform spline. That smooths the track, and
// needs no equations.
Guide::Guide(const Track& track, double turn) : is_closed_(track.is_closed) {
  const std::vector<double> lengths = track.lengths();
  length_ = lengths.back();
  double curvature = 0;
  for (std::size_t i = 1; i < lengths.size(); ++i) {
    curvature = std::max(
        curvature, angle_between(track.sections[i - 1].tangent(), track.sections[i].tangent()) /
                       std::max(lengths[i] - lengths[i - 1], length_ / most_spans));
  }
  const int spans =
      static_cast<int>(std::clamp(length_ * curvature / turn, fewest_spans, most_spans));
  const double step = length_ / spans;
  curve_.basis.degree = degree;
  for (int i = -degree; i <= spans + degree; ++i) {
    curve_.basis.knots.push_back(i * step);
  }
  for (int i = -degree / 2; i <= spans + degree / 2; ++i) {
    curve_.points.push_back(
        point_at(track, lengths, (is_closed_ ? (i + spans) % spans : i) * step));
  }
}

spline::CurvePoint Guide::at(double t) const {
  const double within =
      is_closed_ ? t - length_ * std::floor(t / length_) : std::clamp(t, 0.0, length_);
  spline::CurvePoint p = curve_.at(within);
  if (!is_closed_) {
    const double beyond = t - within;
    p.point += beyond * (p.first + beyond / 2 * p.second);
    p.first += beyond * p.second;
  }
  return p;
}

}  // namespace moldwright::surfacing::detail
