#include "moldwright/cad/detail/gauge.hpp"

namespace moldwright::cad::detail {
namespace {

using mesh::CubicNodes;

/// The cosine of the angle between a flat triangle and its surface, beyond which it leans.
constexpr double leaning = 0.7;

}  // namespace

/// The distance from the surface. A rough foot will do, as it is taken along the normal.
double Gauge::error_at(Vec3 point, Vec2 uv, double length) const {
  const SurfacePoint foot = surface().project(point, uv, 0.003 * length);
  return std::abs(dot(point - foot.point, foot.normal()));
}

Arc Gauge::make_arc(Index side) const {
  const auto [low, high] = std::minmax({links_.from(side), links_.to(side)});
  const Vertex& a = at_[low];
  const Vertex& b = at_[high];
  const double length = distance(a.point, b.point);
  Arc arc{{low, high}, {}, 0};
  const Post* post = patch_.post_of(side);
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
    const Vec3 target =
        post ? post->side[low == links_.from(side) ? 1 + k : 2 - k] : lerp(a.point, b.point, share);
    arc.thirds[k] = surface().project(target, uv_between(a, b, share), 1e-5 * length).point;
  }
  const SideNodes nodes{a.point, arc.thirds[0], arc.thirds[1], b.point};
  for (const double share : {worst_share, 0.5, 1 - worst_share}) {
    if (!surface().is_plane()) {
      arc.error =
          std::max(arc.error, error_at(side_point(nodes, share), uv_between(a, b, share), length));
    }
  }
  return arc;
}

/// A side's tag is the number of its arc, if that is still up to date.
const Arc& Gauge::arc_of(Index side) {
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

CubicNodes Gauge::side_nodes(Index first) {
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

Verdict Gauge::judge(Index first) {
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

bool Gauge::update(Index first) {
  verdicts_.resize(links_.side_count() / 3);
  const bool changed = verdicts_[first / 3].triangle != links_.triangle(first);
  if (changed) {
    verdicts_[first / 3] = judge(first);
  }
  return changed;
}

}  // namespace moldwright::cad::detail
