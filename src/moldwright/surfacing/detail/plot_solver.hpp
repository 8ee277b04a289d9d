#pragma once

#include <functional>

#include "moldwright/surfacing/detail/trace.hpp"

/// Plots from their ends. Both poses head the way that the curve runs, and it turns by the
/// difference of their angles.
namespace moldwright::surfacing::detail {

using Poses = std::array<Pose, 2>;

/// The fairest single piece that is found from many starts. It may miss by `gap` mm and `angle`
/// radians, since ends such as those of a circle leave the handles nothing to correct.
std::optional<Trace> one_piece(const Poses& ends, double gap, double angle);

/// Two pieces that meet at the curvature `peak` with a rate of 0, and never pass it. Their lengths
/// are free, and their handles follow one fullness, so the solution moves smoothly with the ends.
std::optional<Trace> two_pieces(const Poses& ends, double peak);

/// Likewise, with all four handles free. That joins more ends, but less evenly.
std::optional<Trace> two_free_pieces(const Poses& ends, double peak);

/// Three pieces, which meet with rates of 0 at a peak of this `radius` and at a free curvature that
/// is no tighter. That is the other bend of an S, or a flat stretch between an end and the peak.
std::optional<Trace> three_pieces(const Poses& ends, double radius);

/// Two designs in a plane, seen so that a blend from the first to the second turns left.
struct Designs {
  Poses ends;  ///< Where the blend meets them so far.
  /// Moves one of those along its design by about so many mm, and gives it, if it can.
  std::function<std::optional<Pose>(int which, double by)> slide;

  /// Slides both ends until they are `setback` from their `corners`.
  bool set_back(const std::array<Vec2, 2>& corners, const std::array<double, 2>& setback);

  /// The blend between the ends as they are.
  std::optional<Trace> fixed_blend(double radius) const;

  /// Slides both ends until two pieces of equal length and even handles join them.
  std::optional<Trace> free_blend(double radius);
};

}  // namespace moldwright::surfacing::detail
