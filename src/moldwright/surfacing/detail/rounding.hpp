#pragma once

#include <functional>
#include <string_view>

#include "moldwright/surfacing/fillet.hpp"

namespace moldwright::surfacing::detail {

struct StripMaker {
  std::string_view name;  ///< "fillet" or "blend", for messages.
  /// Makes one in the corner that holds `near`.
  std::function<Fillet(const cad::Shape& a, const cad::Shape& b, Vec3 near)> make;
};

/// As `round`, with the strips that `maker` gives.
cad::Shape rounded(const cad::Shape& a, const cad::Shape& b, Vec3 near, const StripMaker& maker,
                   Progress& progress);

}  // namespace moldwright::surfacing::detail
