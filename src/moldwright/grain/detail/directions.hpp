#pragma once

#include <span>
#include <vector>

#include "moldwright/grain/detail/carrier.hpp"

namespace moldwright::grain::detail {

/// The vector nearest to `start` that rises by 1 along each of the unit normals, so that relief
/// meets itself at a sharp edge as a miter does. At acute edges it is cut short.
Vec3 miter(std::span<const Vec3> normals, Vec3 start);

/// For each site, where a rise of 1 takes it. That is the normal, but for sites in or near a
/// hollow sharp edge: they lean away from the other wall, whose relief would cover them.
std::vector<Vec3> rise_directions(const Carrier& carrier, double depth);

}  // namespace moldwright::grain::detail
