#include "moldwright/io/point_file.hpp"

#include <algorithm>
#include <numeric>
#include <tuple>
#include <utility>

#include "moldwright/io/detail/mesh_formats.hpp"
#include "moldwright/io/detail/point_table.hpp"
#include "moldwright/io/detail/reading.hpp"
#include "moldwright/io/mesh_file.hpp"

namespace moldwright::io {
namespace {

/// Keeps the first of equal points: some formats repeat a vertex for each of its triangles.
void remove_repeats(std::vector<Vec3>& points) {
  std::vector<mesh::Index> order(points.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::sort(order, {}, [&](mesh::Index i) {
    return std::tuple(points[i].x, points[i].y, points[i].z, i);
  });
  std::vector<bool> repeated(points.size());
  for (std::size_t i = 1; i < order.size(); ++i) {
    repeated[order[i]] = points[order[i]] == points[order[i - 1]];
  }
  std::size_t kept = 0;
  for (std::size_t i = 0; i < points.size(); ++i) {
    if (!repeated[i]) {
      points[kept++] = points[i];
    }
  }
  points.resize(kept);
}

PointCloud cloud_of(detail::Vertices vertices, double scale) {
  PointCloud cloud{std::move(vertices.points)};
  cloud.missed = std::erase_if(cloud.points, [](Vec3 point) { return !is_finite(point); });
  if (cloud.points.empty()) {
    throw InputError(cloud.missed == 0 ? "it has no points"
                                       : "it has no points: all are marked as not measured");
  }
  for (Vec3& point : cloud.points) {
    point = scale * point;
    detail::require_near(point);
  }
  if (vertices.has_faces) {
    remove_repeats(cloud.points);
  }
  return cloud;
}

}  // namespace

PointCloud read_points(const std::filesystem::path& path, Unit unit) {
  const std::string extension = path.extension().string();
  const auto is = [&](std::string_view name) { return is_keyword(extension, name); };
  if (std::ranges::any_of(
          std::array{".xyz", ".txt", ".asc", ".csv", ".tsv", ".pts", ".pnt", ".dat"}, is)) {
    return detail::read_file(path, [&](std::string bytes) {
      return cloud_of({detail::read_point_table(decode_text(std::move(bytes)), millimeters(unit))},
                      1);
    });
  }
  if (is(".ply") || is(".obj")) {
    const auto read = is(".ply") ? detail::read_ply_vertices : detail::read_obj_vertices;
    return detail::read_file(path, [&](std::string bytes) {
      return cloud_of(read(std::move(bytes)), millimeters(unit));
    });
  }
  if (!is_mesh_file(path)) {
    throw InputError(
        fmt::format("{}: a point file's name ends in .xyz, .txt, .asc, .csv, .tsv, .pts, .pnt, "
                    ".dat, .ply, .stl, .obj or "
                    ".3mf",
                    path.string()));
  }
  return cloud_of({read_mesh(path, unit).vertices, true}, 1);
}

}  // namespace moldwright::io
