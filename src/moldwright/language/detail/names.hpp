#pragma once

#include <string_view>
#include <unordered_map>
#include <vector>

#include "moldwright/language/detail/source.hpp"
#include "moldwright/language/detail/value.hpp"

namespace moldwright::language::detail {

/// The values that have names. A macro sees its own and the outermost ones, never its caller's.
class Names {
 public:
  struct Binding {
    Value value;
    Place place;
    std::size_t call = 0;  ///< How many macros were running.
    bool outermost = false;
  };

  /// Names that are defined while it lives go with it.
  class Scope {
   public:
    Scope(Names& names, bool is_call);
    ~Scope();
    Scope(const Scope&) = delete;
    Scope& operator=(const Scope&) = delete;

   private:
    Names& names_;
    std::size_t count_;
    std::size_t call_;
  };

  /// It hides any other value of that name.
  void define(std::string_view name, Value value, Place place);

  /// Null if none is visible.
  const Binding* find(std::string_view name) const;

  /// Null unless the running macro defined it, or none is running.
  const Binding* find_own(std::string_view name) const;

  std::vector<std::string_view> visible() const;

 private:
  std::unordered_map<std::string_view, std::vector<Binding>> bindings_;
  std::vector<std::vector<Binding>*> order_;
  std::size_t call_ = 0;
  std::size_t scopes_ = 0;
};

}  // namespace moldwright::language::detail
