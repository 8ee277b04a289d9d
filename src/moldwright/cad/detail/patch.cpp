#include "moldwright/cad/detail/patch.hpp"

#include "moldwright/cad/detail/limits.hpp"
#include "moldwright/mesh/predicates.hpp"

namespace moldwright::cad::detail {

Vec2 uv_between(const Vertex& a, const Vertex& b, double share) {
  return {std::lerp(a.pole ? b.uv.x : a.uv.x, b.pole ? a.uv.x : b.uv.x, share),
          std::lerp(a.uv.y, b.uv.y, share)};
}

Vec2 uv_inside(const Vertex& a, const Vertex& b, const Vertex& c, double u, double v) {
  const Vec3 weights{1 - u - v, u, v};
  const Vec3 off_pole{a.pole ? 0 : weights.x, b.pole ? 0 : u, c.pole ? 0 : v};
  return {dot(off_pole, {a.uv.x, b.uv.x, c.uv.x}) / dot(off_pole, {1, 1, 1}),
          dot(weights, {a.uv.y, b.uv.y, c.uv.y})};
}

Vertex Patch::vertex_at(const SurfacePoint& at, Vec2 flat) const {
  if (!is_finite(at.point + at.du + at.dv)) {
    throw GeometryError("its surface is not finite");
  }
  // Tangents that are this near to parallel, or to nothing, give no trustworthy normal.
  constexpr double singular = 1e-4;
  const Vec3 wide = (face.high.x - face.low.x) * at.du;
  const Vec3 high = (face.high.y - face.low.y) * at.dv;
  const bool regular = face.surface.is_plane() ||
                       (norm(cross(wide, high)) > 100 * singular * norm(wide) * norm(high) &&
                        std::min(norm(wide), norm(high)) > singular * sizing.weld);
  const double curvature =
      sizing.style == Style::curved && regular ? face.surface.curvature(at.uv) : 0;
  return {at.uv, flat, at.point, regular ? at.normal() : Vec3{}, sizing.size(curvature)};
}

void Patch::start(const std::vector<Vec2>& grid) {
  vertices.reserve(outline.size() + grid.size());
  for (const Post& post : outline) {
    Vertex& vertex = vertices.emplace_back(vertex_at(face.surface.at(post.uv), post.flat));
    vertex.pole = post.pole;
    vertex.normal = post.pole ? Vec3{} : vertex.normal;
  }
  for (Index i = 0; i < outline.size() && sizing.style == Style::curved; ++i) {
    // A segment that is short because the surface bends says nothing of the other direction.
    const auto allowed = [&](Index from) {
      const double turn = bend(vertices[from], vertices[outline[from].next]);
      return outline[from].length() * std::lerp(1.2, 5.0, std::min(1.0, turn));
    };
    const double size = (allowed(i) + allowed(outline[i].previous)) / 2;
    vertices[i].size = std::min(vertices[i].size, std::max(size, sizing.shortest));
  }
  for (const Vec2 flat : grid) {
    vertices.push_back(vertex_at(face.surface.at(chart.uv(flat)), flat));
  }
  links = mesh::LinkedTriangles(fill(outline, grid), vertices.size());
}

Vec3 Patch::normal(const Vertex& vertex, Vec2 from) const {
  if (vertex.normal != Vec3{}) {
    return vertex.normal;
  }
  // Nearer than this, the noise in a spline's poles outweighs its tangents.
  constexpr double step = 0.01;
  const Vec2 start{vertex.pole ? from.x : vertex.uv.x, vertex.uv.y};
  const auto at = [&](double share) {
    return face.surface.at(start + share * (from - start)).normal();
  };
  return normalized(2 * at(step) - at(2 * step));
}

std::array<Vec3, 3> Patch::normals(const mesh::Triangle& triangle) const {
  const Vertex& a = vertices[triangle[0]];
  const Vertex& b = vertices[triangle[1]];
  const Vertex& c = vertices[triangle[2]];
  const Vec2 middle = uv_inside(a, b, c, 1.0 / 3, 1.0 / 3);
  return {normal(a, middle), normal(b, middle), normal(c, middle)};
}

double Patch::bend(const Vertex& a, const Vertex& b) const {
  if (face.surface.is_plane()) {
    return 0;
  }
  double usual = 0;
  if (a.pole || b.pole || std::abs(a.flat.x - b.flat.x) + std::abs(a.flat.y - b.flat.y) < 3) {
    usual = sizing.bend(b.point - a.point, normal(a, b.uv), normal(b, a.uv));
  } else {
    // The normal may turn away and back along an edge that is this long.
    const SurfacePoint middle = face.surface.at(chart.uv(0.5 * (a.flat + b.flat)));
    usual = sizing.bend(middle.point - a.point, normal(a, b.uv), middle.normal()) +
            sizing.bend(b.point - middle.point, middle.normal(), normal(b, a.uv));
  }
  // No edge may reach a third of the way round, or a triangle could meet a seam on both sides.
  const Vec2 step = uv_between(a, b, 1) - uv_between(a, b, 0);
  return std::max(
      {usual, 4 * std::abs(step.x) / face.period.x, 4 * std::abs(step.y) / face.period.y});
}

bool Patch::split(Index side, double goal) {
  const Vertex a = vertices[links.from(side)];
  const Vertex b = vertices[links.to(side)];
  const auto end = [&](const Vertex& own, const Vertex& other) {
    return own.pole ? Vec2{other.flat.x, chart.flat(own.uv).y} : own.flat;
  };
  const Vec2 from = end(a, b);
  const Vec2 to = end(b, a);
  double share = goal;
  Vec2 range{0, 1};
  Vec2 flat;
  SurfacePoint at;
  for (int halving = 0; halving < 5; ++halving) {
    flat = from + share * (to - from);
    at = face.surface.at(chart.uv(flat));
    const double first = distance(a.point, at.point);
    const double second = distance(at.point, b.point);
    const double miss = first / (first + second) - goal;
    if (!(std::abs(miss) > 0.075)) {
      break;
    }
    (miss < 0 ? range.x : range.y) = share;
    share = (range.x + range.y) / 2;
  }
  for (const Index half : {side, links.twin(side)}) {
    if (distance(at.point, vertices[links.apex(half)].point) < 2 * sizing.weld) {
      return false;
    }
  }
  const Vec2 left = vertices[links.apex(side)].flat;
  const Vec2 right = vertices[links.apex(links.twin(side))].flat;
  using mesh::orientation;
  if (orientation(a.flat, flat, left) <= 0 || orientation(flat, b.flat, left) <= 0 ||
      orientation(b.flat, flat, right) <= 0 || orientation(flat, a.flat, right) <= 0) {
    return false;
  }
  require_room(2.0 * vertices.size(), sizing);
  Vertex& middle = vertices.emplace_back(vertex_at(at, flat));
  middle.size =
      std::min(middle.size, (a.size + b.size + Sizing::grade * distance(a.point, b.point)) / 2);
  links.split_edge(side, static_cast<Index>(vertices.size() - 1));
  return true;
}

}  // namespace moldwright::cad::detail
