#include "moldwright/cad/detail/patch.hpp"
#include "moldwright/mesh/box_tree.hpp"

namespace moldwright::cad::detail {
namespace {

using mesh::CubicNodes;
using mesh::next_corner;
using mesh::previous_corner;

/// Each round halves the worst triangles. A cone's apex takes the most.
constexpr int most_rounds = 24;

/// The error is measured at a few points, which may miss its peak by this much.
constexpr double sampling_margin = 0.85;

/// The cosine of the angle between a flat triangle and its surface, beyond which it leans.
constexpr double leaning = 0.7;

/// The cosine of the angle beyond which a triangle is a cap.
constexpr double cap = -0.6;

/// The nodes of an edge on the surface, from its lower vertex to its higher one.
struct Arc {
  std::array<Index, 2> ends{};
  std::array<Vec3, 2> thirds;
  double error = 0;
};

struct Verdict {
  mesh::Triangle triangle{no_index, no_index, no_index};
  Vec3 middle;
  double error = 0;
  bool misshapen = false;
};

std::vector<Box> reaches(const std::vector<Clash>& clashes) {
  std::vector<Box> boxes;
  boxes.reserve(clashes.size());
  for (const Clash& clash : clashes) {
    boxes.push_back(Box{clash.middle, clash.middle}.grown(0.25 * clash.length));
  }
  return boxes;
}

class Fitter {
 public:
  Fitter(Patch& patch, const std::vector<Clash>& clashes)
      : patch_(patch),
        links_(patch.links),
        at_(patch.vertices),
        sizing_(patch.sizing),
        clashes_(clashes),
        clash_tree_(reaches(clashes)) {}

  /// Judges every triangle that changed, and returns the inner edges that should be split.
  std::vector<std::array<Index, 2>> review() {
    verdicts_.resize(links_.side_count() / 3);
    cuts_.clear();
    std::vector<std::array<Index, 2>> edges;
    for (Index first = 0; first < links_.side_count(); first += 3) {
      if (links_.removed(first)) {
        continue;
      }
      if (verdicts_[first / 3].triangle != links_.triangle(first)) {
        verdicts_[first / 3] = judge(first);
      }
      if (const Index side = remedy(first); side != no_index) {
        edges.push_back({links_.from(side), links_.to(side)});
      }
    }
    return edges;
  }

  /// Where to split an edge: across from the tip of a cap, which makes two right angles of it.
  double share_for(Index side) const {
    const Vec3 from = at_[links_.from(side)].point;
    const Vec3 step = at_[links_.to(side)].point - from;
    const double foot = dot(at_[links_.apex(side)].point - from, step) / dot(step, step);
    return curved() && apex_cosine(side) < cap ? std::clamp(foot, 0.2, 0.8) : 0.5;
  }

  FaceMesh result() {
    FaceMesh out;
    const std::vector<Vec3> gaps = spread_gaps();
    for (std::size_t v = 0; v < at_.size(); ++v) {
      out.points.push_back(patch_.on_border(v) ? patch_.outline[v].side[0]
                                               : at_[v].point + gaps[v]);
    }
    for (Index first = 0; first < links_.side_count(); first += 3) {
      if (!links_.removed(first)) {
        out.triangles.push_back(links_.triangle(first));
        out.normals.push_back(patch_.normals(links_.triangle(first)));
        if (curved()) {
          add_nodes(first, gaps, out);
        }
      }
    }
    out.outline = std::move(patch_.outline);
    out.cuts = std::move(cuts_);
    return out;
  }

 private:
  bool curved() const { return sizing_.style == Style::curved; }
  const Surface& surface() const { return patch_.face.surface; }
  const Post* post_of(Index side) const {
    return links_.twin(side) == no_index ? &patch_.outline[links_.from(side)] : nullptr;
  }

  /// The distance from the surface. A rough foot will do, as it is taken along the normal.
  double error_at(Vec3 point, Vec2 uv, double length) const {
    const SurfacePoint foot = surface().project(point, uv, 0.003 * length);
    return std::abs(dot(point - foot.point, foot.normal()));
  }

  Arc make_arc(Index side) const {
    const auto [low, high] = std::minmax({links_.from(side), links_.to(side)});
    const Vertex& a = at_[low];
    const Vertex& b = at_[high];
    const double length = distance(a.point, b.point);
    Arc arc{{low, high}, {}, 0};
    const Post* post = post_of(side);
    if (!curved()) {
      for (const double share : {0.25, 0.5, 0.75}) {
        const double error =
            post ? 0 : error_at(lerp(a.point, b.point, share), uv_between(a, b, share), length);
        arc.error = std::max(arc.error, error);
      }
      return arc;
    }
    for (int k = 0; k < 2; ++k) {
      const double share = (k + 1) / 3.0;
      const Vec3 target = post ? post->side[low == links_.from(side) ? 1 + k : 2 - k]
                               : lerp(a.point, b.point, share);
      arc.thirds[k] = surface().project(target, uv_between(a, b, share), 1e-5 * length).point;
    }
    const SideNodes nodes{a.point, arc.thirds[0], arc.thirds[1], b.point};
    for (const double share : {worst_share, 0.5, 1 - worst_share}) {
      if (!surface().is_plane()) {
        arc.error = std::max(arc.error,
                             error_at(side_point(nodes, share), uv_between(a, b, share), length));
      }
    }
    return arc;
  }

  /// A side's tag is the number of its arc, if that is still up to date.
  const Arc& arc_of(Index side) {
    const auto [low, high] = std::minmax({links_.from(side), links_.to(side)});
    if (links_.tag(side) == no_index || arcs_[links_.tag(side)].ends != std::array{low, high}) {
      links_.set_tag(side, static_cast<Index>(arcs_.size()));
      if (links_.twin(side) != no_index) {
        links_.set_tag(links_.twin(side), links_.tag(side));
      }
      arcs_.push_back(make_arc(side));
    }
    return arcs_[links_.tag(side)];
  }

  /// All but the middle one, on the surface.
  CubicNodes side_nodes(Index first) {
    CubicNodes nodes;
    for (int k = 0; k < 3; ++k) {
      const Arc& arc = arc_of(first + k);
      const bool backward = arc.ends[0] != links_.from(first + k);
      nodes[k] = at_[links_.from(first + k)].point;
      nodes[3 + 2 * k] = arc.thirds[backward];
      nodes[4 + 2 * k] = arc.thirds[!backward];
    }
    return nodes;
  }

  Verdict judge(Index first) {
    Verdict verdict{links_.triangle(first), {}, 0, false};
    const Vertex& a = at_[verdict.triangle[0]];
    const Vertex& b = at_[verdict.triangle[1]];
    const Vertex& c = at_[verdict.triangle[2]];
    const auto normals = patch_.normals(verdict.triangle);
    const Vec3 across = cross(b.point - a.point, c.point - a.point);
    const auto [length, longest] =
        std::minmax({patch_.length(first), patch_.length(first + 1), patch_.length(first + 2)});
    verdict.misshapen = dot(across, normalized(normals[0] + normals[1] + normals[2])) <
                        std::max(leaning * norm(across), sizing_.weld * longest);
    if (sizing_.style == Style::even || (!curved() && surface().is_plane())) {
      return verdict;
    }

    CubicNodes nodes = mesh::flat_nodes({a.point, b.point, c.point});
    if (curved()) {
      nodes = side_nodes(first);
      const Vec2 uv = uv_inside(a, b, c, 1.0 / 3, 1.0 / 3);
      verdict.middle = nodes[9] = surface().project(natural_middle(nodes), uv, 1e-5 * length).point;
      verdict.misshapen = verdict.misshapen || least_stretch(nodes, normals) < 1.5 * folded_below;
    }
    for (int k = 0; k < 3 && !surface().is_plane(); ++k) {
      const double near = curved() ? 0.15 : 0.25;
      const double u = k == 1 ? 1 - 2 * near : near;
      const double v = k == 2 ? 1 - 2 * near : near;
      verdict.error =
          std::max({verdict.error, arc_of(first + k).error,
                    error_at(mesh::cubic_point(nodes, u, v), uv_inside(a, b, c, u, v), length)});
    }
    return verdict;
  }

  double apex_cosine(Index side) const {
    const Vec3 apex = at_[links_.apex(side)].point;
    return dot(normalized(at_[links_.from(side)].point - apex),
               normalized(at_[links_.to(side)].point - apex));
  }

  /// How far a border segment's curve lies from its chord.
  double sag(Index side) const {
    const Post& post = *post_of(side);
    if (curved()) {
      return bulge(post.side);
    }
    const Vec3 middle = surface().at(surface().turned(post.use->trace.at(post.middle))).point;
    return norm(
        cross(middle - at_[links_.from(side)].point, normalized(post.side[3] - post.side[0])));
  }

  /// Returns `side` if it can be split here. For a border, asks for a cut.
  Index refine(Index side, double least_length) {
    if (patch_.length(side) < least_length) {
      return no_index;
    }
    if (const Post* post = post_of(side)) {
      cuts_.push_back(post->cut_facing(at_[links_.apex(side)].point));
      return no_index;
    }
    return side;
  }

  /// Whether a side is much like one that clashed, and splitting it would move it.
  bool clashes(Index side) const {
    const Vertex& a = at_[links_.from(side)];
    const Vertex& b = at_[links_.to(side)];
    const Vec3 middle = 0.5 * (a.point + b.point);
    bool found = false;
    clash_tree_.for_each_meeting({middle, middle}, [&](Index i) {
      const auto is_bent = [&] {
        return post_of(side) ? sag(side) > sizing_.weld : patch_.bend(a, b) > 0.01;
      };
      found = found || (patch_.length(side) > 0.75 * clashes_[i].length &&
                        (clashes_[i].doubled ? !post_of(side) : is_bent()));
    });
    return found;
  }

  /// The inner side to split for the sake of a triangle, or `no_index`.
  Index remedy(Index first) {
    const Verdict& verdict = verdicts_[first / 3];
    const std::array<Index, 3> sides{first, first + 1, first + 2};
    const Index longest = std::ranges::max(sides, {}, [&](Index s) { return patch_.length(s); });
    const double allowed = sampling_margin * sizing_.tolerance;
    if (verdict.error > allowed) {
      const Index worst = std::ranges::max(sides, {}, [&](Index s) { return arc_of(s).error; });
      const Index side = arc_of(worst).error > 0.5 * verdict.error ? worst : longest;
      return refine(side, std::max(4 * sizing_.tolerance, 8 * sizing_.weld));
    }
    for (const Index side : sides) {
      if (!clashes_.empty() && clashes(side) && refine(side, 2 * sizing_.shortest) != no_index) {
        return side;
      }
    }
    // An ear has two sides on the border, and no cut there makes its angle smaller.
    const Post* after = post_of(next_corner(longest));
    const Post* before = post_of(previous_corner(longest));
    const bool is_cap = apex_cosine(longest) < cap;
    if (verdict.misshapen && is_cap && before && after && !post_of(longest)) {
      return refine(longest, sizing_.shortest);
    }
    if (verdict.misshapen) {
      return remedy_for_shape(sides, longest);
    }
    return curved() && is_cap ? refine(longest, sizing_.spacing / 8) : no_index;
  }

  Index remedy_for_shape(const std::array<Index, 3>& sides, Index longest) {
    const auto sag_of = [&](Index side) { return post_of(side) ? sag(side) : 0; };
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
        apex_cosine(longest) < cap || (!surface().is_plane() && height > sizing_.weld);
    return helps ? refine(longest, 2 * sizing_.shortest) : no_index;
  }

  /// For each vertex, its share of the gaps between the surface and the edges' curves.
  std::vector<Vec3> spread_gaps() const {
    std::vector<Vec3> gaps(at_.size());
    std::vector<Index> front;
    for (Index v = 0; v < patch_.outline.size(); ++v) {
      gaps[v] = patch_.outline[v].side[0] - at_[v].point;
      front.push_back(v);
    }
    std::vector<bool> reached(at_.size());
    std::vector<Index> star;
    for (std::size_t i = 0; i < front.size(); ++i) {
      links_.star(front[i], star);
      for (const Index side : star) {
        const Index next = links_.to(side);
        if (!patch_.on_border(next) && !reached[next] &&
            norm(gaps[front[i]]) > gap_slope * patch_.length(side)) {
          reached[next] = true;
          gaps[next] = gap_from_neighbors(next, gaps);
          front.push_back(next);
        }
      }
    }
    for (int pass = 0; pass < 4; ++pass) {
      for (std::size_t i = patch_.outline.size(); i < front.size(); ++i) {
        gaps[front[i]] = gap_from_neighbors(front[i], gaps);
      }
    }
    return gaps;
  }

  Vec3 gap_from_neighbors(Index vertex, const std::vector<Vec3>& gaps) const {
    std::vector<Index> star;
    links_.star(vertex, star);
    Vec3 sum;
    double weights = 0;
    for (const Index side : star) {
      const double weight = 1 / (patch_.length(side) + sizing_.weld);
      sum += weight * gaps[links_.to(side)];
      weights += weight;
    }
    return sum / weights;
  }

  void add_nodes(Index first, const std::vector<Vec3>& gaps, FaceMesh& out) {
    const CubicNodes feet = side_nodes(first);
    const auto [a, b, c] = links_.triangle(first);
    CubicNodes shifts = mesh::flat_nodes({gaps[a], gaps[b], gaps[c]});
    CubicNodes& nodes = out.nodes.emplace_back();
    double widest = 0;
    for (int n = 0; n < 9; ++n) {
      const Post* post = n < 3 ? nullptr : post_of(first + (n - 3) / 2);
      nodes[n] = n < 3 ? out.points[links_.from(first + n)]
                       : (post ? post->side[2 - n % 2] : feet[n] + shifts[n]);
      shifts[n] = nodes[n] - feet[n];
      widest = std::max(widest, norm(shifts[n]));
    }
    nodes[9] = verdicts_[first / 3].middle + natural_middle(shifts);
    out.errors.push_back(verdicts_[first / 3].error + widest);
  }

  Patch& patch_;
  mesh::LinkedTriangles& links_;
  const std::vector<Vertex>& at_;
  const Sizing& sizing_;
  const std::vector<Clash>& clashes_;
  mesh::BoxTree clash_tree_;
  std::vector<Arc> arcs_;
  std::vector<Verdict> verdicts_;
  std::vector<Cut> cuts_;
};

}  // namespace

FaceMesh fit(Patch& patch, const std::vector<Clash>& clashes, Progress& progress) {
  Fitter fitter(patch, clashes);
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
  return fitter.result();
}

}  // namespace moldwright::cad::detail
