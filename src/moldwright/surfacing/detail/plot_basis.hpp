#pragma once

#include <set>

#include "moldwright/surfacing/detail/jet.hpp"
#include "moldwright/surfacing/detail/trace.hpp"

namespace moldwright::surfacing::detail {

/// No result's curvature is farther from its plot, as a share of the plot's greatest.
inline constexpr double allowed_curvature = 0.005;

/// The curve of a plot, laid in the x-y plane of a frame.
struct PlacedTrace {
  Trace trace;
  Transform frame;

  Vec3 point(Vec2 p) const { return frame.of_point({p.x, p.y, 0}); }
};

/// The x-z plane through `origin`.
inline Transform upright_frame(Vec3 origin) {
  return {{{{1, 0, 0}, {0, 0, 1}, {0, -1, 0}}}, origin};
}

/// A curve's jet as it is seen in the x-y plane of a frame.
Pose pose_in(const Transform& frame, const Jet& jet);

/// One B-spline basis for the curves of like plots. Each span is the polynomial of degree 7 that
/// has the exact point, tangent, curvature and rate at both of its ends. So the control points need
/// no equations, and change smoothly with the plot.
class PlotBasis {
 public:
  /// Spans are halved until each sample is followed within `tolerance` mm, and in its curvature, or
  /// until a limit: the caller must look at `departure`. Several samples have one or two pieces.
  PlotBasis(std::span<const PlacedTrace* const> samples, double tolerance);

  const spline::Basis& basis() const { return basis_; }
  /// The parameter at which a piece starts.
  double joint(std::size_t piece) const { return joints_[piece]; }

  spline::Curve curve(const PlacedTrace& exact) const;

  struct Measures {
    Departure departure;  ///< With what the rounding in a file may add.
    double greatest = 0;  ///< Of the curve's own curvature.
  };
  Measures measure(const spline::Curve& curve, const PlacedTrace& exact) const;

 private:
  /// The length along `trace` at a parameter, and its first three derivatives.
  std::array<double, 4> length_at(const Trace& trace, double u) const;
  /// The piece that holds the parameters just after `u`, or just before it.
  std::size_t piece_at(double u, bool before) const;
  /// The derivatives by the parameter, from the side of the knot `neighbor`.
  std::array<Vec2, 4> derivatives(const Trace& trace, double u, double neighbor) const;
  Measures measure(const spline::Curve& curve, const PlacedTrace& exact, double from,
                   double to) const;
  /// What a file may add to the error of a span's curvature, as a share of the peak.
  double rounding(const spline::Curve& curve, const PlacedTrace& exact, double from,
                  double to) const;

  std::vector<double> joints_;  ///< From 0 to 1.
  /// The joints beside which some sample is upright. No section takes its exact rate there, which
  /// would grow without bound toward that sample.
  std::set<double> upright_;
  spline::Basis basis_;
};

}  // namespace moldwright::surfacing::detail
