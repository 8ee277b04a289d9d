#pragma once

#include "moldwright/spline/curve.hpp"
#include "moldwright/surfacing/detail/track.hpp"

namespace moldwright::surfacing::detail {

/// A very smooth curve close to a track, whose normal planes place a fillet's sections. Its
/// parameter is about the track's length. It goes round again, or runs on beyond its ends.
class Guide {
 public:
  /// The track turns by at most `turn` radians from one control point to the next.
  Guide(const Track& track, double turn);

  double length() const { return length_; }
  spline::CurvePoint at(double t) const;

 private:
  spline::Curve curve_;
  double length_;
  bool is_closed_;
};

}  // namespace moldwright::surfacing::detail
