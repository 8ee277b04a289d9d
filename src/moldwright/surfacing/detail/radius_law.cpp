#include "moldwright/surfacing/detail/radius_law.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>

namespace moldwright::surfacing::detail {

// The natural cubic spline is the fairest. Where it overshoots, its knots are calmed, and quintics
// keep the curvature whole.
RadiusLaw::RadiusLaw(std::vector<double> values, bool is_closed) : is_closed_(is_closed) {
  if (std::ranges::min(values) == std::ranges::max(values)) {
    values.resize(1);
  }
  if (is_closed && values.back() != values.front()) {
    values.push_back(values.front());
  }
  knots_.resize(values.size());
  std::ranges::transform(values, knots_.begin(), [](double value) { return Knot{value}; });
  fit_cubic();
  for (int round = 0; round < spans(); ++round) {
    bool changed = false;
    for (int span = 0; span < spans(); ++span) {
      if (overshoots(span)) {
        calm(span);
        calm(span + 1);
        changed = true;
      }
    }
    if (!changed) {
      break;
    }
  }
}

void RadiusLaw::fit_cubic() {
  const int n = spans();
  // Each sweep over the equations of the second derivatives halves their error at the least.
  for (int sweep = 0; sweep < 60; ++sweep) {
    for (int i = is_closed_ ? 0 : 1; i < n; ++i) {
      const Knot& before = knots_[(i + n - 1) % n];
      const Knot& after = knots_[i + 1];
      knots_[i].bend =
          (6 * (before.value - 2 * knots_[i].value + after.value) - before.bend - after.bend) / 4;
      knots_[n].bend = knots_[0].bend;
    }
  }
  for (int i = 0; i < n; ++i) {
    const double rise = knots_[i + 1].value - knots_[i].value;
    knots_[i].slope = rise - (2 * knots_[i].bend + knots_[i + 1].bend) / 6;
    knots_[i + 1].slope = rise + (knots_[i].bend + 2 * knots_[i + 1].bend) / 6;
  }
}

bool RadiusLaw::overshoots(int span) const {
  constexpr int steps = 200;
  const auto [low, high] = std::minmax(knots_[span].value, knots_[span + 1].value);
  for (int i = 1; i < steps; ++i) {
    const double radius = at((span + 1.0 * i / steps) / spans()).radius;
    if (radius < low * (1 - 1e-12) || radius > high * (1 + 1e-12)) {
      return true;
    }
  }
  return false;
}

// A quintic with no bend at its ends stays in range while neither slope is over 1.5 times its rise.
void RadiusLaw::calm(int knot) {
  const int n = spans();
  const auto rise = [&](int span) {
    span = is_closed_ ? (span + n) % n : std::clamp(span, 0, n - 1);
    return knots_[span + 1].value - knots_[span].value;
  };
  const double before = rise(knot - 1);
  const double after = rise(knot);
  const double size =
      std::min({std::abs(before + after) / 2, 1.5 * std::abs(before), 1.5 * std::abs(after)});
  knots_[knot] = {knots_[knot].value, before * after > 0 ? std::copysign(size, after) : 0, 0};
  if (is_closed_ && knot % n == 0) {
    knots_[n - knot] = knots_[knot];
  }
}

RadiusLaw::Value RadiusLaw::at(double share) const {
  const int n = spans();
  if (n == 0) {
    return {knots_[0].value, 0};
  }
  const double within = is_closed_ ? share - std::floor(share) : std::clamp(share, 0.0, 1.0);
  const int span = std::min(static_cast<int>(within * n), n - 1);
  const double s = within * n - span;
  const Knot& a = knots_[span];
  const Knot& b = knots_[span + 1];
  std::array<double, 6> p{a.value,
                          a.value + a.slope / 5,
                          a.value + (8 * a.slope + a.bend) / 20,
                          b.value - (8 * b.slope - b.bend) / 20,
                          b.value - b.slope / 5,
                          b.value};
  for (int count = 5; count > 1; --count) {
    for (int i = 0; i < count; ++i) {
      p[i] = std::lerp(p[i], p[i + 1], s);
    }
  }
  return {std::lerp(p[0], p[1], s), 5 * n * (p[1] - p[0])};
}

std::string radii_text(const std::vector<double>& radii) {
  return radii.size() == 1 ? fmt::format("{:g}", radii[0])
                           : fmt::format("[{:g}]", fmt::join(radii, ", "));
}

}  // namespace moldwright::surfacing::detail
