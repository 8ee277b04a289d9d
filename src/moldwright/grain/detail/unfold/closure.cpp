#include "moldwright/grain/detail/unfold/closure.hpp"

#include "moldwright/grain/detail/unfold/flatten.hpp"

namespace moldwright::grain::detail {
namespace {

template <class Change>
void transform(FlatMap& map, const Change& change) {
  std::ranges::transform(map.places, map.places.begin(), change);
  std::ranges::transform(map.periods, map.periods.begin(), change);
}

/// The point of a wall that is seen first from the front, or from +x if its axis points forward.
Anchor front_of(const Carrier& carrier, const Sheet& sheet, Vec3 axis) {
  Box box;
  for (Index corner = 0; corner < sheet.side_count(); ++corner) {
    box.add(carrier.position(carrier.site_at(sheet.outer(corner))));
  }
  const Vec3 outward = axis.y * axis.y > 0.5 ? Vec3{1, 0, 0} : Vec3{0, -1, 0};
  return nearest_in(carrier, sheet.triangles,
                    box.center() + std::abs(dot(box.size(), outward)) / 2 * outward);
}

Closure describe(const Carrier& carrier, const Anchor& anchor, Vec2 period, Vec2 whole,
                 Vec2 image) {
  // A period runs either way around, so the one to the right stands for both.
  const double sign = whole.x < 0 || (whole.x == 0 && whole.y < 0) ? -1 : 1;
  return {.face = carrier.mesh().faces[anchor.triangle],
          .length = norm(period),
          .across = static_cast<int>(std::lround(sign * whole.x / image.x)),
          .up = static_cast<int>(std::lround(sign * whole.y / image.y)),
          .scale = norm(period) / norm(whole),
          .turn = std::abs(degrees(std::atan2(cross(period, whole), dot(period, whole))))};
}

}  // namespace

std::vector<Closure> close_around(const Ground& ground, const Sheet& sheet,
                                  const std::optional<Anchor>& origin, FlatMap& map) {
  const Carrier& carrier = ground.carrier;
  const Vec3 axis = normalized(mean_upward(carrier, sheet, map));
  const bool holds_origin = origin && std::ranges::binary_search(sheet.triangles, origin->triangle);
  const Anchor anchor = holds_origin ? *origin : front_of(carrier, sheet, axis);
  const auto own = static_cast<Index>(std::ranges::lower_bound(sheet.triangles, anchor.triangle) -
                                      sheet.triangles.begin());
  Vec2 middle = mix(map.corners(sheet, own), anchor.weights);
  if (!holds_origin && map.period_count == 1) {
    const auto [low, high] = std::ranges::minmax(map.places, {}, &Vec2::y);
    middle.y = (low.y + high.y) / 2;
  }
  std::ranges::for_each(map.places, [&](Vec2& place) { place = place - middle; });

  // The image's top is toward +z, or +y or +x on a wall that lies on its side.
  const Vec2 upright{dot(axis, {0.01, 0.1, 1}) < 0 ? -1.0 : 1.0, 0};
  const Vec2 rows =
      direction_in(ground, anchor.triangle, map.corners(sheet, own)).value_or(upright);
  transform(map, [&](Vec2 v) { return turned(v, reversed(rows)); });

  const Vec2 image = ground.texture.repeating.size();
  std::array<Vec2, 2> from = map.periods;
  std::array<Vec2, 2> to{};
  std::vector<Closure> closures;
  for (int k = 0; k < map.period_count; ++k) {
    to[k] = {image.x * std::round(from[k].x / image.x), image.y * std::round(from[k].y / image.y)};
    closures.push_back(describe(carrier, anchor, from[k], to[k], image));
  }
  if (map.period_count == 1) {
    from[1] = turned(from[0], {0, 1});
    to[1] = turned(to[0], {0, 1});
  }
  const double area = cross(from[0], from[1]);
  if (!(cross(to[0], to[1]) / area > 0)) {
    return {};
  }
  transform(map, [&](Vec2 v) {
    return cross(v, from[1]) / area * to[0] + cross(from[0], v) / area * to[1];
  });
  return closures;
}

}  // namespace moldwright::grain::detail
