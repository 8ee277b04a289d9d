#include "moldwright/fit/detail/band.hpp"

#include <algorithm>
#include <array>
#include <cmath>

namespace moldwright::fit::detail {
namespace {

/// In eight running sums, which any vector width adds up alike.
double dot(const double* a, const double* b, int count) {
  std::array<double, 8> sums{};
  int at = 0;
  for (; at + 8 <= count; at += 8) {
    for (int k = 0; k < 8; ++k) {
      sums[k] += a[at + k] * b[at + k];
    }
  }
  double sum =
      ((sums[0] + sums[4]) + (sums[2] + sums[6])) + ((sums[1] + sums[5]) + (sums[3] + sums[7]));
  for (; at < count; ++at) {
    sum += a[at] * b[at];
  }
  return sum;
}

}  // namespace

Band::Band(int rows, int width, int full_rows) {
  std::ptrdiff_t size = 0;
  for (int row = 0; row < rows + full_rows; ++row) {
    first_.push_back(row < rows ? std::max(0, row - width) : 0);
    zero_.push_back(size - first_.back());
    size += row - first_.back() + 1;
  }
  values_.resize(size);
}

void Band::add(const Band& other, double times) {
  for (std::size_t i = 0; i < values_.size(); ++i) {
    values_[i] += times * other.values_[i];
  }
}

bool Band::factor() {
  for (int row = 0; row < size(); ++row) {
    for (int column = first(row); column <= row; ++column) {
      const int from = std::max(first(row), first(column));
      const double left = at(row, column) - dot(&at(row, from), &at(column, from), column - from);
      if (column == row && !(left > 0)) {
        return false;
      }
      at(row, column) = column == row ? std::sqrt(left) : left / at(column, column);
    }
  }
  return true;
}

}  // namespace moldwright::fit::detail
