#pragma once

#include <functional>

#include "moldwright/surfacing/fillet.hpp"

namespace moldwright::surfacing::detail {

/// Makes a fillet or a blend in the corner that holds `near`.
using StripMaker = std::function<Fillet(const cad::Shape& a, const cad::Shape& b, Vec3 near)>;

/// As `round`, with the strips that `make` gives.
cad::Shape rounded(const cad::Shape& a, const cad::Shape& b, Vec3 near, const StripMaker& make,
                   Progress& progress);

}  // namespace moldwright::surfacing::detail
