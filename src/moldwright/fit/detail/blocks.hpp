#pragma once

#include <algorithm>
#include <cstddef>

#include "moldwright/core/parallel.hpp"

namespace moldwright::fit::detail {

/// As `parallel_for`, for work that is too small to hand out one at a time.
template <class Work>
void for_each_point(std::size_t count, const Work& work) {
  parallel_in_blocks(count, 1024, work);
}

}  // namespace moldwright::fit::detail
