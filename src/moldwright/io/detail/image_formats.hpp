#pragma once

#include <cstdint>
#include <string_view>

#include "moldwright/io/image.hpp"

/// A reader takes the bytes of a file, and its errors do not name that file.
namespace moldwright::io::detail {

HeightImage read_png(std::string_view bytes);
HeightImage read_tiff(std::string_view bytes);
HeightImage read_jpeg(std::string_view bytes);

/// An image of that size with no values yet. Its room is reserved, which takes no memory until
/// the rows come, so a header that lies costs nothing.
/// @throws InputError if it has no pixels, or too many.
HeightImage start_image(std::uint64_t width, std::uint64_t height);

/// The luma of ITU-R BT.601, which is the gray that a JPEG stores. A gray keeps its exact value.
inline double luma(double red, double green, double blue) {
  return green + 0.299 * (red - green) + 0.114 * (blue - green);
}

/// Turns the image upright, by the orientation that TIFF and Exif number from 1 to 8.
void turn_upright(HeightImage& image, int orientation);

/// The orientation in a block of Exif data, or 1 if it states none.
int exif_orientation(std::string_view exif);

}  // namespace moldwright::io::detail
