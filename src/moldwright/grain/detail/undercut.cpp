#include "moldwright/grain/detail/undercut.hpp"

#include "moldwright/grain/detail/packed.hpp"
#include "moldwright/grain/detail/settle.hpp"
#include "moldwright/mesh/queries.hpp"

namespace moldwright::grain::detail {
namespace {

/// Overturned triangles of one piece and one mold half that rays are cast from.
constexpr std::size_t samples_per_piece = 400;
/// An undercut of less than this is rounding, mm.
constexpr double least_undercut = 1e-4;
/// Relief this many depths farther along the pull can still overhang a point.
constexpr double reach_in_depths = 10;
/// Facets of an upright wall lean either way by less than this sine.
constexpr double facet_lean = 0.05;
/// The ways across the pull that a point may take, in degrees from its surface's own. In a corner,
/// that one would only slide along the other wall.
constexpr std::array<double, 5> ways_out{0, 45, -45, 70, -70};

/// Triangles with relief that face against the way that their mold half leaves.
struct Overturned {
  mesh::Mesh mesh;
  std::vector<Vec3> outward;  ///< For each, a vector that points off the surface.
};

/// A triangle is of this half if the sine of its base's draft is at least `least_sine`.
Overturned find_overturned(const mesh::Mesh& raised, const Swatch& swatch, Vec3 leaves,
                           double least_sine) {
  Overturned found;
  for (Index t = 0; t < swatch.triangles.size(); ++t) {
    const auto corners = raised.corners(t);
    const double facing = dot(mesh::area_vector(corners), leaves);
    if (facing >= 0 || facing >= -least_undercut * distance(corners[0], corners[1]) / 2) {
      continue;
    }
    const auto [a, b, c] = swatch.triangles[t];
    const auto& points = swatch.points;
    const Vec3 base = mesh::area_vector({points[a].base, points[b].base, points[c].base});
    // Most triangles that face away are simply of the other half.
    if (const double lean = dot(base, leaves);
        lean < 0 && lean * lean > least_sine * least_sine * squared_norm(base)) {
      continue;
    }
    const Vec3 normal = normalized(base);
    if (dot(normal, leaves) >= least_sine &&
        std::max({points[a].rise.wanted, points[b].rise.wanted, points[c].rise.wanted}) > 0) {
      found.mesh.triangles.push_back({a, b, c});
      // The normal of a level base says nothing of the way across the pull.
      found.outward.push_back(normal + 0.1 * normalized(mesh::area_vector(corners)));
    }
  }
  if (!found.outward.empty()) {
    found.mesh.vertices = raised.vertices;
  }
  return found;
}

/// How far the point must move across the pull to come out from under `overhangs`, if that is
/// more than `known`.
double way_out(const mesh::Queries& overhangs, Vec3 point, Vec3 normal, Vec3 leaves, double known,
               double depth) {
  const Vec3 outward = normalized(normal - dot(normal, leaves) * leaves);
  const auto blocked = [&](double shift) {
    return std::ranges::all_of(ways_out, [&](double angle) {
      const Vec3 way =
          std::cos(radians(angle)) * outward + std::sin(radians(angle)) * cross(leaves, outward);
      return overhangs.cast(point + shift * way, leaves).has_value();
    });
  };
  double stuck = std::max(known, least_undercut);
  if (!blocked(stuck)) {
    return known;
  }
  for (double free = 2 * depth; free > 1.002 * stuck;) {
    const double middle = std::sqrt(stuck * free);
    (blocked(middle) ? stuck : free) = middle;
  }
  return stuck;
}

Undercut measure_piece(const FineMesh& fine, const Shell& shell,
                       const std::vector<Index>& triangles, double depth, Vec3 pull) {
  Undercut result;
  const Swatch swatch = fine.swatch(triangles);
  const mesh::Mesh raised = fine.raised(swatch);
  std::optional<Swatch> around;
  for (const Vec3 leaves : {pull, -pull}) {
    // An exactly upright triangle counts once.
    const auto own = find_overturned(raised, swatch, leaves, leaves == pull ? -1e-6 : 1e-6);
    const std::size_t count = own.outward.size();
    if (count == 0) {
      continue;
    }
    result.area += mesh::area(own.mesh);
    if (!around) {
      around = fine.swatch(shell.with_neighbors(triangles, reach_in_depths * depth));
    }
    const mesh::Mesh overhangs =
        find_overturned(fine.raised(*around), *around, leaves, -facet_lean).mesh;
    const mesh::Queries queries(overhangs);
    for (std::size_t t = 0; t < count; t += count / samples_per_piece + 1) {
      // The corner that lies deepest under the overhang.
      const Vec3 point =
          std::ranges::min(own.mesh.corners(t), {}, [&](Vec3 p) { return dot(p, leaves); });
      const double way = way_out(queries, point, own.outward[t], leaves, result.depth, depth);
      result = way > result.depth ? Undercut{way, result.area, point} : result;
    }
  }
  return result;
}

}  // namespace

Undercut measure_undercut(const FineMesh& fine, const Layout& groups, const Shell& shell, Vec3 pull,
                          Ledger& ledger, Progress& progress) {
  Undercut result;
  const auto& pieces = groups.pieces();
  std::vector<std::size_t> weights(pieces.size());
  std::ranges::transform(pieces, weights.begin(), &Layout::Piece::weight);
  in_batches(weights, [&](std::size_t first, std::size_t count) {
    progress.report("measuring undercut",
                    static_cast<double>(first) / static_cast<double>(pieces.size()));
    const auto outcomes = ledger.step(count, [&](std::size_t i) {
      progress.check();
      return Packer()
          .put(measure_piece(fine, shell, pieces[first + i].triangles, shell.depth(), pull))
          .bytes;
    });
    for (const std::string& outcome : outcomes) {
      const auto own = Unpacker(outcome).get<Undercut>();
      const double area = result.area + own.area;
      result = own.depth > result.depth ? own : result;
      result.area = area;
    }
  });
  return result;
}

}  // namespace moldwright::grain::detail
