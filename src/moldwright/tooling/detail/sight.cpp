#include "moldwright/tooling/detail/sight.hpp"

#include <algorithm>

namespace moldwright::tooling::detail {
namespace {

/// Rays start this far from the surface, mm. It is over the rounding of an STL of a meter.
constexpr double hair = 1e-4;
/// With this many directions, a shift reads at most 2% too high on a straight wall.
constexpr int ways = 16;
/// Each ring of rays is this many times as wide as the next.
constexpr double ring_ratio = 8;

}  // namespace

Sight::Sight(const mesh::Mesh& mesh) : queries_(mesh), size_(mesh::bounds(mesh).diagonal()) {}

template <class Test>
bool Sight::any_near(Vec3 point, double shift, const Test& test) const {
  bool found = test(point);
  // The whole shift alone would jump over a slot that is narrower.
  for (double radius = std::max(shift, hair); radius >= hair && !found; radius /= ring_ratio) {
    for (int i = 0; i < ways && !found; ++i) {
      // Steps of seven go around quickly, and reach every direction.
      const double angle = radians(360.0 * 7 * i / ways);
      found = test(point + radius * Vec3{std::cos(angle), std::sin(angle), 0});
    }
  }
  return found;
}

bool Sight::is_free(Vec3 point, Half half, double shift, Start start) const {
  const Vec3 way{0, 0, half == Half::cavity ? 1.0 : -1.0};
  return any_near(point, shift, [&](Vec3 at) {
    if (start == Start::on_surface) {
      return !queries_.cast(at + hair * way, way);
    }
    return !queries_.cast(at, way) && (at == point || !queries_.cast(point, at - point, 1));
  });
}

bool Sight::is_covered(Vec3 point, double shift) const {
  constexpr Vec3 up{0, 0, 1};
  return any_near(point, shift,
                  [&](Vec3 at) { return queries_.cast(at - hair * up, up).has_value(); });
}

double Sight::undercut(Vec3 point, double known, Start start) const {
  if (is_free(point, Half::cavity, known, start)) {
    return 0;
  }
  double low = std::max(known, hair);
  double high = 2 * low;
  for (; high < size_ && !is_free(point, Half::cavity, high, start); high *= 2) {
    low = high;
  }
  constexpr int halvings = 8;
  for (int i = 0; i < halvings; ++i) {
    const double middle = (low + high) / 2;
    (is_free(point, Half::cavity, middle, start) ? high : low) = middle;
  }
  return high;
}

std::vector<Vec3> points_under(const std::array<Vec3, 3>& corners) {
  // Off the side itself, where another triangle may meet this one at a sharp angle.
  constexpr double inward = 0.02;
  const auto [a, b, c] = corners;
  const Vec3 area = mesh::area_vector(corners);
  const double longest = std::max({distance(a, b), distance(b, c), distance(c, a)});
  // The normal of a sliver is only rounding.
  if (2 * norm(area) <= hair * longest) {
    return {};
  }
  const Vec3 center = mesh::centroid(corners);
  std::vector<Vec3> points{center, (a + b) / 2, (b + c) / 2, (c + a) / 2};
  for (Vec3& point : points) {
    point = lerp(point, center, inward) + hair * normalized(area);
  }
  return points;
}

}  // namespace moldwright::tooling::detail
