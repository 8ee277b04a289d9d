#include "moldwright/drawing/detail/skin.hpp"

#include <limits>

namespace moldwright::drawing::detail {
namespace {

using mesh::Index;

// In tolerances: a foot that is farther than this is on another stretch of the surface.
constexpr double reach = 4;

// The middle of a fan may have thousands of triangles, and a few each way tell its normal.
constexpr int widest_fan = 16;

// Parameter lines that span less than this share of their squares meet in a pole.
constexpr double least_spread = 1e-7;

}  // namespace

std::array<Vec3, 3> Skin::corner_normals(Index triangle) const {
  // By area too, so that a large flat face is not bent by the narrow facets of its fillets.
  const auto weighted = [&](Index corner) {
    const auto [at, next] = ends_of(mesh, corner);
    const Vec3 a = next - at;
    const Vec3 b = ends_of(mesh, mesh::previous_corner(corner))[0] - at;
    return angle_between(a, b) * cross(a, b);
  };
  const auto across = [&](Index side) {
    const Index twin = edges.topology.twin(side);
    return edges.kinds[std::min(side, twin)] == EdgeKind::sharp ? mesh::no_index : twin;
  };
  std::array<Vec3, 3> normals;
  for (Index start = 3 * triangle; start < 3 * triangle + 3; ++start) {
    Vec3 sum = weighted(start);
    Index corner = across(mesh::previous_corner(start));
    for (int i = 0; i < widest_fan && corner != mesh::no_index && corner != start; ++i) {
      sum += weighted(corner);
      corner = across(mesh::previous_corner(corner));
    }
    Index side = corner == start ? mesh::no_index : across(start);
    for (int i = 0; i < widest_fan && side != mesh::no_index; ++i) {
      sum += weighted(mesh::next_corner(side));
      side = across(mesh::next_corner(side));
    }
    normals[start % 3] = norm(sum) > 0 ? normalized(sum) : edges.normals[triangle];
  }
  return normals;
}

double Probe::Place::curvature(Vec3 way) const {
  const Vec3 across = cross(jet.du, jet.dv);
  if (!(norm(across) > least_spread * (squared_norm(jet.du) + squared_norm(jet.dv)))) {
    return std::numeric_limits<double>::quiet_NaN();
  }
  const double u = dot(cross(way, jet.dv), across) / squared_norm(across);
  const double v = dot(cross(jet.du, way), across) / squared_norm(across);
  return dot(u * u * jet.duu + 2 * u * v * jet.duv + v * v * jet.dvv, normal);
}

Probe::Place Probe::at(Index triangle, Vec3 point) {
  const Index id = skin_->mesh.faces[triangle];
  auto found = faces_.find(id);
  if (found == faces_.end()) {
    found = faces_.emplace(id, Face{cad::FaceSurface(*skin_->shape, id), {}}).first;
  }
  Face& face = found->second;
  const auto& axes = skin_->axes;
  const Vec3 own{dot(point, axes[0]), dot(point, axes[1]), dot(point, axes[2])};
  face.last = face.surface.foot_of(own, reach * skin_->tolerance, face.last);
  Place place{face.surface.at(*face.last), face.surface.normal(*face.last)};
  auto& [p, du, dv, duu, duv, dvv] = place.jet;
  for (Vec3* v : {&p, &du, &dv, &duu, &duv, &dvv, &place.normal}) {
    *v = v->x * axes[0] + v->y * axes[1] + v->z * axes[2];
  }
  return place;
}

}  // namespace moldwright::drawing::detail
