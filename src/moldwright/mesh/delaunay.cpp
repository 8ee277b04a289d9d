// Points go in by Lawson's swaps, in the order of Amenta, Choi and Rote ("Incremental
// constructions con BRIO"). Segments then go in by swapping the edges that cross them.
#include "moldwright/mesh/delaunay.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <deque>
#include <numeric>
#include <random>
#include <tuple>

#include "moldwright/core/error.hpp"
#include "moldwright/mesh/linked_triangles.hpp"
#include "moldwright/mesh/predicates.hpp"

namespace moldwright::mesh {
namespace {

using Segment = std::array<Index, 2>;

/// The tag of a side that has the region on its left.
constexpr Index border_tag = 1;

/// For each point, the first that equals it.
std::vector<Index> first_equals(std::span<const Vec2> points) {
  std::vector<Index> order(points.size());
  std::iota(order.begin(), order.end(), 0U);
  std::ranges::sort(order, {}, [&](Index i) { return std::tuple(points[i].x, points[i].y, i); });
  std::vector<Index> first(points.size());
  for (std::size_t i = 0; i < order.size(); ++i) {
    const bool repeats = i > 0 && points[order[i]] == points[order[i - 1]];
    first[order[i]] = repeats ? first[order[i - 1]] : order[i];
  }
  return first;
}

/// Orders the items so that each is near the one before it.
void sort_by_place(std::span<Index> items, std::span<const Vec2> points) {
  if (items.size() < 3) {
    return;
  }
  Box box;
  for (const Index item : items) {
    box.add(Vec3{points[item].x, points[item].y, 0});
  }
  const bool wide = box.size().x > box.size().y;
  const std::size_t half = items.size() / 2;
  std::ranges::nth_element(items, items.begin() + half, {}, [&](Index i) {
    return wide ? std::pair(points[i].x, points[i].y) : std::pair(points[i].y, points[i].x);
  });
  sort_by_place(items.first(half), points);
  sort_by_place(items.subspan(half), points);
}

/// Random rounds keep the swaps few on lines and grids. Order within a round keeps walks short.
void sort_for_insertion(std::span<Index> items, std::span<const Vec2> points) {
  std::mt19937 random(1);
  for (std::size_t i = 1; i < items.size(); ++i) {
    std::swap(items[i], items[random() % (i + 1)]);
  }
  for (std::size_t end = items.size(); end > 0; end /= 4) {
    sort_by_place(items.subspan(end / 4, end - end / 4), points);
  }
}

class Triangulation {
 public:
  /// Starts with one triangle around all the points.
  explicit Triangulation(std::span<const Vec2> points)
      : points_(points.begin(), points.end()), count_(static_cast<Index>(points.size())) {
    double reach = std::numeric_limits<double>::min();
    for (const Vec2 point : points) {
      reach = std::max({reach, std::abs(point.x), std::abs(point.y)});
    }
    points_.insert(points_.end(),
                   {{-8 * reach, -4 * reach}, {8 * reach, -4 * reach}, {0, 8 * reach}});
    links_ = LinkedTriangles({{count_, count_ + 1, count_ + 2}}, points_.size());
  }

  void insert_point(Index point) {
    const Index side = locate(point);
    if (turn(links_.from(side), links_.to(side), point) == 0) {
      links_.split_edge(side, point);
    } else {
      links_.split_triangle(side, point);
    }
    links_.star(point, pending_);
    std::ranges::transform(pending_, pending_.begin(), next_corner);
    while (!pending_.empty()) {
      const Index facing = pending_.back();
      pending_.pop_back();
      if (should_flip(facing)) {
        links_.flip(facing);
        pending_.push_back(previous_corner(facing));
        pending_.push_back(next_corner(links_.twin(facing)));
      }
    }
    last_ = side;
  }

  void insert_segment(Index a, Index b) {
    while (a != b) {
      const Index end = links_.find(a, b) != no_index ? b : clear_path(a, b);
      links_.set_tag(links_.find(a, end), border_tag);
      restore_delaunay();
      a = end;
    }
  }

  std::vector<Triangle> region() const {
    std::vector<bool> inside(links_.side_count() / 3);
    std::vector<Index> stack;
    for (Index side = 0; side < links_.side_count(); ++side) {
      if (links_.tag(side) == border_tag) {
        stack.push_back(side);
      }
    }
    while (!stack.empty()) {
      const Index entry = stack.back();
      stack.pop_back();
      if (entry == no_index) {
        throw GeometryError("the border does not enclose a region on its left");
      }
      if (!inside[entry / 3]) {
        inside[entry / 3] = true;
        for (const Index side : {entry, next_corner(entry), previous_corner(entry)}) {
          if (links_.tag(side) != border_tag) {
            stack.push_back(links_.twin(side));
          }
        }
      }
    }
    std::vector<Triangle> triangles;
    for (Index t = 0; t < inside.size(); ++t) {
      if (inside[t]) {
        triangles.push_back(links_.triangle(3 * t));
      }
    }
    return triangles;
  }

 private:
  int turn(Index a, Index b, Index c) const {
    return orientation(points_[a], points_[b], points_[c]);
  }

  bool is_fixed(Index side) const {
    return links_.twin(side) == no_index || links_.tag(side) == border_tag ||
           links_.tag(links_.twin(side)) == border_tag;
  }

  bool should_flip(Index side) const {
    const auto [a, b, c] = links_.triangle(side);
    return !is_fixed(side) && in_circle(points_[a], points_[b], points_[c],
                                        points_[links_.apex(links_.twin(side))]) > 0;
  }

  /// A side of the triangle that holds the point: the side that it lies on, if there is one.
  Index locate(Index point) const {
    Index side = last_;
    Index found = side;
    for (int passed = 0; passed < 3; side = next_corner(side)) {
      const int sign = turn(links_.from(side), links_.to(side), point);
      if (sign < 0) {
        found = side = links_.twin(side);
        passed = 0;
      } else if (sign == 0) {
        found = side;
      }
      ++passed;
    }
    return found;
  }

  /// The edges that cross the line from `a` toward `b`, up to the first point on it.
  Index crossings(Index a, Index b, std::deque<Segment>& crossed) {
    links_.star(a, pending_);
    Index side = *std::ranges::find_if(pending_, [&](Index leaving) {
      return turn(a, links_.to(leaving), b) >= 0 && turn(a, links_.apex(leaving), b) < 0;
    });
    if (turn(a, links_.to(side), b) == 0) {
      return links_.to(side);
    }
    side = next_corner(side);
    while (true) {
      if (is_fixed(side)) {
        const Vec2 near = points_[links_.from(side)];
        throw GeometryError(fmt::format("the border crosses itself near {}, {}", near.x, near.y));
      }
      crossed.push_back({links_.from(side), links_.to(side)});
      side = links_.twin(side);
      const int sign = turn(a, b, links_.apex(side));
      if (sign == 0) {
        return links_.apex(side);
      }
      side = sign > 0 ? next_corner(side) : previous_corner(side);
    }
  }

  /// Makes an edge from `a` to the first point on the line toward `b`, and returns that point.
  Index clear_path(Index a, Index b) {
    std::deque<Segment> crossed;
    const Index end = crossings(a, b, crossed);
    for (; !crossed.empty(); crossed.pop_front()) {
      const auto [p, q] = crossed.front();
      const Index side = links_.find(p, q);
      const Index c = links_.apex(side);
      const Index d = links_.apex(links_.twin(side));
      if (turn(p, d, c) <= 0 || turn(d, q, c) <= 0) {
        crossed.push_back({p, q});
        continue;
      }
      links_.flip(side);
      changed_.insert(changed_.end(), {{p, d}, {d, q}, {q, c}, {c, p}, {c, d}});
      if (turn(a, end, c) * turn(a, end, d) < 0) {
        crossed.push_back({c, d});
      }
    }
    return end;
  }

  void restore_delaunay() {
    while (!changed_.empty()) {
      const auto [p, q] = changed_.back();
      changed_.pop_back();
      const Index side = links_.find(p, q);
      if (side != no_index && should_flip(side)) {
        const Index c = links_.apex(side);
        const Index d = links_.apex(links_.twin(side));
        links_.flip(side);
        changed_.insert(changed_.end(), {{p, d}, {d, q}, {q, c}, {c, p}});
      }
    }
  }

  std::vector<Vec2> points_;
  Index count_;
  LinkedTriangles links_;
  Index last_ = 0;
  std::vector<Index> pending_;
  std::vector<Segment> changed_;
};

}  // namespace

std::vector<Triangle> triangulate(std::span<const Vec2> points, std::span<const Segment> border) {
  // The enclosing triangle reaches eight times as far as the points.
  if (!std::ranges::all_of(points, [](Vec2 p) { return is_finite(8 * Vec3{p.x, p.y, 0}); })) {
    throw GeometryError("a point to triangulate is not finite");
  }
  const std::vector<Index> first = first_equals(points);
  std::vector<Index> order;
  for (Index point = 0; point < points.size(); ++point) {
    if (first[point] == point) {
      order.push_back(point);
    }
  }
  sort_for_insertion(order, points);
  Triangulation triangulation(points);
  for (const Index point : order) {
    triangulation.insert_point(point);
  }
  for (const auto [a, b] : border) {
    triangulation.insert_segment(first[a], first[b]);
  }
  return triangulation.region();
}

}  // namespace moldwright::mesh
