#pragma once

#include "moldwright/core/progress.hpp"
#include "moldwright/grain/detail/carrier.hpp"
#include "moldwright/grain/detail/project/shadow.hpp"

namespace moldwright::grain::detail {

/// An even mesh on `triangles`, in the plane's coordinates. A square grid of `step`, common to all
/// smooth regions, is trimmed to the projected border of each, lifted onto the true surface, and
/// evened out by springs. Regions share their border vertices.
/// @throws GeometryError if a border crosses itself in the plane.
mesh::Mesh drape(const Carrier& carrier, std::span<const Index> triangles, const Plane& plane,
                 double step, const Progress& progress);

}  // namespace moldwright::grain::detail
