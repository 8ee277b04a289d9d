#include "moldwright/language/detail/arguments.hpp"

#include <fmt/format.h>

#include "moldwright/cad/modeling.hpp"
#include "moldwright/language/detail/limits.hpp"
#include "moldwright/language/detail/suggest.hpp"

namespace moldwright::language::detail {
namespace {

// Steps for each control point that is made or copied, and for each that a ruler measures.
constexpr std::size_t steps_to_copy = 4;
constexpr std::size_t steps_to_measure = 100;
// Steps for finding a point on a ruler; a nearest point also visits each of its marks.
constexpr std::size_t steps_to_locate = 30;
constexpr std::size_t marks_per_point = 8;

// The sine of the least angle between two directions that span a plane.
constexpr double least_sine = 1e-6;

}  // namespace

std::size_t Arguments::slot(std::string_view name) const {
  const auto found = std::ranges::find(builtin.slots, name, &Slot::name);
  if (found == builtin.slots.end()) {
    throw std::logic_error(fmt::format("{} has no argument {}", builtin.name, name));
  }
  return found - builtin.slots.begin();
}

void Arguments::refuse(std::string_view name, const std::string& message) const {
  throw ArgumentError(slot(name), message);
}

std::vector<double> Arguments::numbers(std::string_view name) const {
  std::vector<double> result;
  for (const Value& leaf : leaves_of((*this)[name])) {
    result.push_back(*leaf.number());
  }
  return result;
}

std::vector<Vec3> Arguments::points(std::string_view name) const {
  const std::vector<double> all = numbers(name);
  std::vector<Vec3> result;
  for (std::size_t i = 0; i < all.size(); i += 3) {
    result.push_back({all[i], all[i + 1], all[i + 2]});
  }
  return result;
}

std::vector<spline::Path> Arguments::paths(std::string_view name) const {
  std::vector<spline::Path> result;
  for (const Value& leaf : leaves_of((*this)[name])) {
    budget.steps(steps_to_copy * leaf.curve()->points);
    result.push_back(leaf.curve()->path);
  }
  return result;
}

std::vector<cad::Shape> Arguments::shapes(std::string_view name) const {
  std::vector<cad::Shape> result;
  std::size_t faces = 0;
  for (const Value& leaf : leaves_of((*this)[name])) {
    result.push_back(*leaf.shape());
    faces += leaf.shape()->face_count();
  }
  budget.foresee(0, result.size() > 1 ? faces : 0);
  return result;
}

std::vector<cad::Shape> Arguments::some_shapes(std::string_view name) const {
  std::vector<cad::Shape> all = shapes(name);
  if (all.empty()) {
    refuse(name, fmt::format("'{}' is an empty list; give a shape", name));
  }
  return all;
}

cad::Shape Arguments::shape(std::string_view name) const {
  const std::vector<cad::Shape> all = some_shapes(name);
  budget.shape_operation();
  return all.size() == 1 ? all[0] : *made(cad::gathered(all)).shape();
}

const spline::Ruler& Arguments::ruler(std::string_view name) const {
  const Curve& curve = *(*this)[name].curve();
  budget.steps(steps_to_locate);
  if (!curve.ruler) {
    budget.steps(steps_to_measure * curve.points);
    curve.ruler.emplace(curve.path);
  }
  return *curve.ruler;
}

double Arguments::share(std::string_view name, std::string_view curve) const {
  if (const double* given = (*this)[name].number()) {
    return std::clamp(*given, 0.0, 1.0);
  }
  budget.steps(steps_to_measure + marks_per_point * (*this)[curve].curve()->points);
  return ruler(curve).nearest(point(name));
}

Helper Arguments::axis() const {
  const Helper* helper = (*this)["axis"].helper();
  if (helper == nullptr) {
    return {has("center") ? point("center") : Vec3{}, direction("axis")};
  }
  if (has("center")) {
    refuse("center", "the helper line already says where the axis is; leave out 'center'");
  }
  return *helper;
}

Frame Arguments::frame(Vec3 origin, std::string_view normal) const {
  if (has("x") && norm(cross(direction("x"), direction(normal))) < least_sine) {
    refuse("x", fmt::format("'x' is along '{}'; give a direction across it", normal));
  }
  return frame_from(origin, point(normal), has("x") ? point("x") : Vec3{});
}

std::size_t Arguments::choice(std::string_view name,
                              std::span<const std::string_view> words) const {
  const auto found = std::ranges::find(words, text(name));
  if (found == words.end()) {
    refuse(name, fmt::format("'{}' cannot be {}; {}", name, described((*this)[name]),
                             suggest(text(name), words,
                                     fmt::format("give \"{}\"", fmt::join(words, "\" or \"")))));
  }
  return found - words.begin();
}

Value Arguments::made(spline::Path path) const {
  std::size_t count = 0;
  Box box;
  for (const spline::Curve& curve : path) {
    count += curve.points.size();
    for (const Vec3 p : curve.points) {
      // Control points lie well outside their curve, so they get room.
      if (!(norm(p) < 10 * largest_coordinate)) {
        throw InputError(
            fmt::format("the curve reaches beyond the limit of {:.0f} mm; keep it "
                        "nearer to the origin",
                        largest_coordinate));
      }
      box.add(p);
    }
  }
  if (box.diagonal() < spline::same_point) {
    throw InputError("the curve would be a single point; make it longer");
  }
  budget.steps(steps_to_copy * (count + path.size()));
  return Value(Curve{std::move(path), count, {}});
}

Value Arguments::made(const std::vector<spline::Path>& paths) const {
  Value::Items items;
  for (const spline::Path& each : paths) {
    items.push_back(made(each));
  }
  return items;
}

Value Arguments::made(cad::Shape shape) const {
  budget.shape_operation();
  budget.faces(shape.face_count());
  return Value(std::move(shape));
}

Frame frame_from(Vec3 origin, Vec3 z, Vec3 x) {
  z = normalized(z);
  Vec3 y = cross(z, normalized(x));
  for (const Vec3 fallback : {Vec3{1, 0, 0}, Vec3{0, 1, 0}}) {
    y = norm(y) < least_sine ? cross(z, fallback) : y;
  }
  y = normalized(y);
  return {{cross(y, z), y, z}, origin};
}

}  // namespace moldwright::language::detail
