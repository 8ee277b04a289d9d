#include "moldwright/lod/detail/recognition/width.hpp"

#include <optional>
#include <vector>

namespace moldwright::lod::recognition {
namespace {

/// Fewer corners on a circle are a polygon that was meant, such as a hexagon socket.
constexpr std::size_t least_round_corners = 9;

/// The points of a round outline lie within this share of its radius, besides the noise.
constexpr double roundness = 0.005;

/// Counterclockwise, by Andrew's monotone chain.
std::vector<Vec2> hull_of(std::vector<Vec2> points) {
  std::ranges::sort(points, {}, [](Vec2 p) { return std::pair(p.x, p.y); });
  std::vector<Vec2> hull;
  for (int half = 0; half < 2; ++half) {
    const std::size_t floor = hull.size() + 2;
    for (const Vec2 point : points) {
      while (hull.size() >= floor &&
             cross(hull.back() - hull[hull.size() - 2], point - hull.back()) <= 0) {
        hull.pop_back();
      }
      hull.push_back(point);
    }
    hull.pop_back();
    std::ranges::reverse(points);
  }
  return hull;
}

/// The points are taken from their mean.
std::optional<double> diameter_if_round(std::span<const Vec2> points, double noise) {
  Vec2 along_x;
  Vec2 along_y;
  Vec2 pull;
  for (const Vec2 p : points) {
    along_x += p.x * p;
    along_y += p.y * p;
    pull += dot(p, p) / 2 * p;
  }
  const Vec2 center = Vec2{cross(pull, along_y), cross(along_x, pull)} / cross(along_x, along_y);
  const auto count = static_cast<double>(points.size());
  double mean = 0;
  double square = 0;
  double longest = 0;
  Vec2 last = points.back();
  for (const Vec2 p : points) {
    mean += norm(p - center) / count;
    square += dot(p - center, p - center) / count;
    longest = std::max(longest, norm(p - last));
    last = p;
  }
  const double allowed = roundness * mean + 1.5 * noise;
  const bool is_round = points.size() >= least_round_corners && longest < mean &&
                        square - mean * mean < allowed * allowed;
  return is_round ? std::optional(2 * mean) : std::nullopt;
}

/// By rotating calipers.
double longer_side(const std::vector<Vec2>& hull) {
  const auto at = [&](std::size_t i) { return hull[i % hull.size()]; };
  const auto advance = [&](std::size_t& i, std::size_t from, Vec2 way) {
    for (i = std::max(i, from); dot(at(i + 1) - at(i), way) > 0;) {
      ++i;
    }
    return dot(at(i), way);
  };
  std::size_t front = 0;
  std::size_t top = 0;
  std::size_t back = 0;
  double least = infinity;
  double side = 0;
  for (std::size_t i = 0; i < hull.size(); ++i) {
    const Vec2 way = (at(i + 1) - at(i)) / norm(at(i + 1) - at(i));
    const Vec2 up{-way.y, way.x};
    const double ahead = advance(front, i, way);
    const double height = advance(top, front, up) - dot(at(i), up);
    const double length = ahead + advance(back, top, -1 * way);
    if (length * height < least) {
      least = length * height;
      side = std::max(length, height);
    }
  }
  return side;
}

}  // namespace

double width_of(std::span<const Vec3> outline, Vec3 axis, double noise) {
  const Vec3 x = perpendicular(axis);
  const Vec3 y = cross(axis, x);
  Vec3 mean;
  for (const Vec3 point : outline) {
    mean += point / static_cast<double>(outline.size());
  }
  std::vector<Vec2> points;
  for (const Vec3 point : outline) {
    points.push_back({dot(point - mean, x), dot(point - mean, y)});
  }
  if (const std::optional<double> diameter = diameter_if_round(points, noise)) {
    return *diameter;
  }
  // The outermost points at each end lie about one standard deviation too far out.
  const double side = longer_side(hull_of(points));
  return std::max(side - 2 * noise, side / 2);
}

}  // namespace moldwright::lod::recognition
