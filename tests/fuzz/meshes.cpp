#include <algorithm>
#include <array>
#include <cmath>

#include "fuzz/targets.hpp"
#include "moldwright/io/detail/zip_writer.hpp"
#include "moldwright/io/limits.hpp"
#include "moldwright/io/mesh_file.hpp"
#include "moldwright/io/msh_file.hpp"
#include "moldwright/io/text.hpp"
#include "moldwright/io/textured_file.hpp"
#include "moldwright/io/tile_folder.hpp"
#include "moldwright/mesh/repair.hpp"
#include "moldwright/mesh/topology.hpp"

namespace moldwright::fuzz {
namespace {

namespace fs = std::filesystem;
using mesh::Mesh;

Mesh read_any(const fs::path& file) {
  return file.extension() == ".msh" ? io::read_msh(file) : io::read_mesh(file);
}

/// Packs XML, so that changes to it get past the archive's checksums. Form feeds part the entries.
fs::path packed(std::string_view parts) {
  AtomicFile file(scratch() / "in.3mf");
  io::detail::ZipWriter archive(file);
  for (const char* name : {"3D/3dmodel.model", "3D/other.model", "_rels/.rels"}) {
    const std::string_view part = parts.substr(0, parts.find('\f'));
    parts.remove_prefix(std::min(part.size() + 1, parts.size()));
    if (!part.empty()) {
      archive.add(name, part);
    }
  }
  archive.start_last("empty", false);
  archive.finish();
  file.commit();
  return file.path();
}

/// The files that the bytes could be, by their first word.
std::vector<fs::path> files_of(std::string_view bytes, std::string_view word) {
  if (word.starts_with('<')) {
    return {packed(bytes)};
  }
  if (word.starts_with("PK")) {
    return {scratch().write("in.3mf", bytes)};
  }
  if (word.starts_with('$')) {
    return {scratch().write("in.msh", bytes)};
  }
  if (io::is_keyword(word, "ply")) {
    return {scratch().write("in.ply", bytes)};
  }
  return {scratch().write("in.stl", bytes), scratch().write("in.obj", bytes)};
}

void check_sound(const Mesh& mesh) {
  require(!mesh.triangles.empty(), "a mesh has triangles");
  for (const Vec3 p : mesh.vertices) {
    for (int axis = 0; axis < 3; ++axis) {
      require(std::abs(p[axis]) <= io::limits::coordinate, "coordinates are within the limit");
    }
  }
  for (const mesh::Triangle& triangle : mesh.triangles) {
    require(std::ranges::max(triangle) < mesh.vertices.size(), "indices are in range");
  }
}

void check_textured(const fs::path& file, const Mesh& plain) {
  const auto [mesh, uvs] = io::read_textured_mesh(file);
  require(mesh.vertices == plain.vertices && mesh.triangles == plain.triangles,
          "texture coordinates do not change the mesh");
  require(uvs.empty() || uvs.size() == mesh.triangles.size(), "all triangles have uvs, or none");
}

void check_repair(Mesh mesh) {
  if (!unless_refused([&] { return mesh::repair(mesh); })) {
    return;
  }
  check_sound(mesh);
  const mesh::EdgeCounts edges = mesh::count_edges(mesh);
  require(edges.non_manifold == 0, "a repaired mesh is manifold");
  require(edges.misoriented == 0, "a repaired mesh is oriented");
  const mesh::CornerIndex corners(mesh.triangles, mesh.vertices.size());
  for (mesh::Index v = 0; v < mesh.vertices.size(); ++v) {
    require(!corners.at(v).empty(), "a repaired mesh has no unused vertex");
  }
}

void check_round_trip(const Mesh& mesh, std::size_t choice) {
  constexpr std::array exact_formats{"out.ply", "out.obj", "out.3mf", "out.msh"};
  const fs::path file = scratch() / exact_formats[choice % exact_formats.size()];
  mesh::send(mesh, *io::mesh_writer(file));
  const Mesh again = read_any(file);
  require(again.vertices == mesh.vertices && again.triangles == mesh.triangles,
          "a mesh reads back as it was written");
}

/// Tiles have a quicker reader of their own.
void check_tile(const fs::path& file) {
  if (const auto extent = io::whole_tile(file)) {
    const io::Tile tile{file.filename(), {}, extent->vertices, extent->triangles};
    Progress progress;
    const auto joined = unless_refused([&] {
      return io::join_tiles(scratch().folder(), {&tile, 1}, io::limits::triangles, {}, progress);
    });
    for (std::size_t t = 0; joined && t < joined->triangles.size(); ++t) {
      require(std::ranges::max(joined->triangles[t]) < joined->vertices.size(),
              "a tile's indices are in range");
    }
    require(!joined || joined->triangles.size() == extent->triangles, "a tile has its count");
  }
}

bool manifest(std::string_view bytes) {
  scratch().write(io::manifest_name, bytes);
  const auto read = [] { return io::read_manifest(scratch().folder()); };
  const auto first = unless_refused(read);
  if (first) {
    io::write_manifest(scratch().folder(), *first);
    const std::string written = test::file_bytes(scratch() / io::manifest_name);
    io::write_manifest(scratch().folder(), read());
    require(written == test::file_bytes(scratch() / io::manifest_name),
            "a manifest reads back as it was written");
  }
  return first.has_value();
}

}  // namespace

bool meshes(std::string_view bytes) {
  const std::string start = decode_text(std::string(bytes.substr(0, 32)));
  const std::string_view word = io::Words(start).next();
  if (word.starts_with('{')) {
    return manifest(bytes);
  }
  bool accepted = false;
  for (const fs::path& file : files_of(bytes, word)) {
    if (file.extension() == ".ply") {
      check_tile(file);
    }
    if (const auto mesh = unless_refused([&] { return read_any(file); })) {
      accepted = true;
      check_sound(*mesh);
      if (file.extension() == ".ply" || file.extension() == ".obj") {
        check_textured(file, *mesh);
      }
      check_round_trip(*mesh, bytes.size());
      check_repair(*mesh);
    }
  }
  return accepted;
}

}  // namespace moldwright::fuzz
