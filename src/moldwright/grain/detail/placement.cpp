#include "moldwright/grain/detail/placement.hpp"

#include <map>

#include "moldwright/core/place.hpp"
#include "moldwright/grain/detail/random.hpp"
#include "moldwright/mesh/queries.hpp"

namespace moldwright::grain::detail {
namespace {

/// A point of the chart, and where a neighbor has it in the texture.
struct Match {
  Vec2 own;
  Vec2 wanted;
};

struct Motion {
  Vec2 turn;
  Vec2 shift;

  double error(const Match& match) const {
    return norm(turned(match.own, turn) + shift - match.wanted);
  }
};

/// The rigid motion of least squared error.
Motion fitted(std::span<const Match> matches) {
  Match mean;
  for (const Match& match : matches) {
    mean.own += match.own / static_cast<double>(matches.size());
    mean.wanted += match.wanted / static_cast<double>(matches.size());
  }
  Vec2 turn;
  for (const Match& match : matches) {
    turn += turned(match.wanted - mean.wanted, reversed(match.own - mean.own));
  }
  return {unit(turn), mean.wanted - turned(mean.own, unit(turn))};
}

/// The ends of each side along which the chart meets grain across a sharp edge, in pairs.
/// Those of earlier patches come first.
std::vector<Match> matches_over_edges(const Carrier& carrier, const Atlas& atlas,
                                      const Chart& chart) {
  std::map<Index, std::vector<Match>> by_patch;
  for (const Chart::Cell& cell : chart.cells) {
    for (Index k = 0; k < 3; ++k) {
      const Index side = 3 * cell.triangle + k;
      const Index twin = carrier.topology().twin(side);
      if (carrier.is_cut(side) && twin != no_index && atlas.layers[twin / 3].size() == 1) {
        const Layer& layer = atlas.layers[twin / 3][0];
        const Vec2 offset = atlas.patches[layer.patch].offset;
        const auto corners = chart.corners(cell);
        auto& matches = by_patch[layer.patch];
        matches.push_back({corners[k], layer.corners[(twin + 1) % 3] + offset});
        matches.push_back({corners[(k + 1) % 3], layer.corners[twin % 3] + offset});
      }
    }
  }
  std::vector<Match> all;
  for (const auto& [patch, matches] : by_patch) {
    all.insert(all.end(), matches.begin(), matches.end());
  }
  return all;
}

/// The way that a vector, laid into a triangle, runs in a chart.
Vec2 in_chart(const Carrier& carrier, Index triangle, const std::array<Vec2, 3>& corners,
              Vec3 vector) {
  const auto points = carrier.mesh().corners(triangle);
  const Vec3 normal = mesh::area_vector(points);
  return unit(dot(cross(normal, points[0] - points[2]), vector) * (corners[1] - corners[0]) +
              dot(cross(normal, points[1] - points[0]), vector) * (corners[2] - corners[0]));
}

bool stands_upright(Vec3 direction, Vec3 normal) {
  constexpr double least_lean = 5;
  return norm(cross(direction, normalized(normal))) < std::sin(radians(least_lean));
}

Box bounds(const Chart& chart) {
  Box box;
  for (const Chart::Point& point : chart.points) {
    box.add(Vec3{point.at.x, point.at.y, 0});
  }
  return box;
}

void turn_upright(const Ground& ground, Chart& chart) {
  // The seed speaks for the chart; a floor is anything within 45° of level.
  const Site& site = ground.carrier.sites()[chart.points[0].site];
  const Vec3 normal = site.normal;
  Vec3 rightward = normal.z * normal.z > 0.5 ? Vec3{1, 0, 0} : cross({0, 0, 1}, normal);
  if (const auto& given = ground.options.direction; given && !stands_upright(*given, normal)) {
    rightward = *given;
  }
  chart.move(reversed(turned(unit(site.flatten(rightward)), chart.points[0].x_axis)), {});
}

/// Carries on the texture from across a sharp edge, if a long enough stretch of edge allows.
void continue_over_edge(const Carrier& carrier, const Atlas& atlas, Chart& chart) {
  constexpr std::size_t trials = 32;
  // A circular edge agrees for a side or two whichever way the chart is turned.
  constexpr std::size_t least_sides = 4;
  const double tolerance = 0.02 * carrier.spacing();
  const auto matches = matches_over_edges(carrier, atlas, chart);
  std::vector<Match> best;
  for (std::size_t i = 0; i < matches.size(); i += 2 * (matches.size() / (2 * trials) + 1)) {
    const Motion motion = fitted(std::span(matches).subspan(i, 2));
    std::vector<Match> agreeing;
    std::ranges::copy_if(matches, std::back_inserter(agreeing),
                         [&](const Match& match) { return motion.error(match) < tolerance; });
    // Between edges of about one length, the earlier patch is on the larger face.
    if (4 * agreeing.size() > 5 * best.size()) {
      best = std::move(agreeing);
    }
  }
  if (best.size() >= 2 * least_sides) {
    const Motion motion = fitted(best);
    chart.move(motion.turn, motion.shift);
  }
}

}  // namespace

std::optional<Anchor> find_origin(const Ground& ground) {
  const Carrier& carrier = ground.carrier;
  if (!ground.options.origin) {
    const auto& direction = ground.options.direction;
    if (direction && std::ranges::all_of(triangles_of(ground), [&](Index triangle) {
          return stands_upright(*direction, mesh::area_vector(carrier.mesh().corners(triangle)));
        })) {
      throw InputError("--direction points out of every chosen face; give one along the faces");
    }
    return std::nullopt;
  }
  const Anchor anchor = nearest_in(carrier, triangles_of(ground), *ground.options.origin);
  const auto points = carrier.mesh().corners(anchor.triangle);
  if (ground.options.direction &&
      stands_upright(*ground.options.direction, mesh::area_vector(points))) {
    throw InputError(fmt::format(
        "--direction points out of face {} at {}, the place of --origin; give one along the face",
        carrier.mesh().faces[anchor.triangle] + 1, place(mesh::mix(points, anchor.weights))));
  }
  return anchor;
}

Anchor nearest_in(const Carrier& carrier, std::span<const Index> triangles, Vec3 point) {
  Anchor best{triangles[0], {1, 0, 0}};
  double least = infinity;
  for (const Index triangle : triangles) {
    const auto points = carrier.mesh().corners(triangle);
    const Vec3 weights = mesh::nearest_weights(points, point);
    const Vec3 found = mesh::cubic_point(carrier.surface().nodes[triangle], weights.y, weights.z);
    if (const double gap = distance(found, point); gap < least) {
      least = gap;
      best = {triangle, weights};
    }
  }
  return best;
}

std::optional<Vec2> direction_in(const Ground& ground, Index triangle,
                                 const std::array<Vec2, 3>& corners) {
  const auto& direction = ground.options.direction;
  if (!direction ||
      stands_upright(*direction, mesh::area_vector(ground.carrier.mesh().corners(triangle)))) {
    return std::nullopt;
  }
  return in_chart(ground.carrier, triangle, corners, *direction);
}

Vec2 seeded_shift(const Ground& ground, const Atlas& atlas) {
  if (ground.options.seed == default_seed) {
    return {};
  }
  const Vec2 share = random_point(ground.options.seed, atlas.patches.size());
  const Vec2 period = ground.texture.repeating.size();
  return {share.x * period.x, share.y * period.y};
}

Patch place_alone(const Ground& ground, const Atlas& atlas, const std::optional<Anchor>& origin,
                  Chart& chart) {
  turn_upright(ground, chart);
  const auto cell =
      std::ranges::find(chart.cells, origin ? origin->triangle : no_index, &Chart::Cell::triangle);
  const bool holds_origin = origin && cell != chart.cells.end();
  const bool is_moved = !holds_origin && ground.options.seed != default_seed;
  if (holds_origin) {
    const Vec2 rows =
        direction_in(ground, cell->triangle, chart.corners(*cell)).value_or(Vec2{1, 0});
    chart.move(reversed(rows), {});
    chart.move({1, 0}, -1 * mix(chart.corners(*cell), origin->weights));
  } else {
    const Vec3 center = bounds(chart).center();
    chart.move({1, 0}, {-center.x, -center.y});
  }
  if (is_moved) {
    chart.move({1, 0}, seeded_shift(ground, atlas));
  } else if (ground.texture.single && std::ranges::all_of(chart.points, &Chart::Point::inner)) {
    constexpr double slack = 1.001;
    const Vec2 half = slack / 2 * ground.texture.single->size();
    const Box box = bounds(chart);
    if (std::max(-box.low.x, box.high.x) <= half.x && std::max(-box.low.y, box.high.y) <= half.y) {
      return {{}, true, {}, {}};
    }
  }
  if (!holds_origin) {
    continue_over_edge(ground.carrier, atlas, chart);
  }
  return {};
}

void lay_alone(const Carrier& carrier, Patch patch, const Chart& chart, Atlas& atlas) {
  for (const Chart::Cell& cell : chart.cells) {
    const auto corners = chart.corners(cell);
    atlas.layers[cell.triangle] = {Layer{static_cast<Index>(atlas.patches.size()),
                                         corners,
                                         {1, 1, 1},
                                         {1, 1, 1},
                                         stretch(carrier, cell.triangle, corners)}};
  }
  atlas.patches.push_back(std::move(patch));
}

void lead_by_middle(const Carrier& carrier, Chart& chart) {
  const auto area = [&](const Chart::Cell& cell) {
    const auto [a, b, c] = chart.corners(cell);
    return std::abs(cross(b - a, c - a));
  };
  const auto middle = [&](const Chart::Cell& cell) {
    return mix(chart.corners(cell), Vec3{1, 1, 1} / 3);
  };
  Vec2 sum;
  double total = 0;
  for (const Chart::Cell& cell : chart.cells) {
    sum += area(cell) * middle(cell);
    total += area(cell);
  }
  const Chart::Cell cell = std::ranges::min(
      chart.cells, {}, [&](const Chart::Cell& other) { return norm(middle(other) - sum / total); });
  const Index leader = cell.points[0];
  const Vec3 x_axis = carrier.sites()[chart.points[leader].site].x_axis;
  chart.points[leader].x_axis = in_chart(carrier, cell.triangle, chart.corners(cell), x_axis);
  std::swap(chart.points[0], chart.points[leader]);
  for (Chart::Cell& other : chart.cells) {
    for (Index& point : other.points) {
      point = point == leader ? 0 : (point == 0 ? leader : point);
    }
  }
}

std::vector<Index> triangles_of(const Ground& ground) {
  std::vector<Index> triangles;
  for (Index triangle = 0; triangle < ground.carrier.triangle_count(); ++triangle) {
    if (ground.carrier.coat(triangle) == ground.coat) {
      triangles.push_back(triangle);
    }
  }
  return triangles;
}

bool continue_overlapped(const Atlas& atlas, Chart& chart) {
  std::map<Index, std::vector<Match>> by_patch;
  for (const Chart::Cell& cell : chart.cells) {
    if (atlas.layers[cell.triangle].empty()) {
      continue;
    }
    const Layer& layer = atlas.layers[cell.triangle].back();
    for (int k = 0; k < 3; ++k) {
      by_patch[layer.patch].push_back(
          {chart.corners(cell)[k], layer.corners[k] + atlas.patches[layer.patch].offset});
    }
  }
  if (by_patch.empty()) {
    return false;
  }
  auto& matches = std::ranges::max_element(by_patch, {}, [](const auto& entry) {
                    return entry.second.size();
                  })->second;
  // Around a closed wall the chart meets one patch at both of its ends, and can follow only one.
  const Motion rough = fitted(std::span(matches).subspan(matches.size() / 6 * 3, 3));
  const Vec2 anchor = matches[matches.size() / 6 * 3].own;
  std::erase_if(matches, [&](const Match& match) {
    return rough.error(match) > 0.5 * norm(match.own - anchor) && match.own != anchor;
  });
  const Motion motion = fitted(matches);
  chart.move(motion.turn, motion.shift);
  return true;
}

}  // namespace moldwright::grain::detail
