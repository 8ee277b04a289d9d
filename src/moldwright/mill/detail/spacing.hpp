#pragma once

#include <span>
#include <vector>

#include "moldwright/mill/detail/survey.hpp"

/// How far apart passes may lie for the ridge between them to stay within the scallop.
namespace moldwright::mill::detail {

double scallop_of(const Options& options);

/// On a plane with the unit `normal`, between passes that lie side by side along the unit vector
/// `across`, which is in that plane. It is measured along `across`, mm.
double spacing_on(const Options& options, Vec3 normal, Vec3 across);

/// The stepover of a raster whose lines lie side by side along `across`. From a scallop, it is the
/// one that serves the spots that are not steep.
double raster_stepover(const Options& options, std::span<const Spot> spots, Vec2 across);

/// The heights of the tip at which the tool rests on a level face that is to be cut, falling.
std::vector<double> flat_levels(const Setup& setup);

struct Levels {
  std::vector<double> heights;  ///< Falling. The first is above the part.
  double least_step = infinity;
};

/// Levels from `top` down to the last of the falling `stops`, with one at each. From a scallop,
/// each step serves the spots in it that are steep enough for the strategy's waterlines.
Levels levels_down_from(double top, std::span<const double> stops, const Options& options,
                        const Budget& budget, std::span<const Spot> spots);

/// The levels of waterlines, with one on each flat.
Levels waterline_levels(const Setup& setup, std::span<const Spot> spots);

}  // namespace moldwright::mill::detail
