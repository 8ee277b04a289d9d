#include "moldwright/drawing/draw.hpp"

#include <fmt/core.h>

#include <ranges>

#include "moldwright/core/direction.hpp"
#include "moldwright/drawing/detail/lettering.hpp"
#include "moldwright/drawing/detail/overlays.hpp"
#include "moldwright/part/convert.hpp"

namespace moldwright::drawing {
namespace {

using detail::Curve;

constexpr double least_scale = 1e-4;
constexpr double most_scale = 1e4;

// As shares of the part's diagonal. Finer is lost in rounding, and coarser merges distinct lines.
constexpr double least_tolerance = 1e-7;
constexpr double most_tolerance = 2e-3;

std::optional<Views> views_of(const DrawOptions& options) {
  const bool on_surface = options.in_place || options.contours || options.zebra;
  if (options.views || (options.sections && !on_surface)) {
    return options.views;
  }
  return on_surface || options.from ? Views::perspective : Views::three;
}

/// Flat curves need only the view that faces them.
std::optional<Views> views_of_curves(const DrawOptions& options, const Drawing& drawing) {
  for (const auto& [axis, view] : {std::pair(1, Views::front), {2, Views::top}, {0, Views::side}}) {
    if (!options.views && !options.from && drawing.bounds.size()[axis] < drawing.tolerance) {
      return view;
    }
  }
  return views_of(options);
}

double size_of(const Subject& subject) {
  Box all = subject.part != nullptr ? subject.part->bounds() : Box{};
  for (const spline::Curve& curve : std::views::join(subject.curves)) {
    std::ranges::for_each(curve.points, [&](Vec3 point) { all.add(point); });
  }
  return all.diagonal();
}

Vec3 turned_up(Vec3 point, const DrawOptions& options) {
  return options.up ? rotated(point, normalized(*options.up), {0, 0, 1}) : point;
}

template <class Points>
void turn_up(Points&& points, const DrawOptions& options) {
  for (Vec3& point : points) {
    point = turned_up(point, options);
  }
}

double tolerance_for(double size, const DrawOptions& options) {
  const double tolerance = options.tolerance.value_or(tolerance_share * size);
  if (tolerance < least_tolerance * size || tolerance > most_tolerance * size) {
    // The margins keep the advice good after it is rounded to two digits.
    throw InputError(fmt::format("--tolerance is {}; for this part use from {:.2g} to {:.2g}",
                                 tolerance, 1.06 * least_tolerance * size,
                                 0.94 * most_tolerance * size));
  }
  return tolerance;
}

/// Chords fall short of a curved face, so each bound is that of the faces themselves. After a
/// slanting `up` their box is too large, and the chords' bound is kept.
Box true_bounds(const part::Part& part, const mesh::Mesh& chords, const DrawOptions& options,
                double tolerance) {
  const Box own = part.bounds();
  Box exact;
  for (int i = 0; i < 8; ++i) {
    const Vec3 corner{(i % 2 == 0 ? own.low : own.high).x, (i / 2 % 2 == 0 ? own.low : own.high).y,
                      (i / 4 == 0 ? own.low : own.high).z};
    exact.add(turned_up(corner, options));
  }
  const auto choose = [&](Vec3 faces, Vec3 mesh) {
    const auto on = [&](int axis) {
      return std::abs(faces[axis] - mesh[axis]) <= 2 * tolerance ? faces[axis] : mesh[axis];
    };
    return Vec3{on(0), on(1), on(2)};
  };
  const Box meshed = mesh::bounds(chords);
  return {choose(exact.low, meshed.low), choose(exact.high, meshed.high)};
}

std::vector<Curve> parameter_lines_and_path(const cad::Shape* shape, const nc::Program& program,
                                            const DrawOptions& options, double tolerance,
                                            Progress& progress) {
  std::vector<Curve> curves = detail::tool_path(program, tolerance);
  if (shape != nullptr && options.lines > 0) {
    for (Curve& line : detail::parameter_lines(*shape, options.lines, tolerance, progress)) {
      turn_up(line.points, options);
      curves.push_back(std::move(line));
    }
  }
  return curves;
}

/// The line under the title.
std::string note_for(const DrawOptions& options, std::optional<Views> views) {
  const bool side_by_side = options.sections && !options.in_place;
  std::string note =
      options.scale < 1
          ? fmt::format("SCALE 1:{}, SIZES IN mm", detail::figure(1 / options.scale, 4))
          : fmt::format("SCALE {}:1, SIZES IN mm", detail::figure(options.scale, 4));
  if (views == Views::perspective && !side_by_side) {
    note = "NOT TO SCALE";
  } else if (views == Views::three) {
    note += options.projection == Projection::third_angle ? ", THIRD ANGLE" : ", FIRST ANGLE";
  }
  const auto add = [&](std::string_view what, const Sections& planes) {
    note += fmt::format(", {} EVERY {} mm IN {}", what, detail::figure(planes.spacing, 4),
                        "XYZ"[planes.axis]);
  };
  if (options.in_place) {
    add("SECTIONS", *options.sections);
  }
  if (options.contours) {
    add("CONTOURS", *options.contours);
  }
  return note;
}

void require(bool holds, std::string_view message) {
  if (!holds) {
    throw InputError(std::string(message));
  }
}

void check(const std::optional<Sections>& planes, std::string_view option) {
  if (planes) {
    require_positive(fmt::format("the spacing of {}", option), planes->spacing);
    require(planes->axis >= 0 && planes->axis < 3 && std::isfinite(planes->through),
            fmt::format("{} needs the axis x, y or z, and a finite position", option));
  }
}

void check(const Subject& subject, const nc::Program& program, const DrawOptions& options) {
  require(size_of(subject) > 0, "there is nothing to draw; give a part or a curve");
  require(subject.part != nullptr ||
              !(options.sections || options.contours || options.zebra || options.lines > 0),
          "--sections, --contours, --zebra and --lines need a surface, and there are only curves; "
          "try --combs or --plots");
  require(options.lines == 0 || subject.part->is_cad(),
          "--lines needs a CAD part, as a mesh has no parameters; try --sections with --in-place");
  require(views_of(options) || (options.lines == 0 && program.empty()),
          "--lines and --program are drawn on a view; add --view or --in-place");
  require(!(options.combs || options.plots) || options.sections || !subject.curves.empty(),
          "--combs and --plots show the curvature of sections, or of the curves that a model "
          "exports; add --sections, such as --sections x:10");
  require(!(options.combs || options.plots) || subject.curves.size() <= most_sections,
          fmt::format("{} curves are over the limit of {} for --combs and --plots; export fewer",
                      subject.curves.size(), most_sections));
}

}  // namespace

void check(const DrawOptions& options) {
  part::check({options.tolerance, {}, options.up});
  if (options.from) {
    require_direction("--from", *options.from);
    require(views_of(options) == Views::perspective,
            "--from places the eye of a perspective; use --view perspective");
  }
  check(options.sections, "--sections");
  check(options.contours, "--contours");
  if (options.comb_scale) {
    require_positive("--comb-scale", *options.comb_scale);
    require(options.combs, "--comb-scale sizes the teeth of combs; add --combs");
  }
  if (options.zebra) {
    require_direction("--stripe-axis", options.zebra->axis.value_or(default_from));
    require(options.zebra->stripes >= 1 && options.zebra->stripes <= most_stripes,
            fmt::format("--stripes is {}; it must be from 1 to {}", options.zebra->stripes,
                        most_stripes));
  }
  require(options.sections || !options.in_place,
          "--in-place draws sections on the part; add --sections, such as --sections x:10");
  require(
      options.lines >= 0 && options.lines <= most_parameter_lines,
      fmt::format("--lines is {}; it must be from 0 to {}", options.lines, most_parameter_lines));
  require(options.scale >= least_scale && options.scale <= most_scale,
          fmt::format("--scale is {}; it must be from {} to {}", options.scale, least_scale,
                      most_scale));
}

std::array<double, 2> Plot::range() const {
  std::array<double, 2> ends{infinity, -infinity};
  for (const Vec2 point : std::views::join(lines)) {
    ends = {std::min(ends[0], point.y), std::max(ends[1], point.y)};
  }
  return ends;
}

Drawing draw(const part::Part& part, const nc::Program& program, const DrawOptions& options,
             Progress& progress) {
  return draw(Subject{&part, {}}, program, options, progress);
}

Drawing draw(const Subject& subject, const nc::Program& program, const DrawOptions& options,
             Progress& progress) {
  check(options);
  check(subject, program, options);
  const part::Part* const part = subject.part;
  const cad::Shape* const shape = part != nullptr ? part->shape() : nullptr;
  const double size = size_of(subject);
  Drawing drawing;
  drawing.tolerance = tolerance_for(size, options);
  mesh::Mesh mesh = part != nullptr ? part->chord_mesh(drawing.tolerance, progress) : mesh::Mesh{};
  progress.report("finding edges", 0);
  detail::Edges edges(mesh, shape, drawing.tolerance);
  if (part != nullptr && shape == nullptr && !options.relief) {
    drawing.relief_area = detail::mark_relief(mesh, edges);
  }
  detail::Skin skin{mesh, edges, shape, {{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}}, drawing.tolerance};
  turn_up(mesh.vertices, options);
  turn_up(edges.normals, options);
  turn_up(std::views::values(edges.true_normals), options);
  turn_up(skin.axes, options);
  drawing.triangles = mesh.triangles.size();
  drawing.bounds = part != nullptr ? true_bounds(*part, mesh, options, drawing.tolerance) : Box{};
  std::vector<spline::Path> paths(subject.curves.begin(), subject.curves.end());
  for (spline::Curve& curve : std::views::join(paths)) {
    turn_up(curve.points, options);
  }
  std::vector<Curve> lines =
      parameter_lines_and_path(shape, program, options, drawing.tolerance, progress);
  progress.report("drawing", 0);

  detail::Overlays overlays = detail::overlays_of(skin, paths, size, options, drawing, progress);
  std::ranges::move(overlays.lines, std::back_inserter(lines));
  const std::optional<Views> views =
      part != nullptr ? views_of(options) : views_of_curves(options, drawing);
  detail::Contents contents{
      {}, std::move(overlays.sections), {note_for(options, views), overlays.note}};
  if (views) {
    const bool dashed = options.hidden
                            ? options.hidden == Hidden::dashed
                            : views != Views::perspective && !options.zebra && !options.contours;
    const detail::Scene scene{mesh,
                              edges,
                              lines,
                              drawing.bounds.diagonal(),
                              drawing.tolerance,
                              dashed,
                              options.tangents,
                              shape != nullptr};
    contents.views = detail::view_panels({scene, skin, overlays.starts, drawing.bounds}, *views,
                                         options, progress);
  }
  detail::lay_out(std::move(contents), options, drawing);
  return drawing;
}

}  // namespace moldwright::drawing
