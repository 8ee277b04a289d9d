#include "moldwright/surfacing/detail/patch.hpp"

namespace moldwright::surfacing::detail {
namespace {

using Point = cad::FaceSurface::Point;

// A search ends when a step would move the point by less, mm. What is left is its square.
constexpr double precision = 1e-8;

// As shares of the parameters' range: the longest step, and how near a search comes to a pole.
constexpr double longest_step = 0.15;
constexpr double off_pole = 1e-8;

constexpr int most_steps = 40;

std::size_t samples_for(double spans) {
  return static_cast<std::size_t>(std::min(12 + 2 * spans, 64.0));
}

/// The x and y for which x `a` + y `b` = `wanted`.
Vec2 solve(Vec2 a, Vec2 b, Vec2 wanted) {
  return Vec2{cross(wanted, b), cross(a, wanted)} / cross(a, b);
}

/// The change of the parameters that moves the point by the tangent vector `way`.
Vec2 parameters_along(const Point& p, Vec3 way) {
  return solve({dot(p.du, p.du), dot(p.du, p.dv)}, {dot(p.du, p.dv), dot(p.dv, p.dv)},
               {dot(way, p.du), dot(way, p.dv)});
}

Vec3 second_along(const Point& p, Vec2 in_uv) {
  return in_uv.x * (in_uv.x * p.duu + 2 * in_uv.y * p.duv) + in_uv.y * in_uv.y * p.dvv;
}

}  // namespace

Patch::Patch(const cad::Shape& shape, std::size_t face)
    : surface_(shape, face),
      columns_(samples_for(surface_.spans().x)),
      rows_(samples_for(surface_.spans().y)) {
  const Vec2 low = surface_.low();
  const Vec2 size = surface_.high() - low;
  const auto uv_at = [&](double x, double y) { return low + Vec2{x * size.x, y * size.y}; };
  samples_.reserve(columns_ * rows_);
  for (std::size_t j = 0; j < rows_; ++j) {
    for (std::size_t i = 0; i < columns_; ++i) {
      const Vec2 uv = uv_at((i + 0.5) / columns_, (j + 0.5) / rows_);
      const Point p = surface_.at(uv);
      samples_.push_back({uv, p.point});
      box_.add(p.point);
      // Half a cell's sides would do on a plane; the rest allows for bends and changes of speed.
      cell_ =
          std::max(cell_, 0.75 * (norm(p.du) * size.x / columns_ + norm(p.dv) * size.y / rows_));
    }
  }
  box_ = box_.grown(cell_);
  const auto is_pole = [&](Vec2 a, Vec2 b) {
    const Vec3 first = surface_.at(a).point;
    return distance(first, surface_.at(a + 0.3 * (b - a)).point) < 1e-6 &&
           distance(first, surface_.at(a + 0.6 * (b - a)).point) < 1e-6;
  };
  least_.x = is_pole(uv_at(0, 0), uv_at(0, 1)) ? uv_at(off_pole, 0).x : least_.x;
  least_.y = is_pole(uv_at(0, 0), uv_at(1, 0)) ? uv_at(0, off_pole).y : least_.y;
  most_.x = is_pole(uv_at(1, 0), uv_at(1, 1)) ? uv_at(1 - off_pole, 0).x : most_.x;
  most_.y = is_pole(uv_at(0, 1), uv_at(1, 1)) ? uv_at(0, 1 - off_pole).y : most_.y;
}

template <class Step>
std::optional<Foot> Patch::settle(Vec2 uv, const Step& step) const {
  const Vec2 longest = longest_step * (surface_.high() - surface_.low());
  for (int count = 0; count < most_steps; ++count) {
    uv = {std::clamp(uv.x, least_.x, most_.x), std::clamp(uv.y, least_.y, most_.y)};
    const Point p = surface_.at(uv);
    Foot foot{uv, p.point, normalized(cross(p.du, p.dv))};
    const Vec2 change = step(p, foot.normal, foot.room);
    const double moved = norm(change.x * p.du + change.y * p.dv);
    if (!std::isfinite(moved)) {
      return std::nullopt;
    }
    // At a pole the search cannot come nearer than its limits allow.
    const bool at_pole = uv.x == least_.x || uv.x == most_.x || uv.y == least_.y || uv.y == most_.y;
    if (moved < (at_pole ? 10 * off_pole * box_.diagonal() : precision)) {
      return foot;
    }
    uv +=
        {std::clamp(change.x, -longest.x, longest.x), std::clamp(change.y, -longest.y, longest.y)};
  }
  return std::nullopt;
}

std::optional<Foot> Patch::descend(Vec3 target, Vec2 start) const {
  return settle(start, [target](const Point& p, Vec3 normal, double& room) {
    const Vec3 off = target - p.point;
    const double height = dot(off, normal);
    const Vec3 metric{dot(p.du, p.du), dot(p.du, p.dv), dot(p.dv, p.dv)};
    const Vec3 bend = height * Vec3{dot(p.duu, normal), dot(p.duv, normal), dot(p.dvv, normal)};
    // The greater of the two curvatures toward the target, times its distance.
    const double area = metric.x * metric.z - metric.y * metric.y;
    const double mean =
        (bend.x * metric.z - 2 * bend.y * metric.y + bend.z * metric.x) / (2 * area);
    const double product = (bend.x * bend.z - bend.y * bend.y) / area;
    room = 1 - mean - std::sqrt(std::max(mean * mean - product, 0.0));
    // Beyond the center of a hollow, Newton's method would seek the farthest point.
    const Vec3 h = room > 1e-3 ? metric - bend : metric;
    return solve({h.x, h.y}, {h.y, h.z}, {dot(off, p.du), dot(off, p.dv)});
  });
}

std::optional<Foot> Patch::project(Vec3 target, Vec2 start) const {
  const std::optional<Foot> foot = descend(target, start);
  if (foot || !std::isfinite(std::min({-least_.x, -least_.y, most_.x, most_.y}))) {
    return foot;
  }
  // The way may lead over a pole, where the parameters jump.
  const auto nearest = std::ranges::min_element(
      samples_, {}, [&](const Sample& sample) { return squared_norm(sample.point - target); });
  return descend(target, nearest->uv);
}

std::optional<Foot> Patch::project_in_plane(Vec3 target, Vec3 across, Vec2 start) const {
  return settle(start, [target, across](const Point& p, Vec3 normal, double& room) {
    const Vec3 off = target - p.point;
    const Vec3 along = normalized(cross(across, normal));
    const Vec3 second = second_along(p, parameters_along(p, along));
    // Meusnier: the section bends more than the surface, as its plane leans.
    const double upright = squared_norm(cross(across, normal));
    room = 1 - dot(off, normal) * dot(second, normal) / upright;
    return solve({dot(p.du, across), dot(p.du, along)}, {dot(p.dv, across), dot(p.dv, along)},
                 {dot(off, across), dot(off, along) / (room > 1e-3 ? room : 1)});
  });
}

Jet Patch::cut_at(Vec2 uv, Vec3 across, double reach) const {
  const auto way_at = [&](const Point& p) { return normalized(cross(cross(p.du, p.dv), across)); };
  const auto curvature_at = [&](const Point& p) {
    const Vec3 normal = cross(p.du, p.dv);
    const Vec3 way = way_at(p);
    return dot(second_along(p, parameters_along(p, way)), normal) / dot(cross(across, way), normal);
  };
  const Point p = surface_.at(uv);
  const Vec3 way = way_at(p);
  const Vec2 step = reach * parameters_along(p, way);
  const double curvature = curvature_at(p);
  const double rate =
      (curvature_at(surface_.at(uv + step)) - curvature_at(surface_.at(uv - step))) / (2 * reach);
  const Vec3 left = cross(across, way);
  return {p.point, way, curvature * left, rate * left - curvature * curvature * way};
}

std::vector<Foot> Patch::feet(Vec3 target, double reach, double slack) const {
  std::vector<Foot> found;
  if (!box_.meets(Box{target, target}.grown(reach))) {
    return found;
  }
  const auto away = [&](std::size_t k) { return squared_norm(samples_[k].point - target); };
  for (std::size_t k = 0; k < samples_.size(); ++k) {
    const double here = away(k);
    const std::size_t i = k % columns_;
    if (here > (reach + cell_) * (reach + cell_) || (i > 0 && away(k - 1) <= here) ||
        (i + 1 < columns_ && away(k + 1) < here) || (k >= columns_ && away(k - columns_) <= here) ||
        (k + columns_ < samples_.size() && away(k + columns_) < here)) {
      continue;
    }
    const std::optional<Foot> foot = descend(target, samples_[k].uv);
    if (foot && distance(foot->point, target) < reach && depth_inside(foot->uv) >= -slack) {
      found.push_back(*foot);
    }
  }
  return found;
}

}  // namespace moldwright::surfacing::detail
