#include "moldwright/grain/detail/project/project.hpp"

#include "moldwright/core/place.hpp"
#include "moldwright/grain/detail/placement.hpp"
#include "moldwright/grain/detail/project/drape.hpp"
#include "moldwright/grain/detail/project/texture_grid.hpp"
#include "moldwright/mesh/queries.hpp"

namespace moldwright::grain::detail {
namespace {

/// A triangle stands upright if no corner has more draft than this, and it folds over if one looks
/// away by more, degrees. So the rim of a hemisphere does neither.
constexpr double least_draft = 0.25;
/// The rounded facets of a mesh leave its normals this uncertain, degrees.
constexpr double mesh_noise = 2;
/// The squares of the grids over the box of the projection, at the most.
constexpr double most_squares = 120 * 120;
/// Above this stretch the slope is too steep for the springs, and a note says so.
constexpr double notable_stretch = 1;

Plane choose_plane(const Ground& ground, std::span<const Index> triangles) {
  Vec3 sum;
  double area = 0;
  for (const Index triangle : triangles) {
    const Vec3 vector = mesh::area_vector(ground.carrier.mesh().corners(triangle));
    sum += vector;
    area += norm(vector);
  }
  // A closed surface has no mean normal, and folds over in any plane.
  const bool has_mean = norm(sum) > 1e-6 * area;
  Vec3 normal = ground.options.plane.value_or(
      ground.options.pull.value_or(has_mean ? normalized(sum) : Vec3{0, 0, 1}));
  normal = has_mean && dot(normal, sum) < 0 ? -normal : normal;
  const Vec3 x_axis = normalized(normal.z * normal.z > 0.5 ? Vec3{1, 0, 0} - normal.x * normal
                                                           : cross({0, 0, 1}, normal));
  return {x_axis, cross(normal, x_axis), normal};
}

[[noreturn]] void refuse(const Carrier& carrier, const Plane& plane, Index triangle,
                         std::string_view fault) {
  throw GeometryError(fmt::format(
      "face {} {} at {} when projected along {}; use --mapping unfold for a regular pattern or "
      "patches for a grain, or choose --faces that all look toward one --plane",
      carrier.mesh().faces[triangle] + 1, fault, place(carrier.surface().nodes[triangle][9]),
      place(plane.normal)));
}

/// The least and the most draft at a triangle's corners, degrees.
std::pair<double, double> drafts(const Carrier& carrier, const Plane& plane, Index triangle) {
  const auto& normals = carrier.surface().normals[triangle];
  const auto draft = [&](int k) { return 90 - degrees(angle_between(normals[k], plane.normal)); };
  return std::minmax({draft(0), draft(1), draft(2)});
}

Index steepest(const Carrier& carrier, const Plane& plane, std::span<const Index> triangles) {
  return std::ranges::min(triangles, {}, [&](Index t) { return drafts(carrier, plane, t).first; });
}

void check_one_to_one(const Ground& ground, const Plane& plane, std::span<const Index> triangles) {
  const Carrier& carrier = ground.carrier;
  const Index worst = steepest(carrier, plane, triangles);
  if (drafts(carrier, plane, worst).first < -(ground.part.is_cad() ? least_draft : mesh_noise)) {
    refuse(carrier, plane, worst, "folds over");
  }
  mesh::Mesh chosen{carrier.mesh().vertices, {}, {}};
  for (const Index triangle : triangles) {
    chosen.triangles.push_back(carrier.mesh().triangles[triangle]);
    if (drafts(carrier, plane, triangle).second < least_draft) {
      refuse(carrier, plane, triangle, "stands upright");
    }
  }
  // Nearer than this, a ray may meet the flat triangles of the steep wall that it left.
  const double lift = 2 * carrier.spacing();
  const mesh::Queries queries(chosen);
  for (const Index triangle : triangles) {
    const bool is_steep = drafts(carrier, plane, triangle).first < 10 * mesh_noise;
    const Vec3 start = mesh::centroid(carrier.mesh().corners(triangle)) +
                       (is_steep ? lift : lift / 1000) * plane.normal;
    if (const auto hit = queries.cast(start, plane.normal, infinity, mesh::Facing::away_from_ray)) {
      refuse(
          carrier, plane, triangle,
          fmt::format("lies behind face {}", carrier.mesh().faces[triangles[hit->triangle]] + 1));
    }
  }
}

double grid_step(const Carrier& carrier, const Plane& plane, std::span<const Index> triangles) {
  Box box;
  for (const Index triangle : triangles) {
    for (const Vec3& corner : carrier.mesh().corners(triangle)) {
      box.add(plane.local(corner));
    }
  }
  // The texture grid is wider than the projection by what the slopes take up.
  const Vec3 size = box.size();
  return std::max(std::min(carrier.spacing(), box.diagonal() / 60),
                  std::sqrt((size.x + size.z) * (size.y + size.z) / most_squares));
}

/// The grid cannot turn over, but it can be crushed so that the part's triangles do in it.
void check_order(const Carrier& carrier, const Plane& plane, const Chart& chart) {
  constexpr double most_turned = 0.01;
  std::vector<Index> turned_over;
  for (const Chart::Cell& cell : chart.cells) {
    const auto [a, b, c] = chart.corners(cell);
    if (!(cross(b - a, c - a) > 0)) {
      turned_over.push_back(cell.triangle);
    }
  }
  if (static_cast<double>(turned_over.size()) >
      most_turned * static_cast<double>(chart.cells.size())) {
    refuse(carrier, plane, steepest(carrier, plane, turned_over), "is too steep to hold the image");
  }
}

void note_stretch(const Carrier& carrier, std::span<const Index> triangles, Atlas& atlas) {
  double area = 0;
  double stretched = 0;
  const auto stretch_of = [&](Index triangle) { return atlas.layers[triangle][0].stretch; };
  for (const Index triangle : triangles) {
    const double own = norm(mesh::area_vector(carrier.mesh().corners(triangle)));
    area += own;
    stretched += stretch_of(triangle) > notable_stretch ? own : 0;
  }
  if (stretched > area / 100) {
    const Index worst = std::ranges::max(triangles, {}, stretch_of);
    atlas.notes.push_back(fmt::format(
        "{:.0f}% of the area is too steep for a projection, as face {} is near {}; the pattern is "
        "over twice or under half its size there. Use --mapping unfold or patches.",
        100 * stretched / area, carrier.mesh().faces[worst] + 1,
        place(carrier.surface().nodes[worst][9])));
  }
}

}  // namespace

void project(const Ground& ground, Atlas& atlas, Progress& progress) {
  const Carrier& carrier = ground.carrier;
  const auto triangles = triangles_of(ground);
  const auto origin = find_origin(ground);
  const Plane plane = choose_plane(ground, triangles);
  check_one_to_one(ground, plane, triangles);
  const double step = grid_step(carrier, plane, triangles);
  mesh::Mesh draped;
  try {
    draped = drape(carrier, triangles, plane, step, progress);
  } catch (const GeometryError&) {
    refuse(carrier, plane, steepest(carrier, plane, triangles), "has a border that crosses itself");
  }
  const TextureGrid grid(Shadow(std::move(draped)), step, progress);

  Chart chart;
  std::vector<Index> points(carrier.sites().size(), no_index);
  for (Index site = 0; site < points.size(); ++site) {
    if (carrier.sites()[site].coat == ground.coat) {
      points[site] = static_cast<Index>(chart.points.size());
      const Vec2 at = grid.texture_at(in_plane(plane.local(carrier.position(site))));
      chart.points.push_back({site, at, {1, 0}, 0, true});
    }
  }
  for (const Index triangle : triangles) {
    chart.cells.push_back({triangle, carrier.at_corners(points, triangle)});
  }
  check_order(carrier, plane, chart);
  lead_by_middle(carrier, chart);
  lay_alone(carrier, place_alone(ground, atlas, origin, chart), chart, atlas);
  note_stretch(carrier, triangles, atlas);
}

}  // namespace moldwright::grain::detail
