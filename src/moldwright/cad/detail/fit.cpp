#include "moldwright/cad/detail/gauge.hpp"
#include "moldwright/mesh/box_tree.hpp"

namespace moldwright::cad::detail {
namespace {

using mesh::next_corner;
using mesh::previous_corner;

/// Each round halves the worst triangles. A cone's apex takes the most.
constexpr int most_rounds = 24;

/// The error is measured at a few points, which may miss its peak by this much.
constexpr double sampling_margin = 0.85;

/// The cosine of the angle beyond which a triangle is a cap.
constexpr double cap = -0.6;

/// The cosine of the angle that a border segment may fill, seen from a new vertex.
constexpr double crowding = -0.9;

std::vector<Box> reaches(const std::vector<Clash>& clashes) {
  std::vector<Box> boxes;
  boxes.reserve(clashes.size());
  for (const Clash& clash : clashes) {
    boxes.push_back(
        Box{clash.middle, clash.middle}.grown((clash.doubled ? 0.1 : 0.5) * clash.length));
  }
  return boxes;
}

class Fitter {
 public:
  Fitter(const Patch& patch, Gauge& gauge, const std::vector<Clash>& clashes)
      : patch_(patch),
        gauge_(gauge),
        links_(patch.links),
        at_(patch.vertices),
        sizing_(patch.sizing),
        clashes_(clashes),
        clash_tree_(reaches(clashes)),
        budget_(10 * at_.size() + 5000) {}

  /// Judges every triangle that changed, and returns the inner edges that should be split.
  std::vector<std::array<Index, 2>> review() {
    wants_cuts_.resize(links_.side_count() / 3);
    std::vector<std::array<Index, 2>> edges;
    for (Index first = 0; first < links_.side_count(); first += 3) {
      if (!links_.removed(first) && gauge_.update(first)) {
        cuts_.clear();
        if (const Index side = remedy(first); side != no_index) {
          edges.push_back({links_.from(side), links_.to(side)});
        }
        wants_cuts_[first / 3] = !cuts_.empty();
      }
    }
    return edges;
  }

  /// What the triangles, as last reviewed, ask of the borders.
  std::vector<Cut> cuts() {
    cuts_.clear();
    for (Index t = 0; t < wants_cuts_.size(); ++t) {
      if (wants_cuts_[t]) {
        remedy(3 * t);
      }
    }
    return cuts_;
  }

  /// Where to split an edge: across from the tip of a cap, which makes two right angles of it.
  double share_for(Index side) const {
    const Vec3 from = at_[links_.from(side)].point;
    const Vec3 step = at_[links_.to(side)].point - from;
    const double foot = dot(at_[links_.apex(side)].point - from, step) / dot(step, step);
    return curved() && apex_cosine(side) < cap ? std::clamp(foot, 0.2, 0.8) : 0.5;
  }

 private:
  bool curved() const { return sizing_.style == Style::curved; }
  double apex_cosine(Index side) const {
    const Vec3 apex = at_[links_.apex(side)].point;
    return dot(normalized(at_[links_.from(side)].point - apex),
               normalized(at_[links_.to(side)].point - apex));
  }

  /// How far a border segment's curve lies from its chord.
  double sag(Index side) const {
    const Post& post = *patch_.post_of(side);
    if (curved()) {
      return bulge(post.side);
    }
    const Vec3 middle =
        patch_.face.surface.at(patch_.face.surface.turned(post.use->trace.at(post.middle))).point;
    return norm(
        cross(middle - at_[links_.from(side)].point, normalized(post.side[3] - post.side[0])));
  }

  /// Returns `side` if it can be split here. For a border, asks for a cut.
  Index refine(Index side, double least_length) {
    if (patch_.length(side) < least_length) {
      return no_index;
    }
    if (const Post* post = patch_.post_of(side)) {
      cuts_.push_back(post->cut_facing(at_[links_.apex(side)].point));
      return no_index;
    }
    return side;
  }

  /// Whether a side is near one that clashed, and little better.
  bool clashes(Index side) const {
    const Vertex& a = at_[links_.from(side)];
    const Vertex& b = at_[links_.to(side)];
    const bool inner = patch_.post_of(side) == nullptr;
    const double own =
        inner
            ? std::abs(dot(b.point - a.point, patch_.normal(b, a.uv) - patch_.normal(a, b.uv))) / 8
            : sag(side);
    const Vec3 middle = 0.5 * (a.point + b.point);
    const double length = patch_.length(side);
    bool found = false;
    clash_tree_.for_each_meeting({middle, middle}, [&](Index i) {
      const Clash& clash = clashes_[i];
      // Planes have no sag, and clash only where their borders are cut short.
      const bool alike =
          clash.sag > sizing_.weld ? own > 0.3 * clash.sag : length > 0.75 * clash.length;
      found = found || (alike && (clash.doubled ? inner : own > sizing_.weld));
    });
    return found;
  }

  /// The inner side to split for the sake of a triangle, or `no_index`.
  Index remedy(Index first) {
    const Verdict& verdict = gauge_.verdict(first);
    const std::array<Index, 3> sides{first, first + 1, first + 2};
    const Index longest = std::ranges::max(sides, {}, [&](Index s) { return patch_.length(s); });
    const double allowed = sampling_margin * sizing_.tolerance;
    if (verdict.error > allowed) {
      const Index worst =
          std::ranges::max(sides, {}, [&](Index s) { return gauge_.arc_of(s).error; });
      const Index side = gauge_.arc_of(worst).error > 0.5 * verdict.error ? worst : longest;
      return refine(side, std::max(1.5 * sizing_.tolerance, 8 * sizing_.weld));
    }
    const Index side = remedy_within_tolerance(sides, longest);
    // The cuts that it asks for count even so, as they are what ends the need for more vertices.
    return at_.size() > budget_ ? no_index : side;
  }

  Index remedy_within_tolerance(const std::array<Index, 3>& sides, Index longest) {
    const Verdict& verdict = gauge_.verdict(sides[0]);
    for (const Index side : sides) {
      if (!clashes_.empty() && clashes(side) && refine(side, 2 * sizing_.shortest) != no_index) {
        return side;
      }
    }
    // An ear has two sides on the border, and no cut there makes its angle smaller.
    const Post* after = patch_.post_of(next_corner(longest));
    const Post* before = patch_.post_of(previous_corner(longest));
    const bool is_cap = apex_cosine(longest) < cap;
    if (verdict.misshapen && is_cap && before && after && !patch_.post_of(longest)) {
      return refine(longest, sizing_.shortest);
    }
    if (verdict.misshapen) {
      return unless_crowding(remedy_for_shape(sides, longest));
    }
    return curved() && is_cap ? unless_crowding(refine(longest, sizing_.spacing / 8)) : no_index;
  }

  /// A vertex close beside a long border segment makes a cap, and splitting the caps around it
  /// would creep toward the segment without end. So the segment is cut instead, as in Ruppert, "A
  /// Delaunay refinement algorithm for quality 2-dimensional mesh generation".
  Index unless_crowding(Index side) {
    if (side == no_index || !curved()) {
      return side;
    }
    const Vec3 point =
        lerp(at_[links_.from(side)].point, at_[links_.to(side)].point, share_for(side));
    for (const Index half : {side, links_.twin(side)}) {
      for (const Index other : {next_corner(half), previous_corner(half)}) {
        const Post* post = patch_.post_of(other);
        if (post && post->length() > 2 * sizing_.shortest &&
            dot(normalized(post->side[0] - point), normalized(post->side[3] - point)) < crowding) {
          cuts_.push_back(post->cut_facing(point));
          return no_index;
        }
      }
    }
    return side;
  }

  Index remedy_for_shape(const std::array<Index, 3>& sides, Index longest) {
    const auto sag_of = [&](Index side) { return patch_.post_of(side) ? sag(side) : 0; };
    const Index bowed = std::ranges::max(sides, {}, sag_of);
    const auto [a, b, c] = links_.triangle(bowed);
    const double height =
        norm(cross(at_[c].point - at_[a].point, normalized(at_[b].point - at_[a].point)));
    if (sag_of(bowed) > 0.08 * height) {
      // A cusp keeps its shape at any size, so it is refined only until it may be straightened.
      const bool worth_it = sag_of(bowed) > (curved() ? 2 * sizing_.tolerance : sizing_.weld) ||
                            apex_cosine(bowed) < cap;
      return worth_it ? refine(bowed, 16 * sizing_.weld) : no_index;
    }
    // Cutting a cap leaves an edge across the sliver, which can be collapsed later.
    const bool helps =
        apex_cosine(longest) < cap || (!patch_.face.surface.is_plane() && height > sizing_.weld);
    return helps ? refine(longest, 2 * sizing_.shortest) : no_index;
  }

  const Patch& patch_;
  Gauge& gauge_;
  const mesh::LinkedTriangles& links_;
  const std::vector<Vertex>& at_;
  const Sizing& sizing_;
  const std::vector<Clash>& clashes_;
  mesh::BoxTree clash_tree_;
  /// No refinement helps a crumpled surface, so beyond this many vertices only the tolerance
  /// counts.
  std::size_t budget_;
  std::vector<bool> wants_cuts_;
  std::vector<Cut> cuts_;
};

}  // namespace

FaceMesh fit(Patch& patch, const std::vector<Clash>& clashes, Progress& progress) {
  Gauge gauge(patch);
  Fitter fitter(patch, gauge, clashes);
  auto edges = fitter.review();
  for (int round = 0; round < most_rounds && !edges.empty(); ++round) {
    progress.check();
    const auto first_new = static_cast<Index>(patch.vertices.size());
    for (const auto [a, b] : edges) {
      if (const Index side = patch.links.find(a, b); side != no_index) {
        patch.split(side, fitter.share_for(side));
      }
    }
    if (patch.vertices.size() == first_new) {
      break;
    }
    swap_around(patch, first_new);
    edges = fitter.review();
  }
  FaceMesh result = finish_face(patch, gauge);
  result.cuts = fitter.cuts();
  return result;
}

}  // namespace moldwright::cad::detail
