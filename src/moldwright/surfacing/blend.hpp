#pragma once

#include "moldwright/surfacing/fillet.hpp"
#include "moldwright/surfacing/plot.hpp"

/// Blends that carry on the tangent, the curvature and the curvature's rate of two designs (G3).
/// Each section is two pieces of a curvature plot, which meet at the peak radius with a rate of 0.
/// Where there is no solution, a function throws GeometryError with the range that has one.
namespace moldwright::surfacing {

struct BlendOptions {
  /// Where the blend is tightest, mm. Between surfaces it may be a list, as for a fillet.
  std::vector<double> radius;
  /// Picks the nearest crossing, and the one of its four corners that holds this point. Curves may
  /// do without: the longer side of each is then kept.
  std::optional<Vec3> near = {};
  /// How far from the corner the blend starts on each design, in a straight line, mm. Unset, it
  /// starts where two pieces of equal length, with handles of a third of it, meet the designs.
  std::optional<std::array<double, 2>> setback = {};
  /// The normal of the sections' planes, between surfaces. Unset, they are square to the edge.
  std::optional<Vec3> direction = {};
};

/// @throws InputError if an option is out of range.
void check(const BlendOptions& options);

/// The largest faults that were measured on a blend's B-spline.
struct Continuity {
  double gap = 0;        ///< To the designs; at most 0.0001 mm.
  double angle = 0;      ///< At most 0.001 degrees.
  double curvature = 0;  ///< Its step, as a share of the peak curvature; at most 0.01.
  double rate = 0;       ///< Its step, and its value at the peak, over its greatest; at most 0.01.
  double peak = 0;       ///< The share by which the least radius is off; at most 0.001.
};

struct CurveBlend {
  spline::Curve curve;  ///< From the first design to the second.
  spline::Path whole;   ///< What is kept of the first, the blend, and what is kept of the second.
  Plot plot;            ///< With a positive peak.
  std::array<double, 2> setback{};
  Continuity continuity;
};

/// The blend between two curves in one plane. If they do not cross, their nearest ends stand for
/// the corner; and if the usual start is then not on both, the blend joins those ends. One
/// curve may be given twice, for a corner of its own.
CurveBlend blend(const spline::Path& a, const spline::Path& b, const BlendOptions& options);

struct SurfaceBlend {
  Fillet strips;  ///< `shape_of` makes their faces.
  Continuity continuity;
};

/// The blend in a corner between two shapes that cross or meet. It runs as far as a fillet does.
SurfaceBlend blend(const cad::Shape& a, const cad::Shape& b, const BlendOptions& options,
                   Progress& progress);

/// Both shapes trimmed back to their blend and sewn to it, as `round` does with a fillet.
cad::Shape round_blend(const cad::Shape& a, const cad::Shape& b, const BlendOptions& options,
                       Progress& progress);

}  // namespace moldwright::surfacing
