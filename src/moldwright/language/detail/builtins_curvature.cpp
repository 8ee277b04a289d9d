#include <fmt/core.h>

#include "moldwright/cad/modeling.hpp"
#include "moldwright/language/detail/arguments.hpp"
#include "moldwright/surfacing/blend.hpp"

namespace moldwright::language::detail {
namespace {

// Steps for each control point of a plot's curve, which is integrated and measured many times.
constexpr std::size_t steps_to_integrate = 100;

surfacing::Plot plot_of(Given a, std::string_view name, const Value& value) {
  const auto refuse = [&](const Value& wrong) {
    a.refuse(name, fmt::format("a plot is a list of points [length, curvature], but here is {}",
                               described(wrong)));
  };
  if (value.list() == nullptr) {
    refuse(value);
  }
  surfacing::Plot plot;
  for (const Value& item : *value.list()) {
    const Value::Items* pair = item.list();
    if (pair == nullptr || pair->size() != 2 || (*pair)[0].number() == nullptr ||
        (*pair)[1].number() == nullptr) {
      refuse(item);
    }
    plot.push_back({*(*pair)[0].number(), *(*pair)[1].number()});
  }
  return plot;
}

/// One number stands for both.
std::array<double, 2> both(Given a, std::string_view name) {
  const std::vector<double> given = a.numbers(name);
  if (given.empty() || given.size() > 2) {
    a.refuse(name, fmt::format("'{}' has {} numbers; give one for each end", name, given.size()));
  }
  return {given.front(), given.back()};
}

Value curvature_curve(Given a) {
  const surfacing::Plot plot = plot_of(a, "plot", a["plot"]);
  try {
    surfacing::check(plot);
  } catch (const InputError& error) {
    a.refuse("plot", error.what());
  }
  spline::Curve curve = surfacing::curvature_curve(plot, a.point("start"), a.number("angle")).curve;
  a.budget.steps(steps_to_integrate * curve.points.size());
  return a.made(spline::Path{std::move(curve)});
}

Value curvature_plot(Given a) {
  const auto end = [&](int k) {
    return surfacing::PlotEnd{a.point(k == 0 ? "start" : "end"), both(a, "angles")[k],
                              both(a, "curvatures")[k], both(a, "rates")[k]};
  };
  const auto radius = a.has("radius") ? std::optional(a.number("radius")) : std::nullopt;
  Value::Items points;
  for (const Vec2 p : surfacing::plot_between(end(0), end(1), radius).plot) {
    points.emplace_back(Value::Items{p.x, p.y});
  }
  return points;
}

Value curvature_surface(Given a) {
  std::vector<surfacing::Plot> plots;
  for (const Value& item : a.list("plots")) {
    if (item.list() != nullptr && !item.list()->empty() &&
        item.list()->front().number() != nullptr) {
      a.refuse("plots", "'plots' is a list of plots; put a single one in brackets too");
    }
    plots.push_back(plot_of(a, "plots", item));
  }
  const surfacing::PlotSurfaceOptions options{a.numbers("angle"), a.boolean("through"),
                                              a.boolean("follow")};
  return a.made(cad::face_of(
      surfacing::curvature_surface(plots, a.path("spine"), options, a.budget.progress()).surface));
}

surfacing::BlendOptions blend_options(Given a) {
  return {a.numbers("radius"), a["near"].point(),
          a.has("setback") ? std::optional(both(a, "setback")) : std::nullopt,
          a["direction"].point()};
}

bool blends_curves(Given a) {
  if ((a["a"].curve() == nullptr) != (a["b"].curve() == nullptr)) {
    a.refuse("b", "one design is a curve and the other a shape; give two of a kind");
  }
  return a["a"].curve() != nullptr;
}

Value blend(Given a) {
  if (blends_curves(a)) {
    return a.made(spline::Path{surfacing::blend(a.path("a"), a.path("b"), blend_options(a)).curve});
  }
  return a.made(surfacing::shape_of(
      surfacing::blend(a.shape("a"), a.shape("b"), blend_options(a), a.budget.progress()).strips));
}

Value round_blend(Given a) {
  if (blends_curves(a)) {
    return a.made(surfacing::blend(a.path("a"), a.path("b"), blend_options(a)).whole);
  }
  return a.made(
      surfacing::round_blend(a.shape("a"), a.shape("b"), blend_options(a), a.budget.progress()));
}

std::vector<Builtin> blend_builtins() {
  const std::vector<Slot> corner{{"a", takes::curve | takes::shapes},
                                 {"b", takes::curve | takes::shapes},
                                 {"radius", takes::length | takes::numbers},
                                 {"near", takes::point, Slot::optional},
                                 {"setback", takes::number | takes::numbers, Slot::optional},
                                 {"direction", takes::direction, Slot::optional}};
  return {
      {"blend", corner,
       "The blend alone, between two curves in a plane or two shapes. It carries on their tangent, "
       "curvature and curvature rate, and is tightest at `radius`. It starts `setback` from the "
       "corner, which is one number or one for each design; left out, both halves are equally "
       "long. `near`, a list of radii and `direction` are as for `fillet` with a disc. Curves can "
       "do without `near`.",
       "length(blend(line([20, 0, 0], [0, 0, 0]), line([0, 0, 0], [0, 0, 20]), radius: 5))",
       "5 * pi", blend, costly},
      {"round_blend", corner,
       "Both designs trimmed back to that blend, and joined or sewn to it, as `round` does with a "
       "fillet.",
       "bounds(round_blend(plane([0, 0, 0], size: 20), plane([0, 0, 0], [1, 0, 0], size: 20),\n"
       "                   radius: 2, near: [3, 0, 3], setback: [5, 4]))",
       "[[0, -10, 0], [10, 10, 10]]", round_blend, costly},
  };
}

}  // namespace

Chapter curvature_builtins() {
  constexpr unsigned some_numbers = takes::number | takes::numbers;
  Chapter chapter{
      "Curvature plots and blends",
      {
          {"curvature_curve",
           {{"plot", takes::list},
            {"start", takes::point, "[0, 0, 0]"},
            {"angle", takes::number, "0"}},
           "The curve in the x-z plane through `start` that leaves it at `angle` from +x toward "
           "+z. "
           "`plot` is the four `[length, curvature]` control points of a cubic Bézier, and three "
           "more for each further piece. Positive curvature turns from +x toward +z.",
           "point(curvature_curve([[0, 0.1], [5, 0.1], [10, 0.1], [5 * pi, 0.1]]), 1)",
           "[10, 0, 10]",
           curvature_curve},
          {"curvature_plot",
           {{"start", takes::point},
            {"end", takes::point},
            {"angles", some_numbers},
            {"curvatures", some_numbers, "0"},
            {"rates", some_numbers, "0"},
            {"radius", takes::length, Slot::optional}},
           "The plot whose curve runs from `start` to `end`, with these angles, curvatures and "
           "curvature rates at the two. It is one piece, or with a `radius`, two that peak there. "
           "Ends that two cannot join, such as those of an S, get three.",
           "curvature_plot([0, 0, 0], [10, 0, 10], angles: [0, 90], curvatures: 0.1)[3]",
           "[5 * pi, 0.1]",
           curvature_plot,
           costly},
          {"curvature_surface",
           {{"plots", takes::list},
            {"spine", takes::curve},
            {"angle", some_numbers, "0"},
            {"through", takes::boolean, "false"},
            {"follow", takes::boolean, "false"}},
           "The surface whose sections start on the spine, as curves of the plots. The inner plots "
           "are Bézier controls; with `through`, each is met at an even share of the spine. A list "
           "of angles is treated alike. The sections are parallel to the x-z plane, or with "
           "`follow`, square to the spine.",
           "area(curvature_surface([[[0, 0], [10, 0.1], [20, 0], [30, 0]]],\n"
           "                       spine: line([0, 0, 0], [0, 20, 0])))",
           "600",
           curvature_surface,
           costly},
      }};
  std::ranges::move(blend_builtins(), std::back_inserter(chapter.builtins));
  return chapter;
}

}  // namespace moldwright::language::detail
