#pragma once

#include "moldwright/nc/detail/numbers.hpp"

/// The lines of a program before and after its moves.
namespace moldwright::nc::detail {

/// It leaves the tool at `start`, with G0 and G17 in force.
std::string opening(Vec3 start, const PostOptions& options, const Numbers& numbers,
                    const std::vector<std::string>& comments);

/// From the end of a section that ran with `before` to the start of the next, as `opening` leaves
/// it.
std::string change(const PostOptions& before, Vec3 start, const PostOptions& options,
                   const Numbers& numbers, const std::vector<std::string>& comments);

std::string closing(const PostOptions& options);

}  // namespace moldwright::nc::detail
