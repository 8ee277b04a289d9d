#include "texture_input.hpp"

#include <fmt/core.h>

#include <array>

#include "moldwright/io/text.hpp"

namespace moldwright::cli {
namespace {

io::Channel parse_channel(std::string_view text) {
  constexpr std::array<std::string_view, 5> names{"gray", "red", "green", "blue", "alpha"};
  for (std::size_t i = 0; i < names.size(); ++i) {
    if (io::is_keyword(text, names[i])) {
      return static_cast<io::Channel>(i);
    }
  }
  throw InputError(
      fmt::format("unknown --channel '{}'; use gray, red, green, blue or alpha", text));
}

}  // namespace

void TextureInput::declare(Options& options) {
  options
      .input("--texture", "IMAGE|NAME",
             "A PNG, TIFF or JPEG of heights; or leather, sand, wood, stone, knurl, hexagons, or "
             "vdi0 to vdi45, which bring their own tile and depth",
             texture_)
      .default_text = texture_.string();
  options.add("--channel", "NAME", "What gives the height: gray, red, green, blue or alpha", "gray",
              [this](std::string_view text) { channel_ = parse_channel(text); });
  options.add("--tile", "MM",
              "The image's width on the part; 'image' takes it from the file's resolution",
              shown(grain::Options().tile), [this](std::string_view text) {
                tile_from_image_ = io::is_keyword(text, "image");
                if (!tile_from_image_) {
                  parse("--tile", text, tile_);
                }
              });
  options.add("--depth", "MM", "How far white rises; black stays on the surface", depth_)
      .default_text = shown(grain::Options().depth);
  options.add("--roughness", "UM", "In place of --depth, the Ra to reach, in micrometers",
              roughness_);
}

void TextureInput::refuse_conflicts(const std::optional<grain::BuiltIn>& built_in) const {
  if (depth_ && roughness_) {
    throw InputError("--depth and --roughness both set the depth; give one of them");
  }
  if (built_in && built_in->roughness && (depth_ || roughness_)) {
    throw InputError(fmt::format(
        "{} has an Ra of {:.3g} µm, which sets its depth; leave out {}, or choose another grade",
        built_in->name, 1000 * *built_in->roughness, depth_ ? "--depth" : "--roughness"));
  }
  if (built_in && channel_ != io::Channel::gray) {
    throw InputError(
        fmt::format("--channel is for an image file, and the built-in {} is gray; leave it out",
                    built_in->name));
  }
}

io::HeightImage TextureInput::read_file(grain::Options& options) const {
  io::HeightImage image = io::read_height_image(texture_, channel_);
  if (!tile_from_image_) {
    return image;
  }
  if (!image.pixel_size) {
    throw InputError(fmt::format(
        "{} states no resolution for --tile image; give its width on the part, as --tile 40",
        texture_.string()));
  }
  options.tile = image.width * *image.pixel_size;
  return io::with_square_pixels(std::move(image));
}

io::HeightImage TextureInput::read(const Context& context, std::optional<grain::Mapping> mapping,
                                   grain::Options& options) const {
  constexpr double micrometer = 1e-3;
  const auto built_in = grain::built_in_unless_file(texture_.string());
  refuse_conflicts(built_in);
  if (mapping == grain::Mapping::uv && (tile_ || tile_from_image_)) {
    throw InputError(
        "--tile has no effect with --mapping uv, where the part's coordinates give the image its "
        "size; leave it out, and change the size with --uv-repeats");
  }
  const grain::Options own = built_in ? built_in->options() : grain::Options();
  options.mapping = mapping.value_or(own.mapping);
  options.tile = tile_.value_or(own.tile);
  options.depth = depth_.value_or(own.depth);
  options.roughness = roughness_ ? micrometer * *roughness_ : own.roughness;
  grain::check(options);
  return built_in ? built_in->image(context.seed) : read_file(options);
}

}  // namespace moldwright::cli
