#include "moldwright/grain/detail/chart.hpp"

#include <algorithm>
#include <queue>
#include <unordered_set>
#include <utility>

namespace moldwright::grain::detail {
namespace {

/// What a chart accepts at its seed, where the alternative is a shred of texture.
constexpr double seed_strain = 0.5;
/// Links shorter than this share of the spacing count as this long: an error on them is small
/// beside any feature of the texture.
constexpr double short_link = 0.6;
/// Enough sweeps to carry a correction across a curved chart, which is some 20 links wide.
constexpr int relax_sweeps = 24;
constexpr double over_relaxation = 1.6;
/// A point that moves by less than this many spacings has come to rest.
constexpr double least_move = 2e-3;

/// Where a point lies, and how it is turned, as the neighbor at the end of `link` has it.
std::pair<Vec2, Vec2> seen_from(const Chart::Point& neighbor, const Link& link) {
  const Vec2 x_axis = turned(neighbor.x_axis, reversed(link.turn));
  return {neighbor.at - turned(link.step, x_axis), x_axis};
}

}  // namespace

void Chart::move(Vec2 turn, Vec2 shift) {
  for (Point& point : points) {
    point.at = turned(point.at, turn) + shift;
    point.x_axis = turned(point.x_axis, turn);
  }
}

struct ChartMaker::Walk {
  using Entry = std::pair<double, Index>;

  const ChartLimits& limits;
  const std::vector<bool>& settled;
  Chart chart;
  std::priority_queue<Entry, std::vector<Entry>, std::greater<>> front;
  std::unordered_set<Index> refused;
  std::vector<Entry> second_chance;
};

ChartMaker::ChartMaker(const Carrier& carrier)
    : carrier_(carrier), slots_(carrier.sites().size(), no_index) {}

Chart ChartMaker::grow(Index seed, const ChartLimits& limits, const std::vector<bool>& settled) {
  Walk walk{limits, settled, {}, {}, {}, {}};
  const Index first = carrier_.site_at(3 * seed);
  add(walk, {first, {}, {1, 0}}, 0);
  for (Index corner = 3 * seed; corner < 3 * seed + 3; ++corner) {
    for (const Link& link : carrier_.links(carrier_.site_at(corner))) {
      if (slots_[link.to] == no_index) {
        const Chart::Point point = placed(walk, link.to);
        add(walk, point, norm(point.at));
      }
    }
  }
  advance(walk);
  if (limits.relax) {
    // Evening out the strain makes room for some of the sites that were refused.
    relax(walk.chart);
    walk.refused.clear();
    for (const Walk::Entry& entry : std::exchange(walk.second_chance, {})) {
      walk.front.push(entry);
    }
    const std::size_t before = walk.chart.points.size();
    advance(walk);
    if (walk.chart.points.size() > before) {
      relax(walk.chart);
    }
  }
  collect_cells(walk.chart);
  for (const Chart::Point& point : walk.chart.points) {
    slots_[point.site] = no_index;
  }
  return std::move(walk.chart);
}

void ChartMaker::add(Walk& walk, const Chart::Point& point, double distance) {
  slots_[point.site] = static_cast<Index>(walk.chart.points.size());
  walk.chart.points.push_back(point);
  for (const Link& link : carrier_.links(point.site)) {
    if (slots_[link.to] == no_index) {
      walk.front.emplace(distance + link.length, link.to);
    }
  }
}

void ChartMaker::advance(Walk& walk) {
  const ChartLimits& limits = walk.limits;
  while (!walk.front.empty()) {
    const auto [distance, site] = walk.front.top();
    walk.front.pop();
    if (slots_[site] != no_index || walk.refused.contains(site)) {
      continue;
    }
    const Chart::Point point = placed(walk, site);
    if (point.inward > limits.overlap) {
      continue;
    }
    const double allowed =
        std::max(walk.settled[site] ? limits.settled_strain : limits.strain,
                 seed_strain * std::min(2 - 2 * distance / limits.least_radius, 1.0));
    if (strain(walk.chart, point) <= allowed) {
      add(walk, point, distance);
    } else {
      walk.refused.insert(site);
      walk.second_chance.emplace_back(distance, site);
    }
  }
}

Chart::Point ChartMaker::placed(const Walk& walk, Index site) const {
  Chart::Point point{site, {}, {}, infinity};
  double total = 0;
  for (const Link& link : carrier_.links(site)) {
    if (slots_[link.to] != no_index) {
      const Chart::Point& neighbor = walk.chart.points[slots_[link.to]];
      const auto [at, x_axis] = seen_from(neighbor, link);
      double weight = 1 / (link.length + 0.01 * carrier_.spacing());
      if (!walk.limits.relax) {
        // Interpolating between the neighbors on either side of the way from the seed keeps the
        // distance and the direction from it true.
        const Vec2 way = turned(unit(at - neighbor.at), reversed(unit(at)));
        weight *= std::max(way.x, 1e-3) / (std::abs(way.y) + 0.01);
      }
      point.at += weight * at;
      point.x_axis += weight * x_axis;
      point.inward = std::min(point.inward, neighbor.inward + link.length);
      total += weight;
    }
  }
  return {site, point.at / total, unit(point.x_axis), walk.settled[site] ? point.inward : 0};
}

double ChartMaker::strain(const Chart& chart, const Chart::Point& point) const {
  double worst = 0;
  for (const Link& link : carrier_.links(point.site)) {
    if (slots_[link.to] != no_index) {
      const Chart::Point& neighbor = chart.points[slots_[link.to]];
      // The mean of the two frames, so that a turn between them alone is no error.
      const Vec2 x_axis = unit(point.x_axis + seen_from(neighbor, link).second);
      const double error = norm(neighbor.at - point.at - turned(link.step, x_axis));
      worst = std::max(worst, error / std::max(link.length, short_link * carrier_.spacing()));
    }
  }
  return worst;
}

// As rigid as possible: each point in turn takes the frame and place that suit its neighbors.
void ChartMaker::relax(Chart& chart) const {
  struct Spring {
    Index to;
    double weight;  ///< Those of a point add up to 1.
    Vec2 step;      ///< To the neighbor, in the point's frame, times the weight.
    Vec2 back;      ///< From the neighbor, in the neighbor's frame, times the weight.
  };
  std::vector<Spring> springs;
  std::vector<std::size_t> ends;
  const double least_length = 0.1 * carrier_.spacing();
  for (const Chart::Point& point : chart.points) {
    const std::size_t first = springs.size();
    double total = 0;
    for (const Link& link : carrier_.links(point.site)) {
      if (slots_[link.to] != no_index) {
        springs.push_back({slots_[link.to], 1 / std::max(link.length, least_length), link.step,
                           turned(-1 * link.step, reversed(link.turn))});
        total += springs.back().weight;
      }
    }
    for (Spring& spring : std::span(springs).subspan(first)) {
      const double weight = spring.weight / total;
      spring = {spring.to, weight, weight * spring.step, weight * spring.back};
    }
    ends.push_back(springs.size());
  }
  // Only points that a neighbor has disturbed are looked at again, so flat ground costs one sweep.
  const double at_rest = std::pow(least_move * carrier_.spacing(), 2);
  std::vector<std::uint8_t> disturbed(chart.points.size(), 1);
  for (int sweep = 0; sweep < relax_sweeps; ++sweep) {
    for (std::size_t i = 0; i < chart.points.size(); ++i) {
      if (std::exchange(disturbed[i], 0) == 0) {
        continue;
      }
      Chart::Point& point = chart.points[i];
      const auto own = std::span(springs).first(ends[i]).subspan(i == 0 ? 0 : ends[i - 1]);
      Vec2 x_axis;
      Vec2 target;
      Vec2 steps;
      for (const Spring& spring : own) {
        const Chart::Point& neighbor = chart.points[spring.to];
        x_axis += turned(neighbor.at - point.at, reversed(spring.step));
        target += spring.weight * neighbor.at + 0.5 * turned(spring.back, neighbor.x_axis);
        steps += spring.step;
      }
      point.x_axis = unit(x_axis);
      const Vec2 move = target - 0.5 * turned(steps, point.x_axis) - point.at;
      point.at += over_relaxation * move;
      for (const Spring& spring : dot(move, move) > at_rest ? own : own.first(0)) {
        disturbed[spring.to] = 1;
      }
    }
  }
}

void ChartMaker::collect_cells(Chart& chart) const {
  for (Chart::Point& point : chart.points) {
    point.inner = true;
    for (const Index corner : carrier_.sites()[point.site].corners) {
      const mesh::Triangle points = carrier_.at_corners(slots_, corner / 3);
      if (std::ranges::count(points, no_index) > 0) {
        point.inner = false;
      } else if (corner % 3 == 0) {
        chart.cells.push_back({corner / 3, points});
      }
    }
  }
}

double stretch(const Carrier& carrier, Index triangle, const std::array<Vec2, 3>& corners) {
  const Index site = carrier.site_at(3 * triangle);
  const Vec2 a = carrier.link(site, carrier.site_at(3 * triangle + 1)).step;
  const Vec2 b = carrier.link(site, carrier.site_at(3 * triangle + 2)).step;
  const Vec2 p = corners[1] - corners[0];
  const Vec2 q = corners[2] - corners[0];
  // A linear map is a similarity plus a mirrored one; their scales give its singular values.
  const double area = 2 * std::abs(cross(a, b));
  const double similar = norm(turned(p, reversed(b)) - turned(q, reversed(a))) / area;
  const double mirrored = norm(turned(p, b) - turned(q, a)) / area;
  // Anything flatter than this is no picture at all, and must not give infinity.
  constexpr double flattest = 0.01;
  return area > 0 ? std::clamp(1 / std::max(similar - mirrored, flattest),
                               std::min(similar + mirrored, 1 / flattest), 1 / flattest) -
                        1
                  : 0;
}

}  // namespace moldwright::grain::detail
