#pragma once

#include <optional>
#include <string_view>
#include <vector>

#include "moldwright/part/part.hpp"

namespace moldwright::part {

/// For each face, whether `text` names it. The text is a list of ids and ranges counted from 1,
/// such as "3,7-12", or "visible": the faces of which over 5% is seen from `pull`.
/// An upright wall with nothing above it counts as seen.
/// @throws InputError if the text is malformed, names no face or one that the part lacks, or is
/// "visible" with no pull.
std::vector<bool> choose_faces(const Part& part, std::string_view text, std::optional<Vec3> pull,
                               Progress& progress);

}  // namespace moldwright::part
