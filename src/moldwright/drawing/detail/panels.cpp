#include "moldwright/drawing/detail/panels.hpp"

#include "moldwright/core/parallel.hpp"
#include "moldwright/drawing/detail/fairness.hpp"
#include "moldwright/drawing/detail/sections.hpp"
#include "moldwright/drawing/detail/strokes.hpp"
#include "moldwright/drawing/detail/zebra.hpp"

namespace moldwright::drawing::detail {
namespace {

// The eye's distance in diagonals of what it looks at: a field of 29 degrees, as a portrait lens.
constexpr double eye_distance = 2;

/// An empty panel that looks along an axis.
Panel panel_along(int axis, std::string label, const Box& bounds) {
  const Camera camera(eye_on_axis(axis));
  return {std::move(label), {}, on_paper(camera(bounds.low)), on_paper(camera(bounds.high))};
}

void add_pointers(const std::vector<Start>& starts, const Camera& camera, double step,
                  Panel& panel) {
  for (const Start& start : starts) {
    const Vec2 at = on_paper(camera(start.point));
    const Vec2 way = on_paper(camera(start.point + step * start.tangent)) - at;
    if (norm(way) > step / 100) {
      panel.pointers.push_back({start.name, at, way / norm(way)});
    }
  }
}

void fill(Panel& panel, const Stage& stage, const Camera& camera, Vec3 eye,
          const DrawOptions& options, Progress& progress) {
  panel.strokes = view_of(stage.scene, camera, progress);
  add_pointers(stage.starts, camera, stage.scene.tolerance, panel);
  if (options.zebra) {
    panel.stripes = stripes_on(stage.skin, camera, eye, *options.zebra, progress);
  }
}

Panel perspective_panel(const Stage& stage, const DrawOptions& options, Progress& progress) {
  Box all = stage.bounds;
  for (const Curve& curve : stage.scene.curves) {
    for (const Vec3 point : curve.points) {
      all.add(point);
    }
  }
  const Vec3 from = normalized(options.from.value_or(default_from));
  const double distance = eye_distance * all.diagonal();
  Panel panel{"PERSPECTIVE", {}, {}, {}};
  fill(panel, stage, Camera(from, all.center(), distance), all.center() + distance * from, options,
       progress);
  return panel;
}

}  // namespace

std::vector<Panel> view_panels(const Stage& stage, Views views, const DrawOptions& options,
                               Progress& progress) {
  if (views == Views::perspective) {
    return {perspective_panel(stage, options, progress)};
  }
  std::vector<Panel> panels;
  std::vector<int> axes;
  const auto add = [&](Views view, int axis, const char* label, bool has_width, bool has_height) {
    if (views == view || views == Views::three) {
      axes.push_back(axis);
      panels.push_back(panel_along(axis, label, stage.bounds));
      panels.back().shows_width = has_width || views == view;
      panels.back().shows_height = has_height || views == view;
    }
  };
  add(Views::front, 1, "FRONT", true, true);
  add(Views::top, 2, "TOP", false, false);
  add(Views::side, 0, "RIGHT SIDE", true, false);
  parallel_for(panels.size(), [&](std::size_t i) {
    const Vec3 from = eye_on_axis(axes[i]);
    const Vec3 eye = stage.bounds.center() + eye_distance * stage.bounds.diagonal() * from;
    fill(panels[i], stage, Camera(from), eye, options, progress);
  });
  return panels;
}

Panel section_panel(const std::vector<Curve>& lines, const std::vector<Start>& starts, int axis,
                    double position, const Drawing& drawing) {
  Panel panel = panel_along(axis, section_label(axis, position), drawing.bounds);
  const Camera camera(eye_on_axis(axis));
  for (const Curve& curve : lines) {
    Polyline line;
    for (const Vec3 point : curve.points) {
      line.push_back(on_paper(camera(point)));
    }
    if (length_of(line) > drawing.tolerance) {
      panel.strokes.push_back({curve.layer, thinned(line, drawing.tolerance / 4)});
    }
  }
  add_pointers(starts, camera, drawing.tolerance, panel);
  return panel;
}

}  // namespace moldwright::drawing::detail
