#pragma once

#include "moldwright/drawing/detail/camera.hpp"
#include "moldwright/drawing/detail/skin.hpp"
#include "moldwright/drawing/draw.hpp"

namespace moldwright::drawing::detail {

/// Where the camera sees the dark rings of a far sphere mirrored in the skin. The rays start at
/// `eye` in a parallel view too, so that flat faces have stripes, which cross their joints.
Fill stripes_on(const Skin& skin, const Camera& camera, Vec3 eye, const Zebra& zebra,
                Progress& progress);

}  // namespace moldwright::drawing::detail
