#pragma once

#include <concepts>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "moldwright/core/vec.hpp"

namespace moldwright::cli {

/// A JSON value, made from the C++ value that it stands for. An empty optional is null, a
/// vector or a `Vec3` is an array, and a `Box` is {"low", "high"}.
class Json {
 public:
  using Array = std::vector<Json>;
  using Object = std::vector<std::pair<std::string, Json>>;  ///< Keeps its order.

  Json() = default;
  Json(bool value) : text_(value ? "true" : "false") {}
  Json(std::integral auto value) : text_(std::to_string(value)) {}
  /// One that is not finite is null.
  Json(double value);
  /// Bytes that are not UTF-8 become U+FFFD.
  Json(const std::string& text);
  Json(const char* text) : Json(std::string(text)) {}
  Json(const Array& items);
  Json(const Object& fields);
  Json(Vec3 v);
  Json(const Box& box);
  template <class T>
  Json(const std::vector<T>& items) : Json(Array(items.begin(), items.end())) {}
  template <class T>
  Json(const std::optional<T>& value) : Json(value ? Json(*value) : Json()) {}

  /// On one line.
  const std::string& text() const { return text_; }

 private:
  std::string text_ = "null";
};

}  // namespace moldwright::cli
