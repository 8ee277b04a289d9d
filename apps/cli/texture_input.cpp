#include "texture_input.hpp"

#include "memory.hpp"
#include "moldwright/io/text.hpp"

namespace moldwright::cli {

void TextureInput::declare(Options& options) {
  memory_ = options.memory();
  options
      .input("--texture", "IMAGE|NAME",
             "A PNG, TIFF or JPEG of heights; or leather, sand, wood, stone, knurl, hexagons, or "
             "vdi0 to vdi45, which bring their own tile and depth",
             texture_)
      .default_text = texture_.string();
  options.add("--channel", "NAME", "What gives the height: gray, red, green, blue or alpha", "gray",
              [this](std::string_view text) { request_.channel = grain::parse_channel(text); });
  options.add("--tile", "MM",
              "The image's width on the part; 'image' takes it from the file's resolution",
              shown(grain::Options().tile), [this](std::string_view text) {
                request_.tile_from_image = io::is_keyword(text, "image");
                if (!request_.tile_from_image) {
                  parse("--tile", text, request_.tile);
                }
              });
  options.add("--depth", "MM", "How far white rises; black stays on the surface", request_.depth)
      .default_text = shown(grain::Options().depth);
  options.add("--roughness", "UM", "In place of --depth, the Ra to reach, in micrometers",
              request_.micrometers_ra);
}

io::HeightImage TextureInput::read(const Context& context, std::optional<grain::Mapping> mapping,
                                   grain::Options& options) const {
  grain::TextureRequest request = request_;
  request.mapping = mapping;
  if (memory_ != nullptr && memory_->given.texture) {
    if (request.tile_from_image || request.channel != io::Channel::gray) {
      throw InputError(request.tile_from_image
                           ? "only an image file states a resolution; give --tile in mm"
                           : "--channel is for an image file; leave it out");
    }
    options = grain::with_texture(options, request, std::nullopt);
    return std::move(*memory_->given.texture);
  }
  const auto built_in = grain::built_in_unless_file(texture_.string());
  options = grain::with_texture(options, request, built_in);
  return built_in ? built_in->image(context.seed) : grain::read_texture(texture_, request, options);
}

}  // namespace moldwright::cli
