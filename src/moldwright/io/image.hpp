#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>
#include <vector>

namespace moldwright::io {

/// Heights from 0 (black) to 1 (white), row by row from the top.
struct HeightImage {
  int width = 0;
  int height = 0;
  std::vector<float> values;
  /// The width of a pixel in mm, if the file states its resolution.
  std::optional<double> pixel_size{};
  /// Its height in mm, if the file states one that differs from its width.
  std::optional<double> pixel_height{};
};

/// Red, green and blue bytes, row by row from the top.
struct ColorImage {
  int width = 0;
  int height = 0;
  std::vector<std::uint8_t> values;
};

/// What of a pixel gives its height.
enum class Channel { gray, red, green, blue, alpha };

/// Reads a PNG, TIFF or JPEG at its full depth and resolution, with no gamma.
/// @throws InputError if the file is damaged, not finite or over a limit.
HeightImage read_height_image(const std::filesystem::path& path);

/// The same from one channel. Only `gray` is multiplied by the alpha.
/// @throws InputError also if `alpha` is asked of an image that has none.
HeightImage read_height_image(const std::filesystem::path& path, Channel channel);

/// An image with a `pixel_height`, resampled along its coarser axis so that its pixels are square.
/// @throws InputError if that would be over the limit of pixels.
HeightImage with_square_pixels(HeightImage image);

/// Writes a PNG; heights get 16 bits.
/// @throws OutputError
void write_png(const std::filesystem::path& path, const HeightImage& image);
void write_png(const std::filesystem::path& path, const ColorImage& image);

}  // namespace moldwright::io
