#pragma once

#include "moldwright/mill/detail/pocket.hpp"
#include "moldwright/mill/detail/remains.hpp"

/// Rest machining: of what a strategy would cut, only that which meets stock.
namespace moldwright::mill::detail {

/// Stock that is no thicker over what an operation would leave is not worth a cut, mm.
double thinnest_rest(const Options& options);

/// Keeps the stretches of finishing passes that meet stock. Returns the length left out, mm.
double keep_rest(const Setup& setup, const Remains& remains, std::vector<Group>& groups);

/// The part of a level's free area from which the tool meets stock, with room to ramp down.
Region rest_of(const Setup& setup, const Remains& remains, const Slab& slab);

}  // namespace moldwright::mill::detail
