#pragma once

#include <memory>
#include <optional>
#include <span>
#include <string>
#include <variant>
#include <vector>

#include "moldwright/cad/shape.hpp"
#include "moldwright/spline/ruler.hpp"

namespace moldwright::language::detail {

/// An endless straight line.
struct Helper {
  Vec3 origin;
  Vec3 direction;  ///< Of length 1.
};

/// Its axes are of length 1, square to each other and right-handed.
using Frame = Transform;

struct Curve {
  spline::Path path;
  std::size_t points = 0;                      ///< Of control.
  mutable std::optional<spline::Ruler> ruler;  ///< Made when first wanted.
};

struct List;
class Stage;

/// It never changes, and copies are cheap. A number in it is finite, and a list or a text is
/// within its limits: the constructors throw InputError otherwise.
class Value {
 public:
  using Items = std::vector<Value>;

  /// What a call gives that gives nothing.
  Value() = default;
  Value(double number);
  explicit Value(bool truth) : data_(truth) {}
  explicit Value(std::string text);
  Value(Items items);
  Value(Vec3 point);
  Value(const Helper& helper);
  Value(const Frame& frame);
  explicit Value(Curve curve);
  explicit Value(cad::Shape shape) : data_(std::move(shape)) {}
  /// The journal owns the stage.
  explicit Value(Stage& stage) : data_(&stage) {}

  bool is_nothing() const { return data_.index() == 0; }

  // Each is null if the value is of another kind.
  const double* number() const { return std::get_if<double>(&data_); }
  const bool* boolean() const { return std::get_if<bool>(&data_); }
  const cad::Shape* shape() const { return std::get_if<cad::Shape>(&data_); }
  const std::string* text() const { return shared<std::string>(); }
  const Helper* helper() const { return shared<Helper>(); }
  const Frame* frame() const { return shared<Frame>(); }
  const Curve* curve() const { return shared<Curve>(); }
  const Items* list() const;
  Stage* stage() const {
    const auto* held = std::get_if<Stage*>(&data_);
    return held == nullptr ? nullptr : *held;
  }

  /// A point is a list of three numbers.
  std::optional<Vec3> point() const;

  /// The number of values that it is made of, itself included.
  std::size_t size() const;

 private:
  template <class T>
  using Shared = std::shared_ptr<const T>;

  template <class T>
  const T* shared() const {
    const auto* held = std::get_if<Shared<T>>(&data_);
    return held == nullptr ? nullptr : held->get();
  }

  std::variant<std::monostate, double, bool, cad::Shape, Shared<std::string>, Shared<List>,
               Shared<Helper>, Shared<Frame>, Shared<Curve>, Stage*>
      data_;
};

/// @throws InputError if a list of so many values would be over the limit.
void require_list_room(double count);

/// What is not a list, at any depth of `value` and in order.
Value::Items leaves_of(const Value& value);

/// As a model would write it, and geometry in words. It ends in "..." after about `most` bytes.
std::string shown(const Value& value, std::size_t most);

/// For a message: "the number 3", "a curve".
std::string described(const Value& value);

inline bool is_whole(double number) {
  return number == std::floor(number);
}

}  // namespace moldwright::language::detail
