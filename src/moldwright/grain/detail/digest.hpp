#pragma once

#include <span>
#include <string>

#include "moldwright/grain/detail/plan.hpp"

namespace moldwright::grain::detail {

/// 32 hexadecimal digits that stand for all that the tiles of a job depend on, and for no file's
/// name or date.
std::string digest_of(const part::Part& part, std::span<const Coat> coats, const Plan& plan,
                      double tile_size);

}  // namespace moldwright::grain::detail
