// Local remeshing after Botsch and Kobbelt, "A remeshing approach to multiresolution modeling".
#include <numeric>

#include "moldwright/cad/detail/patch.hpp"
#include "moldwright/mesh/predicates.hpp"

namespace moldwright::cad::detail {
namespace {

using mesh::next_corner;
using mesh::previous_corner;

/// Edges are split above and collapsed below these shares of their usual length.
constexpr double longest = 1.5;
constexpr double shortest = 0.6;

/// A triangle of a lower `quality` is swapped away at any price.
constexpr double wretched = 0.03;

/// A collapse may leave triangles of this `merit`, and a move those of twice as much.
constexpr double fair = 0.25;

/// Each round can halve the edges, and the later ones have little left to do.
constexpr int most_rounds = 12;
constexpr int smoothing_rounds = 4;

class Remesher {
 public:
  explicit Remesher(Patch& patch) : patch_(patch), links_(patch.links), at_(patch.vertices) {}

  void wake_from(Index first) {
    for (Index vertex = first; vertex < at_.size(); ++vertex) {
      wake(vertex);
    }
  }

  /// Starts a round on the vertices around which something changed. Returns whether there are any.
  bool next_round() {
    active_ = std::exchange(woken_, {});
    std::ranges::sort(active_);
    awake_.assign(at_.size(), false);
    return !active_.empty();
  }

  /// Also takes in the vertices that changed earlier in this round.
  void swap_edges() {
    std::vector<Index> pending;
    for (const auto* vertices : {&active_, &woken_}) {
      for (const Index vertex : *vertices) {
        links_.star(vertex, star_);
        for (const Index side : star_) {
          pending.insert(pending.end(), {side, next_corner(side)});
        }
      }
    }
    std::vector<bool> queued(links_.side_count());
    const auto is_queued = [&](Index side) {
      const Index twin = links_.twin(side);
      const bool was = twin == no_index || queued[side] || queued[twin];
      queued[side] = queued[side] || !was;
      return was;
    };
    std::erase_if(pending, is_queued);
    // Two aims take turns, so that swaps could go round in a circle.
    for (std::size_t budget = 20 * pending.size() + 100; !pending.empty() && budget > 0; --budget) {
      const Index side = pending.back();
      pending.pop_back();
      queued[side] = false;
      if (links_.twin(side) != no_index && should_swap(side)) {
        links_.flip(side);
        for (const Index half : {side, links_.twin(side)}) {
          wake(links_.from(half));
          wake(links_.apex(half));
          pending.insert(pending.end(), {next_corner(half), previous_corner(half)});
        }
      }
    }
  }

  void grade_sizes() {
    std::vector<Index> pending = active_;
    for (std::size_t i = 0; i < pending.size(); ++i) {
      const Index vertex = pending[i];
      links_.star(vertex, star_);
      for (const Index side : star_) {
        Vertex& other = at_[links_.to(side)];
        const double step = Sizing::grade * patch_.length(side);
        at_[vertex].size = std::min(at_[vertex].size, other.size + step);
        if (other.size > 1.02 * (at_[vertex].size + step)) {
          other.size = at_[vertex].size + step;
          pending.push_back(links_.to(side));
        }
      }
    }
  }

  void split_long_edges() {
    std::vector<std::tuple<double, Index, Index>> found;
    for (const Index vertex : active_) {
      links_.star(vertex, star_);
      for (const Index side : star_) {
        const Index other = links_.to(side);
        if (links_.twin(side) != no_index && excess(at_[vertex], at_[other]) > 1) {
          found.emplace_back(-patch_.length(side), std::min(vertex, other),
                             std::max(vertex, other));
        }
      }
    }
    std::ranges::sort(found);
    for (const auto& [length, a, b] : found) {
      const Index side = links_.find(a, b);
      if (side != no_index && patch_.split(side)) {
        wake(static_cast<Index>(at_.size() - 1));
      }
    }
  }

  void collapse_short_edges() {
    for (const Index vertex : active_) {
      if (patch_.on_border(vertex)) {
        continue;
      }
      links_.star(vertex, star_);
      const auto side = std::ranges::find_if(star_, [&](Index s) { return should_collapse(s); });
      if (side != star_.end()) {
        wake_star();
        links_.collapse(*side);
      }
    }
  }

  void smooth() {
    for (const Index vertex : active_) {
      links_.star(vertex, star_);
      if (!patch_.on_border(vertex) && !star_.empty() && try_move(vertex)) {
        wake(vertex);
        wake_star();
      }
    }
  }

 private:
  void wake(Index vertex) {
    awake_.resize(at_.size());
    if (!awake_[vertex]) {
      awake_[vertex] = true;
      woken_.push_back(vertex);
    }
  }

  void wake_star() {
    for (const Index side : star_) {
      wake(links_.to(side));
    }
  }

  /// The sine of the least angle, less for a triangle that leans and negative for one turned over.
  double quality(const Vertex& a, const Vertex& b, const Vertex& c) const {
    const Vec3 across = cross(b.point - a.point, c.point - a.point);
    const double ab = squared_norm(b.point - a.point);
    const double bc = squared_norm(c.point - b.point);
    const double ca = squared_norm(a.point - c.point);
    const double product = std::max({ab * bc, bc * ca, ca * ab}) * squared_norm(across);
    Vec3 normal = a.normal + b.normal + c.normal;
    if (normal == Vec3{}) {
      normal = patch_.normal(a, uv_inside(a, b, c, 1.0 / 3, 1.0 / 3));
    }
    const double upward = dot(across, normalized(normal));
    return product > 0 ? upward * std::abs(upward) / std::sqrt(product) : 0;
  }

  /// The `quality`, less for an obtuse angle, so that long thin triangles keep a right one.
  double merit(const Vertex& a, const Vertex& b, const Vertex& c) const {
    const Vec3 ab = normalized(b.point - a.point);
    const Vec3 bc = normalized(c.point - b.point);
    const Vec3 ca = normalized(a.point - c.point);
    const double share = 1 - std::max({0.0, dot(ab, bc), dot(bc, ca), dot(ca, ab)});
    const double plain = quality(a, b, c);
    return plain > 0 ? plain * share * share : plain;
  }

  double overbend(const Vertex& a, const Vertex& b) const {
    return patch_.bend(a, b) / Sizing::most_bend;
  }

  /// Above 1 for an edge that should be split.
  double excess(const Vertex& a, const Vertex& b) const {
    return std::max(2 * distance(a.point, b.point) / (longest * (a.size + b.size)), overbend(a, b));
  }

  bool should_swap(Index side) const {
    const Vertex& a = at_[links_.from(side)];
    const Vertex& b = at_[links_.to(side)];
    const Vertex& c = at_[links_.apex(side)];
    const Vertex& d = at_[links_.apex(links_.twin(side))];
    if (mesh::orientation(a.flat, d.flat, c.flat) <= 0 ||
        mesh::orientation(d.flat, b.flat, c.flat) <= 0 || (c.pole && d.pole)) {
      return false;
    }
    const double before = std::min(quality(a, b, c), quality(b, a, d));
    const double after = std::min(quality(a, d, c), quality(d, b, c));
    const double bend_before = std::max(1.0, overbend(a, b));
    if (after > before + 1e-6 * std::abs(before)) {
      const double worst = patch_.sizing.style == Style::chord ? 1e-6 : wretched;
      return (before < worst && after > std::max(0.0, 3 * before)) || overbend(c, d) <= bend_before;
    }
    const double least =
        patch_.sizing.style == Style::chord ? 1e-5 : std::min(0.7 * before, 4 * wretched);
    return bend_before > 1 && after > std::max(0.0, least) && overbend(c, d) < 0.9 * bend_before;
  }

  /// Whether the center of `star_` may go to `moved`, without the triangles that have `gone`.
  bool allows(const Vertex& center, const Vertex& moved, Index gone, double enough) const {
    double before = infinity;
    double after = infinity;
    for (const Index side : star_) {
      const Vertex& b = at_[links_.to(side)];
      const Vertex& c = at_[links_.apex(side)];
      before = std::min(before, merit(center, b, c));
      if (links_.to(side) != gone && links_.apex(side) != gone) {
        if (mesh::orientation(moved.flat, b.flat, c.flat) <= 0 || (moved.pole && b.pole)) {
          return false;
        }
        after = std::min(after, merit(moved, b, c));
      }
    }
    return after > std::min(before, enough) && std::ranges::all_of(star_, [&](Index side) {
             const Vertex& b = at_[links_.to(side)];
             const double now = links_.to(side) == gone ? 0 : excess(moved, b);
             return now <= 1 || now <= excess(center, b);
           });
  }

  bool should_collapse(Index side) const {
    const Vertex& a = at_[links_.from(side)];
    const Vertex& b = at_[links_.to(side)];
    return 2 * patch_.length(side) < shortest * (a.size + b.size) && patch_.bend(a, b) < shortest &&
           allows(a, b, links_.to(side), fair) && links_.can_collapse(side);
  }

  bool try_move(Index vertex) {
    Vertex& center = at_[vertex];
    Vec3 pull;
    double weights = 0;
    double nearest = infinity;
    for (const Index side : star_) {
      const Vertex& other = at_[links_.to(side)];
      const double length = patch_.length(side);
      // Longer edges pull harder, which evens out lengths as well as angles.
      const double weight = length / (other.size + center.size);
      pull += weight * (other.point - center.point);
      weights += weight;
      nearest = std::min(nearest, length);
    }
    pull = (pull - dot(pull, center.normal) * center.normal) / weights;
    // Leaving the grid alone where it is nearly even saves most of the work.
    if (!(norm(pull) > 0.06 * nearest)) {
      return false;
    }
    for (const double share : {1.0, 0.4}) {
      const SurfacePoint at =
          patch_.face.surface.project(center.point + share * pull, center.uv, 0.02 * nearest);
      Vertex moved = patch_.vertex_at(at, patch_.chart.flat(at.uv));
      moved.size = std::min(moved.size, center.size);
      if (allows(center, moved, no_index, 2 * fair)) {
        center = moved;
        return true;
      }
    }
    return false;
  }

  Patch& patch_;
  mesh::LinkedTriangles& links_;
  std::vector<Vertex>& at_;
  std::vector<Index> star_;
  std::vector<Index> active_;
  std::vector<Index> woken_;
  std::vector<bool> awake_;
};

}  // namespace

void even_out(Patch& patch, Progress& progress) {
  Remesher remesher(patch);
  remesher.wake_from(0);
  const Style style = patch.sizing.style;
  for (int round = 0; round < most_rounds && remesher.next_round(); ++round) {
    progress.check();
    if (round == 0) {
      remesher.swap_edges();
    }
    if (style == Style::curved) {
      remesher.grade_sizes();
    }
    remesher.split_long_edges();
    if (round < 2 * smoothing_rounds) {
      remesher.collapse_short_edges();
    }
    remesher.swap_edges();
    if (style != Style::chord && round < 2 * smoothing_rounds) {
      remesher.smooth();
    }
  }
}

void swap_around(Patch& patch, Index first) {
  Remesher remesher(patch);
  remesher.wake_from(first);
  remesher.swap_edges();
}

}  // namespace moldwright::cad::detail
