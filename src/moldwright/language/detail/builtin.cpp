#include "moldwright/language/detail/builtin.hpp"

#include <fmt/core.h>

#include <array>
#include <unordered_map>

#include "moldwright/language/detail/limits.hpp"
#include "moldwright/language/detail/stage.hpp"

namespace moldwright::language::detail {
namespace {

bool is_point(const Value& value) {
  const std::optional<Vec3> p = value.point();
  return p && std::max({std::abs(p->x), std::abs(p->y), std::abs(p->z)}) <= largest_coordinate;
}

bool is_direction(const Value& value) {
  return is_point(value) && norm(*value.point()) > 1e-12;
}

bool is_number_in(const Value& value, double low, double high) {
  return value.number() != nullptr && *value.number() >= low && *value.number() <= high;
}

bool is_count(const Value& value) {
  return is_number_in(value, 0, longest_list) && is_whole(*value.number());
}

bool is_geometry(const Value& value) {
  return is_point(value) || value.curve() != nullptr || value.shape() != nullptr ||
         value.helper() != nullptr || value.frame() != nullptr;
}

template <auto test>
bool is(const Value& value) {
  return static_cast<bool>(std::invoke(test, value));
}

template <auto test>
bool is_list_of(const Value& value) {
  return value.list() != nullptr && std::ranges::all_of(*value.list(), is<test>);
}

template <auto test>
bool is_tree_of(const Value& value) {
  return is<test>(value) || is_list_of<is_tree_of<test>>(value);
}

template <unsigned kind>
bool is_stage(const Value& value) {
  return value.stage() != nullptr && value.stage()->kind == kind;
}

struct KindRow {
  unsigned kind;
  std::string_view words;
  bool (*test)(const Value&);
};

constexpr std::array<KindRow, 24> kind_rows{{
    {takes::number, "a number", is<&Value::number>},
    {takes::length, "a length from 0.0001",
     [](const Value& v) { return is_number_in(v, 1e-4, largest_coordinate); }},
    {takes::count, "a whole number from 0", is_count},
    {takes::share, "a share from 0 to 1",
     [](const Value& v) { return is_number_in(v, -1e-9, 1 + 1e-9); }},
    {takes::boolean, "true or false", is<&Value::boolean>},
    {takes::text, "a text", is<&Value::text>},
    {takes::point, "a point [x, y, z]", is_point},
    {takes::vector, "a vector [x, y, z]", is_point},
    {takes::direction, "a vector [x, y, z] other than zero", is_direction},
    {takes::numbers, "a list of numbers", is_list_of<&Value::number>},
    {takes::points, "a list of points", is_list_of<is_point>},
    {takes::list, "a list", is<&Value::list>},
    {takes::curve, "a curve", is<&Value::curve>},
    {takes::curves, "a curve or a list of them", is_tree_of<&Value::curve>},
    {takes::shapes, "a shape or a list of them", is_tree_of<&Value::shape>},
    {takes::helper, "a helper line", is<&Value::helper>},
    {takes::frame, "a frame", is<&Value::frame>},
    {takes::geometry, "a point, curve, shape, helper line or frame, or a list of them",
     is_tree_of<is_geometry>},
    {takes::mesh, "a mesh", is_stage<takes::mesh>},
    {takes::operations, "an operation or a list of them", is_tree_of<is_stage<takes::operations>>},
    {takes::program, "a program", is_stage<takes::program>},
    {takes::prepared, "a prepared part", is_stage<takes::prepared>},
    {takes::sheet, "a drawing or a picture", is_stage<takes::sheet>},
    {takes::anything, "any value", [](const Value&) { return true; }},
}};

}  // namespace

std::string kinds_in_words(unsigned kinds) {
  std::string words;
  for (const KindRow& row : kind_rows) {
    if ((kinds & row.kind) != 0) {
      words += fmt::format("{}{}", words.empty() ? "" : ", or ", row.words);
    }
  }
  return words;
}

bool fits(const Value& value, unsigned kinds, Budget& budget) {
  if ((kinds & (takes::list | takes::anything)) == 0) {
    budget.steps(value.size());
  }
  return std::ranges::any_of(
      kind_rows, [&](const KindRow& row) { return (kinds & row.kind) != 0 && row.test(value); });
}

std::string Builtin::signature() const {
  std::string text;
  for (const Slot& slot : slots) {
    const bool is_mark = slot.usual == Slot::optional || slot.usual == Slot::rest;
    text += fmt::format("{}{}{}{}", text.empty() ? "" : ", ", slot.name,
                        slot.usual.empty() || is_mark ? "" : ": ", slot.usual);
  }
  return fmt::format("{}({})", name, text);
}

const std::vector<Chapter>& chapters() {
  static const std::vector<Chapter> table{
      number_builtins(),  angle_builtins(),     list_builtins(),    checking_builtins(),
      frame_builtins(),   curve_builtins(),     query_builtins(),   motion_builtins(),
      surface_builtins(), curvature_builtins(), fit_builtins(),     solid_builtins(),
      picking_builtins(), mold_builtins(),      milling_builtins(), detail_builtins(),
      output_builtins()};
  return table;
}

const Builtin* find_builtin(std::string_view name) {
  static const auto index = [] {
    std::unordered_map<std::string_view, const Builtin*> all;
    for (const Chapter& chapter : chapters()) {
      for (const Builtin& builtin : chapter.builtins) {
        all.emplace(builtin.name, &builtin);
      }
    }
    return all;
  }();
  const auto found = index.find(name);
  return found == index.end() ? nullptr : found->second;
}

}  // namespace moldwright::language::detail
