#pragma once

#include <filesystem>
#include <optional>

#include "command.hpp"
#include "moldwright/grain/options.hpp"
#include "moldwright/io/image.hpp"

namespace moldwright::cli {

/// The options of `grain` that name the image, and give its size and depth on the part.
class TextureInput {
 public:
  void declare(Options& options);

  /// Reads the image, and sets the `tile`, `depth` and `roughness` of `options`.
  io::HeightImage read(const Context& context, grain::Options& options) const;

 private:
  std::filesystem::path texture_ = "leather";
  double tile_ = grain::Options().tile;
  double depth_ = grain::Options().depth;
};

}  // namespace moldwright::cli
