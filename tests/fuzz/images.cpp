#include <algorithm>
#include <cmath>

#include "fuzz/targets.hpp"
#include "moldwright/io/image.hpp"

namespace moldwright::fuzz {

bool images(std::string_view bytes) {
  const std::filesystem::path file = scratch().write("in.tif", bytes);
  constexpr std::size_t channels = 5;
  const auto read = [&](io::Channel channel) {
    const auto image = unless_refused([&] { return io::read_height_image(file, channel); });
    if (image) {
      require(image->width > 0 && image->height > 0 &&
                  std::ssize(image->values) == std::ptrdiff_t{image->width} * image->height,
              "an image has a value for each pixel");
      require(std::ranges::all_of(image->values, [](float v) { return v >= 0 && v <= 1; }),
              "heights are from 0 to 1");
      for (const double size : {image->pixel_size.value_or(1), image->pixel_height.value_or(1)}) {
        require(size > 0 && std::isfinite(size), "a pixel has a size");
      }
    }
    return image.has_value();
  };
  const bool accepted = read(io::Channel::gray);
  if (accepted) {
    read(static_cast<io::Channel>(bytes.size() % channels));
  }
  return accepted;
}

}  // namespace moldwright::fuzz
