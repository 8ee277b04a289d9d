#pragma once

#include <span>
#include <vector>

#include "moldwright/mill/detail/survey.hpp"
#include "moldwright/mill/detail/trim.hpp"

namespace moldwright::mill::detail {

/// Parallel lines over the faces to cut, numbered from 0. A fraction names a line in between.
class Raster {
 public:
  /// From `from` to `to` along the line of that number, mm.
  struct Stretch {
    double line = 0;
    double from = 0;
    double to = 0;
  };

  /// @throws InputError if the lines would have too many points.
  Raster(const Setup& setup, std::span<const Spot> spots);

  /// The stepover that serves these spots.
  static double stepover_for(const Options& options, std::span<const Spot> spots);

  double stepover() const { return stepover_; }
  std::vector<Stretch> whole_lines() const;

  /// The stretch of no length under a place of the tip.
  Stretch under(Vec3 tip) const;

  std::vector<Pass> cut(std::span<const Stretch> stretches, const Trim& trim) const;

 private:
  const Setup& setup_;
  Vec2 along_;
  Vec2 across_;
  double stepover_;
  Box extent_;  ///< Along and across, from the first line to the last.
};

}  // namespace moldwright::mill::detail
