#pragma once

#include <bit>
#include <cstdint>
#include <vector>

namespace moldwright::lod::detail {

/// A set of numbers below a bound. For a few of very many, it sorts and renumbers them in cache.
class NumberSet {
 public:
  explicit NumberSet(std::size_t bound) : words_(bound / 64 + 1) {}

  void add(std::uint32_t number) { words_[number / 64] |= std::uint64_t{1} << (number % 64); }

  /// In rising order.
  std::vector<std::uint32_t> list() {
    std::vector<std::uint32_t> numbers;
    before_.resize(words_.size());
    for (std::uint32_t word = 0; word < words_.size(); ++word) {
      before_[word] = static_cast<std::uint32_t>(numbers.size());
      for (std::uint64_t bits = words_[word]; bits != 0; bits &= bits - 1) {
        numbers.push_back(64 * word + std::countr_zero(bits));
      }
    }
    return numbers;
  }

  /// The place of a number in the last `list`.
  std::uint32_t place(std::uint32_t number) const {
    return before_[number / 64] +
           std::popcount(words_[number / 64] & ((std::uint64_t{1} << (number % 64)) - 1));
  }

 private:
  std::vector<std::uint64_t> words_;
  std::vector<std::uint32_t> before_;
};

}  // namespace moldwright::lod::detail
