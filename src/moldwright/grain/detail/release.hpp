#pragma once

#include "moldwright/grain/detail/swatch.hpp"

namespace moldwright::grain::detail {

/// Lowers `released` rises until no triangle faces away from the mold half that its base faces.
///
/// That is enough for release. Where the halves meet, this leaves no relief at all, so each half
/// keeps its outline as seen along the pull. A surface with the same outline and no overturned
/// triangle covers each point of that view as often as before, and so hides nothing new.
void trim_for_release(Swatch& swatch, Vec3 pull);

}  // namespace moldwright::grain::detail
