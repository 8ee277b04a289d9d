#include "moldwright/grain/detail/unfold/flatten.hpp"

#include <numeric>

namespace moldwright::grain::detail {
namespace {

/// A loop that turns by less than this, radians, is taken for a hole. The small end of a cone does
/// so from a half angle of 53°.
constexpr double hole_turning = -0.8 * 2 * std::numbers::pi;
/// One that turns by more than this ends a tube, which no flat map can take in.
constexpr double tube_turning = -0.35 * 2 * std::numbers::pi;
/// A first map with this mean stretch has no minimum that would be kept.
constexpr double hopeless = 0.8;
/// Level rows may double the mean stretch, but add no more than this.
constexpr double price_of_level = 0.05;
/// They may always add this much, which is the noise of a rounded mesh.
constexpr double noise = 0.003;
/// A closed wall is kept unless a flat map has under this share of its stretch.
constexpr double wall_favor = 0.5;

Vec3 position(const Carrier& carrier, const Sheet& sheet, Index corner) {
  return carrier.position(carrier.site_at(sheet.outer(corner)));
}

/// Turns the map so that its longest simple period points along +x.
void align(FlatMap& map) {
  auto& [first, second] = map.periods;
  while (map.period_count == 2) {
    if (norm(first) < norm(second)) {
      std::swap(first, second);
      std::ranges::for_each(map.laps, [](Vec2& laps) { std::swap(laps.x, laps.y); });
    }
    const double times = std::round(dot(first, second) / dot(second, second));
    if (!(norm(first - times * second) < norm(first))) {
      break;
    }
    first = first - times * second;
    std::ranges::for_each(map.laps, [&](Vec2& laps) { laps.y += times * laps.x; });
  }
  const Vec2 turn = reversed(unit(first));
  std::ranges::for_each(map.places, [&](Vec2& place) { place = turned(place, turn); });
  map.periods = {Vec2{norm(first), 0}, turned(second, turn)};
}

/// Holes pull the mean axis of a drafted wall aside, so parallel rims that are near it overrule it.
Vec3 axis_of(const Carrier& carrier, const Sheet& sheet, const FlatMap& map, const Rims& rims) {
  const Vec3 mean = normalized(mean_upward(carrier, sheet, map));
  std::array<Vec3, 2> normals{};
  for (const Index k : {0, 1}) {
    for (const Index side : sheet.loops[rims[k]].sides) {
      normals[k] +=
          cross(position(carrier, sheet, side), position(carrier, sheet, mesh::next_corner(side)));
    }
    normals[k] = normalized(dot(normals[k], mean) * normals[k]);
  }
  const bool agree = angle_between(normals[0], normals[1]) < radians(0.01) &&
                     dot(normals[0], mean) > std::cos(radians(1));
  return agree ? normals[0] : mean;
}

std::vector<Vec2> level_rows(const Carrier& carrier, const Sheet& sheet, Vec3 axis) {
  std::vector<Vec2> rows(sheet.triangles.size());
  for (Index corner = 0; corner < sheet.side_count(); ++corner) {
    const Vec3 way = position(carrier, sheet, corner) - position(carrier, sheet, corner / 3 * 3);
    rows[corner / 3] += dot(way, axis) * turned(sheet.gradient(corner), {0, -1});
  }
  std::ranges::transform(rows, rows.begin(), unit);
  return rows;
}

std::optional<Flattened> flatten_as(const Carrier& carrier, const Sheet& sheet,
                                    const Springs& springs, const Rims& rims,
                                    const Progress& progress) {
  const Frames frames(sheet, springs, rims);
  FlatMap map = frames.integrate(frames.smoothest());
  align(map);
  const double mean = distortion_of(sheet, map).mean;
  if (!(mean < hopeless)) {
    return std::nullopt;
  }
  if (rims.size() == 2) {
    FlatMap level =
        frames.integrate(level_rows(carrier, sheet, axis_of(carrier, sheet, map, rims)));
    align(level);
    if (distortion_of(sheet, level).mean < mean + std::min(mean + noise, price_of_level)) {
      lessen_stretch(sheet, springs, true, level, progress);
      if (const Distortion found = distortion_of(sheet, level); !found.flips) {
        return Flattened{std::move(level), rims, found.high};
      }
    }
  }
  lessen_stretch(sheet, springs, false, map, progress);
  const Distortion found = distortion_of(sheet, map);
  return found.flips ? std::nullopt : std::optional(Flattened{std::move(map), rims, found.high});
}

}  // namespace

std::vector<Rims> ways_to_lie(const Sheet& sheet) {
  Rims loops(sheet.loops.size());
  std::iota(loops.begin(), loops.end(), 0);
  const auto is_rim = [&](Index loop) { return sheet.loops[loop].turning > hole_turning; };
  const auto ends_tube = [&](Index loop) { return sheet.loops[loop].turning > tube_turning; };
  const auto rims = std::ranges::count_if(loops, is_rim);
  if (sheet.handles == 1 && rims == 0) {
    return {Rims{}};
  }
  if (sheet.handles > 0 || loops.empty() || std::ranges::count_if(loops, ends_tube) > 2) {
    return {};
  }
  std::ranges::stable_sort(loops, std::greater(), [&](Index loop) {
    return std::pair(is_rim(loop), sheet.loops[loop].length);
  });
  if (loops.size() == 1) {
    return {loops};
  }
  const Rims flat{loops[0]};
  const Rims wall{loops[0], loops[1]};
  // A wall that curls in at a fillet ends in what looks like a hole.
  return rims != 2 && sheet.loops[loops[0]].turning > -hole_turning ? std::vector{flat, wall}
                                                                    : std::vector{wall, flat};
}

std::optional<Flattened> flatten(const Carrier& carrier, const Sheet& sheet,
                                 const std::vector<Rims>& ways, const Progress& progress) {
  if (ways.empty()) {
    return std::nullopt;
  }
  const Springs springs(sheet.first_corners.size(), springs_of(sheet));
  const auto cost = [](const Flattened& flat) {
    return flat.stretch * (flat.map.period_count > 0 ? wall_favor : 1);
  };
  std::optional<Flattened> best;
  for (const Rims& rims : ways) {
    if (best && cost(*best) < slight_stretch) {
      break;
    }
    auto found = flatten_as(carrier, sheet, springs, rims, progress);
    if (found && (!best || cost(*found) < cost(*best))) {
      best = std::move(found);
    }
  }
  return best;
}

Vec3 in_space(const Carrier& carrier, const Sheet& sheet, Index triangle, Vec2 vector) {
  const auto points = carrier.mesh().corners(sheet.triangles[triangle]);
  return dot(vector, sheet.gradient(3 * triangle + 1)) * (points[1] - points[0]) +
         dot(vector, sheet.gradient(3 * triangle + 2)) * (points[2] - points[0]);
}

Vec3 mean_upward(const Carrier& carrier, const Sheet& sheet, const FlatMap& map) {
  Vec3 sum;
  for (Index triangle = 0; triangle < sheet.triangles.size(); ++triangle) {
    const auto corners = map.corners(sheet, triangle);
    const Vec2 rising = (corners[1].y - corners[0].y) * sheet.gradient(3 * triangle + 1) +
                        (corners[2].y - corners[0].y) * sheet.gradient(3 * triangle + 2);
    sum += sheet.area_of(triangle) * in_space(carrier, sheet, triangle, rising);
  }
  return sum / sheet.area;
}

}  // namespace moldwright::grain::detail
