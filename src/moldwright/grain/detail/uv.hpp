#pragma once

#include "moldwright/grain/detail/mapping.hpp"

namespace moldwright::grain::detail {

/// The image as it is, at the median scale that the part's texture coordinates give it on the
/// chosen faces. Sets `options.tile` to that width.
/// @throws InputError if a chosen face lacks coordinates.
Texture lay_out_by_uv(const part::Part& part, const io::HeightImage& image, Options& options);

/// One patch, in which each point takes the coordinates of the nearest point of the file's own
/// triangles. The seams between their islands thus stay where they are, whatever the carrier.
void paste_by_uv(const Ground& ground, Atlas& atlas);

}  // namespace moldwright::grain::detail
