#pragma once

#include <cstdint>
#include <functional>
#include <vector>

#include "moldwright/nc/toolpath.hpp"

namespace moldwright::nc {

/// The plane of an arc, named by its first and second axis: G17, G18 and G19.
enum class Plane : std::uint8_t { xy, zx, yz };

/// One move as a controller makes it, in mm. It starts where the block before it ended.
struct Block {
  Vec3 to;
  Vec2 center;             ///< Of an arc, along the two axes of its plane.
  float feed = 0;          ///< mm/min; 0 on a rapid.
  std::uint32_t line = 0;  ///< In the file that it was read from, counted from 1.
  /// 0 on a straight move, above 0 from the plane's first axis toward its second (G3), and below 0
  /// the other way (G2). 1 is up to a whole turn, and each further 1 adds a whole turn.
  std::int32_t turns = 0;
  Plane plane = Plane::xy;
  Motion motion = Motion::feed;
};

/// The first block only says where the tool starts.
using Program = std::vector<Block>;

/// Calls `visit` with the end of each of the straight moves that follow `block` within `sag` mm.
/// An arc's radius and its third axis change evenly with the angle.
void for_each_chord(Vec3 from, const Block& block, double sag,
                    const std::function<void(Vec3)>& visit);

struct Totals {
  double feed_length = 0;   ///< mm.
  double rapid_length = 0;  ///< mm.
  double minutes = 0;       ///< At the programmed feeds, with no time to speed up or slow down.
  std::size_t arcs = 0;
  Box bounds;  ///< Of the tip.
};

/// `rapid_rate` is in mm/min.
Totals add_up(const Program& program, double rapid_rate);

}  // namespace moldwright::nc
