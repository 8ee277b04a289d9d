#include "moldwright/mill/detail/pencil.hpp"

#include <tuple>

#include "moldwright/core/disjoint_sets.hpp"
#include "moldwright/core/parallel.hpp"
#include "moldwright/mesh/box_tree.hpp"
#include "moldwright/mill/detail/crease.hpp"
#include "moldwright/mill/detail/strategies.hpp"

namespace moldwright::mill::detail {
namespace {

using mesh::no_index;

// Points of one crease are at most this many cells apart, even if a line has missed it.
constexpr double longest_join = 2.5;

// Halvings of a join, which are enough to run into a corner.
constexpr int most_halvings = 16;

std::vector<Crease> creases_on(const Setup& setup, const Weave& weave) {
  std::vector<std::vector<Crease>> found(weave.lines().size());
  parallel_for(found.size(), [&](std::size_t line) {
    setup.progress.report("finding creases", 0);
    const std::vector<Sample>& samples = weave.lines()[line];
    for (std::size_t i = 1; i < samples.size(); ++i) {
      const auto crease =
          find_crease(setup, samples[i - 1], samples[i], radians(setup.options.crease_angle));
      // A crease close to a sample shows on both sides of it.
      if (crease && (found[line].empty() || distance(found[line].back().tip, crease->tip) >
                                                10 * setup.options.tolerance)) {
        found[line].push_back(*crease);
      }
    }
  });
  std::vector<Crease> creases;
  for (const std::vector<Crease>& some : found) {
    creases.insert(creases.end(), some.begin(), some.end());
  }
  return creases;
}

/// From 0 for places that touch the same two faces, up to 4.
double unlikeness(const Crease& a, const Crease& b) {
  return 2 - std::max(dot(a.normals[0], b.normals[0]) + dot(a.normals[1], b.normals[1]),
                      dot(a.normals[0], b.normals[1]) + dot(a.normals[1], b.normals[0]));
}

using Neighbors = std::array<Index, 2>;

/// Joins the nearest and most alike first, each point to at most two and never doubling back.
std::vector<Neighbors> join(const std::vector<Crease>& creases, double cell) {
  std::vector<Box> boxes;
  boxes.reserve(creases.size());
  for (const Crease& crease : creases) {
    const Vec3 p = at_height(xy(crease.tip), 0);
    boxes.push_back(Box{p, p}.grown(longest_join * cell / 2));
  }
  std::vector<std::tuple<double, Index, Index>> pairs;
  mesh::BoxTree(boxes).for_each_pair([&](Index a, Index b) {
    const double length = distance(creases[a].tip, creases[b].tip);
    pairs.emplace_back(length * (1 + 2 * unlikeness(creases[a], creases[b])), a, b);
  });
  std::ranges::sort(pairs);
  std::vector<Neighbors> neighbors(creases.size(), {no_index, no_index});
  const auto may_leave = [&](Index from, Index to) {
    const Neighbors& have = neighbors[from];
    if (have[0] == no_index || have[1] != no_index) {
      return have[0] == no_index;
    }
    const Vec3 tip = creases[from].tip;
    // Two lines may find a crease at one place, and such a pair has no direction.
    return have[0] != to &&
           (distance(tip, creases[have[0]].tip) < cell / 10 ||
            angle_between(creases[have[0]].tip - tip, creases[to].tip - tip) > radians(50));
  };
  DisjointSets chains(creases.size());
  std::vector<Index> sizes(creases.size(), 1);
  for (const auto& [cost, a, b] : pairs) {
    const bool closes = chains.find(a) == chains.find(b);
    const Index size = sizes[chains.find(a)] + (closes ? 0 : sizes[chains.find(b)]);
    if (may_leave(a, b) && may_leave(b, a) && (!closes || size > 4 * longest_join)) {
      neighbors[a][neighbors[a][0] == no_index ? 0 : 1] = b;
      neighbors[b][neighbors[b][0] == no_index ? 0 : 1] = a;
      chains.join(a, b);
      sizes[chains.find(a)] = size;
    }
  }
  return neighbors;
}

std::vector<Pass> chains_of(const std::vector<Crease>& creases,
                            const std::vector<Neighbors>& neighbors) {
  std::vector<Pass> chains;
  std::vector<bool> taken(creases.size());
  for (const bool closed : {false, true}) {
    for (Index start = 0; start < creases.size(); ++start) {
      if (taken[start] || (neighbors[start][1] != no_index) != closed) {
        continue;
      }
      Pass& chain = chains.emplace_back();
      Index before = no_index;
      for (Index at = start; at != no_index && !taken[at];) {
        taken[at] = true;
        chain.push_back(creases[at].tip);
        at = neighbors[at][neighbors[at][0] == std::exchange(before, at) ? 1 : 0];
      }
      if (closed) {
        chain.push_back(chain.front());
      }
    }
  }
  return chains;
}

/// Appends the moves along the crease from `a` to `b`. Where none is safe, it starts a new pass.
void trace(const Setup& setup, Vec3 a, Vec3 b, int halvings, std::vector<Pass>& passes) {
  const double run = run_between(a, b);
  const bool is_safe = !setup.inner.obstacle(a, b);
  if (run > setup.budget.gouge && halvings < most_halvings) {
    const Vec3 middle = lerp(a, b, 0.5);
    const Vec2 aside = 0.6 * Vec2{a.y - b.y, b.x - a.x};
    // Between its points a crease may be a little blunter than the user asked for.
    const auto crease =
        find_crease(setup, sample_at(setup, xy(middle) - aside),
                    sample_at(setup, xy(middle) + aside), radians(setup.options.crease_angle) / 2);
    const auto off = [&](int k) { return std::abs(dot(crease->tip - middle, crease->normals[k])); };
    if (crease && distance(crease->tip, middle) < distance(a, b) &&
        (!is_safe || std::max(off(0), off(1)) > setup.budget.slack)) {
      trace(setup, a, crease->tip, halvings + 1, passes);
      trace(setup, crease->tip, b, halvings + 1, passes);
      return;
    }
  }
  if (!is_safe) {
    Pass over{a};
    move_over(setup, b, over);
    if (length_of(over) < 2 * distance(a, b)) {
      passes.back().insert(passes.back().end(), over.begin() + 1, over.end());
      return;
    }
    passes.emplace_back();
  }
  passes.back().push_back(b);
}

}  // namespace

std::vector<Pass> along_creases(const Setup& setup, const Weave& weave, const Trim& trim) {
  const std::vector<Crease> creases = creases_on(setup, weave);
  const std::vector<Pass> chains = chains_of(creases, join(creases, weave.cell()));
  return gather(setup, "tracing creases", chains.size(), [&](std::size_t i) {
    std::vector<Pass> traced{{chains[i].front()}};
    for (std::size_t k = 1; k < chains[i].size(); ++k) {
      trace(setup, chains[i][k - 1], chains[i][k], 0, traced);
    }
    std::vector<Pass> passes;
    for (const Pass& pass : traced) {
      std::ranges::move(trim(pass), std::back_inserter(passes));
    }
    return passes;
  });
}

std::vector<Group> pencil(const Setup& setup) {
  const Weave weave(setup, setup.wanted_bounds, setup.budget.cell);
  std::vector<Group> groups(1);
  groups[0].passes = along_creases(
      setup, weave, {.setup = setup, .spacing = weave.cell(), .shortest = 2 * weave.cell()});
  return groups;
}

}  // namespace moldwright::mill::detail
