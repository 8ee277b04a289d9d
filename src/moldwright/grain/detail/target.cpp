#include "moldwright/grain/detail/target.hpp"

#include <fmt/core.h>
#include <algorithm>
#include "moldwright/core/place.hpp"

namespace moldwright::grain::detail {
namespace {

constexpr int least_intervals = 12;
/// A grid of this many takes about 120 MB.
constexpr int most_intervals = 2400;
/// The share of the budget where ramps may run. The rest is for trimming the mesh's own triangles.
constexpr double share_on_ramps = 0.7;
/// The most samples of a job, which take about a quarter of an hour on one core for each 1e10.
constexpr double most_samples = 1e11;

}  // namespace

Target::Target(const Plan& plan, double tolerance)
    : plan_(plan),
      ramps_(plan),
      facets_(carrier(),
              {std::vector(carrier().triangle_count(), infinity), plan.coats().common().pull, {}}),
      tolerance_(tolerance) {
  const Box box = plan.shell().bounds();
  const double single = std::max(norm(box.low), norm(box.high)) * 0x1p-24;
  budget_ = tolerance - std::min(carrier().surface().deviation, tolerance / 5) -
            std::min(single, tolerance / 10);
  double samples = 0;
  for (Index triangle = 0; triangle < carrier().triangle_count(); ++triangle) {
    samples +=
        norm(mesh::area_vector(carrier().mesh().corners(triangle))) / std::pow(step(triangle), 2);
  }
  if (samples > most_samples) {
    throw InputError(fmt::format(
        "--tolerance would follow {:.1g} pixels on this part, over the limit of {:.0g}; give a "
        "--pitch for the finest detail that matters, or a larger --tile",
        samples, most_samples));
  }
}

double Target::budget(Index triangle) const {
  return ramps_.slopes(triangle).any ? share_on_ramps * budget_ : budget_;
}

double Target::step(Index triangle) const {
  if (!carrier().chosen(triangle)) {
    return infinity;
  }
  const Vec2 pixel = plan_.coats().list[carrier().coat(triangle)].sampled.repeating.step;
  // A mapping may squeeze the image.
  const auto corners = carrier().mesh().corners(triangle);
  double squeeze = 1;
  for (const Layer& layer : plan_.atlas().layers[triangle]) {
    for (int k = 0; k < 3; ++k) {
      squeeze = std::max(squeeze, norm(layer.corners[k] - layer.corners[(k + 1) % 3]) /
                                      distance(corners[k], corners[(k + 1) % 3]));
    }
  }
  constexpr double most_squeeze = 8;
  return std::min({pixel.x, pixel.y, carrier().spacing() / least_intervals}) /
         std::min(squeeze, most_squeeze);
}

void Target::resolve(Index triangle, double length,
                     const std::function<double(int)>& sample) const {
  int count = static_cast<int>(
      std::clamp<double>(std::ceil(length / step(triangle)), least_intervals, most_intervals));
  for (;;) {
    const double excess = sample(count) / (residual_share * budget(triangle));
    // Up to this, the samples still leave the triangles a part of the budget.
    constexpr double bearable = 2;
    if (excess <= (count < most_intervals ? 1 : bearable)) {
      return;
    }
    if (count == most_intervals) {
      throw InputError(fmt::format(
          "--tolerance {:g} mm cannot be held on face {} at {}, where the relief is too sharp; use "
          "{:.2g} or more, or soften the image with a --pitch",
          tolerance_, carrier().mesh().faces[triangle] + 1,
          place(carrier().surface().nodes[triangle][9]), excess * tolerance_));
    }
    count = std::min(finer_count(count, excess), most_intervals);
  }
}

}  // namespace moldwright::grain::detail
