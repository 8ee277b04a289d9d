#pragma once

#include <algorithm>
#include <utility>
#include <vector>

#include "moldwright/core/parallel.hpp"

namespace moldwright::tooling::detail {

/// The largest `measure(item, known)` above 0, and its item, on all threads. A measure need be
/// exact only where it is over `known`.
template <class Measure>
std::pair<double, std::size_t> farthest(std::size_t count, const Measure& measure) {
  constexpr std::size_t batch = 4096;
  std::vector<std::pair<double, std::size_t>> found(count / batch + 1);
  parallel_for(found.size(), [&](std::size_t i) {
    for (std::size_t item = i * batch; item < std::min(count, (i + 1) * batch); ++item) {
      if (const double value = measure(item, found[i].first); value > found[i].first) {
        found[i] = {value, item};
      }
    }
  });
  return std::ranges::max(found);
}

}  // namespace moldwright::tooling::detail
