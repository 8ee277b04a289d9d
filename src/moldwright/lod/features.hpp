#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "moldwright/core/progress.hpp"
#include "moldwright/mesh/mesh.hpp"

namespace moldwright::lod {

/// Features count from 1. 0 is the body: the part without any of them.
using Id = mesh::Index;
inline constexpr Id body = 0;

enum class Kind { blind_hole, through_hole, boss };

/// "blind_hole", "through_hole" or "boss".
std::string_view name_of(Kind kind);

/// A hole or a boss, with its blends and chamfers.
struct Feature {
  Id id = body;
  Kind kind = Kind::blind_hole;
  Vec3 center;       ///< Of the mouth, or of a boss's root.
  Vec3 axis;         ///< The unit normal of the base there, out of the material.
  double width = 0;  ///< The longest measure of the outline along its main axis, mm.
  double depth = 0;  ///< Or height, mm.
  Id parent = body;  ///< The feature that it is nested in.
  /// The features without which it cannot be there, in rising order: those that it opens on or
  /// passes through. They all have lower ids.
  std::vector<Id> needs;
  /// What it adds to the genus: one less than its openings, and any handles of its own.
  std::size_t handles = 0;
};

struct FeatureOptions {
  /// How far a base may lie from its fitted surface, mm. By default it follows the mesh's noise.
  std::optional<double> flatness;
  std::optional<double> base_area;  ///< The least area of a base, mm².
  std::optional<double> max_size;   ///< The width of the largest feature, mm.
};

/// @throws InputError if a threshold is not above 0.
void check(const FeatureOptions& options);

/// Where a feature meets its base. The outline is a simple loop of mesh edges, and shares no vertex
/// with another. All triangles that touch it belong to the feature or to the host.
struct Opening {
  Id feature = body;
  Id host = body;                    ///< The body, or one of the feature's `needs`.
  std::vector<mesh::Index> outline;  ///< Its vertices, in the way that the cap's sides run.
  /// A disk that carries the base on across the opening, facing as the base does. None of its
  /// inner edges is an edge of the mesh. It crosses nothing that can be there with it.
  std::vector<mesh::Triangle> cap;
};

struct Recognition {
  std::vector<Feature> features;  ///< In the order of their ids.
  std::vector<Id> owners;         ///< For each triangle, the innermost feature that it is part of.
  std::vector<Opening> openings;
  std::vector<Vec3> cap_vertices;  ///< Inside the caps. They are numbered on from the mesh's.
  std::size_t handles = 0;         ///< The genus of the part.
  std::vector<Vec3> unexplained;   ///< A place on each handle that stays when all features go.
  std::vector<std::string> notes;
  double noise = 0;           ///< The standard deviation of the vertices, as estimated, mm.
  FeatureOptions thresholds;  ///< Those that were used.
};

/// Finds the holes and bosses of a repaired mesh, and caps them. Any choice of features that holds
/// their `needs` gives a manifold mesh: the triangles of the body and of those features, and the
/// caps of the others whose host is there. The same shape gets the same ids, however it is meshed.
/// After Kanai, Date and others, JP 2007-233560 A, with fitted surfaces for bases.
/// @throws InputError as `check` does.
Recognition find_features(const mesh::Mesh& mesh, const FeatureOptions& options,
                          Progress& progress);

/// The mesh with the features for which `kept[id]` is set and all that those need, and with caps in
/// place of the others. Ids past the end of `kept` are not kept. It has no `faces`.
mesh::Mesh with_features(const mesh::Mesh& mesh, const Recognition& found, std::vector<bool> kept);

}  // namespace moldwright::lod
