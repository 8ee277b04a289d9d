#pragma once

#include <filesystem>
#include <optional>

#include "command.hpp"
#include "moldwright/grain/textures.hpp"
#include "moldwright/io/image.hpp"

namespace moldwright::cli {

/// The options of `grain` that name the image, and give its size and depth on the part.
class TextureInput {
 public:
  void declare(Options& options);

  /// Reads the image, and sets the `tile`, `depth` and `roughness` of `options`. Its `mapping`
  /// is the one that was asked for, or else the one that suits the texture.
  /// @throws InputError if it cannot be read, or two options conflict.
  io::HeightImage read(const Context& context, std::optional<grain::Mapping> mapping,
                       grain::Options& options) const;

 private:
  void refuse_conflicts(const std::optional<grain::BuiltIn>& built_in) const;
  io::HeightImage read_file(grain::Options& options) const;

  std::filesystem::path texture_ = "leather";
  io::Channel channel_ = io::Channel::gray;
  std::optional<double> tile_;
  bool tile_from_image_ = false;
  std::optional<double> depth_;
  std::optional<double> roughness_;  ///< µm.
};

}  // namespace moldwright::cli
