#pragma once

#include <array>

#include "moldwright/surfacing/plot.hpp"

namespace moldwright::surfacing::detail {

/// A point of a plane curve.
struct Pose {
  Vec2 point;
  double angle = 0;  ///< Radians, counterclockwise.
  double curvature = 0;
  double rate = 0;
};

/// The least derivative of a piece's length by its parameter, over its length. Its ends count only
/// `with_ends`.
double least_rise(std::span<const Vec2, 4> piece, bool with_ends);

/// The exact curve of a plot. Solvers may try plots whose length does not rise, and ask for `end`.
class Trace {
 public:
  /// It starts at the point and the angle of `start`.
  Trace(Plot plot, const Pose& start);

  const Plot& plot() const { return plot_; }
  std::size_t pieces() const { return pieces_.size(); }
  /// Up to the start of a piece, or to the end for the one after the last.
  double length_to(std::size_t piece) const { return plot_[3 * piece].x - plot_[0].x; }
  double length() const { return length_to(pieces()); }

  /// Its point and its angle.
  const Pose& end() const { return end_; }

  /// At a length from the start, kept within the piece. The rate is infinite where the length all
  /// but stands still.
  Pose at(std::size_t piece, double length) const;
  Pose at(double length) const;

  /// The largest size of the curvature.
  double peak() const;

  /// The rate's largest size and the integral of its square. The length must rise at the ends too.
  struct Rates {
    double greatest = 0;
    double energy = 0;
  };
  Rates rates() const;

 private:
  /// Polynomials of the Bézier's parameter, from the constant up.
  struct Piece {
    std::array<double, 4> length;
    std::array<double, 4> curvature;
    std::array<double, 7> angle;
    std::vector<Vec2> marks;  ///< The curve's points at even steps of the parameter.

    Vec2 travel(double from, double to) const;
    double parameter(double wanted) const;
  };

  Plot plot_;
  std::vector<Piece> pieces_;
  Pose end_;
};

}  // namespace moldwright::surfacing::detail
