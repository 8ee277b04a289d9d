#include "moldwright/grain/detail/undercut.hpp"

#include "moldwright/core/parallel.hpp"
#include "moldwright/mesh/queries.hpp"

namespace moldwright::grain::detail {
namespace {

/// Overturned triangles of one piece that rays are cast from.
constexpr std::size_t samples_per_piece = 400;
/// An undercut of less than this is rounding, mm.
constexpr double least_undercut = 1e-4;
/// Relief this many depths farther along the pull can still overhang a point.
constexpr double reach_in_depths = 10;

struct Overturned {
  Vec3 foot;     ///< Its corner that lies deepest under the overhang.
  Vec3 outward;  ///< Across the pull.
  Vec3 leaves;   ///< The way of its mold half.
};

std::vector<Overturned> find_overturned(const Swatch& swatch, const mesh::Mesh& raised, Vec3 pull,
                                        double& area) {
  std::vector<Overturned> found;
  for (Index t = 0; t < swatch.triangles.size(); ++t) {
    const auto& [a, b, c] = swatch.triangles[t];
    const std::array base{swatch.points[a].base, swatch.points[b].base, swatch.points[c].base};
    const auto corners = raised.corners(t);
    const Vec3 normal = normalized(mesh::area_vector(base));
    const Vec3 leaves = dot(normal, pull) >= 0 ? pull : -pull;
    const Vec3 facing = mesh::area_vector(corners);
    if (dot(facing, leaves) < -least_undercut * distance(corners[0], corners[1]) / 2 &&
        corners != base) {
      area += norm(facing);
      const Vec3 outward = normalized(normal - dot(normal, pull) * pull);
      found.push_back(
          {std::ranges::min(corners, {}, [&](Vec3 p) { return dot(p, leaves); }), outward, leaves});
    }
  }
  return found;
}

/// How far the point must move outward to come free, if that is more than `known`. A point that no
/// relief's depth would free is hidden by the part itself, and does not count.
double way_out(const mesh::Queries& queries, const Overturned& place, double known, double depth) {
  const auto blocked = [&](double shift) {
    return queries.cast(place.foot + shift * place.outward, place.leaves).has_value();
  };
  double stuck = std::max(known, least_undercut);
  double free = 1.5 * depth;
  if (!blocked(stuck) || blocked(free)) {
    return known;
  }
  while (free > 1.01 * stuck) {
    const double middle = std::sqrt(stuck * free);
    (blocked(middle) ? stuck : free) = middle;
  }
  return free;
}

}  // namespace

Undercut measure_undercut(const FineMesh& fine, const Refinement& refinement, const Shell& shell,
                          double depth, Vec3 pull, Progress& progress) {
  Undercut result;
  const auto& pieces = refinement.pieces();
  parallel_in_order(pieces.size(), [&](std::size_t index) {
    Undercut own;
    const Swatch swatch = fine.swatch(pieces[index].triangles);
    const auto overturned = find_overturned(swatch, fine.raised(swatch), pull, own.area);
    if (!overturned.empty()) {
      const mesh::Mesh around = fine.raised(
          fine.swatch(shell.with_neighbors(pieces[index].triangles, reach_in_depths * depth)));
      const mesh::Queries queries(around);
      for (std::size_t i = 0; i < overturned.size();
           i += overturned.size() / samples_per_piece + 1) {
        const double way = way_out(queries, overturned[i], own.depth, depth);
        own = way > own.depth ? Undercut{way, own.area, overturned[i].foot} : own;
      }
    }
    return [&, own, index] {
      progress.report("measuring undercut",
                      static_cast<double>(index) / static_cast<double>(pieces.size()));
      const double area = result.area + own.area;
      result = own.depth > result.depth ? own : result;
      result.area = area;
    };
  });
  return result;
}

}  // namespace moldwright::grain::detail
