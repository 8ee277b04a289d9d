#include "moldwright/part/part.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "moldwright/io/mesh_file.hpp"
#include "moldwright/io/textured_file.hpp"
#include "moldwright/mesh/regions.hpp"
#include "moldwright/mesh/remesh.hpp"
#include "moldwright/mesh/repair.hpp"
#include "moldwright/part/tiles.hpp"

namespace moldwright::part {
namespace {

// A region is a plane if its triangles' normals add up to all but this share of its area. That
// allows a tilt of 0.1 degrees, which the rounding of an STL file can give to small triangles.
constexpr double plane_shortfall = 1.5e-6;

std::vector<FaceInfo> describe_regions(const mesh::Mesh& facets, std::size_t count) {
  std::vector<FaceInfo> faces(count);
  std::vector<Vec3> normals(count);
  for (std::size_t t = 0; t < facets.triangles.size(); ++t) {
    const auto corners = facets.corners(t);
    const Vec3 normal = mesh::area_vector(corners);
    FaceInfo& face = faces[facets.faces[t]];
    face.area += norm(normal);
    face.center += norm(normal) * mesh::centroid(corners);
    normals[facets.faces[t]] += normal;
  }
  for (std::size_t f = 0; f < count; ++f) {
    FaceInfo& face = faces[f];
    face.kind = norm(normals[f]) >= (1 - plane_shortfall) * face.area ? "plane" : "curved";
    face.center = face.area > 0 ? face.center / face.area : Vec3{};
  }
  return faces;
}

/// `least` is the value at which the mesh would have `most_triangles`.
void require_room(std::string_view option, double value, double least) {
  if (value < least) {
    // The margin keeps the advice good after it is rounded to two digits.
    throw InputError(
        fmt::format("{} {} would take this part over the limit of {:.0f} million triangles; use at "
                    "least {:.2g}",
                    option, value, most_triangles / 1e6, 1.06 * least));
  }
}

/// The side of `most_triangles` equilateral triangles that cover `area`.
double least_pitch(double area) {
  return std::sqrt(area / most_triangles * 4 / std::sqrt(3.0));
}

}  // namespace

Part::Part(mesh::Mesh input) : repairs_(mesh::repair(input)) {
  input.faces = mesh::smooth_regions(input);
  face_count_ = std::size_t{*std::ranges::max_element(input.faces)} + 1;
  geometry_ = std::move(input);
}

Part::Part(cad::Shape shape, std::vector<std::string> repairs)
    : repairs_(std::move(repairs)), face_count_(shape.face_count()) {
  geometry_ = std::move(shape);
}

std::vector<FaceInfo> Part::faces() const {
  return is_cad() ? shape()->faces() : describe_regions(*facets(), face_count_);
}

double Part::area() const {
  if (!is_cad()) {
    return mesh::area(*facets());
  }
  double sum = 0;
  for (const FaceInfo& face : shape()->faces()) {
    sum += face.area;
  }
  return sum;
}

Box Part::bounds() const {
  return is_cad() ? shape()->bounds() : mesh::bounds(*facets());
}

mesh::Mesh Part::chord_mesh(double tolerance, Progress& progress) const {
  require_positive("--tolerance", tolerance);
  return is_cad() ? cad::chord_mesh(*shape(), tolerance, progress) : *facets();
}

mesh::Mesh Part::even_mesh(double pitch, Progress& progress) const {
  require_positive("--pitch", pitch);
  require_room("--pitch", pitch, least_pitch(area()));
  return is_cad() ? cad::even_mesh(*shape(), pitch, progress)
                  : mesh::even_mesh(*facets(), pitch, progress);
}

mesh::CurvedMesh Part::curved_mesh(const mesh::CurvedOptions& options, Progress& progress) const {
  require_positive("the spacing", options.spacing);
  require_positive("--tolerance", options.tolerance);
  require_room("the spacing", options.spacing, 3 * least_pitch(area()));
  return is_cad() ? cad::curved_mesh(*shape(), options, progress)
                  : mesh::curved_mesh(*facets(), options, progress);
}

Part read_part(const std::filesystem::path& path, Unit unit, Progress& progress) {
  if (cad::is_cad_file(path)) {
    cad::ReadResult read = cad::read_shape(path, unit, progress);
    return Part(std::move(read.shape), std::move(read.repairs));
  }
  if (std::error_code ignored; std::filesystem::is_directory(path, ignored)) {
    return Part(read_tiles(path, progress));
  }
  if (!io::is_mesh_file(path)) {
    throw InputError(fmt::format(
        "{}: the extension names no known format; a part is STEP, IGES, BREP, STL, PLY, OBJ or 3MF",
        path.string()));
  }
  progress.report("reading", 0);
  mesh::TexturedMesh input = io::read_textured_mesh(path, unit);
  progress.report("repairing", 0);
  try {
    if (input.uvs.empty()) {
      return Part(std::move(input.mesh));
    }
    Part part(input.mesh);
    part.set_textured(std::make_shared<mesh::TexturedMesh>(std::move(input)));
    return part;
  } catch (const InputError& error) {
    throw InputError(fmt::format("{}: {}", path.string(), error.what()));
  }
}

}  // namespace moldwright::part
