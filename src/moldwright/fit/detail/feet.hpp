#pragma once

#include <span>
#include <vector>

#include "moldwright/fit/detail/sheet.hpp"

namespace moldwright::fit::detail {

/// Moves each parameter to the foot of its point on the sheet, and gives the signed distances.
/// With `search`, a point far enough off to have several feet gets the nearest of them.
std::vector<double> find_feet(const Sheet& sheet, std::span<const Vec3> points, std::span<Vec2> uv,
                              bool search);

/// A sheet, and where the points lie on it.
struct Fitted {
  Sheet sheet;
  std::vector<Vec2> uv;
  std::vector<double> distances;

  /// Finds the feet, from the parameters given.
  Fitted(Sheet fitted, std::span<const Vec3> points, std::vector<Vec2> start, bool search)
      : sheet(std::move(fitted)),
        uv(std::move(start)),
        distances(find_feet(sheet, points, uv, search)) {}

  double rms() const;
  double largest() const;
};

}  // namespace moldwright::fit::detail
