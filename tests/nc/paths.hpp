#pragma once

#include <functional>
#include <random>

#include "moldwright/nc/toolpath.hpp"

namespace moldwright::test {

inline constexpr double safe_height = 60;

/// Adds a pass along `curve`, from 0 to 1, that starts and ends at the safe height.
inline void add_pass(nc::Toolpath& path, int moves, const std::function<Vec3(double)>& curve) {
  const Vec3 start = curve(0);
  path.push_back({{start.x, start.y, safe_height}, nc::Motion::rapid});
  path.push_back({start, nc::Motion::plunge});
  for (int i = 1; i <= moves; ++i) {
    path.push_back({curve(1.0 * i / moves), nc::Motion::feed});
  }
  path.push_back({{path.back().to.x, path.back().to.y, safe_height}, nc::Motion::rapid});
}

inline nc::Toolpath pass(int moves, const std::function<Vec3(double)>& curve) {
  nc::Toolpath path;
  add_pass(path, moves, curve);
  return path;
}

/// About the z axis through `center`. Fewer than 0 turns run clockwise.
inline auto helix(Vec3 center, double radius, double turns, double rise) {
  return [=](double t) {
    const double angle = 0.3 + 2 * std::numbers::pi * turns * t;
    return center + Vec3{radius * std::cos(angle), radius * std::sin(angle), rise * t};
  };
}

/// Passes that lie apart: arcs of every size and sweep in each plane, waves, noise and spirals.
inline nc::Toolpath assorted_path(unsigned seed) {
  std::mt19937 random(seed);
  const auto between = [&](double low, double high) {
    return std::uniform_real_distribution(low, high)(random);
  };
  nc::Toolpath path;
  for (int i = 0; i < 60; ++i) {
    const Vec3 start{between(-300, 300), between(-300, 300), between(-20, 0)};
    const double radius = std::pow(10.0, between(-2.5, 3.5));
    const double most_turns = std::min(i % 4 == 0 ? 3.0 : 1.0, 6 / radius);
    const double turns = (i % 2 == 0 ? 1 : -1) * most_turns * (i % 3 == 0 ? 1 : between(0.01, 1));
    const auto arc = helix({}, radius, turns, i % 5 == 3 ? between(-3, 3) : 0);
    const double noise = i % 7 == 6 ? between(0, 0.003) : 0;
    const double growth = i % 11 == 10 ? between(0, 0.02 / radius) : 0;
    const double sag = between(1e-4, 3e-3);
    const int moves = 2 + static_cast<int>(7 * std::abs(turns) * std::sqrt(radius / (8 * sag)));
    add_pass(path, moves, [&](double t) {
      const Vec3 p = (1 + growth * t) * arc(t) - arc(0) +
                     noise * Vec3{between(-1, 1), between(-1, 1), between(-1, 1)};
      return start + (i % 5 == 0 ? Vec3{p.z, p.x, p.y} : (i % 5 == 1 ? Vec3{p.y, p.z, p.x} : p));
    });
  }
  for (const double slant : {0.0, 0.4}) {
    add_pass(path, 1500, [&](double t) {
      return Vec3{30 * t, slant * 30 * t + 5, std::sin(20 * t) + 0.2 * std::abs(std::sin(70 * t))};
    });
  }
  return path;
}

}  // namespace moldwright::test
