#include "moldwright/drawing/draw.hpp"

#include <fmt/core.h>

#include <ranges>

#include "moldwright/core/direction.hpp"
#include "moldwright/core/parallel.hpp"
#include "moldwright/drawing/detail/layout.hpp"
#include "moldwright/drawing/detail/lettering.hpp"
#include "moldwright/drawing/detail/sections.hpp"
#include "moldwright/drawing/detail/strokes.hpp"
#include "moldwright/drawing/detail/view.hpp"
#include "moldwright/part/convert.hpp"

namespace moldwright::drawing {
namespace {

using detail::Camera;
using detail::Curve;
using detail::Panel;

// The eye's distance in diagonals of what it looks at: a field of 29 degrees, as a portrait lens.
constexpr double eye_distance = 2;

constexpr double least_scale = 1e-4;
constexpr double most_scale = 1e4;

// As shares of the part's diagonal. Finer is lost in rounding, and coarser merges distinct lines.
constexpr double least_tolerance = 1e-7;
constexpr double most_tolerance = 2e-3;

std::optional<Views> views_of(const DrawOptions& options) {
  if (options.views || (options.sections && !options.in_place)) {
    return options.views;
  }
  return options.in_place || options.from ? Views::perspective : Views::three;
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

double tolerance_for(const part::Part& part, const DrawOptions& options) {
  const double size = part.bounds().diagonal();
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

std::vector<Curve> overlays(const part::Part& part, const nc::Program& program,
                            const DrawOptions& options, double tolerance, Progress& progress) {
  std::vector<Curve> curves = detail::tool_path(program, tolerance);
  if (options.lines > 0) {
    for (Curve& line : detail::parameter_lines(*part.shape(), options.lines, tolerance, progress)) {
      turn_up(line.points, options);
      curves.push_back(std::move(line));
    }
  }
  return curves;
}

/// An empty panel that looks along an axis.
Panel panel_along(int axis, std::string label, const Box& bounds) {
  const Camera camera(detail::eye_on_axis(axis));
  return {std::move(label),
          {},
          detail::on_paper(camera(bounds.low)),
          detail::on_paper(camera(bounds.high))};
}

Panel perspective_panel(const detail::Scene& scene, Vec3 from, Box all, Progress& progress) {
  for (const Curve& curve : scene.curves) {
    for (const Vec3 point : curve.points) {
      all.add(point);
    }
  }
  const Camera camera(normalized(from), all.center(), eye_distance * all.diagonal());
  return {"PERSPECTIVE", detail::view_of(scene, camera, progress), {}, {}};
}

/// One view, or the front, the top and the side.
std::vector<Panel> view_panels(const detail::Scene& scene, Views views, const Box& bounds,
                               Progress& progress) {
  std::vector<Panel> panels;
  std::vector<int> axes;
  const auto add = [&](Views view, int axis, const char* label, bool has_width, bool has_height) {
    if (views == view || views == Views::three) {
      axes.push_back(axis);
      panels.push_back(panel_along(axis, label, bounds));
      panels.back().shows_width = has_width || views == view;
      panels.back().shows_height = has_height || views == view;
    }
  };
  add(Views::front, 1, "FRONT", true, true);
  add(Views::top, 2, "TOP", false, false);
  add(Views::side, 0, "RIGHT SIDE", true, false);
  parallel_for(panels.size(), [&](std::size_t i) {
    panels[i].strokes = detail::view_of(scene, Camera(detail::eye_on_axis(axes[i])), progress);
  });
  return panels;
}

Panel section_panel(const std::vector<Curve>& outlines, int axis, double position,
                    const Drawing& drawing) {
  Panel panel = panel_along(axis, fmt::format("{} = {}", "XYZ"[axis], detail::figure(position, 4)),
                            drawing.bounds);
  const Camera camera(detail::eye_on_axis(axis));
  for (const Curve& outline : outlines) {
    Polyline line;
    for (const Vec3 point : outline.points) {
      line.push_back(detail::on_paper(camera(point)));
    }
    if (detail::length_of(line) > drawing.tolerance) {
      panel.strokes.push_back({Layer::section, detail::thinned(line, drawing.tolerance / 4)});
    }
  }
  return panel;
}

/// The line under the title.
std::string note_for(const DrawOptions& options) {
  const std::optional<Views> views = views_of(options);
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
  if (options.in_place) {
    note +=
        fmt::format(", SECTIONS EVERY {} mm IN {}", detail::figure(options.sections->spacing, 4),
                    "XYZ"[options.sections->axis]);
  }
  return note;
}

void require(bool holds, std::string_view message) {
  if (!holds) {
    throw InputError(std::string(message));
  }
}

}  // namespace

void check(const DrawOptions& options) {
  part::check({options.tolerance, {}, options.up});
  if (options.from) {
    require_direction("--from", *options.from);
    require(views_of(options) == Views::perspective,
            "--from places the eye of a perspective; use --view perspective");
  }
  if (options.sections) {
    require_positive("the spacing of --sections", options.sections->spacing);
    require(options.sections->axis >= 0 && options.sections->axis < 3 &&
                std::isfinite(options.sections->through),
            "--sections needs the axis x, y or z, and a finite position");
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

Drawing draw(const part::Part& part, const nc::Program& program, const DrawOptions& options,
             Progress& progress) {
  check(options);
  const std::optional<Views> views = views_of(options);
  require(options.lines == 0 || part.is_cad(),
          "--lines needs a CAD part, as a mesh has no parameters; try --sections with --in-place");
  require(views || (options.lines == 0 && program.empty()),
          "--lines and --program are drawn on a view; add --view or --in-place");
  Drawing drawing;
  drawing.tolerance = tolerance_for(part, options);
  mesh::Mesh mesh = part.chord_mesh(drawing.tolerance, progress);
  progress.report("finding edges", 0);
  detail::Edges edges(mesh, part.shape(), drawing.tolerance);
  if (!part.is_cad() && !options.relief) {
    drawing.relief_area = detail::mark_relief(mesh, edges);
  }
  turn_up(mesh.vertices, options);
  turn_up(edges.normals, options);
  turn_up(std::views::values(edges.true_normals), options);
  drawing.triangles = mesh.triangles.size();
  drawing.bounds = true_bounds(part, mesh, options, drawing.tolerance);
  std::vector<Curve> curves = overlays(part, program, options, drawing.tolerance, progress);
  progress.report("drawing", 0);

  detail::Contents contents{{}, {}, note_for(options)};
  if (options.sections) {
    const int axis = options.sections->axis;
    drawing.sections = detail::section_positions(*options.sections, drawing.bounds);
    const auto cuts = detail::cut(mesh, edges.topology, axis, drawing.sections, progress);
    for (std::size_t i = 0; i < cuts.size(); ++i) {
      if (options.in_place) {
        curves.insert(curves.end(), cuts[i].begin(), cuts[i].end());
      } else {
        contents.sections.push_back(section_panel(cuts[i], axis, drawing.sections[i], drawing));
      }
    }
  }
  const bool perspective = views == Views::perspective;
  const bool dashed = options.hidden ? options.hidden == Hidden::dashed : !perspective;
  const detail::Scene scene{mesh,
                            edges,
                            curves,
                            drawing.bounds.diagonal(),
                            drawing.tolerance,
                            dashed,
                            options.tangents,
                            part.is_cad()};
  if (perspective) {
    contents.views = {
        perspective_panel(scene, options.from.value_or(default_from), drawing.bounds, progress)};
  } else if (views) {
    contents.views = view_panels(scene, *views, drawing.bounds, progress);
  }
  detail::lay_out(std::move(contents), options, drawing);
  return drawing;
}

}  // namespace moldwright::drawing
