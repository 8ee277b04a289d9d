#pragma once

#include <algorithm>
#include <vector>

namespace moldwright::drawing::detail {

/// A stretch of a segment, which runs from 0 to 1.
struct Span {
  double low = 0;
  double high = 1;

  bool empty() const { return !(low < high); }

  /// Keeps the stretch where a linear function, given at 0 and at 1, is not below 0.
  void clip(double at_start, double at_end) {
    if (at_start < 0 && at_end < 0) {
      high = -1;
    } else if (at_start < 0) {
      low = std::max(low, at_start / (at_start - at_end));
    } else if (at_end < 0) {
      high = std::min(high, at_start / (at_start - at_end));
    }
  }
};

/// The covered stretches of a segment. Gaps narrower than `least_gap` close, at its ends too.
class Cover {
 public:
  explicit Cover(double least_gap) : least_gap_(least_gap) {}

  void add(Span span) {
    if (span.empty()) {
      return;
    }
    span = {span.low < least_gap_ ? 0 : span.low, span.high > 1 - least_gap_ ? 1 : span.high};
    const auto first = std::ranges::lower_bound(spans_, span.low - least_gap_, {}, &Span::high);
    auto last = first;
    for (; last != spans_.end() && last->low <= span.high + least_gap_; ++last) {
      span = {std::min(span.low, last->low), std::max(span.high, last->high)};
    }
    spans_.insert(spans_.erase(first, last), span);
  }

  bool holds(Span span) const {
    const auto found = std::ranges::lower_bound(spans_, span.high, {}, &Span::high);
    return found != spans_.end() && found->low <= span.low;
  }

  /// In rising order.
  const std::vector<Span>& spans() const { return spans_; }

  /// What is not covered, in rising order.
  std::vector<Span> gaps() const {
    std::vector<Span> result;
    double low = 0;
    for (const Span span : spans_) {
      if (low < span.low) {
        result.push_back({low, span.low});
      }
      low = span.high;
    }
    if (low < 1) {
      result.push_back({low, 1});
    }
    return result;
  }

 private:
  double least_gap_;
  std::vector<Span> spans_;
};

}  // namespace moldwright::drawing::detail
