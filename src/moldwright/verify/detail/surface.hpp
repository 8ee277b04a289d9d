#pragma once

#include <utility>

#include "moldwright/mesh/queries.hpp"

namespace moldwright::verify::detail {

/// The part as it lies on the machine.
struct Surface {
  explicit Surface(mesh::Mesh triangles) : mesh(std::move(triangles)), queries(mesh) {}
  Surface(const Surface&) = delete;
  Surface& operator=(const Surface&) = delete;

  mesh::Mesh mesh;
  mesh::Queries queries;
};

}  // namespace moldwright::verify::detail
