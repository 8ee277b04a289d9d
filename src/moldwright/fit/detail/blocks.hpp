#pragma once

#include <algorithm>
#include <cstddef>

#include "moldwright/core/parallel.hpp"

namespace moldwright::fit::detail {

/// As `parallel_for`, for work that is too small to hand out one at a time.
template <class Work>
void for_each_point(std::size_t count, const Work& work) {
  constexpr std::size_t block = 1024;
  parallel_for((count + block - 1) / block, [&](std::size_t at) {
    for (std::size_t i = at * block; i < std::min(count, (at + 1) * block); ++i) {
      work(i);
    }
  });
}

}  // namespace moldwright::fit::detail
