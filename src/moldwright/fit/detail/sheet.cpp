#include "moldwright/fit/detail/sheet.hpp"

#include <numeric>

namespace moldwright::fit::detail {

spline::SurfacePoint Sheet::at(Vec2 uv) const {
  return with_order(u.order(), [&](auto order) {
    const int row = u.find(uv.x);
    const int column = v.find(uv.y);
    const double x = uv.x - u.breaks()[row];
    const double y = uv.y - v.breaks()[column];
    std::array<Weights, 4> weights;
    evaluate(u.values(row), order, x, weights[0]);
    evaluate(u.slopes(row), order, x, weights[1]);
    evaluate(v.values(column), order, y, weights[2]);
    evaluate(v.slopes(column), order, y, weights[3]);
    spline::SurfacePoint result;
    for (int i = 0; i < order; ++i) {
      const Vec3* const controls = &net[index(row + i, column)];
      Vec3 point;
      Vec3 velocity;
      for (int j = 0; j < order; ++j) {
        point += weights[2][j] * controls[j];
        velocity += weights[3][j] * controls[j];
      }
      result.point += weights[0][i] * point;
      result.du += weights[1][i] * point;
      result.dv += weights[0][i] * velocity;
    }
    return result;
  });
}

spline::Surface Sheet::surface(Vec3 shift) const {
  spline::Surface result{u.basis(), v.basis(), {}};
  result.points.resize(u.control_points());
  for (int i = 0; i < u.control_points(); ++i) {
    for (int j = 0; j < v.control_points(); ++j) {
      result.points[i].push_back(net[index(i, j)] + shift);
    }
  }
  return result;
}

CellOrder::CellOrder(const Sheet& sheet, std::span<const Vec2> uv)
    : starts_(sheet.cells() + 2), points_(uv.size()) {
  std::vector<std::uint32_t> cells(uv.size());
  for (std::size_t i = 0; i < uv.size(); ++i) {
    cells[i] = sheet.cell(uv[i]);
    ++starts_[cells[i] + 2];
  }
  std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
  for (std::uint32_t i = 0; i < uv.size(); ++i) {
    points_[starts_[cells[i] + 1]++] = i;
  }
}

}  // namespace moldwright::fit::detail
