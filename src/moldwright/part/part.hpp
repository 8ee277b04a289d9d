#pragma once

#include <filesystem>
#include <memory>
#include <string>
#include <variant>
#include <vector>

#include "moldwright/cad/shape.hpp"
#include "moldwright/core/progress.hpp"
#include "moldwright/core/units.hpp"
#include "moldwright/mesh/curved_mesh.hpp"
#include "moldwright/mesh/mesh.hpp"

namespace moldwright::mesh {
struct TexturedMesh;
}  // namespace moldwright::mesh

namespace moldwright::part {

/// The most triangles of a mesh that is made whole in memory.
inline constexpr double most_triangles = 50e6;

/// The chord tolerance when none is given, mm.
inline constexpr double default_tolerance = 0.01;

using FaceInfo = cad::FaceInfo;

/// What a job works on: a CAD shape, or a repaired mesh whose faces are its smooth regions.
/// Every mesh that it gives has its `faces`.
class Part {
 public:
  /// Repairs the mesh and finds its faces.
  /// @throws InputError if no triangle has any area.
  explicit Part(mesh::Mesh input);
  explicit Part(cad::Shape shape, std::vector<std::string> repairs = {});

  bool is_cad() const { return shape() != nullptr; }
  /// Null for a mesh.
  const cad::Shape* shape() const { return std::get_if<cad::Shape>(&geometry_); }
  /// The repaired mesh; null for a CAD shape.
  const mesh::Mesh* facets() const { return std::get_if<mesh::Mesh>(&geometry_); }

  /// The triangles as a file gave them, with their texture coordinates; null if it had none.
  const mesh::TexturedMesh* textured() const { return textured_.get(); }
  void set_textured(std::shared_ptr<const mesh::TexturedMesh> textured) {
    textured_ = std::move(textured);
  }

  /// A sentence for each kind of repair made.
  const std::vector<std::string>& repairs() const { return repairs_; }

  std::size_t face_count() const { return face_count_; }
  /// In the order that `Mesh::faces` counts them. A mesh's faces are "plane" or "curved".
  std::vector<FaceInfo> faces() const;
  /// mm². It is measured anew at each call.
  double area() const;
  Box bounds() const;

  /// Few triangles, within `tolerance` mm of the faces. A mesh gives its own facets.
  /// @throws InputError if that would take more than `most_triangles`.
  mesh::Mesh chord_mesh(double tolerance, Progress& progress) const;

  /// Triangles with their vertices on the faces and about `pitch` mm apart.
  /// @throws InputError if that would take more than `most_triangles`.
  mesh::Mesh even_mesh(double pitch, Progress& progress) const;

  /// Even cubic triangles that follow the faces.
  /// @throws InputError if their nodes would span more than `most_triangles`.
  mesh::CurvedMesh curved_mesh(const mesh::CurvedOptions& options, Progress& progress) const;

 private:
  std::variant<mesh::Mesh, cad::Shape> geometry_;
  std::vector<std::string> repairs_;
  std::size_t face_count_ = 0;
  std::shared_ptr<const mesh::TexturedMesh> textured_;
};

/// Reads STEP, IGES, BREP, STL, PLY, OBJ or 3MF. `unit` is for the formats that state none.
/// @throws InputError if the format is unknown, or the file is damaged or over a limit.
Part read_part(const std::filesystem::path& path, Unit unit, Progress& progress);

}  // namespace moldwright::part
