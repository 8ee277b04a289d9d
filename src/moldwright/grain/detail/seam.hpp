#pragma once

#include <functional>
#include <span>

#include "moldwright/grain/detail/atlas.hpp"
#include "moldwright/grain/detail/chart.hpp"

namespace moldwright::grain::detail {

/// The texture at the resolution that seams are cut at.
struct SeamImage {
  Field heights;     ///< Its grid may be coarser than `step`, if the image's own is.
  double step = 0;   ///< mm.
  double slope = 0;  ///< Of its steep flanks, for each mm.
};

/// The layers of a chart. It must show at its inner sites that are not `settled`.
std::vector<Offered> offer(const Carrier& carrier, const Chart& chart,
                           const std::vector<bool>& settled);

struct Stitch {
  Patch patch;
  /// For a chart that lies wholly on grain: the scars that it covers, less the seam that it makes.
  double gain = 0;
};

/// Searches the new chart's offset in `image`, and cuts its border where its heights agree with
/// those that the atlas already shows. The last steps leave a thread free, which runs `meanwhile`.
Stitch stitch(
    const Atlas& atlas, const SeamImage& image, std::span<const Offered> offered,
    const std::function<void()>& meanwhile = [] {});

}  // namespace moldwright::grain::detail
