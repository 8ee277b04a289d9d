#include "moldwright/surfacing/detail/profiles.hpp"

#include "moldwright/core/error.hpp"
#include "moldwright/core/place.hpp"

namespace moldwright::surfacing::detail {
namespace {

// Each joint takes up to five control points. A computed curve has many, but they are slight.
constexpr std::size_t most_slight_joints = 24;

/// The broken line that takes each of `from` to that of `to`.
double mapped(double x, const std::vector<double>& from, const std::vector<double>& to) {
  const auto i = std::ranges::upper_bound(from.begin() + 1, from.end() - 1, x) - from.begin();
  return std::lerp(to[i - 1], to[i], (x - from[i - 1]) / (from[i] - from[i - 1]));
}

}  // namespace

std::vector<double> corners_of(const spline::Ruler& ruler) {
  std::vector<double> corners{0};
  for (const spline::Joint& joint : ruler.joints()) {
    if (joint.continuity == 0) {
      corners.push_back(joint.at);
    }
  }
  corners.push_back(1);
  return corners;
}

std::vector<spline::Joint> notable(std::vector<spline::Joint> joints) {
  if (joints.size() > most_slight_joints) {
    std::erase_if(joints, [](const spline::Joint& joint) { return joint.continuity > 1; });
  }
  return joints;
}

spline::Bundle common_profiles(std::span<const spline::Path> sections, double tolerance) {
  const std::vector<spline::Ruler> rulers(sections.begin(), sections.end());
  std::array corners{corners_of(rulers.front()), corners_of(rulers.back())};
  if (corners[0].size() != corners[1].size()) {
    corners.fill({0, 1});
  }
  std::vector<double> shared(corners[0].size());
  std::ranges::transform(corners[0], corners[1], shared.begin(),
                         [](double a, double b) { return (a + b) / 2; });

  spline::Approximation what;
  what.exact = [&](double u) {
    std::vector<Vec3> points(rulers.size());
    for (std::size_t k = 0; k < rulers.size(); ++k) {
      points[k] = rulers[k].at(mapped(u, shared, corners[k])).point;
    }
    return points;
  };
  what.error = spline::within(tolerance);
  auto& [starts, ends] = what.end_derivatives.emplace();
  const std::size_t last = shared.size() - 2;
  for (std::size_t k = 0; k < rulers.size(); ++k) {
    const double length = rulers[k].length();
    starts.push_back(length * corners[k][1] / shared[1] * rulers[k].at(0).tangent);
    ends.push_back(length * (1 - corners[k][last]) / (1 - shared[last]) * rulers[k].at(1).tangent);
    for (const auto& [at, continuity] : rulers[k].joints()) {
      what.joints.push_back({mapped(at, corners[k], shared), continuity});
    }
  }
  what.joints = notable(what.joints);
  spline::Bundle bundle = spline::approximate(what);
  if (bundle.error > 1) {
    throw GeometryError(
        fmt::format("a section bends too sharply at {} to be swept; smooth it there",
                    place(what.exact(bundle.worst)[0])));
  }
  return bundle;
}

}  // namespace moldwright::surfacing::detail
