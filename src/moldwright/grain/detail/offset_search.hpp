#pragma once

#include <span>
#include <vector>

#include "moldwright/grain/detail/field.hpp"

namespace moldwright::grain::detail {

/// A height that a chart should have at one of its points.
struct Wish {
  Vec2 at;
  double height = 0;
};

/// Up to `count` offsets into `image`, a repeating field, that come nearest to the wishes, best
/// first. It tries every whole step of the image within a window around no offset.
std::vector<Vec2> best_offsets(const Field& image, std::span<const Wish> wishes, std::size_t count);

}  // namespace moldwright::grain::detail
