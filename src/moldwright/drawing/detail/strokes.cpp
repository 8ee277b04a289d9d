#include "moldwright/drawing/detail/strokes.hpp"

#include <tuple>

namespace moldwright::drawing::detail {
namespace {

// Thinning is quadratic at worst, so it takes this many points at a time.
constexpr std::size_t thinning_window = 1024;

// An end looks at no more ends than this in each column of cells, which bounds the work in a knot.
constexpr int most_neighbors = 12;

// A line that turns back by more than 135 degrees is another line.
constexpr double sharpest_joint = 0.7;

constexpr std::size_t no_end = std::numeric_limits<std::size_t>::max();

/// Line i has the ends 2i and 2i + 1.
struct End {
  Vec2 point;
  Vec2 outward;
};

/// The direction is taken over at least `run`, to pass over a last small jog.
End end_of(const Polyline& line, bool last, double run) {
  const auto at = [&](std::size_t i) { return line[last ? line.size() - 1 - i : i]; };
  std::size_t back = 1;
  while (back + 1 < line.size() && norm(at(0) - at(back)) < run) {
    ++back;
  }
  const Vec2 outward = at(0) - at(back);
  return {at(0), outward == Vec2{} ? outward : outward / norm(outward)};
}

/// For each end, the one that it joins.
std::vector<std::size_t> pair_ends(const std::vector<End>& ends, double reach) {
  using Cell = std::tuple<double, double, std::size_t>;
  std::vector<Cell> cells;
  cells.reserve(ends.size());
  for (std::size_t i = 0; i < ends.size(); ++i) {
    cells.emplace_back(std::floor(ends[i].point.x / reach), std::floor(ends[i].point.y / reach), i);
  }
  std::ranges::sort(cells);
  std::vector<std::tuple<double, std::size_t, std::size_t>> joints;
  for (const auto& [x, y, i] : cells) {
    for (const double column : {x - 1, x, x + 1}) {
      auto other = std::ranges::lower_bound(cells, Cell{column, y - 1, 0});
      const Cell last{column, y + 1, no_end};
      for (int n = 0; n < most_neighbors && other != cells.end() && *other < last; ++n, ++other) {
        const std::size_t j = std::get<2>(*other);
        const double gap = norm(ends[i].point - ends[j].point);
        const double turn = dot(ends[i].outward, ends[j].outward);
        // A speck's own two ends would otherwise seem the straightest joint of all.
        const bool own = i / 2 == j / 2;
        if (i < j && gap <= reach && turn < sharpest_joint) {
          joints.emplace_back(own && gap > 0 ? infinity : turn + gap / reach, i, j);
        }
      }
    }
  }
  std::ranges::sort(joints);
  std::vector<std::size_t> partners(ends.size(), no_end);
  for (const auto& [cost, i, j] : joints) {
    if (partners[i] == no_end && partners[j] == no_end) {
      partners[i] = j;
      partners[j] = i;
    }
  }
  return partners;
}

}  // namespace

double length_of(const Polyline& line) {
  double length = 0;
  for (std::size_t i = 1; i < line.size(); ++i) {
    length += norm(line[i] - line[i - 1]);
  }
  return length;
}

Polyline thinned(const Polyline& line, double tolerance) {
  Polyline result{line.front()};
  std::vector<std::size_t> goals;
  for (std::size_t from = 0; from + 1 < line.size();) {
    if (goals.empty()) {
      goals.push_back(std::min(from + thinning_window, line.size() - 1));
    }
    const std::size_t to = goals.back();
    std::size_t farthest = to;
    double largest = tolerance;
    for (std::size_t i = from + 1; i < to; ++i) {
      if (const double off = distance_to_segment(line[i], line[from], line[to]); off > largest) {
        largest = off;
        farthest = i;
      }
    }
    if (farthest == to) {
      result.push_back(line[to]);
      from = to;
      goals.pop_back();
    } else {
      goals.push_back(farthest);
    }
  }
  return result;
}

std::vector<Polyline> chained(const std::vector<Polyline>& lines, double reach) {
  std::vector<End> ends;
  for (const Polyline& line : lines) {
    ends.push_back(end_of(line, false, 2 * reach));
    ends.push_back(end_of(line, true, 2 * reach));
  }
  const std::vector<std::size_t> partners = pair_ends(ends, reach);
  std::vector<bool> used(lines.size());
  std::vector<Polyline> chains;
  const auto follow = [&](std::size_t end) {
    Polyline& chain = chains.emplace_back(1, ends[end].point);
    for (; end != no_end && !used[end / 2]; end = partners[end ^ 1U]) {
      const Polyline& line = lines[end / 2];
      used[end / 2] = true;
      for (std::size_t i = 0; i < line.size(); ++i) {
        const Vec2 point = line[end % 2 == 0 ? i : line.size() - 1 - i];
        if (i > 0 || point != chain.back()) {
          chain.push_back(point);
        }
      }
    }
    if (end != no_end && chain.back() != chain.front()) {
      chain.push_back(chain.front());
    }
  };
  // What is left after the chains that have an end are loops.
  for (const bool loops : {false, true}) {
    for (std::size_t end = 0; end < ends.size(); ++end) {
      if (!used[end / 2] && (loops || partners[end] == no_end)) {
        follow(end);
      }
    }
  }
  return chains;
}

}  // namespace moldwright::drawing::detail
