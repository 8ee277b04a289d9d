#pragma once

#include <span>

#include "moldwright/grain/grain.hpp"

namespace moldwright::grain {

/// The area of the faces that `options` choose, mm².
double chosen_area(const part::Part& part, const Options& options);

/// About how many triangles the given pitch makes, found without meshing. A job that is far over a
/// limit can so be refused at once. It is 0 if no pitch is given, or a tolerance is.
double estimate_triangles(const part::Part& part, std::span<const Coat> coats);

/// The true count is above this share of the estimate, and for a fine pitch below its inverse.
inline constexpr double estimate_share = 0.8;

}  // namespace moldwright::grain
