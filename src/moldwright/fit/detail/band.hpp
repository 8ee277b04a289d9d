#pragma once

#include <cstddef>
#include <span>
#include <vector>

namespace moldwright::fit::detail {

/// The lower half of a symmetric matrix: a band, and then a few full rows. The normal equations of
/// a net have this form, and Cholesky's method fills in nothing outside it.
class Band {
 public:
  /// Each of the first `rows` reaches `width` columns before its diagonal.
  Band(int rows, int width, int full_rows = 0);

  int size() const { return static_cast<int>(first_.size()); }
  /// The first column that a row holds.
  int first(int row) const { return first_[row]; }

  double& at(int row, int column) { return values_[zero_[row] + column]; }
  double at(int row, int column) const { return values_[zero_[row] + column]; }

  /// `other` must have the same form.
  void add(const Band& other, double times);

  /// Turns the matrix into its Cholesky factor. False if it is not positive definite.
  bool factor();

  /// Turns the right-hand side into the solution, after `factor`.
  template <class Value>
  void solve(std::vector<Value>& x) const {
    for (int row = 0; row < size(); ++row) {
      for (int column = first(row); column < row; ++column) {
        x[row] -= at(row, column) * x[column];
      }
      x[row] = x[row] / at(row, row);
    }
    for (int row = size() - 1; row >= 0; --row) {
      x[row] = x[row] / at(row, row);
      for (int column = first(row); column < row; ++column) {
        x[column] -= at(row, column) * x[row];
      }
    }
  }

  template <class Value>
  std::vector<Value> times(const std::vector<Value>& x) const {
    std::vector<Value> result(x.size());
    for (int row = 0; row < size(); ++row) {
      for (int column = first(row); column < row; ++column) {
        result[row] += at(row, column) * x[column];
        result[column] += at(row, column) * x[row];
      }
      result[row] += at(row, row) * x[row];
    }
    return result;
  }

 private:
  std::vector<int> first_;
  std::vector<std::ptrdiff_t> zero_;  ///< For each row, where its column 0 would be.
  std::vector<double> values_;
};

}  // namespace moldwright::fit::detail
