#include "moldwright/lod/detail/recognition/chart.hpp"

namespace moldwright::lod::recognition {
namespace {

using Form = Surface::Form;

/// An opening in a sphere reaches at most this far from its middle: the cosine of 70 degrees.
constexpr double widest_on_sphere = 0.34;

/// A cone that flares by a smaller sine unrolls as a cylinder, as its apex is lost in rounding.
constexpr double least_flare = 1e-6;

bool has_axis(const Surface& surface) {
  return surface.form == Form::cylinder || surface.form == Form::cone;
}

Vec3 middle_of(std::span<const Vec3> outline) {
  Vec3 sum;
  double length = 0;
  for (std::size_t i = 0; i < outline.size(); ++i) {
    const Vec3 next = outline[(i + 1) % outline.size()];
    sum += distance(outline[i], next) * lerp(outline[i], next, 0.5);
    length += distance(outline[i], next);
  }
  return sum / length;
}

}  // namespace

double area_of(std::span<const Vec2> polygon) {
  double sum = 0;
  for (std::size_t i = 2; i < polygon.size(); ++i) {
    sum += cross(polygon[i - 1] - polygon[0], polygon[i] - polygon[0]);
  }
  return sum / 2;
}

Chart::Chart(const Surface& surface, std::span<const Vec3> outline) : surface_(surface) {
  const Vec3 middle = middle_of(outline);
  const Vec3 normal = surface.form == Form::patch ? surface.axis : surface.normal(middle);
  center_ = middle - surface.height(middle) * normal;
  x_ = perpendicular(normal);
  if (has_axis(surface)) {
    const Vec3 d = center_ - surface.origin;
    const Vec3 radial = d - dot(d, surface.axis) * surface.axis;
    reach_ = norm(radial);
    out_ = normalized(radial);
    x_ = surface.sign * cross(surface.axis, out_);
  } else if (surface.form == Form::sphere) {
    reach_ = surface.radius;
    out_ = surface.sign * normal;
  }
  y_ = cross(normal, x_);
  for (const Vec3 point : outline) {
    outline_.push_back(flat(point));
  }
  if (!encloses_disk(outline)) {
    outline_.clear();
  }
}

bool Chart::encloses_disk(std::span<const Vec3> outline) const {
  const auto turn = [&](Vec3 p) {
    return std::atan2(dot(p - surface_.origin, x_), dot(p - surface_.origin, out_));
  };
  Vec3 last = outline.back();
  for (const Vec3 point : outline) {
    if (has_axis(surface_) && std::abs(turn(point) - turn(last)) > std::numbers::pi / 2) {
      return false;
    }
    if (surface_.form == Form::sphere &&
        dot(point - surface_.origin, out_) < widest_on_sphere * reach_) {
      return false;
    }
    last = point;
  }
  const double area = area_of(outline_);
  return area > 0 && area < infinity;
}

Vec2 Chart::flat(Vec3 p) const {
  const Vec3 d = p - surface_.origin;
  if (surface_.form == Form::sphere) {
    const Vec3 way = normalized(d);
    return 2 * reach_ / (1 + dot(way, out_)) * Vec2{dot(way, x_), dot(way, y_)};
  }
  if (!has_axis(surface_)) {
    return {dot(p - center_, x_), dot(p - center_, y_)};
  }
  const auto [cosine, sine] = surface_.flare;
  const double turn = std::atan2(dot(d, x_), dot(d, out_));
  const double slant =
      dot(p - center_, surface_.axis) * cosine + (norm(cross(d, surface_.axis)) - reach_) * sine;
  if (std::abs(sine) < least_flare) {
    return {reach_ * turn, slant * cosine};
  }
  const double apex = reach_ / sine;
  return {(apex + slant) * std::sin(turn * sine), (apex + slant) * std::cos(turn * sine) - apex};
}

Vec3 Chart::lifted(Vec2 p) const {
  if (surface_.form == Form::sphere) {
    const Vec2 q = p / (2 * reach_);
    const Vec3 way = 2 * q.x * x_ + 2 * q.y * y_ + (1 - dot(q, q)) * out_;
    return surface_.origin + reach_ / (1 + dot(q, q)) * way;
  }
  if (!has_axis(surface_)) {
    const Vec3 point = center_ + p.x * x_ + p.y * y_;
    return point - surface_.height(point) * surface_.axis;
  }
  const auto [cosine, sine] = surface_.flare;
  double turn = p.x / reach_;
  double slant = p.y * cosine;
  if (std::abs(sine) >= least_flare) {
    const double apex = reach_ / sine;
    const Vec2 from_apex = Vec2{p.x, p.y + apex} / apex;
    turn = std::atan2(from_apex.x, from_apex.y) / sine;
    slant = (norm(from_apex) - 1) * apex;
  }
  return center_ - reach_ * out_ + slant * cosine * surface_.axis +
         (reach_ + slant * sine) * (std::cos(turn) * out_ + std::sin(turn) * x_);
}

}  // namespace moldwright::lod::recognition
