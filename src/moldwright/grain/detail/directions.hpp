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

/// Which way relief leaves the surface. What sinks is the relief of the part turned inside out.
enum class Way { rising, sinking };

/// Whether the side lies on a sharp edge at which the reliefs of its two faces run into each other:
/// a hollow edge for rising ones, and a ridge for sinking ones.
bool reliefs_collide(const Carrier& carrier, Index side, Way way);

/// For each site, where a rise of 1 takes it, or whence a sinking of 1 brings it. That is the
/// normal, but for sites in or near an edge where reliefs collide: they lean away from the other
/// wall, whose relief would cover them.
std::vector<Vec3> rise_directions(const Carrier& carrier, double depth, Way way);

}  // namespace moldwright::grain::detail
