#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "moldwright/lod/model.hpp"

namespace moldwright::lod {

/// The features that `text` names: "all", "none", or a list of ids, ranges and kinds such as
/// "3,7-12,boss". In rising order.
/// @throws InputError if it is malformed, or names an id that the model lacks.
std::vector<Id> choose_features(const Model& model, std::string_view text);

struct ExtractOptions {
  std::optional<std::vector<Id>> keep;  ///< By default all.
  std::optional<double> min_width;      ///< Of those, only the ones at least this wide, mm.
  std::optional<double> min_depth;
  /// At most this many. With neither this nor an error, the mesh has its full resolution.
  std::optional<std::size_t> triangles;
  std::optional<double> error;  ///< Instead, the fewest triangles within this distance, mm.
};

/// @throws InputError if a figure is not above 0, or both a count and an error are given.
void check(const ExtractOptions& options);

struct Extraction {
  /// Manifold and free of crossings. Its `faces` are the ids of the features, and 0 on the body.
  mesh::Mesh mesh;
  std::vector<Id> kept;  ///< The chosen features and all that they need, rising.
  /// The largest distance between the mesh and the input with the same features, mm. It is measured
  /// on samples, with an allowance for what lies between them.
  double error = 0;
  double least_stretch = 0;
  double mean_stretch = 0;
  bool is_fewest = false;  ///< The count asked for was too low, and this is the least that works.
  std::vector<std::string> notes;
};

/// Restores the chosen features, and refines where the mesh is worst. With every feature at full
/// resolution it gives the input exactly. The cost follows the result, not the input.
/// @throws InputError as `check` does, or if an id is unknown.
/// @throws GeometryError if even the finest mesh for FEM has more than the error.
Extraction extract(const Model& model, const ExtractOptions& options, Progress& progress);

}  // namespace moldwright::lod
