#include <fmt/core.h>

#include "moldwright/cad/modeling.hpp"
#include "moldwright/language/detail/arguments.hpp"
#include "moldwright/language/detail/degrees.hpp"
#include "moldwright/language/detail/limits.hpp"

namespace moldwright::language::detail {
namespace {

// Enough for any change of unit.
constexpr double largest_factor = 1e6;

Vec3 within_reach(Vec3 p) {
  if (!(std::max({std::abs(p.x), std::abs(p.y), std::abs(p.z)}) <= largest_coordinate)) {
    throw InputError(fmt::format(
        "the result reaches beyond the limit of {:.0f} mm; keep it nearer to the origin",
        largest_coordinate));
  }
  return p;
}

Value moved(Given a, const Value& thing, const Transform& by) {
  a.budget.steps(1);
  if (const std::optional<Vec3> point = thing.point()) {
    return within_reach(by.of_point(*point));
  }
  if (const Curve* curve = thing.curve()) {
    return a.made(spline::transformed(curve->path, by));
  }
  if (const cad::Shape* shape = thing.shape()) {
    return a.made(cad::transformed(*shape, by));
  }
  if (const Helper* line = thing.helper()) {
    return Helper{within_reach(by.of_point(line->origin)),
                  normalized(by.of_vector(line->direction))};
  }
  if (const Frame* frame = thing.frame()) {
    // The normal of the moved plane, on the side to which z went.
    const Vec3 x = by.of_vector(frame->axes[0]);
    const Vec3 z = std::copysign(1, by.determinant()) * cross(x, by.of_vector(frame->axes[1]));
    return frame_from(within_reach(by.of_point(frame->origin)), z, x);
  }
  Value::Items items;
  for (const Value& item : *thing.list()) {
    items.push_back(moved(a, item, by));
  }
  return items;
}

/// Refuses at once so many copies as would pass a limit.
void foresee(Given a, std::size_t copies) {
  std::size_t shapes = 0;
  std::size_t faces = 0;
  for (const Value& leaf : leaves_of(a["thing"])) {
    shapes += leaf.shape() != nullptr ? 1 : 0;
    faces += leaf.shape() != nullptr ? leaf.shape()->face_count() : 0;
  }
  a.budget.foresee(copies * shapes, copies * faces);
}

Value moved(Given a, const Transform& by) {
  foresee(a, 1);
  return moved(a, a["thing"], by);
}

Transform shift(Vec3 by) {
  Transform transform;
  transform.origin = by;
  return transform;
}

Transform turn(const Helper& axis, double angle) {
  return Transform::about(axis.origin, [&](Vec3 v) {
    const Vec3 along = dot(v, axis.direction) * axis.direction;
    return along + cosine(angle) * (v - along) + sine(angle) * cross(axis.direction, v);
  });
}

Value scale(Given a) {
  const double* even = a["factor"].number();
  const Vec3 f = even != nullptr ? Vec3{*even, *even, *even} : a.point("factor");
  if (std::min({f.x, f.y, f.z}) < 1 / largest_factor ||
      std::max({f.x, f.y, f.z}) > largest_factor) {
    a.refuse("factor",
             "a factor lies between 0.000001 and 1000000; to turn a thing over, use mirror");
  }
  const Transform by = Transform::about(a.point("center"), [&](Vec3 v) {
    return Vec3{f.x * v.x, f.y * v.y, f.z * v.z};
  });
  for (const Value& leaf : leaves_of(a["thing"])) {
    if (const cad::Shape* shape = leaf.shape()) {
      const Box box{within_reach(by.of_point(shape->bounds().low)),
                    within_reach(by.of_point(shape->bounds().high))};
      if (box.diagonal() < cad::model_tolerance) {
        a.refuse("factor", "the shape would shrink to a point; give a larger factor");
      }
    }
  }
  return moved(a, by);
}

Value mirror(Given a) {
  const Frame* plane = a["normal"].frame();
  if (plane != nullptr && a.has("center")) {
    a.refuse("center", "the frame already says where the plane is; leave out 'center'");
  }
  const Vec3 n = plane != nullptr ? plane->axes[2] : a.direction("normal");
  const Vec3 center = plane != nullptr ? plane->origin : a["center"].point().value_or(Vec3{});
  return moved(a, Transform::about(center, [&](Vec3 v) { return v - 2 * dot(v, n) * n; }));
}

Value repeat(Given a) {
  if (a.has("step") == a.has("axis") || (a.has("step") && (a.has("angle") || a.has("center")))) {
    throw InputError(
        "give either 'step' for a row, or 'axis' for a ring with its angle and center");
  }
  require_list_room(a.number("count") * static_cast<double>(a["thing"].size()));
  foresee(a, a.count("count"));
  Value::Items items(a.count("count"));
  for (std::size_t i = 0; i < items.size(); ++i) {
    const auto n = static_cast<double>(i);
    const double angle =
        a.has("angle") ? n * std::fmod(a.number("angle"), 360) : n * 360 / a.number("count");
    items[i] =
        moved(a, a["thing"], a.has("step") ? shift(n * a.point("step")) : turn(a.axis(), angle));
  }
  return items;
}

}  // namespace

Chapter motion_builtins() {
  const Slot thing{"thing", takes::geometry};
  const Slot center{"center", takes::point, Slot::optional};
  const Slot frame{"frame", takes::frame};
  return {"Moving and repeating",
          {
              {"move",
               {thing, {"by", takes::vector}},
               "A copy that is shifted.",
               "move([[0, 0, 0], [1, 0, 0]], [0, 0, 5])",
               "[[0, 0, 5], [1, 0, 5]]",
               [](Given a) { return moved(a, shift(a.point("by"))); }},
              {"rotate",
               {thing,
                {"angle", takes::number},
                {"axis", takes::direction | takes::helper, "[0, 0, 1]"},
                center},
               "A copy that is turned counterclockwise about a helper line, or about a direction "
               "through "
               "`center` or else the origin.",
               "rotate([2, 0, 0], 90, center: [1, 0, 0])",
               "[1, 1, 0]",
               [](Given a) { return moved(a, turn(a.axis(), a.number("angle"))); }},
              {"scale",
               {thing,
                {"factor", takes::number | takes::vector},
                {"center", takes::point, "[0, 0, 0]"}},
               "A copy that is scaled evenly, or by a factor for each axis.",
               "volume(scale(box([0, 0, 0], [1, 1, 1]), [2, 3, 4]))",
               "24",
               scale},
              {"mirror",
               {thing, {"normal", takes::direction | takes::frame}, center},
               "The mirror image in a frame's plane, or in the plane through `center` or else the "
               "origin. A "
               "mirrored frame stays right-handed: its y is turned over.",
               "mirror([3, 1, 2], normal: [1, 0, 0])",
               "[-3, 1, 2]",
               mirror},
              {"repeat",
               {thing,
                {"count", takes::count},
                {"step", takes::vector, Slot::optional},
                {"axis", takes::direction | takes::helper, Slot::optional},
                {"angle", takes::number, Slot::optional},
                center},
               "A list of `count` copies, the first in place: in a row, each a `step` on, or "
               "around an axis "
               "as for `rotate`, each an `angle` on. With no angle they fill the ring.",
               "repeat([5, 0, 0], 4, axis: [0, 0, 1])",
               "[[5, 0, 0], [0, 5, 0], [-5, 0, 0], [0, -5, 0]]",
               repeat},
              {"place",
               {thing, frame},
               "Takes what was drawn in a frame's coordinates into the world's.",
               "place([1, 2, 0], frame([0, 50, 0], z: [0, -1, 0]))",
               "[1, 50, 2]",
               [](Given a) { return moved(a, *a["frame"].frame()); }},
              {"local",
               {thing, frame},
               "The reverse of `place`.",
               "local([1, 50, 2], frame([0, 50, 0], z: [0, -1, 0]))",
               "[1, 2, 0]",
               [](Given a) { return moved(a, a["frame"].frame()->inverse()); }},
          }};
}

}  // namespace moldwright::language::detail
