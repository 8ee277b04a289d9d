#pragma once

#include <cstdint>
#include <string>

#include "moldwright/grain/options.hpp"
#include "moldwright/io/image.hpp"

namespace moldwright::grain {

/// A pebbled leather grain that tiles, with about 28 cells across its width.
io::HeightImage leather(std::uint64_t seed = default_seed);

/// The image file at `name_or_path` or, if there is none, the built-in texture of that name.
/// @throws InputError if it is neither, or the file cannot be read.
io::HeightImage load_texture(const std::string& name_or_path, std::uint64_t seed = default_seed);

}  // namespace moldwright::grain
