#pragma once

#include <filesystem>
#include <optional>
#include <string_view>
#include <vector>

#include "moldwright/grain/textures.hpp"

/// What a user gave, in the units of the command line. `Options` cannot tell a given value from a
/// default, and an option that would have no effect is refused, since a mold may depend on it.
namespace moldwright::grain {

struct FadeRequest {
  std::optional<Fade> law{};  ///< By default `table` if there is one, and else `release`.
  std::optional<double> clearance{};
  std::optional<double> floor_percent{};
  std::optional<double> full_draft{};
  std::optional<int> steps{};
  std::optional<std::vector<FadePoint>> table{};
  std::optional<double> rule_draft{};
};

/// @throws InputError if something is given that the law does not use, or that needs a pull.
FadeOptions fade_for(const FadeRequest& request, bool has_pull);

struct TextureRequest {
  std::optional<Mapping> mapping{};
  std::optional<double> tile{};
  bool tile_from_image = false;  ///< Take the tile from the resolution that the file states.
  std::optional<double> depth{};
  std::optional<double> micrometers_ra{};
  io::Channel channel = io::Channel::gray;
};

/// `options` with the mapping, tile, depth and roughness that were given, and for the rest those
/// of the built-in, if the texture is one.
/// @throws InputError if two of them conflict, or an option is wrong.
Options with_texture(Options options, const TextureRequest& request,
                     const std::optional<BuiltIn>& built_in);

/// Reads an image file. With `tile_from_image` it sets `options.tile`.
/// @throws InputError if it cannot be read, or states no resolution when one is needed.
io::HeightImage read_texture(const std::filesystem::path& file, const TextureRequest& request,
                             Options& options);

/// @throws InputError unless `name` is gray, red, green, blue or alpha.
io::Channel parse_channel(std::string_view name);

}  // namespace moldwright::grain
