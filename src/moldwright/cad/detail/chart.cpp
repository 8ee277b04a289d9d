#include "moldwright/cad/detail/chart.hpp"

#include <numeric>

namespace moldwright::cad::detail {
namespace {

constexpr int first_pieces = 8;
constexpr int deepest_piece = 7;

/// Where the other parameter is held while a scale is measured.
constexpr std::array<double, 3> probe_lines{0.15, 0.5, 0.85};

double interpolate(const std::vector<double>& from, const std::vector<double>& to, double x) {
  const auto i = std::upper_bound(from.begin() + 1, from.end() - 1, x) - from.begin() - 1;
  return to[i] + (x - from[i]) / (from[i + 1] - from[i]) * (to[i + 1] - to[i]);
}

}  // namespace

Scale::Scale(double low, double high, const std::function<double(double, double)>& measure)
    : values_{low}, counts_{0} {
  // No piece may be flat, or the scale could not be turned back.
  constexpr double least = 1e-9;
  high = std::max(high, low + least * (1 + std::abs(low)));
  const std::function<void(double, double, int)> add = [&](double end, double whole, int depth) {
    const double middle = (values_.back() + end) / 2;
    const double first = measure(values_.back(), middle);
    const double second = measure(middle, end);
    const double sum = first + second;
    if (depth < deepest_piece && sum > 0.25 &&
        std::abs(first - second) + std::abs(sum - whole) > 0.06 * sum) {
      add(middle, first, depth + 1);
      add(end, second, depth + 1);
    } else {
      values_.push_back(end);
      counts_.push_back(counts_.back() + sum + least);
    }
  };
  for (int i = 1; i <= first_pieces; ++i) {
    const double end = std::lerp(low, high, 1.0 * i / first_pieces);
    add(end, measure(values_.back(), end), 0);
  }
}

double Scale::count_at(double value) const {
  return interpolate(values_, counts_, value);
}

double Scale::value_at(double count) const {
  return interpolate(counts_, values_, count);
}

Chart::Chart(const Face& face, const Sizing& sizing) : face_(face), sizing_(sizing) {
  u_ = Scale(face.low.x, face.high.x, [&](double a, double b) {
    double sum = 0;
    for (const double share : probe_lines) {
      const double v = std::lerp(face.low.y, face.high.y, share);
      sum += measure({a, v}, {b, v});
    }
    return sum / probe_lines.size();
  });
  v_ = Scale(face.low.y, face.high.y, [&](double a, double b) {
    double sum = 0;
    for (const double share : probe_lines) {
      const double u = u_.value_at(share * u_.total());
      sum += measure({u, a}, {u, b});
    }
    return sum / probe_lines.size();
  });
}

double Chart::measure(Vec2 a, Vec2 b) const {
  // The inner half keeps clear of poles.
  const SurfacePoint from = face_.surface.at(a + 0.25 * (b - a));
  const SurfacePoint to = face_.surface.at(a + 0.75 * (b - a));
  const Vec3 step = to.point - from.point;
  const double curvature =
      sizing_.style == Style::curved ? face_.surface.curvature(0.5 * (a + b)) : 0;
  return 2 * std::max(norm(step) / sizing_.size(curvature),
                      sizing_.bend(step, from.normal(), to.normal()));
}

Vec2 Chart::flat_pole(Vec2 uv) const {
  const double far = 1e7 * (u_.total() + v_.total());
  return {u_.count_at(uv.x), v_.count_at(uv.y) > v_.total() / 2 ? far : -far};
}

Scale Chart::row(double v) const {
  return {face_.low.x, face_.high.x, [&](double a, double b) { return measure({a, v}, {b, v}); }};
}

bool Chart::is_stretched() const {
  const Vec2 middle = 0.5 * size();
  const Vec3 center = face_.surface.at(uv(middle)).point;
  const double step = 0.1 * std::min({1.0, middle.x, middle.y});
  const double wide = distance(center, face_.surface.at(uv(middle + Vec2{step, 0})).point);
  const double high = distance(center, face_.surface.at(uv(middle + Vec2{0, step})).point);
  return std::max(wide, high) > 1.6 * std::min(wide, high);
}

}  // namespace moldwright::cad::detail
