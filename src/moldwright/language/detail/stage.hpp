#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>

#include "moldwright/language/detail/builtin.hpp"
#include "moldwright/language/detail/syntax.hpp"

namespace moldwright::language {
struct Step;
}  // namespace moldwright::language

namespace moldwright::language::detail {

/// An InputError that belongs to a place other than the running call.
class PlacedError : public InputError {
 public:
  PlacedError(Place at, const std::string& message) : InputError(message), place(at) {}

  Place place;
};

/// Where a built-in was called, for the errors of work that is done later.
struct Call {
  const Builtin* builtin = nullptr;
  const Node* node = nullptr;
  std::vector<const Node*> callers;  ///< The macros that were running, the outermost first.

  /// That of the first argument that a job's message names as a flag, if the call gives one.
  std::optional<Place> argument_in(std::string_view message) const;
  /// The message with the built-in's name, and arguments in place of flags.
  std::string worded(std::string_view message) const;
  /// As `worded`, with the line and the macros.
  std::string explained(std::string_view message) const;
};

/// What a stage runs with.
struct Workshop {
  std::filesystem::path folder;  ///< Working files go here too.
  std::optional<std::uint64_t> seed;
  std::string model;  ///< The name of its file.
  Progress& progress;
};

/// A job that a model has asked for. Its options are checked at the call, but it runs only if a
/// file that needs it is to be written.
class Stage {
 public:
  Stage(unsigned own_kind, Call own_call) : kind(own_kind), call(std::move(own_call)) {}
  virtual ~Stage() = default;
  Stage(const Stage&) = delete;
  Stage& operator=(const Stage&) = delete;

  /// "a mesh".
  virtual std::string_view noun() const = 0;
  /// Those of the files that can hold the result, in lower case.
  virtual std::vector<std::string_view> extensions() const = 0;
  /// A check runs even if no file needs it.
  virtual bool is_check() const { return false; }

  /// The `inputs` have run. A step that gets no line is not reported.
  virtual void run(const Workshop& shop, Step& step) = 0;
  /// After `run`, with one of the `extensions`.
  virtual void write(const std::filesystem::path& path) const = 0;

  unsigned kind;  ///< One of `takes`.
  Call call;
  std::vector<const Stage*> inputs;
};

/// A call of `write`.
struct Output {
  std::filesystem::path name;  ///< Within the folder.
  const Stage* stage = nullptr;
  Call call;
};

}  // namespace moldwright::language::detail
