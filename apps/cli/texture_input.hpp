#pragma once

#include <filesystem>
#include <optional>

#include "command.hpp"
#include "moldwright/grain/request.hpp"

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
  std::filesystem::path texture_ = "leather";
  grain::TextureRequest request_;
  Memory* memory_ = nullptr;
};

}  // namespace moldwright::cli
