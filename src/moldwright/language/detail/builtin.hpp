#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "moldwright/language/detail/budget.hpp"
#include "moldwright/language/detail/value.hpp"

namespace moldwright::language::detail {

/// What an argument may be: any of these that are joined with |.
namespace takes {
enum : unsigned {
  number = 1U << 0,
  length = 1U << 1,
  count = 1U << 2,
  share = 1U << 3,
  boolean = 1U << 4,
  text = 1U << 5,
  point = 1U << 6,
  vector = 1U << 7,
  direction = 1U << 8,
  numbers = 1U << 9,
  points = 1U << 10,
  list = 1U << 11,
  curve = 1U << 12,
  curves = 1U << 13,
  shapes = 1U << 14,
  helper = 1U << 15,
  frame = 1U << 16,
  geometry = 1U << 17,
  anything = 1U << 18,
  mesh = 1U << 19,
  operations = 1U << 20,
  program = 1U << 21,
  prepared = 1U << 22,
  sheet = 1U << 23,
};
}  // namespace takes

/// "a point or a curve".
std::string kinds_in_words(unsigned kinds);

/// Whether the value is of one of the kinds.
bool fits(const Value& value, unsigned kinds, Budget& budget);

/// An argument of a built-in.
struct Slot {
  /// As `usual`: it may be left out, and has no value then.
  static constexpr std::string_view optional = "?";
  /// As `usual`: it is the list of all further arguments by position, each of its kinds.
  static constexpr std::string_view rest = "...";

  std::string_view name;
  unsigned kinds = 0;
  std::string_view usual = {};  ///< The default as a model would write it. Empty if required.
};

class Arguments;

/// Stored models rely on each name, on the order of the arguments and on their defaults. A new
/// argument goes last, and its default changes nothing.
struct Builtin {
  std::string_view name;
  std::vector<Slot> slots;
  std::string_view purpose;
  std::string_view example;
  std::string_view result;  ///< Of the example.
  Value (*run)(const Arguments& given) = nullptr;
  bool costly = false;

  /// "circle(center, radius, normal: [0, 0, 1])".
  std::string signature() const;
};

/// For `Builtin::costly`.
inline constexpr bool costly = true;

struct Chapter {
  std::string_view title;
  std::vector<Builtin> builtins;
};

/// The one table, from which calls are checked and the reference page is written.
const std::vector<Chapter>& chapters();

/// Null if there is none.
const Builtin* find_builtin(std::string_view name);

// The parts of the table.
Chapter number_builtins();
Chapter angle_builtins();
Chapter list_builtins();
Chapter checking_builtins();
Chapter frame_builtins();
Chapter curve_builtins();
Chapter query_builtins();
Chapter motion_builtins();
Chapter surface_builtins();
Chapter curvature_builtins();
Chapter fit_builtins();
Chapter solid_builtins();
Chapter picking_builtins();
Chapter mold_builtins();
Chapter milling_builtins();
Chapter detail_builtins();
Chapter output_builtins();

}  // namespace moldwright::language::detail
