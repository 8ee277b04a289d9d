#pragma once

#include <algorithm>
#include <vector>

namespace moldwright::fit::detail {

/// An amount that is spread along a parameter from 0.
class Measure {
 public:
  /// Spreads `amount` evenly from the last place up to this one.
  void add(double place, double amount) {
    places_.push_back(place);
    totals_.push_back(totals_.back() + amount);
  }

  double total() const { return totals_.back(); }

  /// The first place before which so much lies.
  double place_of(double amount) const {
    const auto i = std::lower_bound(totals_.begin(), totals_.end() - 1, amount) - totals_.begin();
    if (i == 0) {
      return 0;
    }
    const double share = (amount - totals_[i - 1]) / (totals_[i] - totals_[i - 1]);
    return places_[i - 1] + share * (places_[i] - places_[i - 1]);
  }

 private:
  std::vector<double> places_{0};
  std::vector<double> totals_{0};
};

/// Moves the inner breaks until each two are `least` apart. There must be room for that.
inline void keep_apart(std::vector<double>& breaks, double least) {
  // Pushed from each end in turn; the mean of the two is as far apart, and favors neither end.
  std::vector<double> other = breaks;
  const auto rise = [&](std::vector<double>& values) {
    for (std::size_t i = 1; i + 1 < values.size(); ++i) {
      values[i] = std::max(values[i], values[i - 1] + least);
    }
  };
  const auto fall = [&](std::vector<double>& values) {
    for (std::size_t i = values.size() - 2; i > 0; --i) {
      values[i] = std::min(values[i], values[i + 1] - least);
    }
  };
  rise(breaks);
  fall(breaks);
  fall(other);
  rise(other);
  for (std::size_t i = 0; i < breaks.size(); ++i) {
    breaks[i] = (breaks[i] + other[i]) / 2;
  }
}

}  // namespace moldwright::fit::detail
