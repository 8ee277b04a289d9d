#pragma once

#include <vector>

#include "moldwright/spline/curve.hpp"

namespace moldwright::spline {

/// A place where a curve is less than smooth.
struct Joint {
  double at = 0;
  int continuity = 0;  ///< 0 at a corner, 1 where the curvature may jump, 2 where its rate may.
};

/// A path by its length. Places on it are shares of the length, from 0 to 1.
class Ruler {
 public:
  struct Point {
    Vec3 point;
    Vec3 tangent;  ///< Of length 1. At a corner it is that of what follows.
  };

  explicit Ruler(Path path);

  const Path& path() const { return path_; }
  double length() const { return marks_.back().length; }

  Point at(double share) const;

  /// The place that is nearest to `point`.
  double nearest(Vec3 point) const;

  /// The stretch between two places, which must rise by more than `same_point` mm.
  Path between(double from, double to) const;

  /// A closed path, from the place `first` around to it again.
  Path started_at(double first) const;

  /// The corners, the joins of its curves and their knots, in order.
  std::vector<Joint> joints() const;

 private:
  /// The end of a short stretch of one polynomial.
  struct Mark {
    std::size_t curve = 0;
    double from = 0;  ///< Parameters.
    double to = 0;
    double length = 0;  ///< From the start of the path.
  };

  double measure(std::size_t curve, double from, double to) const;
  void add_marks(std::size_t curve, double from, double to, int depth);
  /// The curve and its parameter.
  std::pair<std::size_t, double> locate(double share) const;

  Path path_;
  std::vector<Mark> marks_{Mark{}};
};

}  // namespace moldwright::spline
