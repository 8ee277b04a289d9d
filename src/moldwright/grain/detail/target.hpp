#pragma once

#include "moldwright/grain/detail/ramps.hpp"
#include "moldwright/grain/detail/samples.hpp"

namespace moldwright::grain::detail {

/// What an uneven mesh has to follow, and how closely.
class Target {
 public:
  Target(const Plan& plan, double tolerance);

  const Plan& plan() const { return plan_; }
  const Carrier& carrier() const { return plan_.carrier(); }
  const Ramps& ramps() const { return ramps_; }

  /// What the carrier, single precision and the trimming leave of the tolerance, mm.
  double budget(Index triangle) const;
  /// What that leaves for moving a vertex so that its triangles release, mm.
  double spare(Index triangle) const { return budget_ - budget(triangle); }
  /// The distance between samples that skips no pixel, mm.
  double step(Index triangle) const;
  /// The least number of segments on a side, for which facets on an upright wall do not catch.
  int least_segments(Index side) const { return facets_.segments(side); }

  /// Calls `sample(count)` with ever more intervals along a `length`, until the residual that it
  /// returns is small enough.
  /// @throws InputError if it never is.
  void resolve(Index triangle, double length, const std::function<double(int count)>& sample) const;

 private:
  const Plan& plan_;
  Ramps ramps_;
  Refinement facets_;
  double tolerance_;
  double budget_;
};

}  // namespace moldwright::grain::detail
