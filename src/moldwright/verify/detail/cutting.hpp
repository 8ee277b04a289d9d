#pragma once

#include "moldwright/verify/detail/stock_map.hpp"
#include "moldwright/verify/verify.hpp"

namespace moldwright::verify::detail {

/// Takes from `stock` all that the cutter passes through, in feeds and in rapids. Hits are looked
/// for only if the options name a stock.
StockHits cut(StockMap& stock, const Path& path, const Options& options, Progress& progress);

}  // namespace moldwright::verify::detail
