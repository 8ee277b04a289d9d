#pragma once

#include <optional>
#include <span>
#include <vector>

#include "moldwright/core/progress.hpp"
#include "moldwright/spline/surface.hpp"

/// Curves and surfaces from their curvature, after Watanabe and Saito, "Construction of curves and
/// surfaces with a specified curvature pattern". Angles run from +x toward +z, as does positive
/// curvature.
namespace moldwright::surfacing {

/// Curvature (y, 1/mm) over length (x, mm): the four control points of a cubic Bézier, and three
/// more for each further piece.
using Plot = std::vector<Vec2>;

/// @throws InputError if the count of points is wrong, the length does not rise all along the plot,
/// or a limit is passed.
void check(const Plot& plot);

/// How far a B-spline is from the exact curve of its plot.
struct Departure {
  double distance = 0;   ///< mm.
  double curvature = 0;  ///< As a share of the plot's greatest. It is at most 0.005.
};

struct PlotCurve {
  spline::Curve curve;  ///< Its parameter is the share of its length.
  Departure departure;  ///< Its distance is at most 0.00001 mm.
};

/// The curve that leaves `start` at `angle` degrees, parallel to the x-z plane.
/// @throws GeometryError if the plot is too steep for a B-spline to follow.
PlotCurve curvature_curve(const Plot& plot, Vec3 start, double angle);

struct PlotEnd {
  Vec3 point;
  double angle = 0;      ///< Degrees. The curve turns by the difference of its ends' angles.
  double curvature = 0;  ///< 1/mm.
  double rate = 0;       ///< Of the curvature along the curve, 1/mm².
};

struct SolvedPlot {
  Plot plot;         ///< From a length of 0.
  double gap = 0;    ///< By which its curve misses the end: at most 0.00001 mm,
  double angle = 0;  ///< and at most 0.0001 degrees.
};

/// The plot whose curve has both ends. Without a `radius` it is one piece, the fairest that is
/// found. With one it is two, which meet at that radius with a rate of 0 and are nowhere tighter.
/// Ends that two join at no radius, such as those of an S, get three.
/// @throws GeometryError with the range of radii that has a solution.
SolvedPlot plot_between(const PlotEnd& start, const PlotEnd& end,
                        std::optional<double> radius = {});

struct PlotSurfaceOptions {
  /// At which the sections leave the spine, degrees. Several are interpolated as the plots are.
  std::vector<double> angle = {0};
  /// Each plot is met at an even share of the spine. Otherwise the inner ones are Bézier controls.
  bool through = false;
  /// The sections stand square to the spine, with their x level and to its right. Otherwise they
  /// are parallel to the x-z plane.
  bool follow = false;
};

struct PlotSurface {
  spline::Surface surface;  ///< u runs along the sections, and v is the share of the spine.
  Departure departure;      ///< Of its sections. The distance is at most 0.0001 mm.
};

/// The surface whose sections start on `spine`. The plots all have one piece, or all two.
/// @throws InputError if a plot or an option is wrong, or the spine does not cross the sections.
/// @throws GeometryError, with the place, if the surface would fold or a length would not rise.
PlotSurface curvature_surface(std::span<const Plot> plots, const spline::Path& spine,
                              const PlotSurfaceOptions& options, Progress& progress);

}  // namespace moldwright::surfacing
