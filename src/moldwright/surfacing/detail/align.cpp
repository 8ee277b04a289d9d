#include "moldwright/surfacing/detail/align.hpp"

#include "moldwright/surfacing/detail/carrier.hpp"
#include "moldwright/surfacing/detail/profiles.hpp"

namespace moldwright::surfacing::detail {
namespace {

using spline::Ruler;

constexpr int samples = 48;

/// The sum of the squared distances between corresponding points, if `second` starts at `shift`.
double mismatch(const Ruler& first, const Ruler& second, double shift) {
  double sum = 0;
  for (int i = 0; i < samples; ++i) {
    const double u = (i + 0.5) / samples;
    sum += squared_norm(first.at(u).point - second.at(u + shift - std::floor(u + shift)).point);
  }
  return sum;
}

/// The start of a closed `second` that twists the surface least. Corners stay opposite corners.
double best_start(const Ruler& first, const Ruler& second) {
  const auto cost = [&](double shift) { return mismatch(first, second, shift); };
  const std::vector<double> corners = corners_of(second);
  if (corners.size() > 2 && corners.size() == corners_of(first).size()) {
    return std::fmod(std::ranges::min(corners, {}, cost), 1.0);
  }
  double best = 0;
  for (int i = 1; i < samples; ++i) {
    best = std::ranges::min({best, 1.0 * i / samples}, {}, cost);
  }
  for (int halving = 1; halving <= 24; ++halving) {
    const double step = std::ldexp(1.0 / samples, -halving);
    best = std::ranges::min({best, best - step, best + step}, {}, cost);
  }
  best -= std::floor(best);
  // A start that all but meets a joint would leave a face too narrow to sew.
  std::vector<spline::Joint> joints = second.joints();
  joints.insert(joints.end(), {{0, 0}, {1, 0}});
  for (const spline::Joint& joint : joints) {
    best = std::abs(joint.at - best) * second.length() < 100 * spline::same_point ? joint.at : best;
  }
  return std::fmod(best, 1.0);
}

}  // namespace

void align_sections(Rails& rails, const SweepOptions& options) {
  if (rails.sections.size() < 2 || rails.has_two()) {
    return;
  }
  spline::Path& path = rails.sections[1];
  const bool is_loop = is_closed(path) && is_closed(rails.sections[0]);
  const bool starts_on_guide = distance(start_of(path), rails.at(0, 1).point) < spline::same_point;
  if (starts_on_guide && !is_loop) {
    return;
  }
  const Ruler first(transformed(rails.sections[0], Carrier(rails, options).map(0, 1)));
  double least = infinity;
  for (const Ruler& second : {Ruler(path), Ruler(reversed(path))}) {
    const double start = is_loop && !starts_on_guide ? best_start(first, second) : 0;
    if (mismatch(first, second, start) < least) {
      least = mismatch(first, second, start);
      path = second.started_at(start);
    }
  }
}

}  // namespace moldwright::surfacing::detail
