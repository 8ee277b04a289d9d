#pragma once

#include <algorithm>
#include <cmath>
#include <limits>
#include <numbers>

namespace moldwright {

inline constexpr double infinity = std::numeric_limits<double>::infinity();

constexpr double radians(double angle) {
  return angle * std::numbers::pi / 180;
}
constexpr double degrees(double angle) {
  return angle * 180 / std::numbers::pi;
}

struct Vec2 {
  double x = 0;
  double y = 0;

  friend bool operator==(const Vec2&, const Vec2&) = default;
};

constexpr Vec2 operator+(Vec2 a, Vec2 b) {
  return {a.x + b.x, a.y + b.y};
}
constexpr Vec2 operator-(Vec2 a, Vec2 b) {
  return {a.x - b.x, a.y - b.y};
}
constexpr Vec2 operator*(double s, Vec2 a) {
  return {s * a.x, s * a.y};
}
constexpr Vec2 operator/(Vec2 a, double s) {
  return {a.x / s, a.y / s};
}
constexpr Vec2& operator+=(Vec2& a, Vec2 b) {
  return a = a + b;
}
constexpr double dot(Vec2 a, Vec2 b) {
  return a.x * b.x + a.y * b.y;
}
constexpr double cross(Vec2 a, Vec2 b) {
  return a.x * b.y - a.y * b.x;
}
/// The unit vector at `angle` radians from +x toward +y.
inline Vec2 unit_at_angle(double angle) {
  return {std::cos(angle), std::sin(angle)};
}
inline double norm(Vec2 a) {
  return std::sqrt(dot(a, a));
}

struct Vec3 {
  double x = 0;
  double y = 0;
  double z = 0;

  constexpr double operator[](int axis) const { return axis == 0 ? x : (axis == 1 ? y : z); }
  friend bool operator==(const Vec3&, const Vec3&) = default;
};

constexpr Vec3 operator+(Vec3 a, Vec3 b) {
  return {a.x + b.x, a.y + b.y, a.z + b.z};
}
constexpr Vec3 operator-(Vec3 a, Vec3 b) {
  return {a.x - b.x, a.y - b.y, a.z - b.z};
}
constexpr Vec3 operator-(Vec3 a) {
  return {-a.x, -a.y, -a.z};
}
constexpr Vec3 operator*(double s, Vec3 a) {
  return {s * a.x, s * a.y, s * a.z};
}
constexpr Vec3 operator/(Vec3 a, double s) {
  return {a.x / s, a.y / s, a.z / s};
}
constexpr Vec3& operator+=(Vec3& a, Vec3 b) {
  return a = a + b;
}
constexpr Vec3& operator-=(Vec3& a, Vec3 b) {
  return a = a - b;
}
constexpr double dot(Vec3 a, Vec3 b) {
  return a.x * b.x + a.y * b.y + a.z * b.z;
}
constexpr Vec3 cross(Vec3 a, Vec3 b) {
  return {a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x};
}
constexpr Vec3 lerp(Vec3 a, Vec3 b, double t) {
  return a + t * (b - a);
}
constexpr double squared_norm(Vec3 a) {
  return dot(a, a);
}
inline double norm(Vec3 a) {
  return std::sqrt(dot(a, a));
}
inline double distance(Vec3 a, Vec3 b) {
  return norm(a - b);
}
inline bool is_finite(Vec3 a) {
  return std::isfinite(a.x) && std::isfinite(a.y) && std::isfinite(a.z);
}

/// The zero vector stays zero.
inline Vec3 normalized(Vec3 a) {
  const double length = norm(a);
  return length > 0 ? a / length : Vec3{};
}

/// Radians, from 0 to pi.
inline double angle_between(Vec3 a, Vec3 b) {
  return std::atan2(norm(cross(a, b)), dot(a, b));
}

/// A unit vector at right angles to `a`.
inline Vec3 perpendicular(Vec3 a) {
  return normalized(std::abs(a.x) > std::abs(a.z) ? Vec3{-a.y, a.x, 0} : Vec3{0, -a.z, a.y});
}

/// Turns `v` by the shortest rotation that takes the unit vector `from` to the unit vector `to`.
inline Vec3 rotated(Vec3 v, Vec3 from, Vec3 to) {
  const double cosine = dot(from, to);
  if (cosine < -1 + 1e-12) {
    const Vec3 axis = std::abs(from.x) < 1e-12 ? Vec3{1, 0, 0} : perpendicular(from);
    return 2 * dot(v, axis) * axis - v;
  }
  const Vec3 axis = cross(from, to);
  return cosine * v + cross(axis, v) + (dot(axis, v) / (1 + cosine)) * axis;
}

/// An axis-aligned box. It starts empty.
struct Box {
  Vec3 low{infinity, infinity, infinity};
  Vec3 high{-infinity, -infinity, -infinity};

  void add(const Box& b) {
    low = {std::min(low.x, b.low.x), std::min(low.y, b.low.y), std::min(low.z, b.low.z)};
    high = {std::max(high.x, b.high.x), std::max(high.y, b.high.y), std::max(high.z, b.high.z)};
  }
  void add(Vec3 p) { add(Box{p, p}); }
  bool empty() const { return low.x > high.x; }
  Vec3 size() const { return high - low; }
  Vec3 center() const { return 0.5 * (low + high); }
  double diagonal() const { return empty() ? 0 : norm(size()); }
  Box grown(double by) const { return {low - Vec3{by, by, by}, high + Vec3{by, by, by}}; }
  bool meets(const Box& b) const {
    return low.x <= b.high.x && b.low.x <= high.x && low.y <= b.high.y && b.low.y <= high.y &&
           low.z <= b.high.z && b.low.z <= high.z;
  }
};

}  // namespace moldwright
