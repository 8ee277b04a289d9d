#include "texture_input.hpp"

#include "moldwright/grain/textures.hpp"

namespace moldwright::cli {

void TextureInput::declare(Options& options) {
  options.input("--texture", "IMAGE|NAME", "A PNG, TIFF or JPEG of heights, or 'leather'", texture_)
      .default_text = texture_.string();
  options.add("--tile", "MM", "The image's width on the part", tile_);
  options.add("--depth", "MM", "How far white rises; black stays on the surface", depth_);
}

io::HeightImage TextureInput::read(const Context& context, grain::Options& options) const {
  options.tile = tile_;
  options.depth = depth_;
  grain::check(options);
  return grain::load_texture(texture_.string(), context.seed);
}

}  // namespace moldwright::cli
