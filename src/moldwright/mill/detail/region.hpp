#pragma once

#include <vector>

#include "moldwright/core/vec.hpp"

namespace moldwright::mill::detail {

/// Its last point is joined to its first.
using Loop = std::vector<Vec2>;

/// An area of the plane: outlines run counterclockwise, and holes clockwise.
using Region = std::vector<Loop>;

Region rectangle(const Box& box);
double area_of(const Region& region);
Box bounds_of(const Region& region);

/// What lies inside an odd number of the loops, whichever way they run.
Region enclosed_by(const std::vector<Loop>& loops);

Region common(const Region& a, const Region& b);
Region without(const Region& a, const Region& b);

/// Wider by `by` all around, or narrower if that is negative, within `tolerance` mm.
Region offset(const Region& region, double by, double tolerance);

/// The connected pieces, each with its outline first.
std::vector<Region> pieces_of(const Region& region);

/// Whether the straight way between two points meets the region's border.
bool crosses(const Region& region, Vec2 from, Vec2 to);

}  // namespace moldwright::mill::detail
