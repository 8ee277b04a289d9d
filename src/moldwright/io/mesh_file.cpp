#include "moldwright/io/mesh_file.hpp"

#include <array>
#include <utility>

#include "moldwright/io/detail/mesh_formats.hpp"
#include "moldwright/io/detail/reading.hpp"
#include "moldwright/io/limits.hpp"
#include "moldwright/io/textured_file.hpp"

namespace moldwright::io {
namespace {

struct Format {
  std::string_view extension;
  mesh::Mesh (*read)(std::string);
  std::unique_ptr<mesh::Sink> (*writer)(const std::filesystem::path&);
  bool states_unit = false;
};

constexpr std::array formats{
    Format{".stl", detail::read_stl, detail::stl_writer},
    Format{".ply", detail::read_ply, detail::ply_writer},
    Format{".obj", detail::read_obj, detail::obj_writer},
    Format{".3mf", detail::read_three_mf, detail::three_mf_writer, true},
};

const Format* find_format(const std::filesystem::path& path) {
  for (const Format& format : formats) {
    if (is_keyword(path.extension().string(), format.extension)) {
      return &format;
    }
  }
  return nullptr;
}

const Format& format_of(const std::filesystem::path& path) {
  const Format* format = find_format(path);
  if (format == nullptr) {
    throw InputError(
        fmt::format("{}: a mesh file's name ends in .stl, .ply, .obj or .3mf", path.string()));
  }
  return *format;
}

void scale_and_check(mesh::Mesh& mesh, double scale) {
  if (mesh.triangles.empty()) {
    throw InputError(mesh.vertices.empty()
                         ? "the mesh is empty: it has no triangles"
                         : "it has points but no triangles; it is a point cloud, or cut off");
  }
  for (std::size_t v = 0; v < mesh.vertices.size(); ++v) {
    Vec3& vertex = mesh.vertices[v];
    if (!is_finite(vertex)) {
      throw InputError(fmt::format("vertex {} has a coordinate that is not finite", v + 1));
    }
    vertex = scale * vertex;
    detail::require_near(vertex);
  }
}

}  // namespace

bool is_mesh_file(const std::filesystem::path& path) {
  return find_format(path) != nullptr;
}

mesh::Mesh read_mesh(const std::filesystem::path& path, Unit unit) {
  const Format& format = format_of(path);
  return detail::read_file(path, [&](std::string bytes) {
    mesh::Mesh mesh = format.read(std::move(bytes));
    scale_and_check(mesh, format.states_unit ? 1 : millimeters(unit));
    return mesh;
  });
}

mesh::TexturedMesh read_textured_mesh(const std::filesystem::path& path, Unit unit) {
  const std::string_view extension = format_of(path).extension;
  if (extension != ".obj" && extension != ".ply") {
    return {read_mesh(path, unit), {}};
  }
  const auto read = extension == ".obj" ? detail::read_textured_obj : detail::read_textured_ply;
  return detail::read_file(path, [&](std::string bytes) {
    mesh::TexturedMesh textured = read(std::move(bytes));
    scale_and_check(textured.mesh, millimeters(unit));
    return textured;
  });
}

std::unique_ptr<mesh::Sink> mesh_writer(const std::filesystem::path& path) {
  // Gmsh's format is only written.
  if (is_keyword(path.extension().string(), ".msh")) {
    return detail::msh_writer(path);
  }
  return format_of(path).writer(path);
}

}  // namespace moldwright::io
