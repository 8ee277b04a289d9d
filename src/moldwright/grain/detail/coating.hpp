#pragma once

#include "moldwright/grain/detail/texture.hpp"
#include "moldwright/grain/options.hpp"

namespace moldwright::grain::detail {

/// One coat as a job works with it.
struct Coating {
  Options options;  ///< With every default filled in, and its directions of unit length.
  Texture texture;
  Texture sampled{};  ///< As the fine vertices take it: filtered for the pitch.
};

}  // namespace moldwright::grain::detail
