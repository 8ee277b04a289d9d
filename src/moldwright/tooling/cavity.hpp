#pragma once

#include <optional>

#include "moldwright/core/transform.hpp"
#include "moldwright/part/part.hpp"

namespace moldwright::tooling {

struct Options {
  Vec3 pull{0, 0, 1};  ///< The way that this mold half leaves the part.
  /// In percent of the mold's size, as data sheets give it: the mold is the part / (1 - s / 100).
  double shrinkage = 0;
  double margin = 10;  ///< The steel around the hollow and under it, mm.
  /// The undercut that may stay, and how far the part may stand out of its parting line, mm.
  double undercut = 0.01;
  double tolerance = 0.002;  ///< Of the chords of a CAD part, mm.
  /// Where the parting plane lies along the pull, mm. By default where the part is widest.
  std::optional<double> parting{};
  bool electrode = false;  ///< Make the positive, on a plate as thick as the margin.
};

/// @throws InputError naming the option that is wrong.
void check(const Options& options);

struct Report {
  double scale = 1;
  double parting = 0;   ///< Along the pull, in the part's own coordinates, mm.
  double depth = 0;     ///< From the parting face to the farthest point of the part, mm.
  double undercut = 0;  ///< The farthest that a point must move across the pull to come free, mm.
  std::size_t shut_offs = 0;
  Transform placement;  ///< Takes a point of the part to the block.
};

struct Result {
  mesh::Mesh mesh;  ///< Closed. Its parting face lies at z = 0 and looks up.
  Report report;
};

/// The mold half that forms the side of `part` that is seen from the pull, or its electrode.
/// @throws InputError if an option is wrong; GeometryError, with the place, for an undercut, a
/// parting line that is not flat, or a hole that cannot be shut off.
Result cavity(const part::Part& part, const Options& options, Progress& progress);

}  // namespace moldwright::tooling
