#pragma once

#include <vector>

#include "moldwright/fit/detail/spans.hpp"

namespace moldwright::fit::detail {

/// A B-spline surface in the making. Both ways have one degree.
struct Sheet {
  Spans u;
  Spans v;
  std::vector<Vec3> net = {};  ///< v runs fastest.

  int control_points() const { return u.control_points() * v.control_points(); }
  int index(int i, int j) const { return i * v.control_points() + j; }
  int cells() const { return u.count() * v.count(); }
  int cell(Vec2 uv) const { return u.find(uv.x) * v.count() + v.find(uv.y); }
  Vec2 size() const { return {u.length(), v.length()}; }
  Vec2 clamped(Vec2 uv) const {
    return {std::clamp(uv.x, 0.0, u.length()), std::clamp(uv.y, 0.0, v.length())};
  }

  /// The parameters must be in range.
  spline::SurfacePoint at(Vec2 uv) const;

  spline::Surface surface(Vec3 shift) const;
};

/// The points of each cell of a sheet.
class CellOrder {
 public:
  CellOrder(const Sheet& sheet, std::span<const Vec2> uv);

  /// In rising order.
  std::span<const std::uint32_t> in(int cell) const {
    return {points_.data() + starts_[cell], points_.data() + starts_[cell + 1]};
  }

 private:
  std::vector<std::uint32_t> starts_;
  std::vector<std::uint32_t> points_;
};

}  // namespace moldwright::fit::detail
