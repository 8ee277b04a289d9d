#pragma once

#include <optional>
#include <string>
#include <vector>

#include "moldwright/lod/model.hpp"

namespace moldwright::lod {

inline constexpr double default_stretch = 0.2;

struct SimplifyOptions {
  FeatureOptions features;
  Purpose purpose = Purpose::display;
  /// For FEM: the floor on sqrt(12) x inradius / longest edge; by default `default_stretch`.
  std::optional<double> stretch;
  /// For FEM: longer edges are split first, mm. By default a 50th of the part's diagonal.
  std::optional<double> pitch;
  /// A feature's outline is held until it cannot be simplified within this, mm. By default a 20th
  /// of the opening's breadth.
  std::optional<double> outline_error;
  /// Or until the base's edges beside it are this long, mm. By default twice the feature's width
  /// for FEM, and never for display.
  std::optional<double> outline_size;
};

/// @throws InputError if an option is out of its range, or is not for this purpose.
void check(const SimplifyOptions& options);

struct Simplified {
  Model model;
  std::size_t handles = 0;
  std::vector<Vec3> unexplained;     ///< As in `Recognition`.
  std::size_t fewest_with_none = 0;  ///< The least counts that `extract` gives.
  std::size_t fewest_with_all = 0;
  std::size_t most_with_all = 0;  ///< For FEM, of the improved input.
  double least_stretch = 0;       ///< Of that finest mesh.
  std::vector<std::string> notes;
};

/// Prepares a repaired mesh: caps its features, collapses edges on the body and on each feature,
/// and records it all. After Kanai, Date and others, JP 2007-233560 A.
/// @throws InputError as `check` does, or if there are over `most_triangles`.
/// @throws GeometryError if it is for FEM and the mesh crosses itself.
Simplified simplify(const mesh::Mesh& mesh, const SimplifyOptions& options, Progress& progress);

}  // namespace moldwright::lod
