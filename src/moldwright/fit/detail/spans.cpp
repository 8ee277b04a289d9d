#include "moldwright/fit/detail/spans.hpp"

#include <algorithm>

namespace moldwright::fit::detail {
namespace {

constexpr int buckets_per_span = 8;

/// Of the narrower span beside a break: central differences are then good to ten digits.
constexpr double difference_step = 1e-5;

/// The knot that many places after the first break. Those beyond the ends repeat them.
double knot(const std::vector<double>& breaks, int index) {
  return breaks[std::clamp(index, 0, static_cast<int>(breaks.size()) - 1)];
}

/// De Boor's recurrence, on polynomials in t - `origin`.
Polynomials expand(const std::vector<double>& breaks, int degree, int span, double origin) {
  Polynomials below{};
  below[0][0] = 1;
  for (int p = 1; p <= degree; ++p) {
    Polynomials above{};
    for (int i = 0; i < p; ++i) {
      const double low = knot(breaks, span + i + 1 - p) - origin;
      const double high = knot(breaks, span + i + 1) - origin;
      for (int power = 0; power < p; ++power) {
        const double share = below[power][i] / (high - low);
        above[power][i] += high * share;
        above[power + 1][i] -= share;
        above[power][i + 1] -= low * share;
        above[power + 1][i + 1] += share;
      }
    }
    below = above;
  }
  return below;
}

}  // namespace

Polynomials derivative(const Polynomials& polynomials) {
  Polynomials result{};
  for (int power = 1; power < highest_order; ++power) {
    for (int i = 0; i < highest_order; ++i) {
      result[power - 1][i] = power * polynomials[power][i];
    }
  }
  return result;
}

Spans::Spans(int degree, std::vector<double> breaks) : degree_(degree), breaks_(std::move(breaks)) {
  for (int span = 0; span < count(); ++span) {
    values_.push_back(expand(breaks_, degree, span, breaks_[span]));
    slopes_.push_back(derivative(values_.back()));
  }
  buckets_per_mm_ = buckets_per_span * count() / length();
  int span = 0;
  for (int bucket = 0; bucket <= buckets_per_span * count(); ++bucket) {
    while (span + 1 < count() && breaks_[span + 1] * buckets_per_mm_ < bucket) {
      ++span;
    }
    buckets_.push_back(span);
  }
}

Spans Spans::uniform(int degree, int control_points, double length) {
  const int count = control_points - degree;
  std::vector<double> breaks(count + 1, length);
  for (int i = 0; i < count; ++i) {
    breaks[i] = length * i / count;
  }
  return {degree, std::move(breaks)};
}

Polynomials Spans::by_break(int span, int moved) const {
  const double step = difference_step * std::min(width(moved - 1), width(moved));
  std::vector<double> breaks = breaks_;
  breaks[moved] += step;
  Polynomials result = expand(breaks, degree_, span, breaks_[span]);
  breaks[moved] -= 2 * step;
  const Polynomials before = expand(breaks, degree_, span, breaks_[span]);
  for (int power = 0; power < order(); ++power) {
    for (int i = 0; i < order(); ++i) {
      result[power][i] = (result[power][i] - before[power][i]) / (2 * step);
    }
  }
  return result;
}

double Spans::greville(int control_point) const {
  double sum = 0;
  for (int i = 0; i < degree_; ++i) {
    sum += knot(breaks_, control_point - i);
  }
  return sum / degree_;
}

std::vector<double> Spans::steps(int each) const {
  std::vector<double> places;
  for (int span = 0; span < count(); ++span) {
    for (int i = 0; i < each; ++i) {
      places.push_back(breaks_[span] + width(span) * i / each);
    }
  }
  places.push_back(length());
  return places;
}

spline::Basis Spans::basis() const {
  spline::Basis result{degree_, {}};
  for (int i = -degree_; i <= count() + degree_; ++i) {
    result.knots.push_back(knot(breaks_, i));
  }
  return result;
}

}  // namespace moldwright::fit::detail
