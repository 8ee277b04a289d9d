#include "moldwright/mesh/repair.hpp"

#include "moldwright/core/error.hpp"
#include "moldwright/mesh/topology.hpp"
#include "moldwright/mesh/welder.hpp"

namespace moldwright::mesh {

std::vector<std::string> repair(Mesh& mesh) {
  std::vector<std::string> notes;
  Welder welder(mesh.triangles.size() / 2);
  Mesh result;
  for (std::size_t t = 0; t < mesh.triangles.size(); ++t) {
    const auto [a, b, c] = mesh.corners(t);
    if (a != b && b != c && c != a) {
      result.triangles.push_back({welder.add(a), welder.add(b), welder.add(c)});
      if (!mesh.faces.empty()) {
        result.faces.push_back(mesh.faces[t]);
      }
    }
  }
  if (result.triangles.empty()) {
    throw InputError("no triangle has any area");
  }
  if (result.triangles.size() < mesh.triangles.size()) {
    notes.emplace_back("Removed triangles with no area.");
  }
  result.vertices = std::move(welder).take();
  mesh = std::move(result);
  if (volume(mesh) < 0 && count_edges(mesh).closed()) {
    for (Triangle& triangle : mesh.triangles) {
      std::swap(triangle[1], triangle[2]);
    }
    notes.emplace_back("Turned the mesh right side out.");
  }
  return notes;
}

}  // namespace moldwright::mesh
