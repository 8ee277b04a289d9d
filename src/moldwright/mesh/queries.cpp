#include "moldwright/mesh/queries.hpp"

#include <algorithm>

namespace moldwright::mesh {
namespace {

/// Triangles count as larger by this share, so that no ray slips between two of them.
constexpr double edge_overlap = 1e-9;

double squared_distance(const Box& box, Vec3 p) {
  return squared_norm({std::max({box.low.x - p.x, 0.0, p.x - box.high.x}),
                       std::max({box.low.y - p.y, 0.0, p.y - box.high.y}),
                       std::max({box.low.z - p.z, 0.0, p.z - box.high.z})});
}

/// How far along the ray it enters the box; infinity if it never does.
double entry(const Box& box, Vec3 origin, Vec3 inverse_direction) {
  double enter = 0;
  double leave = infinity;
  for (int axis = 0; axis < 3; ++axis) {
    const double low = box.low[axis] - origin[axis];
    const double high = box.high[axis] - origin[axis];
    const double inverse = inverse_direction[axis];
    if (std::isinf(inverse)) {
      if (low > 0 || high < 0) {
        return infinity;
      }
      continue;
    }
    enter = std::max(enter, std::min(low * inverse, high * inverse));
    leave = std::min(leave, std::max(low * inverse, high * inverse));
  }
  return enter <= leave * (1 + edge_overlap) ? enter : infinity;
}

}  // namespace

Vec3 nearest_weights(const std::array<Vec3, 3>& corners, Vec3 point) {
  const Vec3 first = corners[1] - corners[0];
  const Vec3 second = corners[2] - corners[0];
  const Vec3 offset = point - corners[0];
  const Vec3 normal = cross(first, second);
  if (const double scale = squared_norm(normal); scale > 0) {
    const double u = dot(cross(offset, second), normal) / scale;
    const double v = dot(cross(first, offset), normal) / scale;
    if (u >= 0 && v >= 0 && u + v <= 1) {
      return {1 - u - v, u, v};
    }
  }
  std::array<double, 3> best{1, 0, 0};
  double least = infinity;
  for (int k = 0; k < 3; ++k) {
    const Vec3 side = corners[(k + 1) % 3] - corners[k];
    const double length = squared_norm(side);
    const double t = length > 0 ? std::clamp(dot(point - corners[k], side) / length, 0.0, 1.0) : 0;
    if (const double gap = squared_norm(corners[k] + t * side - point); gap < least) {
      least = gap;
      best = {};
      best[k] = 1 - t;
      best[(k + 1) % 3] = t;
    }
  }
  return {best[0], best[1], best[2]};
}

Hit Queries::nearest(Vec3 point) const {
  Hit hit;
  double least = infinity;
  const auto visit = [&](Index triangle) {
    const auto corners = mesh_->corners(triangle);
    const Vec3 weights = nearest_weights(corners, point);
    const Vec3 foot = mix(corners, weights);
    if (const double gap = squared_norm(foot - point); gap < least) {
      least = gap;
      hit = {triangle, foot, weights, 0};
    }
  };
  tree_.search([&](const Box& box) { return squared_distance(box, point); }, least, visit);
  hit.distance = std::sqrt(least);
  return hit;
}

std::optional<Hit> Queries::cast(Vec3 origin, Vec3 direction, double reach, Facing facing) const {
  std::optional<Hit> hit;
  const auto visit = [&](Index triangle) {
    const auto corners = mesh_->corners(triangle);
    const Vec3 first = corners[1] - corners[0];
    const Vec3 second = corners[2] - corners[0];
    const Vec3 across = cross(direction, second);
    const double toward = dot(first, across);
    if (toward == 0 || facing == (toward > 0 ? Facing::away_from_ray : Facing::toward_ray)) {
      return;
    }
    const Vec3 offset = origin - corners[0];
    const Vec3 along = cross(offset, first);
    const double u = dot(offset, across) / toward;
    const double v = dot(direction, along) / toward;
    const double t = dot(second, along) / toward;
    if (std::min({u, v, 1 - u - v}) >= -edge_overlap && t >= 0 && t < reach) {
      reach = t;
      hit = Hit{triangle, origin + t * direction, {1 - u - v, u, v}, t};
    }
  };
  const Vec3 inverse{1 / direction.x, 1 / direction.y, 1 / direction.z};
  tree_.search([&](const Box& box) { return entry(box, origin, inverse); }, reach, visit);
  return hit;
}

}  // namespace moldwright::mesh
