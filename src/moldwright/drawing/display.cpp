#include "moldwright/drawing/display.hpp"

#include <algorithm>
#include <numeric>
#include <optional>
#include <unordered_map>
#include <utility>

#include "moldwright/cad/face_surface.hpp"
#include "moldwright/core/parallel.hpp"
#include "moldwright/mesh/topology.hpp"

namespace moldwright::drawing {
namespace {

using mesh::Index;

/// In tolerances: a foot that is farther than this is on another stretch of the surface.
constexpr double foot_reach = 4;
/// Parameter lines that span less than this share of their squares meet in a pole.
constexpr double least_spread = 1e-7;
/// A surface counts as flat where its radius is over this many times the mesh's size.
constexpr double flat_radius = 1000;
constexpr double usual_share = 0.9;
constexpr std::size_t most_samples = 200'000;

/// Gives each corner a vertex that it shares only with like corners, and that vertex its normal.
Display split(mesh::Mesh mesh, double crease) {
  struct Group {
    Index face;
    Vec3 latest;
    Vec3 sum;
  };
  mesh.faces.resize(mesh.triangles.size());
  const double least_cosine = std::cos(radians(crease));
  const mesh::CornerIndex corners(mesh.triangles, mesh.vertices.size());
  Display result;
  result.mesh.triangles.resize(mesh.triangles.size());
  std::vector<Group> groups;
  for (Index vertex = 0; vertex < mesh.vertices.size(); ++vertex) {
    groups.clear();
    const Vec3 at = mesh.vertices[vertex];
    for (const Index corner : corners.at(vertex)) {
      const Vec3 a = mesh.vertices[mesh::vertex_at(mesh, mesh::next_corner(corner))] - at;
      const Vec3 b = mesh.vertices[mesh::vertex_at(mesh, mesh::previous_corner(corner))] - at;
      const Vec3 normal = normalized(cross(a, b));
      const Index face = mesh.faces[corner / 3];
      auto group = std::ranges::find_if(groups, [&](const Group& g) {
        return g.face == face && (crease >= 180 || dot(g.latest, normal) >= least_cosine);
      });
      if (group == groups.end()) {
        group = groups.insert(group, {face, normal, {}});
      }
      group->latest = normal;
      // By area too, so that a large flat face is not bent by the narrow facets of its fillets.
      group->sum += angle_between(a, b) * cross(a, b);
      result.mesh.triangles[corner / 3][corner % 3] =
          static_cast<Index>(result.normals.size() + (group - groups.begin()));
    }
    for (const Group& group : groups) {
      result.mesh.vertices.push_back(at);
      result.normals.push_back(normalized(group.sum));
    }
  }
  result.mesh.faces = std::move(mesh.faces);
  return result;
}

/// From the gradient of the normals, which is constant over a triangle.
Curvature curvature_of(const std::array<Vec3, 3>& p, const std::array<Vec3, 3>& n) {
  const Vec3 a = p[1] - p[0];
  const Vec3 b = p[2] - p[0];
  const Vec3 da = n[1] - n[0];
  const Vec3 db = n[2] - n[0];
  const Vec3 across = cross(a, b);
  const double spread = squared_norm(across);
  return {static_cast<float>(dot(cross(da, b) + cross(a, db), across) / (2 * spread)),
          static_cast<float>(dot(cross(da, db), across) / spread)};
}

void estimate_curvatures(Display& display) {
  const mesh::Mesh& mesh = display.mesh;
  display.curvatures.assign(mesh.vertices.size(), {});
  std::vector<float> weights(mesh.vertices.size());
  for (std::size_t t = 0; t < mesh.triangles.size(); ++t) {
    const auto [a, b, c] = mesh.triangles[t];
    const auto area = static_cast<float>(norm(mesh::area_vector(mesh.corners(t))));
    const Curvature here =
        curvature_of(mesh.corners(t), {display.normals[a], display.normals[b], display.normals[c]});
    if (!(area > 0) || !std::isfinite(here.mean + here.gaussian)) {
      continue;
    }
    for (const Index vertex : mesh.triangles[t]) {
      Curvature& mean = display.curvatures[vertex];
      const float share = area / (weights[vertex] += area);
      mean.mean += share * (here.mean - mean.mean);
      mean.gaussian += share * (here.gaussian - mean.gaussian);
    }
  }
}

/// Unset at a pole.
std::optional<Curvature> curvature_of(const cad::FaceSurface::Point& jet, Vec3 normal) {
  const double e = squared_norm(jet.du);
  const double g = squared_norm(jet.dv);
  const double spread = squared_norm(cross(jet.du, jet.dv));
  if (!(std::sqrt(spread) > least_spread * (e + g))) {
    return std::nullopt;
  }
  const double l = dot(jet.duu, normal);
  const double m = dot(jet.duv, normal);
  const double n = dot(jet.dvv, normal);
  return Curvature{static_cast<float>((2 * dot(jet.du, jet.dv) * m - e * n - g * l) / (2 * spread)),
                   static_cast<float>((l * n - m * m) / spread)};
}

/// The vertices of each face, in the order in which its triangles meet them.
std::vector<std::vector<Index>> vertices_by_face(const mesh::Mesh& mesh, std::size_t faces) {
  std::vector<std::vector<Index>> result(faces);
  std::vector<bool> seen(mesh.vertices.size());
  for (std::size_t t = 0; t < mesh.triangles.size(); ++t) {
    for (const Index vertex : mesh.triangles[t]) {
      if (!seen[vertex]) {
        seen[vertex] = true;
        result[mesh.faces[t]].push_back(vertex);
      }
    }
  }
  return result;
}

/// Of pairs of a size and an area.
float usual_size(std::vector<std::pair<float, double>>& samples) {
  std::ranges::sort(samples);
  double area = 0;
  for (const auto& sample : samples) {
    area += sample.second;
  }
  double below = 0;
  for (const auto& [size, weight] : samples) {
    below += weight;
    if (below >= usual_share * area) {
      return size;
    }
  }
  return 0;
}

}  // namespace

Display display_of(mesh::Mesh mesh, double crease) {
  Display display = split(std::move(mesh), crease);
  estimate_curvatures(display);
  return display;
}

Display display_of(const cad::Shape& shape, double tolerance, Progress& progress) {
  Display display = display_of(cad::chord_mesh(shape, tolerance, progress), 180);
  const auto vertices = vertices_by_face(display.mesh, shape.face_count());
  progress.report("measuring curvature", 0);
  parallel_for(vertices.size(), [&](std::size_t face) {
    progress.check();
    const cad::FaceSurface surface(shape, face);
    std::optional<Vec2> uv;
    for (const Index vertex : vertices[face]) {
      uv = surface.foot_of(display.mesh.vertices[vertex], foot_reach * tolerance, uv);
      const Vec3 normal = surface.normal(*uv);
      // At a pole or a cone's tip, the estimate from the facets is the better one.
      const auto curvature = curvature_of(surface.at(*uv), normal);
      if (curvature && dot(normal, display.normals[vertex]) > 0) {
        display.normals[vertex] = normal;
        display.curvatures[vertex] = *curvature;
      }
    }
  });
  return display;
}

Curvature usual_curvature(const Display& display) {
  const mesh::Mesh& mesh = display.mesh;
  const double flat = 1 / (flat_radius * mesh::bounds(mesh).diagonal());
  std::vector<std::pair<float, double>> means;
  std::vector<std::pair<float, double>> gaussians;
  const std::size_t stride = 1 + mesh.triangles.size() / most_samples;
  for (std::size_t t = 0; t < mesh.triangles.size(); t += stride) {
    const double area = norm(mesh::area_vector(mesh.corners(t)));
    const auto [mean, gaussian] = display.curvatures[mesh.triangles[t][0]];
    if (std::abs(mean) > flat) {
      means.emplace_back(std::abs(mean), area);
    }
    if (std::abs(gaussian) > flat * std::max<double>(flat, std::abs(mean))) {
      gaussians.emplace_back(std::abs(gaussian), area);
    }
  }
  return {usual_size(means), usual_size(gaussians)};
}

std::vector<Vec3> face_borders(const Display& display) {
  const mesh::Mesh& mesh = display.mesh;
  const mesh::Topology topology(mesh);
  std::vector<Vec3> ends;
  for (Index side = 0; side < 3 * mesh.triangles.size(); ++side) {
    if (topology.twin(side) == mesh::no_index) {
      ends.push_back(mesh.vertices[mesh::vertex_at(mesh, side)]);
      ends.push_back(mesh.vertices[mesh::vertex_at(mesh, mesh::next_corner(side))]);
    }
  }
  return ends;
}

std::vector<Index> spatial_order(const mesh::Mesh& mesh) {
  constexpr int bits = 6;
  constexpr double cells = 1 << bits;
  const Box box = mesh::bounds(mesh);
  const double scale = cells / std::max({box.size().x, box.size().y, box.size().z, 1e-300});
  // A counting sort along Morton's curve.
  std::vector<Index> keys(mesh.triangles.size());
  std::vector<Index> starts((1 << (3 * bits)) + 1);
  for (std::size_t t = 0; t < keys.size(); ++t) {
    const Vec3 at = scale * (mesh.vertices[mesh.triangles[t][0]] - box.low);
    for (int axis = 0; axis < 3; ++axis) {
      const auto cell = static_cast<Index>(std::min(at[axis], cells - 1));
      for (int bit = 0; bit < bits; ++bit) {
        keys[t] |= (cell >> bit & 1) << (3 * bit + axis);
      }
    }
    ++starts[keys[t] + 1];
  }
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  std::vector<Index> order(keys.size());
  for (Index t = 0; t < keys.size(); ++t) {
    order[starts[keys[t]]++] = t;
  }
  return order;
}

mesh::Mesh likeness(const mesh::Mesh& mesh, double triangles) {
  constexpr int key_bits = 21;
  // A slanted surface crosses about 1.5 cells for each cell's area, and each gives two triangles.
  const Box box = mesh::bounds(mesh);
  const double cell =
      std::max(std::sqrt(3 * mesh::area(mesh) / triangles), box.diagonal() / (1 << (key_bits - 1)));
  mesh::Mesh result;
  std::unordered_map<std::uint64_t, Index> cells;
  std::vector<Index> merged;
  std::vector<double> counts;
  for (const Vec3 vertex : mesh.vertices) {
    std::uint64_t key = 0;
    for (int axis = 0; axis < 3; ++axis) {
      key = key << key_bits | static_cast<std::uint64_t>((vertex - box.low)[axis] / cell);
    }
    const Index index = cells.try_emplace(key, cells.size()).first->second;
    result.vertices.resize(cells.size());
    counts.resize(cells.size());
    result.vertices[index] += (vertex - result.vertices[index]) / ++counts[index];
    merged.push_back(index);
  }
  for (std::size_t t = 0; t < mesh.triangles.size(); ++t) {
    const auto [a, b, c] = mesh.triangles[t];
    if (merged[a] != merged[b] && merged[b] != merged[c] && merged[c] != merged[a]) {
      result.triangles.push_back({merged[a], merged[b], merged[c]});
      result.faces.push_back(mesh.faces.empty() ? 0 : mesh.faces[t]);
    }
  }
  return result;
}

}  // namespace moldwright::drawing
