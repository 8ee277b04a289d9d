#include "moldwright/io/detail/image_formats.hpp"

#include <utility>

#include "moldwright/io/detail/reading.hpp"
#include "moldwright/io/limits.hpp"

namespace moldwright::io::detail {

HeightImage start_image(std::uint64_t width, std::uint64_t height) {
  if (width == 0 || height == 0) {
    throw InputError("the image is empty: it has no pixels");
  }
  require_within(width * height, limits::pixels, "pixels");
  HeightImage image{static_cast<int>(width), static_cast<int>(height), {}};
  image.values.reserve(width * height);
  return image;
}

void turn_upright(HeightImage& image, int orientation) {
  if (orientation < 2 || orientation > 8) {
    return;
  }
  const bool transposed = orientation >= 5;
  const bool from_right = orientation % 4 >= 2;
  const bool from_bottom = orientation % 4 == 3 || orientation % 4 == 0;
  HeightImage upright{
      transposed ? image.height : image.width, transposed ? image.width : image.height, {}};
  upright.values.reserve(image.values.size());
  for (int row = 0; row < upright.height; ++row) {
    for (int column = 0; column < upright.width; ++column) {
      const std::size_t x = from_right ? upright.width - 1 - column : column;
      const std::size_t y = from_bottom ? upright.height - 1 - row : row;
      upright.values.push_back(
          image.values[transposed ? x * image.width + y : y * image.width + x]);
    }
  }
  image = std::move(upright);
}

int exif_orientation(std::string_view exif) {
  const bool big_endian = exif.starts_with("MM");
  const auto number = [&](std::size_t at, std::size_t bytes) {
    std::size_t value = 0;
    for (std::size_t i = 0; i < bytes && at + bytes <= exif.size(); ++i) {
      value = value << 8 | static_cast<unsigned char>(exif[at + (big_endian ? i : bytes - 1 - i)]);
    }
    return value;
  };
  // Exif is a TIFF directory: a count, then entries of a tag, a type, a length and a value.
  constexpr std::size_t orientation_tag = 0x112;
  constexpr std::size_t entry_bytes = 12;
  const std::size_t directory = number(4, 4);
  for (std::size_t i = 0; i < number(directory, 2); ++i) {
    const std::size_t entry = directory + 2 + entry_bytes * i;
    if (number(entry, 2) == orientation_tag) {
      return static_cast<int>(number(entry + 8, 2));
    }
  }
  return 1;
}

}  // namespace moldwright::io::detail
