#include <fmt/core.h>

#include <functional>

#include "moldwright/cad/modeling.hpp"
#include "moldwright/core/place.hpp"
#include "moldwright/language/detail/arguments.hpp"
#include "moldwright/surfacing/nearest.hpp"

namespace moldwright::language::detail {
namespace {

using Projection = std::function<Vec3(Vec3)>;

// Things that come this near to each other meet, mm. It is the accuracy of an intersection curve.
constexpr double touching = 1e-4;

// The sine of the least angle at which endless lines and planes are taken to cross.
constexpr double least_sine = 1e-9;

// A curve is searched down to this many stretches. Meetings within one count as one.
constexpr int stretches = 1024;

// They shrink two stretches to under 1e-12 of the curve.
constexpr int golden_steps = 45;

// Steps for each control point of a curve on which a nearest point is sought, and for the search.
constexpr std::size_t steps_per_point = 8;
constexpr std::size_t steps_to_project = 100;

/// Gives the point of an argument that is nearest to any point.
Projection onto(Given a, std::string_view name) {
  const Value& thing = a[name];
  if (const Helper* line = thing.helper()) {
    return [line](Vec3 p) {
      return line->origin + dot(p - line->origin, line->direction) * line->direction;
    };
  }
  if (const Frame* plane = thing.frame()) {
    return [plane](Vec3 p) { return p - dot(p - plane->origin, plane->axes[2]) * plane->axes[2]; };
  }
  if (const Curve* curve = thing.curve()) {
    return [&a, curve, ruler = &a.ruler(name)](Vec3 p) {
      a.budget.steps(steps_to_project + steps_per_point * curve->points);
      return ruler->at(ruler->nearest(p)).point;
    };
  }
  return [&a, shape = a.shape(name)](Vec3 p) {
    a.budget.steps(steps_to_project);
    return surfacing::nearest_on(shape, p).point;
  };
}

/// The stretches in which `gap` may reach 0. It changes by at most `length` from 0 to 1.
void narrow(const std::function<double(double)>& gap, double length, int low, int high,
            std::vector<int>& found) {
  const double middle = (low + high) / 2.0 / stretches;
  if (gap(middle) > length * (high - low) / 2 / stretches + touching) {
    return;
  }
  if (high - low == 1) {
    found.push_back(low);
    return;
  }
  narrow(gap, length, low, (low + high) / 2, found);
  narrow(gap, length, (low + high) / 2, high, found);
}

double least_between(const std::function<double(double)>& gap, double low, double high) {
  const auto inner = [](double from, double to) { return from + (to - from) / std::numbers::phi; };
  double best = inner(low, high);
  double least = gap(best);
  for (int step = 0; step < golden_steps; ++step) {
    const bool rightward = high - best > best - low;
    const double trial = inner(rightward ? high : low, best);
    if (const double here = gap(trial); here < least) {
      (rightward ? low : high) = best;
      best = trial;
      least = here;
    } else {
      (rightward ? high : low) = trial;
    }
  }
  return best;
}

/// The points of a curve that lie on another thing.
std::vector<Vec3> meetings(const spline::Ruler& ruler, const Projection& other, Budget& budget) {
  const auto gap = [&](double share) {
    budget.steps(steps_to_project);
    const Vec3 p = ruler.at(share).point;
    return distance(p, other(p));
  };
  std::vector<int> near;
  narrow(gap, ruler.length(), 0, stretches, near);
  std::vector<double> gaps(stretches + 2, infinity);
  for (const int i : near) {
    gaps[i + 1] = gap((i + 0.5) / stretches);
  }
  // Things that touch stay this close for under a twentieth of a curve.
  if (std::ranges::count_if(gaps, [](double g) { return g < touching / 100; }) > stretches / 20) {
    throw GeometryError("they run along each other; use nearest to pick a point there");
  }
  std::vector<Vec3> found;
  for (const int i : near) {
    if (gaps[i + 1] < gaps[i] && gaps[i + 1] <= gaps[i + 2]) {
      const double share = least_between(gap, std::max((i - 0.5) / stretches, 0.0),
                                         std::min((i + 1.5) / stretches, 1.0));
      const Vec3 p = ruler.at(share).point;
      if (gap(share) <= touching && (found.empty() || distance(p, found[0]) > touching)) {
        found.push_back(p);
      }
    }
  }
  return found;
}

std::vector<Vec3> meetings_of_helper(Given a, const Helper& line) {
  const Value& other = a["b"];
  if (other.helper() == nullptr && other.frame() == nullptr) {
    const Box box = a.shape("b").bounds();
    const Vec3 middle = onto(a, "a")(box.center());
    const Vec3 reach = box.diagonal() * line.direction;
    const spline::Curve piece{spline::Basis::bezier(1), {middle - reach, middle + reach}, {}};
    return meetings(spline::Ruler({piece}), onto(a, "b"), a.budget);
  }
  // The gap to a line or a plane is a vector that changes evenly along this line.
  const Projection project = onto(a, "b");
  const Vec3 gap = line.origin - project(line.origin);
  const Vec3 rate =
      other.frame() != nullptr
          ? dot(line.direction, other.frame()->axes[2]) * other.frame()->axes[2]
          : cross(other.helper()->direction, cross(line.direction, other.helper()->direction));
  if (norm(rate) < least_sine) {
    throw GeometryError("they are parallel; turn one of them");
  }
  const Vec3 p = line.origin - dot(gap, rate) / dot(rate, rate) * line.direction;
  return distance(p, project(p)) <= touching ? std::vector{p} : std::vector<Vec3>{};
}

Value meet(Given a) {
  const bool first_is_curve = a["a"].curve() != nullptr;
  const std::vector<Vec3> found = first_is_curve || a["b"].curve() != nullptr
                                      ? meetings(a.ruler(first_is_curve ? "a" : "b"),
                                                 onto(a, first_is_curve ? "b" : "a"), a.budget)
                                      : meetings_of_helper(a, *a["a"].helper());
  if (found.empty()) {
    throw GeometryError("they do not meet; move or lengthen one, or use nearest");
  }
  if (found.size() > 1 && !a.has("near")) {
    throw InputError(fmt::format("they meet in {} places, such as {} and {}; pick one with 'near'",
                                 found.size(), place(found[0]), place(found[1])));
  }
  const Vec3 near = a["near"].point().value_or(Vec3{});
  return std::ranges::min(found, {}, [&](Vec3 p) { return distance(p, near); });
}

Value length(Given a) {
  return a["thing"].curve() != nullptr ? a.ruler("thing").length() : norm(a.point("thing"));
}

Value area(Given a) {
  double sum = 0;
  for (const cad::FaceInfo& face : a.shape("shape").faces()) {
    a.budget.steps(1);
    sum += face.area;
  }
  return sum;
}

Value bounds(Given a) {
  const Box box = a.shape("shape").bounds();
  return Value::Items{box.low, box.high};
}

}  // namespace

Chapter query_builtins() {
  const std::vector<Slot> on_curve{{"curve", takes::curve}, {"at", takes::share | takes::point}};
  const Slot shape{"shape", takes::shapes};
  constexpr unsigned target = takes::curve | takes::shapes | takes::helper | takes::frame;
  return {
      "Queries",
      {
          {"point", on_curve,
           "The point of a curve at a share of its length, or nearest to another point.",
           "point(line([0, 0, 0], [8, 0, 0]), 0.25)", "[2, 0, 0]",
           [](Given a) -> Value { return a.ruler("curve").at(a.share("at", "curve")).point; }},
          {"tangent", on_curve,
           "Its direction there, of length 1. At a corner it is that of what follows.",
           "tangent(circle([0, 0, 0], 5), [0, 9, 0])", "[-1, 0, 0]",
           [](Given a) -> Value { return a.ruler("curve").at(a.share("at", "curve")).tangent; }},
          {"length",
           {{"thing", takes::vector | takes::curve}},
           "The length of a vector or a curve.",
           "length([2, 3, 6])",
           "7",
           length},
          {"nearest",
           {{"thing", target}, {"to", takes::point}},
           "The point of a curve, a shape's faces, a helper line or a frame's plane that is "
           "nearest to "
           "another.",
           "nearest(sphere([0, 0, 0], 5), [6, 8, 0])",
           "[3, 4, 0]",
           [](Given a) -> Value { return onto(a, "thing")(a.point("to")); }},
          {"normal",
           {shape, {"near", takes::point}},
           "The direction in which a shape looks at its nearest point: outward on a solid.",
           "normal(sphere([0, 0, 0], 5), [6, 8, 0])",
           "[0.6, 0.8, 0]",
           [](Given a) -> Value {
             return surfacing::nearest_on(a.shape("shape"), a.point("near")).normal;
           }},
          {"meet",
           {{"a", takes::curve | takes::helper},
            {"b", target},
            {"near", takes::point, Slot::optional}},
           "The point where a line or curve meets another, a shape or a frame's plane, within "
           "0.0001 mm. "
           "Of several, `near` picks one. Two that are closer than 0.4% of the curve's length, or "
           "of the "
           "shape's size, may count as one.",
           "meet(helper([0, 3, 0], [1, 0, 0]), circle([0, 0, 0], 5), near: [9, 0, 0])",
           "[4, 3, 0]",
           meet},
          {"bounds",
           {shape},
           "The low and the high corner of the box around a shape.",
           "bounds(sphere([0, 0, 5], 5))",
           "[[-5, -5, 0], [5, 5, 10]]",
           bounds},
          {"area",
           {shape},
           "The area of the faces, mm².",
           "area(sphere([0, 0, 0], 5))",
           "100 * pi",
           area},
          {"volume",
           {shape},
           "The volume of the solids, mm³.",
           "volume(box([0, 0, 0], [2, 3, 4]))",
           "24",
           [](Given a) -> Value { return cad::volume_of(a.shape("shape")); }},
      }};
}

}  // namespace moldwright::language::detail
