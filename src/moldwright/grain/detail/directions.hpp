#pragma once

#include <span>
#include <vector>

#include "moldwright/grain/detail/carrier.hpp"

namespace moldwright::grain::detail {

/// A face at a sharp edge, and how far it rises there.
struct Flank {
  Vec3 normal;
  double rise = 1;
};

/// The vector nearest to `start` that takes each flank up by its rise, so that relief meets itself
/// at a sharp edge as a miter does. At acute edges it is cut short.
Vec3 miter(std::span<const Flank> flanks, Vec3 start);

/// Whether the side lies on a sharp edge that points into the part.
bool is_hollow_edge(const Carrier& carrier, Index side);

/// For each site, where a rise of 1 takes it. That is the normal, but for sites in or near a
/// hollow sharp edge: they lean away from the other wall, whose relief would cover them.
std::vector<Vec3> rise_directions(const Carrier& carrier, double depth);

}  // namespace moldwright::grain::detail
