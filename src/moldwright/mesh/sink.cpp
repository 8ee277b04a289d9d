#include "moldwright/mesh/sink.hpp"

#include <fmt/core.h>

#include <utility>

#include "moldwright/core/error.hpp"

namespace moldwright::mesh {

void Collector::begin(const Extent& extent) {
  // Corners are numbered with an `Index`.
  constexpr std::uint64_t most_triangles = no_index / 3;
  if (extent.triangles > most_triangles) {
    throw InputError(fmt::format("{} triangles are over the limit of {} for a mesh in memory",
                                 extent.triangles, most_triangles));
  }
  mesh = {};
  mesh.vertices.reserve(extent.vertices);
  mesh.triangles.reserve(extent.triangles);
}

void Collector::write(const Piece& piece) {
  const std::uint64_t before = mesh.vertices.size();
  const auto first = piece.mesh.vertices.begin();
  mesh.vertices.insert(mesh.vertices.end(), first, first + piece.new_vertices());
  for (Triangle triangle : piece.mesh.triangles) {
    for (Index& vertex : triangle) {
      vertex = static_cast<Index>(piece.number(vertex, before));
    }
    mesh.triangles.push_back(triangle);
  }
  mesh.faces.insert(mesh.faces.end(), piece.mesh.faces.begin(), piece.mesh.faces.end());
}

void send(Mesh mesh, Sink& sink) {
  sink.begin({mesh.vertices.size(), mesh.triangles.size(), bounds(mesh)});
  sink.write({std::move(mesh), {}});
  sink.finish();
}

}  // namespace moldwright::mesh
