#pragma once

#include <cstdint>
#include <vector>

#include "moldwright/core/vec.hpp"

namespace moldwright::nc {

enum class Motion : std::uint8_t {
  rapid,
  feed,
  plunge,  ///< Down to the cut or into it, at the slower feed.
};

/// A straight move of the tool's tip, in mm.
struct Move {
  Vec3 to;
  Motion motion = Motion::feed;
};

/// Each move starts where the last one ended. The first is a rapid to a place above everything,
/// and so is the last. A rapid is either upright or level.
using Toolpath = std::vector<Move>;

}  // namespace moldwright::nc
