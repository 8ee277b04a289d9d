// Every rule below only gives up caps, which joins the pieces on their two sides. They are applied
// until none objects.
#include "moldwright/lod/detail/recognition/tree.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "moldwright/core/disjoint_sets.hpp"
#include "moldwright/core/place.hpp"

namespace moldwright::lod::recognition {
namespace {

/// The inside of a thin-walled box or tube has nearly half of its surface, and is body.
constexpr double default_area_share = 1.0 / 3;
constexpr double most_area_share = 0.5;

/// Openings whose widths differ by less than this share are equally wide.
constexpr double same_width = 0.05;

/// An outline is a double of one around it if it has this share of its width, on the same surface.
constexpr double double_width = 0.8;

class Settler {
 public:
  Settler(const Shell& shell, const std::vector<Cap>& caps, const Pieces& pieces, double area_share,
          std::vector<std::string>& notes)
      : shell_(shell),
        caps_(caps),
        pieces_(pieces),
        area_share_(area_share),
        notes_(notes),
        live_(caps.size(), true) {}

  Tree settle() {
    do {
      gather();
    } while (drop_large() || drop_unparted() || drop_doubles() || attach_strays() ||
             break_cycles() || measure() || settle_crossings() || drop_enclosing());
    return std::move(tree_);
  }

 private:
  Index inside(Index cap) const { return tree_.of_piece[pieces_.inside[cap]]; }
  Index host(Index cap) const { return tree_.of_piece[pieces_.outside[cap]]; }
  double whole_area(const Node& node) const {
    return pieces_.whole_areas[pieces_.whole_of[node.pieces[0]]];
  }

  void gather() {
    DisjointSets sets(pieces_.count());
    for (Index cap = 0; cap < caps_.size(); ++cap) {
      if (!live_[cap]) {
        sets.join(pieces_.inside[cap], pieces_.outside[cap]);
      }
    }
    tree_ = {{}, sets.labels()};
    for (Index piece = 0; piece < pieces_.count(); ++piece) {
      tree_.nodes.resize(std::max<std::size_t>(tree_.nodes.size(), tree_.of_piece[piece] + 1));
      Node& node = tree_.nodes[tree_.of_piece[piece]];
      node.pieces.push_back(piece);
      node.area += pieces_.areas[piece];
    }
    for (Index cap = 0; cap < caps_.size(); ++cap) {
      if (live_[cap]) {
        tree_.nodes[inside(cap)].caps.push_back(cap);
        tree_.nodes[inside(cap)].needs.push_back(host(cap));
      }
    }
    changed_ = false;
  }

  void note(Index cap, std::string_view reason) {
    notes_.push_back(
        fmt::format("the feature at {} stays, as {}", place(caps_[cap].center), reason));
  }

  void drop(Index cap) {
    live_[cap] = false;
    changed_ = true;
  }

  void drop(const Node& node, std::string_view reason = {}) {
    if (!reason.empty() && live_[node.caps[0]]) {
      note(node.caps[0], reason);
    }
    std::ranges::for_each(node.caps, [&](Index cap) { drop(cap); });
  }

  /// Only the wide opening goes: the holes that lead into a large hollow are still features.
  bool drop_large() {
    for (Index cap = 0; cap < caps_.size(); ++cap) {
      const Node& node = tree_.nodes[inside(cap)];
      if (live_[cap] && inside(cap) != host(cap) &&
          (caps_[cap].width > shell_.max_size || node.area > area_share_ * whole_area(node))) {
        drop(cap);
      }
    }
    return changed_;
  }

  /// An outline with the same piece on both sides is one end of a hole whose other end has none.
  bool drop_unparted() {
    for (Index cap = 0; cap < caps_.size(); ++cap) {
      if (live_[cap] && inside(cap) == host(cap)) {
        if (pieces_.inside[cap] == pieces_.outside[cap]) {
          note(cap, "it also opens where there is no base");
        }
        drop(cap);
      }
    }
    return changed_;
  }

  /// Two fitted surfaces may each put an outline around the same mouth. The larger base is right.
  bool drop_doubles() {
    for (Index cap = 0; cap < caps_.size(); ++cap) {
      for (const Index outer : tree_.nodes[host(cap)].caps) {
        const Cap& a = caps_[cap];
        const Cap& b = caps_[outer];
        if (live_[cap] && live_[outer] && a.width > double_width * b.width &&
            distance(a.center, b.center) < (1 - double_width) * b.width &&
            dot(a.axis, b.axis) > double_width &&
            std::abs(b.gap.surface.height(a.center)) < least_depth * b.gap.tolerance) {
          drop(a.gap.base_area > b.gap.base_area ? outer : cap);
        }
      }
    }
    return changed_;
  }

  /// A piece that only hosts others is the body, or else a stray: the head of a mushroom, or a
  /// chamber behind a neck. It joins its widest link to the rest, so nothing is ever cut off.
  bool attach_strays() {
    DisjointSets wholes(tree_.nodes.size());
    std::vector<Index> links(tree_.nodes.size(), no_index);
    for (Index cap = 0; cap < caps_.size(); ++cap) {
      if (!live_[cap]) {
        continue;
      }
      wholes.join(inside(cap), host(cap));
      Index& link = links[host(cap)];
      const auto merit = [&](Index c) {
        const std::vector<Index>& hosts = tree_.nodes[inside(c)].needs;
        const bool leads_on = std::ranges::any_of(hosts, [&](Index h) { return h != host(c); });
        return std::pair(leads_on, caps_[c].width);
      };
      link = link == no_index || merit(cap) > merit(link) ? cap : link;
    }
    std::vector<Index> bodies(tree_.nodes.size(), no_index);
    for (Index at = 0; at < tree_.nodes.size(); ++at) {
      Index& largest = bodies[wholes.find(at)];
      if (tree_.nodes[at].caps.empty() &&
          (largest == no_index || tree_.nodes[at].area > tree_.nodes[largest].area)) {
        largest = at;
      }
    }
    for (Index at = 0; at < tree_.nodes.size(); ++at) {
      const Node& stray = tree_.nodes[at];
      if (stray.caps.empty() && bodies[wholes.find(at)] != at) {
        if (stray.area >
            std::min(area_share_ * whole_area(stray), 4 * std::pow(shell_.max_size, 2))) {
          drop(tree_.nodes[inside(links[at])],
               "it is all that joins two large parts of the surface");
        }
        drop(links[at]);
      }
    }
    return changed_;
  }

  void set_levels() {
    std::vector<std::vector<Index>> guests(tree_.nodes.size());
    std::vector<std::size_t> waiting(tree_.nodes.size());
    std::vector<Index> ready;
    for (Index at = 0; at < tree_.nodes.size(); ++at) {
      Node& node = tree_.nodes[at];
      waiting[at] = node.needs.size();
      std::ranges::for_each(node.needs, [&](Index need) { guests[need].push_back(at); });
      node.level = node.needs.empty() ? 0 : -1;
      if (node.needs.empty()) {
        ready.push_back(at);
      }
    }
    for (std::size_t next = 0; next < ready.size(); ++next) {
      for (const Index guest : guests[ready[next]]) {
        if (--waiting[guest] == 0) {
          tree_.nodes[guest].level = tree_.nodes[ready[next]].level + 1;
          ready.push_back(guest);
        }
      }
    }
  }

  /// Features that open on each other in a ring become one.
  bool break_cycles() {
    set_levels();
    std::vector<Index> walks(tree_.nodes.size(), no_index);
    for (Index first = 0; first < tree_.nodes.size(); ++first) {
      for (Index at = first; tree_.nodes[at].level < 0 && walks[at] == no_index;) {
        walks[at] = first;
        const Index cap = *std::ranges::find_if(
            tree_.nodes[at].caps, [&](Index c) { return tree_.nodes[host(c)].level < 0; });
        at = host(cap);
        if (walks[at] == first) {
          drop(cap);
        }
      }
    }
    return changed_;
  }

  /// The opening on the innermost host, and of those the widest.
  Index mouth_of(const Node& node) const {
    const auto level = [&](Index cap) { return tree_.nodes[host(cap)].level; };
    const Index widest = std::ranges::max(
        node.caps, {}, [&](Index c) { return std::pair(level(c), caps_[c].width); });
    return std::ranges::max(node.caps, {}, [&](Index cap) {
      const bool ties =
          level(cap) == level(widest) && caps_[cap].width > (1 - same_width) * caps_[widest].width;
      return ties ? rank_of(caps_[cap].center) : -infinity;
    });
  }

  /// How far a boss rises, or a blind hole sinks. It is 0 for a flat on a curved base.
  double depth_of(const Node& node) const {
    const Cap& mouth = caps_[node.mouth];
    const Vec3 way = node.kind == Kind::boss ? mouth.axis : -mouth.axis;
    const Vec3 facing = normalized(shell_.area_vector_of(mouth.gap.sides));
    const Vec3 first = shell_.start(mouth.gap.sides[0]);
    bool is_flat = true;
    std::vector<double> depths;
    for (const Index piece : node.pieces) {
      for (const Index t : pieces_.triangles_of(piece)) {
        for (const Vec3 corner : shell_.mesh.corners(t)) {
          depths.push_back(dot(corner - mouth.center, way));
          is_flat =
              is_flat && std::abs(dot(corner - first, facing)) < least_depth * mouth.gap.tolerance;
        }
      }
    }
    const double deepest = std::ranges::max(depths);
    if (is_flat || deepest <= 0) {
      return 0;
    }
    // The median of the floor, since the deepest point is one that noise has pushed out.
    const double floor = deepest - std::min(6 * shell_.noise, deepest / 4);
    std::erase_if(depths, [&](double depth) { return depth < floor; });

    const auto middle = depths.begin() + static_cast<std::ptrdiff_t>(depths.size() / 2);
    std::ranges::nth_element(depths, middle);
    return *middle;
  }

  /// It has none if it is only a ring between two outlines of one feature.
  bool has_wall(const Node& node) const {
    return std::ranges::any_of(node.pieces, [&](Index piece) {
      return std::ranges::any_of(pieces_.triangles_of(piece), [&](Index t) {
        return stands_out(shell_, caps_[node.mouth].gap, t);
      });
    });
  }

  bool measure() {
    for (Node& node : tree_.nodes) {
      if (node.caps.empty()) {
        continue;
      }
      node.mouth = mouth_of(node);
      double volume = 0;
      std::ranges::for_each(node.pieces, [&](Index piece) { volume += pieces_.volumes[piece]; });
      if (node.caps.size() == 1) {
        node.kind = volume > 0 ? Kind::boss : Kind::blind_hole;
        node.depth = depth_of(node);
        if (node.depth < least_depth * caps_[node.mouth].gap.tolerance || !has_wall(node)) {
          drop(node);
        }
      } else if (volume > 0) {
        drop(node, "it is a bridge, and neither a hole nor a boss");
      } else {
        node.kind = Kind::through_hole;
        for (const Index cap : node.caps) {
          node.depth = std::max(node.depth, distance(caps_[cap].center, caps_[node.mouth].center));
        }
      }
    }
    return changed_;
  }

  /// Whether `node` is `other`, or cannot be there without it.
  bool depends(Index node, Index other) const {
    std::set<Index> seen{node};
    for (std::vector<Index> stack{node}; !stack.empty();) {
      const std::vector<Index>& needs = tree_.nodes[stack.back()].needs;
      stack.pop_back();
      std::ranges::copy_if(needs, std::back_inserter(stack),
                           [&](Index need) { return seen.insert(need).second; });
    }
    return seen.contains(other);
  }

  /// What passes through a cap needs the cap's feature. If it cannot, that feature stays.
  bool settle_crossings() {
    if (!crossings_) {
      crossings_ = find_crossings(shell_, caps_, pieces_, live_);
    }
    for (const auto [cap, piece, other] : *crossings_) {
      const Index owner = inside(cap);
      const Index crossed = tree_.of_piece[piece];
      if (!live_[cap] || other != no_index || depends(crossed, owner)) {
        continue;
      }
      if (tree_.nodes[crossed].caps.empty() || depends(owner, crossed)) {
        drop(tree_.nodes[owner], "its cap would cross the part");
      } else {
        tree_.nodes[crossed].needs.push_back(owner);
      }
    }
    for (const auto [cap, piece, other] : *crossings_) {
      if (other != no_index && live_[cap] && live_[other] && !depends(host(other), inside(cap)) &&
          !depends(host(cap), inside(other))) {
        const bool is_wider = caps_[cap].width > caps_[other].width;
        drop(tree_.nodes[inside(is_wider ? cap : other)], "its cap would cross another");
      }
    }
    set_levels();
    return changed_;
  }

  /// Without its boss a void would hang in the air, and without its hole an insert would be buried.
  bool drop_enclosing() {
    if (pieces_.whole_areas.size() == 1) {
      return false;
    }
    const Inclusions inclusions(shell_, caps_, pieces_);
    for (const Node& node : tree_.nodes) {
      if (!node.caps.empty() && inclusions.any_within(node.pieces)) {
        drop(node, "a void or another body lies within it");
      }
    }
    return changed_;
  }

  const Shell& shell_;
  const std::vector<Cap>& caps_;
  const Pieces& pieces_;
  double area_share_;
  std::vector<std::string>& notes_;
  std::vector<bool> live_;
  std::optional<std::vector<Crossing>> crossings_;
  Tree tree_;
  bool changed_ = false;
};

}  // namespace

Tree make_tree(const Shell& shell, const std::vector<Cap>& caps, const Pieces& pieces,
               bool is_size_given, std::vector<std::string>& notes) {
  const double share = is_size_given ? most_area_share : default_area_share;
  return Settler(shell, caps, pieces, share, notes).settle();
}

}  // namespace moldwright::lod::recognition
