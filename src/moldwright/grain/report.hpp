#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "moldwright/core/vec.hpp"
#include "moldwright/mesh/topology.hpp"

namespace moldwright::grain {

/// How much a length on the part differs from that in the image, in the worst direction: 0.05 is
/// 5%. Percentiles are by area.
struct Stretch {
  double median = 0;
  double p95 = 0;
  double p999 = 0;  ///< What all but a thousandth of the area stays within.
};

/// A connected area that did not have room for the whole depth.
struct Limited {
  enum class Cause {
    gap,       ///< Another surface faces it closely.
    hollow,    ///< It curves in too tightly.
    hidden,    ///< The part itself hides it from its mold half.
    contact,   ///< Another body touches or crosses it.
    crossing,  ///< Single peaks would have run into something, and were lowered.
    wall,      ///< The part is too thin for what sinks below the mid-level.
    grazing,   ///< The fixed direction of displacement runs nearly along the surface.
  };
  Cause cause = Cause::gap;
  Vec3 place;            ///< Where it has the least room.
  mesh::Index face = 0;  ///< The face at `place`.
  double area = 0;       ///< mm².
  double depth = 0;      ///< The depth left at `place`, mm.
};

/// The undercut that the relief adds to the part's own.
struct Undercut {
  double depth = 0;  ///< The farthest that a point must move across the pull to come free, mm.
  double area = 0;   ///< Of the relief that faces away from its mold half, mm².
  Vec3 place;        ///< Of the deepest.
};

/// A closed wall, around which `unfold` scaled the image to a whole number of repeats.
struct Closure {
  mesh::Index face = 0;  ///< One of the wall's.
  double length = 0;     ///< Around the wall, mm.
  /// The image's widths and heights that one turn passes.
  int across = 0;
  int up = 0;
  double scale = 1;  ///< The size of the pattern on the wall, over the size that was asked for.
  double turn = 0;   ///< How far the rows were turned to meet, degrees.
};

/// The size of a job's output, known before the work is done.
struct Forecast {
  std::uint64_t triangles = 0;
  std::uint64_t vertices = 0;

  double pitch = 0;       ///< mm.
  std::size_t tiles = 0;  ///< 0 for a single mesh.
  bool colored = false;   ///< Its vertices carry a figure to show.
  /// Of the tiles' files. 0 for a single mesh, whose format is the sink's affair.
  std::uint64_t bytes = 0;
};

struct Report {
  std::uint64_t triangles = 0;
  std::uint64_t vertices = 0;
  mesh::EdgeCounts edges;  ///< Of the mesh that was written.
  double pitch = 0;        ///< mm.
  double deviation = 0;    ///< Of the surface under the relief from the true one, mm.
  double rounding = 0;     ///< The farthest that rounding moved the facets of a mesh input, mm.
  std::size_t charts = 0;
  Stretch stretch;
  std::optional<Undercut> undercut;  ///< With a pull.
  std::vector<Limited> limited;      ///< Largest first.
  std::vector<std::string> notes;    ///< What else a user should know, a sentence each.

  std::vector<Closure> closures{};
  std::vector<double> depths{};  ///< For each coat, mm.
  /// If a coat asks for a roughness, then for each: the Ra of the mesh where it has the whole
  /// depth, mm. It is 0 where it has that nowhere.
  std::vector<double> roughnesses{};

  std::size_t tiles = 0;
  std::size_t tiles_kept = 0;  ///< Those that an earlier run of the same job had finished.
};

}  // namespace moldwright::grain
