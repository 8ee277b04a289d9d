#include "moldwright/mesh/detail/corner_normals.hpp"

#include <algorithm>

namespace moldwright::mesh::detail {
namespace {

/// On a sphere an edge leaves the tangent plane by about 8 times its hinges' sag.
constexpr double plausible_rise = 12;
/// Edges within this many times the coordinates' noise have no sure direction.
constexpr double unsure_length = 30;

/// At a vertex of a coarse sphere the facets bend about as much as they lean. At a tip, far less.
constexpr double tip_bend = 0.6;
/// Keeps a tilt small in a direction that no edge runs in.
constexpr double steadiness = 0.01;

/// The two edges that leave a corner.
using Spokes = std::array<Vec3, 2>;

double rise(const Spokes& spokes, Vec3 normal) {
  return std::max(std::abs(dot(spokes[0], normal)), std::abs(dot(spokes[1], normal)));
}

double greatest_rise(std::span<const Spokes> fan, Vec3 normal) {
  double most = 0;
  for (const Spokes& spokes : fan) {
    most = std::max(most, rise(spokes, normal));
  }
  return most;
}

/// The weights of Max, "Weights for Computing Vertex Normals from Facet Normals", which are exact
/// on a sphere and on a cylinder's strips however uneven they are.
Vec3 weighted_normal(std::span<const Spokes> fan, double unsure) {
  Vec3 sum;
  for (const auto& [a, b] : fan) {
    sum += (1 / ((squared_norm(a) + unsure * unsure) * (squared_norm(b) + unsure * unsure))) *
           cross(a, b);
  }
  return normalized(sum);
}

/// Where a long wall meets a fillet, the fillet's short edges tilt the normal, and the wall would
/// swell like a barrel. The wall's own triangles give the normal there.
Vec3 curved_normal(std::vector<Spokes>& fan, double sag, double unsure) {
  const Vec3 normal = weighted_normal(fan, unsure);
  const double most = greatest_rise(fan, normal);
  if (most <= plausible_rise * sag) {
    return normal;
  }
  const auto last = std::stable_partition(
      fan.begin(), fan.end(), [&](const Spokes& at) { return rise(at, normal) > most / 2; });
  const Vec3 wall = weighted_normal({fan.begin(), last}, unsure);
  return dot(wall, normal) > 0 && greatest_rise(fan, wall) < most / 2 ? wall : normal;
}

Sector measure_sag(const Facets& facets, std::span<const Index> fan, bool closed) {
  std::array<float, 2> sags{};
  for (const Index side : fan.subspan(closed ? 0 : 1)) {
    if (facets.is_hinge(side)) {
      const Vec3 inward = facets.along(previous_corner(side));
      float& most = sags[dot(inward, facets.normal(facets.twin(side))) > 0 ? 0 : 1];
      most = std::max(most, static_cast<float>(facets.sag(side)));
    }
  }
  return {{}, std::max(sags[0], sags[1]), std::min(sags[0], sags[1])};
}

/// All facets lean away from the normal, sharply from side to side, and more than they bend.
bool is_tip(const Facets& facets, std::span<const Index> fan, Vec3 normal) {
  double least_lean = infinity;
  double greatest_bend = 0;
  for (const Index side : fan) {
    least_lean = std::min(least_lean, distance(facets.normal(side), normal));
    if (least_lean < radians(sharp_angle) / 2) {
      return false;
    }
    greatest_bend = std::max(greatest_bend, facets.bend(side));
  }
  return greatest_bend < tip_bend * least_lean;
}

}  // namespace

/// A sector that a crease cuts off sees the surface from one side, and its normal lags by half a
/// facet. This tilts it so that an arc joins it to each neighbor with a fuller view.
void CornerNormals::extrapolate(const Facets& facets, std::span<const Index> fan,
                                const std::vector<char>& views) {
  const Index own = corner_sectors_[fan[0]];
  Sector& sector = sectors_[own];
  const Vec3 first = perpendicular(sector.normal);
  const Vec3 second = cross(sector.normal, first);
  Vec2 top{steadiness, 0};  // The rows and the right side of the normal equations.
  Vec2 bottom{0, steadiness};
  Vec2 wanted;
  float sag = 0;
  for (std::size_t i = 0; i <= fan.size(); ++i) {
    const Index other = i < fan.size() ? next_corner(fan[i]) : previous_corner(fan.back());
    const Vec3 edge = normalized(facets.point(other) - facets.point(fan[0]));
    const Vec2 direction{dot(edge, first), dot(edge, second)};
    top += direction.x * direction;
    bottom += direction.y * direction;
    if (views[corner_sectors_[other]] > views[own] && !(*this)[other].is_tip) {
      wanted += -dot(sector.normal + (*this)[other].normal, edge) * direction;
      sag = std::max(sag, (*this)[other].sag);
    }
  }
  const Vec2 tilt = Vec2{cross(wanted, bottom), cross(top, wanted)} / cross(top, bottom);
  if (norm(tilt) < radians(sharp_angle) / 2) {
    sector.normal = normalized(sector.normal + tilt.x * first + tilt.y * second);
  }
  sector.sag = std::max(sector.sag, sag);
}

CornerNormals::CornerNormals(const Facets& facets, const Creases& creases)
    : corner_sectors_(facets.sides()) {
  const double unsure = unsure_length * coordinate_noise(facets.mesh());
  sectors_.reserve(facets.mesh().vertices.size());
  std::vector<Spokes> spokes;
  std::vector<char> views;  // 2 all around or on a plane, 1 across a hinge, 0 from a single facet.
  std::vector<std::vector<Index>> cut_off;
  const auto add_sector = [&](std::span<const Index> fan, bool closed) {
    Sector sector = measure_sag(facets, fan, closed);
    spokes.clear();
    Vec3 planes;
    for (const Index corner : fan) {
      corner_sectors_[corner] = static_cast<Index>(sectors_.size());
      spokes.push_back({facets.along(corner), -facets.along(previous_corner(corner))});
      if (creases.flat[facets.facet(corner)] != 0) {
        planes += norm(cross(spokes.back()[0], spokes.back()[1])) * facets.normal(corner);
      }
    }
    sector.normal =
        planes == Vec3{} ? curved_normal(spokes, sector.sag, unsure) : normalized(planes);
    if (sector.normal == Vec3{}) {
      sector.normal = facets.normal(fan[0]);
    }
    sector.is_tip = closed && is_tip(facets, fan, sector.normal);
    sectors_.push_back(sector);
    views.push_back(static_cast<char>(closed || planes != Vec3{} ? 2 : (sector.sag > 0 ? 1 : 0)));
    if (views.back() < 2) {
      cut_off.emplace_back(fan.begin(), fan.end());
    }
  };
  facets.for_each_fan([&](Index side) { return creases.at_side[side] != 0; }, add_sector);
  for (const char view : {char{1}, char{0}}) {
    for (const auto& fan : cut_off) {
      if (views[corner_sectors_[fan[0]]] == view) {
        extrapolate(facets, fan, views);
      }
    }
  }
}

}  // namespace moldwright::mesh::detail
