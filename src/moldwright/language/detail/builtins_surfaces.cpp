#include "moldwright/cad/modeling.hpp"
#include "moldwright/language/detail/arguments.hpp"
#include "moldwright/spline/curves.hpp"
#include "moldwright/surfacing/fillet.hpp"
#include "moldwright/surfacing/sweep.hpp"

namespace moldwright::language::detail {
namespace {

cad::Shape square(const Frame& frame, double size) {
  const auto corner = [&](int i) {
    return frame.of_point(size / 2 * Vec3{(i + 1) % 4 < 2 ? -1.0 : 1.0, i % 4 < 2 ? -1.0 : 1.0, 0});
  };
  spline::Path outline;
  for (int i = 0; i < 4; ++i) {
    outline.push_back(spline::line(corner(i), corner(i + 1)));
  }
  return cad::flat_face(outline);
}

/// A shape, or enough of a frame's plane to reach past `other`.
cad::Shape shape_or_plane(Given a, std::string_view name, const cad::Shape& other) {
  if (a[name].frame() == nullptr) {
    return a.shape(name);
  }
  Frame plane = *a[name].frame();
  const Box box = other.bounds();
  plane.origin = box.center() - dot(box.center() - plane.origin, plane.axes[2]) * plane.axes[2];
  return square(plane, 2 * box.diagonal());
}

/// A curve that is about to give a face for each of its pieces.
const spline::Path& profile(Given a, std::string_view name) {
  a.budget.foresee(1, a.path(name).size());
  return a.path(name);
}

Value extrude(Given a) {
  const Vec3 by = a.point("vector");
  return a.made(a["curve"].curve() != nullptr ? cad::extruded(profile(a, "curve"), by)
                                              : cad::extruded(a.shape("curve"), by));
}

Value revolve(Given a) {
  const Helper axis = a.axis();
  const double angle = std::abs(a.number("angle"));
  const Vec3 direction = std::copysign(1, a.number("angle")) * axis.direction;
  if (angle == 0 || angle > 360) {
    a.refuse("angle", "the angle is 0 or over a full turn; give up to 360 either way");
  }
  return a.made(a["curve"].curve() != nullptr
                    ? cad::revolved(profile(a, "curve"), axis.origin, direction, angle)
                    : cad::revolved(a.shape("curve"), axis.origin, direction, angle));
}

Value sweep(Given a) {
  const surfacing::SweepOptions options{a.boolean("turn"), a.boolean("scale"), a.boolean("follow"),
                                        a.boolean("ease"), a.shapes("tangent_to")};
  return a.made(cad::face_of(
      surfacing::sweep(a.paths("guides"), a.paths("sections"), options, a.budget.progress())));
}

surfacing::FilletOptions fillet_options(Given a) {
  constexpr std::array<std::string_view, 2> gauges{"ball", "disc"};
  return {a.numbers("radius"), a.point("near"),
          a.choice("gauge", gauges) == 0 ? surfacing::Gauge::ball : surfacing::Gauge::disc,
          a["direction"].point()};
}

Value fillet(Given a) {
  return a.made(surfacing::shape_of(
      surfacing::fillet(a.shape("a"), a.shape("b"), fillet_options(a), a.budget.progress())));
}

Value round(Given a) {
  return a.made(
      surfacing::round(a.shape("a"), a.shape("b"), fillet_options(a), a.budget.progress()));
}

Value intersect(Given a) {
  const cad::Shape first = a.shape("a");
  return a.made(cad::intersections(first, shape_or_plane(a, "b", first)));
}

Value trim(Given a) {
  const cad::Shape shape = a.shape("shape");
  return a.made(a["by"].curve() != nullptr
                    ? cad::trimmed_along(shape, a.path("by"), a.point("keep"))
                    : cad::trimmed(shape, shape_or_plane(a, "by", shape), a.point("keep")));
}

std::vector<Builtin> styling_builtins() {
  const std::vector<Slot> corner{{"a", takes::shapes},
                                 {"b", takes::shapes},
                                 {"radius", takes::length | takes::numbers},
                                 {"near", takes::point},
                                 {"gauge", takes::text, R"("ball")"},
                                 {"direction", takes::direction, Slot::optional}};
  return {
      {"sweep",
       {{"guides", takes::curves},
        {"sections", takes::curves},
        {"turn", takes::boolean, "true"},
        {"scale", takes::boolean, "true"},
        {"follow", takes::boolean, "true"},
        {"ease", takes::boolean, "false"},
        {"tangent_to", takes::shapes, "[]"}},
       "The surface of one or two sections, carried along one or two guides. A section turns with "
       "the chord between the guides (`turn`), grows with it (`scale`), and turns with the guides' "
       "tangents (`follow`). With `ease`, one section blends into the other slowly at first and at "
       "last. It leaves each surface of `tangent_to` tangentially, along the guide that lies on "
       "it.",
       "area(sweep(guides: line([5, 0, 0], [5, 20, 0]),\n"
       "           sections: arc([5, 0, 0], [0, 0, 5], [-5, 0, 0])))",
       "100 * pi",
       sweep,
       costly},
      {"intersect",
       {{"a", takes::shapes}, {"b", takes::shapes | takes::frame}},
       "The list of curves in which two shapes cross, the longest first.",
       "length(intersect(sphere([0, 0, 0], 5), frame([0, 0, 3]))[0])",
       "8 * pi",
       intersect,
       costly},
      {"fillet", corner,
       "The fillet surface alone. Of the four corners where the shapes cross, it takes the one "
       "that "
       "holds `near`. A list of radii is spread evenly along the edge. `gauge` is `\"ball\"` or "
       "`\"disc\"`; a disc's planes are square to `direction`, or else to the edge.",
       "area(fillet(plane([0, 0, 0], size: 20), plane([0, 0, 0], [1, 0, 0], size: 20),\n"
       "            radius: 2, near: [3, 0, 3]))",
       "20 * pi", fillet, costly},
      {"round", corner,
       "Both shapes trimmed back to that fillet, and sewn to it. Two solids are united or cut, as "
       "the corner says. Give one shape twice to round an edge of its own.",
       "area(round(plane([0, 0, 0], size: 20), plane([0, 0, 0], [1, 0, 0], size: 20),\n"
       "           radius: 2, near: [3, 0, 3]))",
       "320 + 20 * pi", round, costly},
      {"trim",
       {{"shape", takes::shapes},
        {"by", takes::curve | takes::shapes | takes::frame},
        {"keep", takes::point}},
       "The piece of a surface or a solid that is nearest to `keep`, once it is cut by other "
       "faces, "
       "by a frame's plane, or along a curve that lies on the surface.",
       "volume(trim(box([0, 0, 0], [2, 2, 9]), frame([0, 0, 3]), keep: [1, 1, 0]))",
       "12",
       trim,
       costly},
      {"sew",
       {{"shapes", takes::shapes, Slot::rest}},
       "Joins faces whose edges meet within 0.001 mm. What closes becomes a solid.",
       "volume(sew(faces(box([0, 0, 0], [2, 3, 4]))))",
       "24",
       [](Given a) { return a.made(cad::sewn(a.some_shapes("shapes"))); },
       costly},
  };
}

}  // namespace

Chapter surface_builtins() {
  const Slot profile{"curve", takes::curve | takes::shapes};
  Chapter chapter{
      "Surfaces",
      {
          {"plane",
           {{"center", takes::point},
            {"normal", takes::direction, "[0, 0, 1]"},
            {"size", takes::length, "1000"},
            {"x", takes::direction, Slot::optional}},
           "A flat square with sides of `size`, one of them along `x`, which is chosen as for "
           "`frame`.",
           "area(plane([0, 0, 0], size: 20))",
           "400",
           [](Given a) {
             return a.made(square(a.frame(a.point("center"), "normal"), a.number("size")));
           }},
          {"face",
           {{"outline", takes::curve}, {"holes", takes::curves, "[]"}},
           "The flat face inside a closed curve, less any holes.",
           "area(face(circle([0, 0, 0], 5), holes: circle([0, 0, 0], 3)))",
           "16 * pi",
           [](Given a) { return a.made(cad::flat_face(a.path("outline"), a.paths("holes"))); }},
          {"extrude",
           {profile, {"vector", takes::direction}},
           "The surface that a curve leaves as it moves by the vector. A surface leaves a solid.",
           "volume(extrude(face(circle([0, 0, 0], 2)), [0, 0, 10]))",
           "40 * pi",
           extrude},
          {"revolve",
           {profile,
            {"axis", takes::direction | takes::helper, "[0, 0, 1]"},
            {"angle", takes::number, "360"},
            {"center", takes::point, Slot::optional}},
           "Likewise, as it turns about an axis as for `rotate`. A surface that closes is a solid.",
           "area(revolve(line([5, 0, 0], [5, 0, 4]), angle: 90))",
           "10 * pi",
           revolve},
      }};
  std::ranges::move(styling_builtins(), std::back_inserter(chapter.builtins));
  return chapter;
}

}  // namespace moldwright::language::detail
