#include "moldwright/part/detail/survey.hpp"

#include <numeric>
#include <utility>

#include "moldwright/core/direction.hpp"
#include "moldwright/core/parallel.hpp"

namespace moldwright::part::detail {
namespace {

// Enough spots for areas that are right to about 0.1% of the part's and 3% of a small face's.
constexpr double spots_on_part = 100'000;
constexpr double spots_on_face = 100;

// The cubic triangles that stand in for a CAD shape, and their tolerance as a share of its size.
constexpr double carrier_triangles = 8000;
constexpr double carrier_tolerance = 1e-5;

// As a share of the part's size: well above the rounding of single-precision files.
constexpr double least_resolution = 2e-5;

// Surface that looks away from a direction by more than this many degrees is not seen from it,
// so no ray is cast. Rays judge the rest, because the facets of an upright wall lean both ways.
constexpr double steepest_seen = 10;

constexpr Vec3 z_axis{0, 0, 1};
constexpr std::size_t triangles_in_batch = 1024;

/// The corner weights of point `index` of a sequence that fills a triangle evenly.
Vec3 spread_weights(std::size_t index) {
  // Steps of the inverse powers of the plastic number leave no lines or clumps in the square.
  constexpr double plastic = 1.324717957244746;
  const double u = std::fmod(0.3 + index / plastic, 1.0);
  const double v = std::fmod(0.3 + index / (plastic * plastic), 1.0);
  return u + v <= 1 ? Vec3{1 - u - v, u, v} : Vec3{u + v - 1, 1 - u, 1 - v};
}

}  // namespace

Survey::Surface Survey::flatten(const mesh::CurvedMesh& curved) {
  constexpr double a = 1.0 / 3;
  constexpr double b = 2.0 / 3;
  constexpr std::array<Vec3, 10> node_weights{{{1, 0, 0},
                                               {0, 1, 0},
                                               {0, 0, 1},
                                               {b, a, 0},
                                               {a, b, 0},
                                               {0, b, a},
                                               {0, a, b},
                                               {a, 0, b},
                                               {b, 0, a},
                                               {a, a, a}}};
  Surface surface;
  for (std::size_t t = 0; t < curved.nodes.size(); ++t) {
    const mesh::CubicNodes& nodes = curved.nodes[t];
    const auto first = static_cast<mesh::Index>(surface.mesh.vertices.size());
    surface.mesh.vertices.insert(surface.mesh.vertices.end(), nodes.begin(), nodes.end());
    for (const Vec3& normal : curved.normals[t]) {
      surface.exact.emplace_back(curved.mesh.faces[t], normal);
    }
    for (const auto& [i, j, k] : mesh::node_triangles) {
      const std::array weights{node_weights[i], node_weights[j], node_weights[k]};
      const auto normal = [&](Vec3 at) { return normalized(mesh::mix(curved.normals[t], at)); };
      surface.mesh.triangles.push_back({first + i, first + j, first + k});
      surface.mesh.faces.push_back(curved.mesh.faces[t]);
      surface.normals.push_back({normal(weights[0]), normal(weights[1]), normal(weights[2])});
      const Vec3 middle = mesh::centroid(weights);
      const Vec3 bulge = mesh::cubic_point(nodes, middle.y, middle.z) -
                         mesh::centroid({nodes[i], nodes[j], nodes[k]});
      surface.deviation = std::max(surface.deviation, std::abs(dot(bulge, normal(middle))));
    }
  }
  return surface;
}

Survey::Surface Survey::surface_of(const Part& part, Progress& progress) {
  if (!part.is_cad()) {
    return {*part.facets(), {}, {}, 0};
  }
  // The facets of a chord mesh lean by degrees, as much as the draft that is to be measured.
  mesh::CurvedOptions options;
  options.spacing = std::sqrt(part.area() / carrier_triangles * 4 / std::sqrt(3.0));
  options.tolerance = carrier_tolerance * part.bounds().diagonal();
  return flatten(part.curved_mesh(options, progress));
}

Survey::Survey(const Part& part, Vec3 pull, Progress& progress)
    : pull_(require_direction("--pull", pull)),
      surface_(surface_of(part, progress)),
      blockers_(find_blockers()),
      queries_(blockers_),
      resolution_(surface_.deviation + least_resolution * part.bounds().diagonal()),
      spot_areas_(part.face_count()) {
  const mesh::Mesh& facets = surface_.mesh;
  for (std::size_t t = 0; t < facets.triangles.size(); ++t) {
    spot_areas_[facets.faces[t]] += norm(mesh::area_vector(facets.corners(t)));
  }
  const double total = std::accumulate(spot_areas_.begin(), spot_areas_.end(), 0.0);
  // A rough scan may have a face for each triangle, and must not get a hundred spots on each.
  const double each = std::min(spots_on_face, 10 * spots_on_part / spot_areas_.size());
  for (double& area : spot_areas_) {
    area = std::min(area / each, total / spots_on_part);
  }
}

std::array<Vec3, 3> Survey::normals(std::size_t triangle) const {
  if (!surface_.normals.empty()) {
    return surface_.normals[triangle];
  }
  const Vec3 normal = normalized(mesh::area_vector(surface_.mesh.corners(triangle)));
  return {normal, normal, normal};
}

double Survey::draft(Vec3 normal) const {
  return 90 - degrees(angle_between(normal, pull_));
}

mesh::Mesh Survey::find_blockers() const {
  mesh::Mesh blockers;
  for (const Vec3& vertex : surface_.mesh.vertices) {
    blockers.vertices.push_back(rotated(vertex, pull_, z_axis));
  }
  // An upright wall hides nothing, and a ray that runs up it would try every triangle on the way.
  const auto leans = [&](Vec3 normal) { return std::abs(draft(normal)) > upright_slack; };
  for (std::size_t t = 0; t < surface_.mesh.triangles.size(); ++t) {
    if (std::ranges::any_of(normals(t), leans)) {
      blockers.triangles.push_back(surface_.mesh.triangles[t]);
    }
  }
  return blockers;
}

/// `side` is 1 to look from the pull direction, and -1 from the opposite one.
bool Survey::sees(double side, Vec3 point, Vec3 normal) const {
  normal = rotated(normal, pull_, z_axis);
  if (side * normal.z < -std::sin(radians(steepest_seen))) {
    return false;
  }
  // The rays beside the first get past the facets of a curved wall next to the point.
  constexpr std::array<Vec3, 5> shifts{{{}, {1, 0, 0}, {-1, 0, 0}, {0, 1, 0}, {0, -1, 0}}};
  const Vec3 foot = rotated(point, pull_, z_axis);
  return std::ranges::any_of(shifts, [&](Vec3 shift) {
    // Whatever the shift, the ray starts above the surface.
    const Vec3 offset = shift + (1 - std::min(0.0, dot(shift, normal))) * normal;
    return !queries_.cast(foot + resolution_ * offset, side * z_axis);
  });
}

void Survey::add_spots(std::size_t triangle, std::vector<Spot>& spots) const {
  const auto corners = surface_.mesh.corners(triangle);
  const double area = norm(mesh::area_vector(corners));
  if (area == 0) {
    return;
  }
  const auto corner_normals = normals(triangle);
  const mesh::Index face = surface_.mesh.faces[triangle];
  const auto count = static_cast<std::size_t>(std::ceil(area / spot_areas_[face]));
  for (std::size_t i = 0; i < count; ++i) {
    // Starting elsewhere in each triangle samples a fan of slivers along its whole length.
    const Vec3 weights = spread_weights(triangle + i);
    const Vec3 point = mesh::mix(corners, weights);
    const Vec3 normal = normalized(mesh::mix(corner_normals, weights));
    const bool seen = sees(1, point, normal);
    spots.push_back(
        {face, point, area / count, draft(normal), seen, !seen && !sees(-1, point, normal)});
  }
}

std::vector<std::array<double, 2>> Survey::draft_ranges() const {
  using Range = std::array<double, 2>;
  const auto widen = [&](Range& range, Vec3 normal) {
    if (normal != Vec3{}) {
      range = {std::min(range[0], draft(normal)), std::max(range[1], draft(normal))};
    }
  };
  std::vector<Range> ranges(spot_areas_.size(), {infinity, -infinity});
  for (const auto& [face, normal] : surface_.exact) {
    widen(ranges[face], normal);
  }
  // Interpolated normals find a crest between the exact ones, but on a cone they would invent one.
  const std::vector<Range> exact = ranges;
  for (std::size_t t = 0; t < surface_.mesh.triangles.size(); ++t) {
    const mesh::Index face = surface_.mesh.faces[t];
    if (std::abs(exact[face][1] - exact[face][0]) > upright_slack) {
      for (const Vec3& normal : normals(t)) {
        widen(ranges[face], normal);
      }
    }
  }
  // A face may be too small to get a triangle.
  std::ranges::replace(ranges, Range{infinity, -infinity}, Range{});
  return ranges;
}

void Survey::for_each_spot(const std::function<void(const Spot&)>& visit,
                           Progress& progress) const {
  const std::size_t triangles = surface_.mesh.triangles.size();
  const std::size_t batches = (triangles + triangles_in_batch - 1) / triangles_in_batch;
  parallel_in_order(batches, [&](std::size_t batch) {
    std::vector<Spot> spots;
    const std::size_t end = std::min(triangles, (batch + 1) * triangles_in_batch);
    for (std::size_t t = batch * triangles_in_batch; t < end; ++t) {
      progress.check();
      add_spots(t, spots);
    }
    return [&, batch, spots = std::move(spots)] {
      std::ranges::for_each(spots, std::cref(visit));
      progress.report("looking along the pull", (batch + 1.0) / batches);
    };
  });
}

}  // namespace moldwright::part::detail
