#pragma once

#include <string>
#include <string_view>

#include "moldwright/lod/detail/history.hpp"

/// The contents of a .mlod file of version 1: the first facets, the steps and the errors. The other
/// facets come from making the steps again. Keep docs/mlod.md in step.
namespace moldwright::lod::detail {

std::string pack(const History& history);

/// @throws InputError if the bytes are not a history.
History unpack(std::string_view bytes);

}  // namespace moldwright::lod::detail
