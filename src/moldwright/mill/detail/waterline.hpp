#pragma once

#include <functional>
#include <span>

#include "moldwright/mill/detail/spacing.hpp"
#include "moldwright/mill/detail/trim.hpp"
#include "moldwright/mill/detail/weave.hpp"

namespace moldwright::mill::detail {

/// @throws InputError if waterlines at these levels would have too many points.
void require_room(const Setup& setup, const Survey& survey, const Levels& levels);

/// The contours at the falling `levels`, each cut down by the trim that `trim_at` gives for the
/// level's index and its step from the level above.
Group cut_levels(const Setup& setup, const Weave& weave, std::span<const double> levels,
                 const std::function<Trim(std::size_t level, double step)>& trim_at);

}  // namespace moldwright::mill::detail
