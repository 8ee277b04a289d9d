#pragma once

#include <optional>
#include <span>
#include <vector>

#include "moldwright/fit/fit.hpp"

namespace moldwright::fit::detail {

/// Points that come in rows, as the chart sees them.
struct Grid {
  int along_u = 0;
  int along_v = 0;
  std::ptrdiff_t first = 0;  ///< The point at the chart's origin.
  std::ptrdiff_t u_step = 0;
  std::ptrdiff_t v_step = 0;

  std::size_t point(int i, int j) const { return first + i * u_step + j * v_step; }
};

/// A parameter pair for each point, in about mm. u is the longer side, and cross(du, dv) points
/// rather up than down.
struct Chart {
  Layout layout = Layout::projected;
  std::vector<Vec2> uv;
  Vec2 size;    ///< The parameters run from 0 to this.
  Vec3 origin;  ///< The plane that follows the points best, over the parameters.
  Vec3 du;
  Vec3 dv;
  /// A direction from which the points are a field of heights, on the side of cross(du, dv).
  std::optional<Vec3> view;
  std::optional<Grid> grid;

  Vec3 on_plane(Vec2 at) const { return origin + at.x * du + at.y * dv; }
};

/// Fills in the size and the plane, and turns the parameters as `Chart` promises.
void settle(Chart& chart, std::span<const Vec3> points);

/// Charts that hold the points without a fold: the plainest, and with `all` some others.
/// @throws InputError if the points lie on a line. `shift` is added to places in messages.
/// @throws GeometryError if every chart folds.
std::vector<Chart> charts_of(std::span<const Vec3> points, bool all, Vec3 shift);

}  // namespace moldwright::fit::detail
