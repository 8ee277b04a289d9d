#pragma once

#include "moldwright/io/image.hpp"
#include "moldwright/mesh/sink.hpp"

namespace moldwright::drawing::detail {

/// The width of the legend in a picture whose longer side is `size`, pixels. It is 0 where the
/// picture is too small for letters.
int legend_width(int size);

/// `picture` with the scale on its right, as a bar with figures.
io::ColorImage with_legend(const io::ColorImage& picture, const mesh::ColorScale& scale, int size);

}  // namespace moldwright::drawing::detail
