#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "moldwright/language/detail/budget.hpp"
#include "moldwright/language/detail/program.hpp"
#include "moldwright/language/detail/value.hpp"
#include "moldwright/language/model.hpp"

namespace moldwright::language::detail {

/// A number, a Boolean, a text or a list of them that is written out; nothing if `text` is not.
std::optional<Value> literal(std::string text);

/// The values that were given for a model's parameters.
class Settings {
 public:
  /// @throws InputError if one is not NAME=VALUE, or names no parameter.
  Settings(const std::vector<std::string>& settings, const Program& program);

  /// The value that was given, which must be of the kind of `usual`; or else that.
  /// @throws InputError, with no place.
  Value value_of(std::string_view name, const Value& usual) const;

 private:
  std::map<std::string, std::string, std::less<>> texts_;
};

/// @throws InputError, with no place, if it holds geometry.
Datum datum_of(const Value& value, Budget& budget);

}  // namespace moldwright::language::detail
