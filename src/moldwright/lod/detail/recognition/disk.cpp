// Delaunay refinement that may not split the border, then local changes that raise the stretch.
#include "moldwright/lod/detail/recognition/disk.hpp"

#include <algorithm>
#include <utility>

#include "moldwright/mesh/box_tree.hpp"
#include "moldwright/mesh/delaunay.hpp"
#include "moldwright/mesh/linked_triangles.hpp"
#include "moldwright/mesh/predicates.hpp"

namespace moldwright::lod::recognition {
namespace {

using mesh::Index;
using mesh::next_corner;
using mesh::no_index;
using mesh::previous_corner;

/// Edges grow by this share of their distance from the outline.
constexpr double grading = 0.35;

/// A triangle is split if its circumradius passes this share of the size that is wanted there,
constexpr double most_radius = 0.8;
/// or this many times its shortest edge, which means an angle under 23 degrees.
constexpr double most_radius_to_edge = 1.3;

/// A new point sees an edge of the outline under at most 130 degrees, for a stretch of 0.38.
constexpr double widest_view_cosine = -0.64;

/// More is tried where a triangle has less stretch than this.
constexpr double fair_stretch = 0.4;

/// A change must bring the cost below this share, so that changes come to an end.
constexpr double clear_gain = 0.98;

/// 1 for a fair stretch. It rises so steeply that a sum of costs follows the worst triangle. Unlike
/// the least stretch, it lets the neighbors of that triangle give way.
double cost(Vec2 a, Vec2 b, Vec2 c) {
  const double share = stretch(a, b, c) / fair_stretch;
  const double cube = share * share * share;
  return share > 0 ? 1 / (cube * cube * cube * cube) : infinity;
}

/// The far edges of the triangles at a point.
using Ring = std::vector<std::array<Vec2, 2>>;

double cost(Vec2 at, const Ring& ring) {
  double sum = 0;
  for (const auto& [a, b] : ring) {
    sum += cost(at, a, b);
  }
  return sum;
}

/// Tries the middle of the ring, and then steps in turning directions while the cost is high.
Vec2 best_place(Vec2 at, const Ring& ring) {
  double best = cost(at, ring);
  const auto moves_to = [&](Vec2 place) {
    const double there = cost(place, ring);
    at = there < best ? place : at;
    return there < std::exchange(best, std::min(best, there));
  };
  Vec2 sum;
  double step = infinity;
  for (const auto& edge : ring) {
    sum += edge[0];
    step = std::min(step, norm(edge[0] - at) / 2);
  }
  moves_to(sum / static_cast<double>(ring.size()));
  constexpr int most_trials = 24;
  Vec2 way{1, 0};
  for (int trial = 0; trial < most_trials && best > 1; ++trial) {
    if (!moves_to(at + step * way)) {
      way = way.x * Vec2{-0.6, 0.8} + way.y * Vec2{-0.8, -0.6};  // A turn that never repeats.
      step *= 0.87;
    }
  }
  return at;
}

bool segments_meet(Vec2 a, Vec2 b, Vec2 c, Vec2 d) {
  return mesh::orientation(a, b, c) * mesh::orientation(a, b, d) <= 0 &&
         mesh::orientation(c, d, a) * mesh::orientation(c, d, b) <= 0;
}

class Filler {
 public:
  Filler(std::span<const Vec2> outline, double largest,
         const std::function<bool(Index, Index)>& barred)
      : points_(outline.begin(), outline.end()),
        count_(static_cast<Index>(outline.size())),
        largest_(largest),
        barred_(barred) {
    std::vector<std::array<Index, 2>> border;
    for (Index i = 0; i < count_; ++i) {
      border.push_back({i, (i + 1) % count_});
      const double ahead = norm(points_[(i + 1) % count_] - points_[i]);
      const double behind = norm(points_[(i + count_ - 1) % count_] - points_[i]);
      sizes_.push_back(std::min((ahead + behind) / 2, 2 * std::min(ahead, behind)));
    }
    links_ = mesh::LinkedTriangles(mesh::triangulate(points_, border), count_);
  }

  void refine() {
    constexpr int most_passes = 40;
    std::size_t before = 0;
    for (int pass = 0; pass < most_passes && points_.size() > before; ++pass) {
      before = points_.size();
      for (Index side = 0, end = links_.side_count(); side < end; side += 3) {
        refine(side);
      }
    }
  }

  void split_barred() {
    for (Index side = 0; side < links_.side_count(); ++side) {
      if (links_.twin(side) != no_index && is_barred(links_.from(side), links_.to(side))) {
        points_.push_back(0.5 * (start(side) + start(next_corner(side))));
        links_.split_edge(side, last());
      }
    }
  }

  /// After a pass over all, only poor triangles are worked on.
  void smooth() {
    for (Index point = count_; point < points_.size(); ++point) {
      relax(point);
    }
    constexpr int most_passes = 32;
    bool has_poor = true;
    for (int pass = 0; pass < most_passes && has_poor; ++pass) {
      has_poor = false;
      for (Index side = 0, sides = links_.side_count(); side < sides; ++side) {
        if (!links_.removed(side) && stretch(start(side), end(side), apex(side)) < fair_stretch) {
          has_poor = true;
          improve(side);
        }
      }
    }
  }

  Disk disk() const {
    Disk result{{points_.begin(), points_.begin() + count_}, {}};
    std::vector<Index> numbers(points_.size(), no_index);
    for (Index side = 0; side < links_.side_count(); side += 3) {
      if (links_.removed(side)) {
        continue;
      }
      for (Index& point : result.triangles.emplace_back(links_.triangle(side))) {
        if (point >= count_ && numbers[point] == no_index) {
          numbers[point] = static_cast<Index>(result.points.size());
          result.points.push_back(points_[point]);
        }
        point = point < count_ ? point : numbers[point];
      }
    }
    return result;
  }

 private:
  Vec2 start(Index side) const { return points_[links_.from(side)]; }
  Vec2 end(Index side) const { return points_[links_.to(side)]; }
  Vec2 apex(Index side) const { return points_[links_.apex(side)]; }
  Index last() const { return static_cast<Index>(points_.size() - 1); }
  bool is_barred(Index a, Index b) const { return a < count_ && b < count_ && barred_(a, b); }

  bool in_circle(Index side, Vec2 point) const {
    return mesh::in_circle(start(side), end(side), apex(side), point) > 0;
  }

  void refine(Index first) {
    const Index side = std::ranges::min({first, first + 1, first + 2}, {},
                                        [&](Index s) { return norm(end(s) - start(s)); });
    const Vec2 edge = end(side) - start(side);
    const Vec2 to_apex = apex(side) - start(side);
    // How far the circumcenter lies from the shortest edge, in lengths of that edge.
    const double rise = dot(to_apex, to_apex - edge) / (2 * cross(edge, to_apex));
    const double ratio = norm(Vec2{0.5, rise});
    const auto [a, b, c] = links_.triangle(side);
    const double size = std::min((sizes_[a] + sizes_[b] + sizes_[c]) / 3, largest_);
    if (!std::isfinite(rise) ||
        (ratio < most_radius_to_edge && ratio * norm(edge) < most_radius * size)) {
      return;
    }
    const auto at = [&](double h) { return start(side) + 0.5 * edge + h * Vec2{-edge.y, edge.x}; };
    constexpr double near_rise = 1.6;
    if (!insert(at(rise), side) && rise > near_rise) {
      insert(at(near_rise), side);
    }
  }

  /// A side of the triangle that holds the point, which lies in the circle of the triangle at
  /// `first`. There is none if the point is outside the outline, or too near it.
  Index locate(Vec2 point, Index first) {
    Index found = no_index;
    // The triangles whose circles hold a point have no inner vertex, so none is met twice.
    pending_ = {first, next_corner(first), previous_corner(first)};
    const auto look_in = [&](Index side) {
      if (stretch(start(side), end(side), point) >= 0 &&
          stretch(end(side), apex(side), point) >= 0 &&
          stretch(apex(side), start(side), point) >= 0) {
        found = side;
      }
    };
    look_in(first);
    for (std::size_t next = 0; next < pending_.size(); ++next) {
      const Index side = pending_[next];
      const Index twin = links_.twin(side);
      const Vec2 a = start(side) - point;
      const Vec2 b = end(side) - point;
      if (twin == no_index) {
        if (cross(a, b) <= 0 || dot(a, b) < widest_view_cosine * norm(a) * norm(b)) {
          return no_index;
        }
      } else if (in_circle(twin, point)) {
        look_in(twin);
        pending_.insert(pending_.end(), {next_corner(twin), previous_corner(twin)});
      }
      if (pending_.size() > 2 * links_.side_count()) {
        return no_index;
      }
    }
    return found;
  }

  bool insert(Vec2 point, Index near) {
    const Index first = locate(point, near);
    if (first == no_index) {
      return false;
    }
    const auto turn = [&](Index side) { return mesh::orientation(start(side), end(side), point); };
    const Index side =
        std::ranges::min({first, next_corner(first), previous_corner(first)}, {}, turn);
    points_.push_back(point);
    if (turn(side) <= 0) {
      links_.split_edge(side, last());
    } else {
      links_.split_triangle(side, last());
    }
    links_.star(last(), pending_);
    std::ranges::transform(pending_, pending_.begin(), next_corner);
    while (!pending_.empty()) {
      const Index facing = pending_.back();
      pending_.pop_back();
      if (links_.twin(facing) != no_index && in_circle(links_.twin(facing), point)) {
        links_.flip(facing);
        pending_.insert(pending_.end(),
                        {previous_corner(facing), next_corner(links_.twin(facing))});
      }
    }
    links_.star(last(), pending_);
    double size = largest_;
    for (const Index spoke : pending_) {
      size = std::min(size, sizes_[links_.to(spoke)] + grading * norm(end(spoke) - point));
    }
    sizes_.push_back(size);
    return true;
  }

  Ring ring_of(Index point) {
    links_.star(point, pending_);
    Ring ring;
    for (const Index side : pending_) {
      ring.push_back({end(side), apex(side)});
    }
    return ring;
  }

  void relax(Index point) {
    if (point >= count_) {
      points_[point] = best_place(points_[point], ring_of(point));
    }
  }

  /// Swaps, splits or collapses the edge, if that is better, and else moves its start.
  void improve(Index side) {
    const Index twin = links_.twin(side);
    if (twin != no_index) {
      const Vec2 a = start(side);
      const Vec2 b = end(side);
      const Vec2 c = apex(side);
      const Vec2 d = apex(twin);
      const double to_beat = clear_gain * (cost(a, b, c) + cost(b, a, d));
      if (cost(a, d, c) + cost(d, b, c) < to_beat &&
          !is_barred(links_.apex(side), links_.apex(twin))) {
        links_.flip(side);
        return;
      }
      const Ring ring{{a, d}, {d, b}, {b, c}, {c, a}};
      const Vec2 middle = best_place(0.5 * (a + b), ring);
      if (cost(middle, ring) < to_beat) {
        points_.push_back(middle);
        links_.split_edge(side, last());
        return;
      }
      if (collapse_if_better(side) || collapse_if_better(twin)) {
        return;
      }
    }
    relax(links_.from(side));
  }

  bool collapse_if_better(Index side) {
    const Index gone = links_.from(side);
    const Index kept = links_.to(side);
    if (gone < count_ || kept < count_) {
      return false;
    }
    Ring ring = ring_of(gone);
    const Ring other = ring_of(kept);
    const double now = cost(points_[gone], ring) + cost(points_[kept], other) -
                       cost(start(side), end(side), apex(side)) -
                       cost(end(side), start(side), apex(links_.twin(side)));
    ring.insert(ring.end(), other.begin(), other.end());
    std::erase_if(ring, [&](const auto& edge) {
      return std::ranges::count(edge, start(side)) + std::ranges::count(edge, end(side)) > 0;
    });
    const Vec2 place = best_place(0.5 * (start(side) + end(side)), ring);
    if (!(cost(place, ring) < clear_gain * now) || !links_.can_collapse(side)) {
      return false;
    }
    links_.collapse(side);
    points_[kept] = place;
    return true;
  }

  std::vector<Vec2> points_;
  std::vector<double> sizes_;
  Index count_;
  double largest_;
  const std::function<bool(Index, Index)>& barred_;
  mesh::LinkedTriangles links_;
  std::vector<Index> pending_;
};

}  // namespace

double stretch(Vec2 a, Vec2 b, Vec2 c) {
  const double ab = norm(b - a);
  const double bc = norm(c - b);
  const double ca = norm(a - c);
  return std::sqrt(12.0) * cross(b - a, c - a) / ((ab + bc + ca) * std::max({ab, bc, ca}));
}

std::vector<Index> tangled_points(std::span<const Vec2> outline) {
  const auto count = static_cast<Index>(outline.size());
  const auto next = [&](Index i) { return (i + 1) % count; };
  std::vector<Box> boxes(count);
  std::vector<Index> tangled;
  for (Index i = 0; i < count; ++i) {
    const Vec2 a = outline[i];
    const Vec2 b = outline[next(i)];
    const Vec2 c = outline[next(next(i))];
    boxes[i].add(Vec3{a.x, a.y, 0});
    boxes[i].add(Vec3{b.x, b.y, 0});
    if (dot(b - a, c - b) <= 0 && mesh::orientation(a, b, c) == 0) {
      tangled.push_back(next(i));
    }
  }
  mesh::BoxTree(boxes).for_each_pair([&](Index i, Index j) {
    if (next(i) != j && next(j) != i &&
        segments_meet(outline[i], outline[next(i)], outline[j], outline[next(j)])) {
      tangled.insert(tangled.end(), {i, next(i), j, next(j)});
    }
  });
  return tangled;
}

Disk filled(std::span<const Vec2> outline, double largest,
            const std::function<bool(Index, Index)>& barred) {
  Filler filler(outline, largest, barred);
  filler.refine();
  filler.split_barred();
  filler.smooth();
  return filler.disk();
}

}  // namespace moldwright::lod::recognition
