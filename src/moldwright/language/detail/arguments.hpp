#pragma once

#include <filesystem>

#include "moldwright/language/detail/builtin.hpp"
#include "moldwright/language/detail/stage.hpp"

namespace moldwright::language::detail {

/// What built-ins leave behind, besides their values.
struct Journal {
  std::vector<std::string> printed;
  std::vector<std::string> repairs;
  std::vector<std::filesystem::path> imported;
  std::vector<std::unique_ptr<Stage>> stages;  ///< Each comes after those that it needs.
  std::vector<Output> outputs;
};

/// An InputError whose caret belongs under one argument.
class ArgumentError : public InputError {
 public:
  ArgumentError(std::size_t at, const std::string& message) : InputError(message), slot(at) {}

  std::size_t slot;
};

/// The arguments of one call, each of a kind that its slot takes. Its functions count their work.
class Arguments {
 public:
  const Builtin& builtin;
  Value::Items values;  ///< One for each slot.
  Place place;
  Budget& budget;
  Journal& journal;
  const Node& node;
  std::span<const Node* const> callers;  ///< The macros that are running, the outermost first.

  Call call() const { return {&builtin, &node, {callers.begin(), callers.end()}}; }

  const Value& operator[](std::string_view name) const { return values[slot(name)]; }
  bool has(std::string_view name) const { return !(*this)[name].is_nothing(); }

  double number(std::string_view name) const { return *(*this)[name].number(); }
  std::size_t count(std::string_view name) const { return static_cast<std::size_t>(number(name)); }
  bool boolean(std::string_view name) const { return *(*this)[name].boolean(); }
  const std::string& text(std::string_view name) const { return *(*this)[name].text(); }
  const Value::Items& list(std::string_view name) const { return *(*this)[name].list(); }
  Vec3 point(std::string_view name) const { return *(*this)[name].point(); }
  Vec3 direction(std::string_view name) const { return normalized(point(name)); }
  const spline::Path& path(std::string_view name) const { return (*this)[name].curve()->path; }

  // These take one value as a list of one.
  std::vector<double> numbers(std::string_view name) const;
  std::vector<Vec3> points(std::string_view name) const;
  std::vector<spline::Path> paths(std::string_view name) const;
  std::vector<cad::Shape> shapes(std::string_view name) const;

  /// As `shapes`, but an empty list is refused.
  std::vector<cad::Shape> some_shapes(std::string_view name) const;
  /// A list of shapes becomes one, with nothing joined.
  cad::Shape shape(std::string_view name) const;
  const spline::Ruler& ruler(std::string_view name) const;
  /// A share of the curve's length that is given as such, or by a point near it.
  double share(std::string_view name, std::string_view curve) const;
  /// The helper line "axis", or the line along that direction through "center".
  Helper axis() const;
  /// With z along `normal`, and x as near to "x" as it can be.
  Frame frame(Vec3 origin, std::string_view normal) const;
  /// Which of the words the text is.
  std::size_t choice(std::string_view name, std::span<const std::string_view> words) const;

  Value made(spline::Path path) const;
  Value made(const std::vector<spline::Path>& paths) const;
  Value made(cad::Shape shape) const;

  /// Throws an ArgumentError.
  [[noreturn]] void refuse(std::string_view name, const std::string& message) const;

  std::size_t slot(std::string_view name) const;
};

using Given = const Arguments&;

/// `x` need not be square to `z`; if it is along it or zero, the world's x or else y is taken.
Frame frame_from(Vec3 origin, Vec3 z, Vec3 x);

}  // namespace moldwright::language::detail
