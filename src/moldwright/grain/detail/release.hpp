#pragma once

#include "moldwright/grain/detail/swatch.hpp"

namespace moldwright::grain::detail {

/// Below this sine of the draft, a triangle belongs to both halves.
inline constexpr double upright_sine = 1e-4;

/// Lowers `released` rises until no triangle faces away from the mold half that its base faces.
///
/// That is enough for release. Where the halves meet, this leaves no relief at all, so each half
/// keeps its outline as seen along the pull. A surface with the same outline and no overturned
/// triangle covers each point of that view as often as before, and so hides nothing new.
void trim_for_release(Swatch& swatch, Vec3 pull);

/// Frees the triangles that barely catch, by moving each point by up to its `most` mm, up as well
/// as down. On uneven triangles, trimming alone would take far more.
void ease_for_release(Swatch& swatch, Vec3 pull, const std::vector<float>& most);

}  // namespace moldwright::grain::detail
