#include "moldwright/language/detail/budget.hpp"

#include <fmt/core.h>

#include "moldwright/language/detail/limits.hpp"

namespace moldwright::language::detail {
namespace {

void require_within(std::size_t count, std::size_t limit, const char* what) {
  if (count > limit) {
    throw InputError(fmt::format(
        "the model is over the limit of {} {}; shorten its loops, or name what it makes twice",
        limit, what));
  }
}

}  // namespace

void Budget::steps(std::size_t count) {
  progress_.check();
  require_within(steps_ += count, most_steps, "steps");
}

void Budget::shape_operation() {
  progress_.check();
  foresee(1, 0);
  ++shape_operations_;
}

void Budget::costly_operation() {
  require_within(++costly_operations_, most_costly_operations, "costly operations");
}

void Budget::faces(std::size_t count) {
  foresee(0, count);
  faces_ += count;
}

void Budget::foresee_repeats(Calls before, std::size_t times) const {
  require_within(costly_operations_ + times * (costly_operations_ - before.costly),
                 most_costly_operations, "costly operations");
  foresee(times * (shape_calls_ - before.shapes), 0);
}

void Budget::foresee(std::size_t operations, std::size_t faces) const {
  require_within(shape_operations_ + operations, most_shape_operations, "operations on shapes");
  require_within(faces_ + faces, most_faces, "faces made");
}

}  // namespace moldwright::language::detail
