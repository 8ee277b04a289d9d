#pragma once

#include "moldwright/cad/detail/kernel/strand.hpp"

/// A search of our own for where two faces cross, which checks and completes Open CASCADE's.
namespace moldwright::cad::kernel {

/// A point on two faces.
struct Station {
  Vec3 point;
  std::array<Footing, 2> feet;

  /// Along the crossing. Its length is the sine of the angle between the faces.
  Vec3 way() const {
    return cross(feet[0].region->normal(feet[0].uv), feet[1].region->normal(feet[1].uv));
  }

  /// How far from here a curve may pass that is near enough to both faces, mm.
  double doubt() const { return model_tolerance / 4 / norm(way()); }
};

/// Some on each branch and loop in which the faces cross at an angle. The boxes hold the faces.
std::vector<Station> crossing_points(const Region& a, const Box& a_box, const Region& b,
                                     const Box& b_box);

/// The stations from `seed` on, along `sign` times its way. It is empty if the way is lost.
std::vector<Station> marched(const Station& seed, double sign);

/// The whole branch, up to the outlines or until it closes. It is empty if the way is lost.
std::vector<Station> branch_through(const Station& seed);

/// A curve on both surfaces that follows close stations, if one can be fitted.
std::optional<spline::Curve> curve_through(const std::vector<Station>& stations);

}  // namespace moldwright::cad::kernel
