#pragma once

#include "moldwright/tooling/detail/skin.hpp"

namespace moldwright::tooling::detail {

/// The skin with its holes shut off, on a rectangular land at `level`, closed to a solid that is
/// `margin` wider. The solid lies over the skin, or under it for an `electrode`.
/// @throws Refusal if the result would not be closed, or would cross itself.
mesh::Mesh close_block(const Skin& skin, double level, double margin, bool electrode);

}  // namespace moldwright::tooling::detail
