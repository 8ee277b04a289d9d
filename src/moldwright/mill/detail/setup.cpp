#include "moldwright/mill/detail/setup.hpp"

#include <fmt/core.h>

#include "moldwright/mesh/topology.hpp"

namespace moldwright::mill::detail {
namespace {

// Shares of the tolerance. What is spare covers the chords by which written arcs are checked.
constexpr double meshing_share = 0.2;
constexpr double slack_share = 0.3;
constexpr double spare_share = 0.02;

// A side this near to the edge of a window was made by cutting the part there, mm.
constexpr double on_cut = 1e-6;

// A point takes about 100 bytes on its way to the file, and relief doubles their number.
constexpr double most_points = 50e6;

std::optional<mesh::Mesh> chosen_triangles(const mesh::Mesh& mesh, const std::vector<bool>& faces) {
  if (std::ranges::find(faces, false) == faces.end()) {
    return std::nullopt;
  }
  mesh::Mesh chosen;
  std::vector<Index> numbers(mesh.vertices.size(), mesh::no_index);
  for (std::size_t t = 0; t < mesh.triangles.size(); ++t) {
    if (!faces[mesh.faces[t]]) {
      continue;
    }
    for (Index& vertex : chosen.triangles.emplace_back(mesh.triangles[t])) {
      if (numbers[vertex] == mesh::no_index) {
        numbers[vertex] = static_cast<Index>(chosen.vertices.size());
        chosen.vertices.push_back(mesh.vertices[vertex]);
      }
      vertex = numbers[vertex];
    }
  }
  if (chosen.triangles.empty()) {
    throw GeometryError("nothing to cut: the faces in --faces have no area; choose others");
  }
  return chosen;
}

std::vector<bool> sides_alone(const mesh::Mesh& mesh) {
  const mesh::Topology topology(mesh);
  std::vector<bool> alone(3 * mesh.triangles.size());
  for (Index side = 0; side < alone.size(); ++side) {
    alone[side] = topology.twin(side) == mesh::no_index;
  }
  return alone;
}

/// Infinity for a closed mesh. Where a window cuts the part, there is no rim.
double lowest_rim(const mesh::Mesh& mesh, const std::vector<bool>& alone, const Window* window) {
  double lowest = infinity;
  for (Index side = 0; side < alone.size(); ++side) {
    if (alone[side]) {
      const Vec3 a = mesh.vertices[mesh::vertex_at(mesh, side)];
      const Vec3 b = mesh.vertices[mesh::vertex_at(mesh, mesh::next_corner(side))];
      if (window == nullptr) {
        lowest = std::min(lowest, a.z);
      } else if (window->is_open && holds(window->loaded.grown(-on_cut), lerp(a, b, 0.5))) {
        lowest = std::min({lowest, a.z, b.z});
      }
    }
  }
  return lowest;
}

}  // namespace

Budget::Budget(const Options& options, bool is_cad)
    : meshing(is_cad ? meshing_share * options.tolerance : 0),
      gouge((1 - nc::post_share - spare_share) * options.tolerance - meshing),
      slack(slack_share * options.tolerance),
      jump(gouge / 4) {
  // Over this chord, the cutter's own curve sags by the tolerance.
  const double radius = options.tool.radius() + options.leave;
  cell = std::min(std::sqrt(8 * radius * options.tolerance), radius / 2);
}

Setup::Setup(const mesh::Mesh& mesh, const Options& job, const Budget& shares, Progress& stages,
             const Window* region)
    : options(job),
      budget(shares),
      progress(stages),
      exact(mesh, Cutter(job.tool, job.leave, job.tool_clearance)),
      inner(exact.with(exact.cutter().grown(-budget.gouge))),
      outer(exact.with(exact.cutter().widened(budget.slack))),
      window(region),
      bounds(region != nullptr ? region->part : mesh::bounds(mesh)),
      chosen_(chosen_triangles(mesh, job.faces)),
      over_wanted_(chosen_ ? CutterSurface(*chosen_, Cutter(exact.cutter().end()))
                           : exact.with(Cutter(exact.cutter().end()))),
      border_sides_(sides_alone(wanted())),
      border_vertices_(wanted().vertices.size()) {
  wanted_bounds = mesh::bounds(wanted());
  for (Index side = 0; side < border_sides_.size(); ++side) {
    if (border_sides_[side]) {
      border_vertices_[mesh::vertex_at(wanted(), side)] = true;
    }
  }
  const double rim = lowest_rim(mesh, chosen_ ? sides_alone(mesh) : border_sides_, window);
  is_open = window != nullptr ? window->is_open : rim < infinity;
  const double at_rim = rim - job.tool.corner_radius + std::min(job.leave, 0.0);
  floor = job.bottom.value_or(std::min(bounds.low.z, at_rim));
  const double stock_top = job.stock.value_or(nc::Stock{}).around(bounds).high.z;
  safe_z = std::max({bounds.high.z + std::max(job.leave, 0.0), stock_top, floor}) + job.clearance;
}

void Setup::require_points(double count, std::string_view option, double spacing) {
  if (count > most_points) {
    // The margin keeps the advice good after it is rounded to two digits.
    throw InputError(fmt::format(
        "this job needs about {:.6g} million points, over the limit of {:.0f} million; space the "
        "passes by {} {:.2g} or more, raise --tolerance, use a wider cutter, or cut fewer --faces "
        "at a time",
        std::ceil(count / 1e6), most_points / 1e6, option, 1.1 * spacing * count / most_points));
  }
}

}  // namespace moldwright::mill::detail
