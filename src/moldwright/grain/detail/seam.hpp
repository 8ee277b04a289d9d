#pragma once

#include <span>

#include "moldwright/grain/detail/atlas.hpp"
#include "moldwright/grain/detail/chart.hpp"

namespace moldwright::grain::detail {

/// The layers of a chart. It must show at its inner sites that are not `settled`.
std::vector<Offered> offer(const Carrier& carrier, const Chart& chart,
                           const std::vector<bool>& settled);

struct Stitch {
  Patch patch;
  /// For a chart that lies wholly on grain: the scars that it covers, less the seam that it makes.
  double gain = 0;
};

/// Searches the new chart's offset in `image`, and cuts its border where its heights agree with
/// those that the atlas already shows. The cut has the resolution of `image`.
Stitch stitch(const Atlas& atlas, const Field& image, std::span<const Offered> offered);

}  // namespace moldwright::grain::detail
