#pragma once

#include <array>
#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include "moldwright/core/vec.hpp"

namespace moldwright::fit::detail {

/// Finds the nearest of some points, which must outlive it.
class Neighbors {
 public:
  explicit Neighbors(std::span<const Vec3> points);
  ~Neighbors();
  Neighbors(const Neighbors&) = delete;
  Neighbors& operator=(const Neighbors&) = delete;

  /// Up to `count`, the nearest first.
  std::vector<std::uint32_t> nearest(Vec3 point, std::size_t count) const;

 private:
  struct Tree;
  std::unique_ptr<Tree> tree_;
};

/// Up to `count` of the numbers below `size`, rising: one from each equal stretch, at a place that
/// keeps step with no row length.
std::vector<std::uint32_t> spread_choice(std::size_t size, std::size_t count);

template <class T>
std::vector<T> chosen(std::span<const T> items, const std::vector<std::uint32_t>& choice) {
  std::vector<T> result;
  result.reserve(choice.size());
  for (const std::uint32_t i : choice) {
    result.push_back(items[i]);
  }
  return result;
}

}  // namespace moldwright::fit::detail
