#pragma once

#include <cstddef>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "moldwright/drawing/sheet.hpp"
#include "moldwright/nc/program.hpp"
#include "moldwright/part/part.hpp"
#include "moldwright/spline/curve.hpp"

namespace moldwright::drawing {

inline constexpr int most_sections = 500;  ///< Also of contours, and of plotted curves.
inline constexpr int most_stripes = 300;
inline constexpr int most_parameter_lines = 200;

/// Of the parameter lines, and of the tool path.
inline constexpr std::size_t most_curve_points = 5'000'000;

/// The front is seen from -y, the top from +z and the side from +x.
enum class Views { three, perspective, front, top, side };

enum class Hidden { dashed, removed };

/// Where the top and the side go: above and right of the front, or below and left.
enum class Projection { third_angle, first_angle };

/// Parallel planes that cut the part. If none would, one goes through its middle.
struct Sections {
  int axis = 2;        ///< Their normal: 0, 1 or 2 for x, y or z.
  double spacing = 0;  ///< mm.
  double through = 0;  ///< They lie at this position plus whole multiples of the spacing, mm.
};

/// The part mirrors a far sphere with dark and light rings.
struct Zebra {
  int stripes = 36;  ///< Dark rings from pole to pole.
  /// Through the poles, after `up`. By default it points up and to the right in each view.
  std::optional<Vec3> axis = {};
};

struct DrawOptions {
  /// By default three; but none beside sections, a perspective under sections in place, contours or
  /// stripes, and one view of curves that lie in a plane along the axes.
  std::optional<Views> views;
  std::optional<Hidden>
      hidden;  ///< By default dashed, but removed in perspective and under contours or stripes.
  Projection projection = Projection::third_angle;
  std::optional<Vec3> from;  ///< The direction from the part to the eye of a perspective.
  std::optional<Vec3> up;    ///< Turned about the origin to +z, by the shortest rotation.
  std::optional<Sections> sections;
  bool in_place = false;  ///< Draws the sections on the part, and not side by side.
  bool tangents = true;   ///< Draws thin lines where CAD faces meet with no crease.
  bool relief = false;    ///< Draws every line of a mesh's grain, and not only its outline.
  int lines = 0;          ///< Parameter lines each way on each face.
  double scale = 1;       ///< A length on paper over the length on the part.
  /// Of the chords, mm; by default `tolerance_share` of the part's diagonal.
  std::optional<double> tolerance;
  std::string title;
  bool combs = false;                ///< Curvature combs on the curves and the sections.
  std::optional<double> comb_scale;  ///< A tooth's length over the curvature, mm².
  bool plots = false;                ///< Their curvature over their length.
  std::optional<Sections> contours;
  std::optional<Zebra> zebra;
};

inline constexpr Vec3 default_from{0.6, -1, 0.6};
inline constexpr double tolerance_share = 4e-5;

/// A view or a section on the sheet.
struct Placement {
  std::string label;
  Vec2 origin;  ///< Where the part's origin is on the sheet; in perspective, the point looked at.
};

/// The curvature of a curve or a section. A section's is above 0 where the part is convex. That of
/// a curve in a plane is where it turns left in the view that faces it best, and any other's
/// always.
struct Plot {
  std::string label;
  std::vector<Polyline> lines;  ///< 1/mm over mm. A section's outlines follow each other.
  std::vector<double> corners;  ///< The lengths at which it has a crease.

  double length() const { return lines.back().back().x; }
  /// The least and the greatest curvature.
  std::array<double, 2> range() const;
};

struct Drawing {
  Sheet sheet;
  std::vector<Placement> placements;
  std::vector<double> sections;  ///< Their positions, mm.
  Box bounds;                    ///< Of the part, after `up`. The dimensions give its size.
  double tolerance = 0;          ///< mm.
  double relief_area = 0;        ///< Taken as grain and drawn in outline only, mm².
  std::size_t triangles = 0;
  std::vector<double> contours;  ///< Their positions, mm.
  std::vector<Plot> plots;
  double comb_scale = 0;  ///< 0 if there are no combs.
};

/// @throws InputError if an option is out of range, or has no use with the others.
void check(const DrawOptions& options);

/// A line drawing of the part. `program` may be empty; it is in the coordinates after `up`.
/// @throws InputError as `check` does, at a stated limit, or for parameter lines of a mesh.
Drawing draw(const part::Part& part, const nc::Program& program, const DrawOptions& options,
             Progress& progress);

/// A part, curves, or both.
struct Subject {
  const part::Part* part = nullptr;
  std::span<const spline::Path> curves;
};

/// @throws InputError also if an option needs a part or curves, and the subject has none.
Drawing draw(const Subject& subject, const nc::Program& program, const DrawOptions& options,
             Progress& progress);

}  // namespace moldwright::drawing
