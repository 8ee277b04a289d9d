#pragma once

#include <cstdint>
#include <string_view>

#include "moldwright/io/image.hpp"

/// A reader takes the bytes of a file, and its errors do not name that file.
namespace moldwright::io::detail {

HeightImage read_png(std::string_view bytes, Channel channel);
HeightImage read_tiff(std::string_view bytes, Channel channel);
HeightImage read_jpeg(std::string_view bytes, Channel channel);

/// An image of that size with no values yet. Its room is reserved, which takes no memory until
/// the rows come, so a header that lies costs nothing.
/// @throws InputError if it has no pixels, or too many.
HeightImage start_image(std::uint64_t width, std::uint64_t height);

/// The luma of ITU-R BT.601, which is the gray that a JPEG stores. A gray keeps its exact value.
inline double luma(double red, double green, double blue) {
  return green + 0.299 * (red - green) + 0.114 * (blue - green);
}

/// What a channel other than `alpha` takes of a color.
inline double channel_of(Channel channel, double red, double green, double blue) {
  if (channel == Channel::gray) {
    return luma(red, green, blue);
  }
  return channel == Channel::red ? red : (channel == Channel::green ? green : blue);
}

/// @throws InputError if the channel is `alpha`, and the image has none.
void require_channel(Channel channel, bool has_alpha);

/// Sets the size of the pixels from their numbers in a length of `unit` mm, unless one of the three
/// is not above 0.
void set_resolution(HeightImage& image, double across, double down, double unit);

/// The mm in a unit of resolution as TIFF and Exif number them, or 0 for "none".
double resolution_unit(int code);

/// Turns the image upright, by the orientation that TIFF and Exif number from 1 to 8.
void turn_upright(HeightImage& image, int orientation);

/// Takes the resolution from a block of Exif data if the image has none yet, and turns it upright.
void apply_exif(HeightImage& image, std::string_view exif);

}  // namespace moldwright::io::detail
