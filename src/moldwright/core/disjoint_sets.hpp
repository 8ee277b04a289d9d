#pragma once

#include <algorithm>
#include <cstdint>
#include <numeric>
#include <vector>

namespace moldwright {

/// Union-find. A set is named by its least member.
class DisjointSets {
 public:
  explicit DisjointSets(std::size_t size) : parents_(size) {
    std::iota(parents_.begin(), parents_.end(), 0U);
  }

  std::uint32_t find(std::uint32_t item) {
    while (parents_[item] != item) {
      parents_[item] = parents_[parents_[item]];
      item = parents_[item];
    }
    return item;
  }

  void join(std::uint32_t a, std::uint32_t b) {
    a = find(a);
    b = find(b);
    parents_[std::max(a, b)] = std::min(a, b);
  }

  /// For each item, its set's number: from 0, in the order of the sets' least members.
  std::vector<std::uint32_t> labels() {
    std::vector<std::uint32_t> result(parents_.size());
    std::uint32_t count = 0;
    for (std::uint32_t item = 0; item < result.size(); ++item) {
      const std::uint32_t root = find(item);
      result[item] = root == item ? count++ : result[root];
    }
    return result;
  }

 private:
  std::vector<std::uint32_t> parents_;
};

}  // namespace moldwright
