#pragma once

#include <optional>

#include "moldwright/grain/detail/unfold/frames.hpp"
#include "moldwright/grain/detail/unfold/least_stretch.hpp"

namespace moldwright::grain::detail {

/// A stretch that is not worth a cut, however well that would hide.
inline constexpr double slight_stretch = 0.05;

struct Flattened {
  FlatMap map;
  Rims rims;
  double stretch = 0;  ///< What all but a fiftieth of the area stays within.
};

/// The ways that a sheet may lie in the plane with no cut, the likeliest first.
std::vector<Rims> ways_to_lie(const Sheet& sheet);

/// The map of least stretch, if the sheet has one with no cut and no flipped triangle. Around a
/// wall its rows are level, where that costs little.
std::optional<Flattened> flatten(const Carrier& carrier, const Sheet& sheet,
                                 const std::vector<Rims>& ways, const Progress& progress);

/// The way in space that a vector of a triangle's shape runs.
Vec3 in_space(const Carrier& carrier, const Sheet& sheet, Index triangle, Vec2 vector);

/// The mean of the ways that y rises in a map: the axis of a wall.
Vec3 mean_upward(const Carrier& carrier, const Sheet& sheet, const FlatMap& map);

}  // namespace moldwright::grain::detail
