#pragma once

#include <optional>
#include <span>

#include "moldwright/nc/detail/numbers.hpp"

/// One block in place of many moves. The block runs between the rounded ends of `moves`, of which
/// the first only says where they start.
///
/// Each test pairs the points of the moves with those of the block so that neither goes back, and
/// bounds the distance of every pair (the Fréchet distance). That holds both ways, and keeps a path
/// that doubles back.
namespace moldwright::nc::detail {

bool line_fits(std::span<const Move> moves, const Numbers& numbers);

/// An arc that every controller accepts and runs alike. Its feed and motion are not set.
std::optional<Block> fit_arc(std::span<const Move> moves, const Numbers& numbers);

}  // namespace moldwright::nc::detail
