#pragma once

#include <optional>

#include "moldwright/core/units.hpp"
#include "moldwright/language/detail/arguments.hpp"
#include "moldwright/language/detail/flags.hpp"

/// Reads a job's arguments into the library's options, which hold the defaults and the checks.
namespace moldwright::language::detail {

// Each leaves `value` as it is if the argument was not given.
void read(Given a, std::string_view name, double& value);
void read(Given a, std::string_view name, int& value);
void read(Given a, std::string_view name, std::size_t& value);
void read(Given a, std::string_view name, bool& value);
void read(Given a, std::string_view name, Vec3& value);
void read(Given a, std::string_view name, std::string& value);

template <class T>
void read(Given a, std::string_view name, std::optional<T>& value) {
  if (a.has(name)) {
    read(a, name, value.emplace());
  }
}

/// "faces" as `part::choose_faces` takes it, from a text, an id or a list of ids.
std::optional<std::string> faces_of(Given a);

/// The argument "units".
Unit unit_of(Given a);

/// A slot that may be left out, for the library's default.
inline Slot option(std::string_view name, unsigned kinds = takes::number) {
  return {name, kinds, Slot::optional};
}

/// Runs a built-in whose library names options as flags, and names them as its arguments.
template <Value (*run)(Given)>
Value in_own_words(Given a) {
  try {
    return run(a);
  } catch (const ArgumentError&) {
    throw;
  } catch (const PlacedError&) {
    throw;
  } catch (const InputError& error) {
    const Call call = a.call();
    throw PlacedError(call.argument_in(error.what()).value_or(a.place), call.worded(error.what()));
  } catch (const GeometryError& error) {
    throw GeometryError(without_flags(error.what()));
  }
}

/// Makes a stage from the arguments, and keeps it in the journal.
template <class Kind, class... More>
Kind& add_stage(Given a, More&&... more) {
  auto stage = std::make_unique<Kind>(a, std::forward<More>(more)...);
  Kind& result = *stage;
  a.journal.stages.push_back(std::move(stage));
  return result;
}

template <class Kind>
Value new_stage(Given a) {
  return Value(add_stage<Kind>(a));
}

/// The built-in that gives a stage of this kind.
template <class Kind>
inline constexpr auto job = in_own_words<new_stage<Kind>>;

}  // namespace moldwright::language::detail
