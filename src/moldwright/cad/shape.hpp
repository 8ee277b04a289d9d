#pragma once

#include <filesystem>
#include <memory>
#include <string>
#include <vector>

#include "moldwright/core/progress.hpp"
#include "moldwright/core/units.hpp"
#include "moldwright/mesh/curved_mesh.hpp"
#include "moldwright/mesh/mesh.hpp"

namespace moldwright::cad {

struct FaceInfo {
  std::string kind;  ///< "plane", "cylinder", "spline" and so on.
  double area = 0;   ///< mm².
  Vec3 center;
};

/// Trimmed faces, sewn into shells and solids, in mm. It never changes, and copies are cheap.
class Shape {
 public:
  struct Data;
  explicit Shape(std::shared_ptr<const Data> data) : data_(std::move(data)) {}
  const Data& data() const { return *data_; }

  /// In the order that `Mesh::faces` counts them.
  std::vector<FaceInfo> faces() const;
  std::size_t face_count() const;
  std::size_t solid_count() const;
  Box bounds() const;

 private:
  std::shared_ptr<const Data> data_;
};

struct ReadResult {
  Shape shape;
  std::vector<std::string> repairs;  ///< A sentence for each kind of repair made.
};

/// Whether the extension, in any letter case, is that of STEP, IGES or BREP.
bool is_cad_file(const std::filesystem::path& path);

/// `unit` is for BREP, which states none. The file is parsed in a child process.
/// @throws InputError if the file is empty, cut off, not finite, over a limit or has no face.
ReadResult read_shape(const std::filesystem::path& path, Unit unit, Progress& progress);

// The meshes are manifold, and closed where the shape is. Each function throws GeometryError, with
// the face's id, if a face cannot be meshed, and InputError if the triangles would be too many.

/// Few triangles, within `tolerance` mm of the faces.
mesh::Mesh chord_mesh(const Shape& shape, double tolerance, Progress& progress);

/// Triangles with their vertices on the faces and about `pitch` mm apart.
mesh::Mesh even_mesh(const Shape& shape, double pitch, Progress& progress);

/// Even cubic triangles that follow the faces, chosen or not. The `deviation` includes the gaps
/// between the shape's own edges and surfaces, so it can be above the tolerance.
/// A face that stays far off for any other reason, even when meshed finer, is refused.
mesh::CurvedMesh curved_mesh(const Shape& shape, const mesh::CurvedOptions& options,
                             Progress& progress);

}  // namespace moldwright::cad
