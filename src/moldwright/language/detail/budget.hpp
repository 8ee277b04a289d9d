#pragma once

#include <cstddef>

#include "moldwright/core/progress.hpp"

namespace moldwright::language::detail {

/// Counts a model's work, not its time, so that it stops at the same place on any machine.
/// Each function throws InputError at its limit, and Cancelled.
class Budget {
 public:
  explicit Budget(Progress& progress) : progress_(progress) {}

  Progress& progress() const { return progress_; }

  /// A step is about the work of one operator, or of making one item of a list.
  void steps(std::size_t count);
  void shape_operation();
  void costly_operation();
  void faces(std::size_t count);

  /// Refuses now what `shape_operation` and `faces` would refuse only after the work.
  void foresee(std::size_t operations, std::size_t faces) const;

  /// The calls so far that gave a shape, and those that were costly.
  struct Calls {
    std::size_t shapes = 0;
    std::size_t costly = 0;
  };
  Calls calls() const { return {shape_calls_, costly_operations_}; }
  void shape_call() { ++shape_calls_; }

  /// Refuses now if the calls since `before`, made so many more times, would pass a limit.
  void foresee_repeats(Calls before, std::size_t times) const;

 private:
  Progress& progress_;
  std::size_t steps_ = 0;
  std::size_t shape_operations_ = 0;
  std::size_t costly_operations_ = 0;
  std::size_t shape_calls_ = 0;
  std::size_t faces_ = 0;
};

}  // namespace moldwright::language::detail
