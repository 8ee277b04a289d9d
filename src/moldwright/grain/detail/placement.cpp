#include "moldwright/grain/detail/placement.hpp"

#include <map>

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

}  // namespace

Vec2 place_upright(const Carrier& carrier, Chart& chart) {
  // The seed speaks for the chart; a floor is anything within 45° of level.
  const Site& site = carrier.sites()[chart.points[0].site];
  const Vec3 normal = site.normal;
  const Vec3 rightward = normal.z * normal.z > 0.5 ? Vec3{1, 0, 0} : cross({0, 0, 1}, normal);
  chart.move(reversed(turned(unit(site.flatten(rightward)), chart.points[0].x_axis)), {});
  Box box;
  for (const Chart::Point& point : chart.points) {
    box.add(Vec3{point.at.x, point.at.y, 0});
  }
  chart.move({1, 0}, {-box.center().x, -box.center().y});
  return {box.size().x, box.size().y};
}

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
