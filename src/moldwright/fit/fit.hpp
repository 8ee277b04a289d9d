#pragma once

#include <cstddef>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "moldwright/cad/trimmed_face.hpp"
#include "moldwright/core/progress.hpp"
#include "moldwright/spline/surface.hpp"

namespace moldwright::fit {

enum class Knots {
  automatic,  ///< Knots, control points and the points' parameters all move to the least distance.
  curvature,  ///< Nishio and Goto's rule, and then plain least squares.
  uniform,    ///< Even knots, and plain least squares.
};

/// @throws InputError unless `name` is auto, curvature or uniform.
Knots parse_knots(std::string_view name);
std::string_view name_of(Knots knots);

/// Numbers of control points: along the longer side of the points, and along the shorter.
struct Net {
  int u = 0;
  int v = 0;

  int size() const { return u * v; }
  friend auto operator<=>(const Net&, const Net&) = default;
};

/// Reads "15x15", or "15" for the same.
/// @throws InputError if it is anything else.
Net parse_net(std::string_view text);

inline constexpr Net default_net{15, 15};
inline constexpr int most_control_points = 200;  ///< Each way.
inline constexpr int highest_degree = 7;
inline constexpr std::size_t most_points = 50'000'000;

struct Options {
  std::optional<Net> control;  ///< With neither this nor a tolerance, `default_net`.
  /// Asks for the smallest net that brings every point within this distance, mm.
  std::optional<double> tolerance;
  Knots knots = Knots::automatic;
  int degree = 3;
  /// Waves of this length keep half their height; shorter ones less, and longer ones more, mm.
  std::optional<double> smooth;
  /// Leaves out points that lie this many standard deviations off their neighbors' surface.
  std::optional<double> outliers;
  std::optional<double> holes;  ///< Gaps at least this wide are cut out, not bridged, mm.
  bool trim = true;             ///< To the outline of the points.
};

/// @throws InputError if an option is out of its range, or two exclude each other.
void check(const Options& options);

/// How the points got their first parameters.
enum class Layout {
  grid,       ///< From their rows and columns.
  projected,  ///< From their places in a plane.
  unrolled,   ///< From distances along the surface, as no view sees it all.
};

std::string_view name_of(Layout layout);

struct Result {
  spline::Surface surface;         ///< Its parameters are about in mm, from 0.
  std::vector<cad::Loop> outline;  ///< Of the points, in those parameters; then any holes.
  Layout layout = Layout::projected;
  /// For each point, its shortest distance to the surface, mm; above 0 on the side that it faces.
  std::vector<double> distances;
  std::vector<std::size_t> rejected;  ///< The outliers, rising. The figures below leave them out.
  double rms = 0;
  double deviation = 0;  ///< The standard deviation of the signed distances.
  double largest = 0;
  std::size_t farthest = 0;  ///< The point that has the largest distance.
  Vec3 right;                ///< A view of the surface's front, with u running to the right.
  Vec3 up;
  std::vector<std::string> notes;

  Net net() const;
  /// The surface, trimmed to the outline.
  cad::Shape face() const { return cad::trimmed_face(surface, outline); }
};

/// One B-spline surface through gridded or scattered points in any orientation. After Nishio and
/// Goto, "Free-form surface generation from 3D point data: setting knots by accumulated curvature".
/// @throws InputError as `check` does, or if the points are too few, not finite or on a line.
/// @throws GeometryError if they fold over, or no net reaches the tolerance.
Result fit(std::span<const Vec3> points, const Options& options, Progress& progress);

}  // namespace moldwright::fit
