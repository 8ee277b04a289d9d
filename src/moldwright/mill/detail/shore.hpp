#pragma once

#include <optional>

#include "moldwright/mill/detail/pass.hpp"

/// The line between the places of one level where the tool is free and those where it is blocked.
namespace moldwright::mill::detail {

/// A free place that all but touches `blocker`.
struct Shore {
  Vec3 tip;
  Contact blocker;
};

/// The first free place on the level way from `blocked`, where `blocker` is in the way, to
/// `toward`.
std::optional<Shore> find_shore(const Setup& setup, Vec3 blocked, Contact blocker, Vec2 toward);

/// Appends the moves along the shore from `from` to `to`, which lie in one square of side `cell`,
/// with the part on their right. Where no safe move is found, it starts a new pass.
void trace_shore(const Setup& setup, const Shore& from, const Shore& to, double cell,
                 std::vector<Pass>& passes);

}  // namespace moldwright::mill::detail
