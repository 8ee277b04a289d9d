#pragma once

#include "moldwright/grain/detail/field.hpp"

namespace moldwright::grain::detail {

/// Whether the last row leads into the first as smoothly as the rows near them lead on.
bool tiles_in_y(const Field& field);

/// A field that repeats both ways, at the same scale. Where `field` does not, its ends are laid
/// over each other and cut where they agree, so the result is 15 to 40% shorter: the more, the
/// larger `feature` is, the size of what the image shows.
Field tiled(Field field, double feature);

}  // namespace moldwright::grain::detail
