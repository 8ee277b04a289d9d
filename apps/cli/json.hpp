#pragma once

#include <concepts>
#include <cstdint>
#include <optional>
#include <string>
#include <utility>
#include <variant>
#include <vector>

#include "moldwright/core/vec.hpp"

namespace moldwright::cli {

/// A JSON value, made from the C++ value that it stands for. An empty optional is null, a
/// vector or a `Vec3` is an array, and a `Box` is {"low", "high"}.
class Json {
 public:
  using Array = std::vector<Json>;
  using Object = std::vector<std::pair<std::string, Json>>;  ///< Keeps its order.
  using Value =
      std::variant<std::nullptr_t, bool, std::int64_t, double, std::string, Array, Object>;

  Json() = default;
  Json(bool value) : value_(value) {}
  Json(std::integral auto value) : value_(static_cast<std::int64_t>(value)) {}
  Json(double value) : value_(value) {}
  Json(const char* text) : value_(std::string(text)) {}
  Json(std::string text) : value_(std::move(text)) {}
  Json(Object fields) : value_(std::move(fields)) {}
  Json(Vec3 v);
  Json(const Box& box);
  template <class T>
  Json(const std::vector<T>& items) : value_(Array(items.begin(), items.end())) {}
  template <class T>
  Json(const std::optional<T>& value) : Json(value ? Json(*value) : Json()) {}

  const Value& value() const { return value_; }

  /// One line. Bytes that are not UTF-8 become U+FFFD, and numbers that are not finite null.
  std::string text() const;

 private:
  Value value_;
};

}  // namespace moldwright::cli
