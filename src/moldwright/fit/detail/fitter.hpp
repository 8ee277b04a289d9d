#pragma once

#include <array>
#include <map>
#include <span>
#include <vector>

#include "moldwright/fit/detail/chart.hpp"
#include "moldwright/fit/detail/curvature_knots.hpp"
#include "moldwright/fit/detail/descent.hpp"

namespace moldwright::fit::detail {

struct Solution {
  Fitted fitted;  ///< To all the points.
  const Chart* chart;
};

/// Fits nets of any size to one set of points, which must outlive it.
class Fitter {
 public:
  /// `shift` is added to places in messages.
  Fitter(std::span<const Vec3> points, const Options& options, Vec3 shift, Progress& progress);

  const Chart& chart() const { return charts_.front(); }
  std::size_t point_count() const { return points_.size(); }

  /// Plain least squares over uniform or curvature knots.
  Solution plain(Net net, Knots knots);

  /// The best of several starts, with everything free to move. With a tolerance in the options it
  /// aims at the largest distance, and stops once that is within it.
  Solution free(Net net);

 private:
  std::array<Spans, 2> knots_of(const Chart& chart, Net net, Knots knots);
  /// The most promising first. They are fitted to `sample`: the points that `choice` names.
  std::vector<Descent> starts(Net net, const std::vector<std::uint32_t>& choice,
                              std::span<const Vec3> sample);
  void press(Descent& descent, double tolerance, std::vector<Vec3>& sample);

  std::span<const Vec3> points_;
  Options options_;
  Progress* progress_;
  std::vector<Chart> charts_;
  std::map<const Chart*, std::array<Accumulated, 2>> curvatures_;
};

}  // namespace moldwright::fit::detail
