#pragma once

#include <array>
#include <type_traits>
#include <vector>

#include "moldwright/fit/fit.hpp"

namespace moldwright::fit::detail {

inline constexpr int highest_order = highest_degree + 1;

/// A value for each B-spline that is alive in a span.
using Weights = std::array<double, highest_order>;

/// Those B-splines as polynomials: for each power, their coefficients.
using Polynomials = std::array<Weights, highest_order>;

/// Calls `work(order)`, with a constant for cubics so that their loops unroll.
template <class Work>
auto with_order(int order, const Work& work) {
  return order == 4 ? work(std::integral_constant<int, 4>()) : work(order);
}

template <class Order>
void evaluate(const Polynomials& polynomials, Order order, double x, Weights& values) {
  for (int i = 0; i < order; ++i) {
    values[i] = polynomials[order - 1][i];
  }
  for (int power = order - 2; power >= 0; --power) {
    for (int i = 0; i < order; ++i) {
      values[i] = values[i] * x + polynomials[power][i];
    }
  }
}

Polynomials derivative(const Polynomials& polynomials);

/// B-splines over simple knots, kept as polynomials, so that a value takes no division.
class Spans {
 public:
  /// `breaks` rise from 0.
  Spans(int degree, std::vector<double> breaks);

  static Spans uniform(int degree, int control_points, double length);

  int degree() const { return degree_; }
  int order() const { return degree_ + 1; }
  int count() const { return static_cast<int>(breaks_.size()) - 1; }
  int control_points() const { return count() + degree_; }
  const std::vector<double>& breaks() const { return breaks_; }
  double length() const { return breaks_.back(); }
  double width(int span) const { return breaks_[span + 1] - breaks_[span]; }

  /// The span of a parameter in range. It is also the first control point that weighs there.
  int find(double t) const {
    int span = buckets_[static_cast<std::size_t>(t * buckets_per_mm_)];
    while (span + 1 < count() && t >= breaks_[span + 1]) {
      ++span;
    }
    return span;
  }

  /// In powers of the distance from the span's start.
  const Polynomials& values(int span) const { return values_[span]; }
  const Polynomials& slopes(int span) const { return slopes_[span]; }

  /// How `values(span)` change as an inner break moves.
  Polynomials by_break(int span, int moved) const;

  /// The parameter that a control point stands for: a line has its control points there.
  double greville(int control_point) const;

  /// Both ends, and so many even steps in each span.
  std::vector<double> steps(int each) const;

  spline::Basis basis() const;

 private:
  int degree_;
  std::vector<double> breaks_;
  std::vector<Polynomials> values_;
  std::vector<Polynomials> slopes_;
  std::vector<int> buckets_;  ///< For even steps of the parameter, a span not after theirs.
  double buckets_per_mm_ = 0;
};

}  // namespace moldwright::fit::detail
