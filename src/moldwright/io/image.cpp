#include "moldwright/io/image.hpp"

#include <png.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <string>

#include "moldwright/core/atomic_file.hpp"
#include "moldwright/io/detail/image_formats.hpp"
#include "moldwright/io/detail/reading.hpp"

namespace moldwright::io {
namespace {

template <class Sample>
void write_pixels(const std::filesystem::path& path, int width, int height, png_uint_32 format,
                  const std::vector<Sample>& samples) {
  png_image png{};
  png.version = PNG_IMAGE_VERSION;
  png.width = width;
  png.height = height;
  png.format = format;
  const std::size_t pixels = std::size_t{png.width} * png.height;
  if (width < 1 || height < 1 || samples.size() != pixels * PNG_IMAGE_SAMPLE_CHANNELS(format)) {
    throw OutputError(fmt::format("cannot write {}: {} values do not make {} by {} pixels",
                                  path.string(), samples.size(), width, height));
  }
  // Data that does not compress grows by a filter byte a row, and by less than a percent.
  constexpr std::size_t header_room = 1024;
  png_alloc_size_t size = samples.size() * sizeof(Sample) + height;
  size += size / 64 + header_room;
  std::string bytes(size, '\0');
  if (png_image_write_to_memory(&png, bytes.data(), &size, 0, samples.data(), 0, nullptr) == 0) {
    throw OutputError(fmt::format("cannot write {}: {}", path.string(), png.message));
  }
  write_file(path, {bytes.data(), size});
}

struct Between {
  int low;
  int high;
  float share;  ///< Of the high one.
};

/// Where pixel `index` of `count` lies among `old_count` pixels that span the same length.
Between between(int index, int count, int old_count) {
  const double at = std::clamp((index + 0.5) * old_count / count - 0.5, 0.0, old_count - 1.0);
  const int low = static_cast<int>(at);
  return {low, std::min(low + 1, old_count - 1), static_cast<float>(at - low)};
}

}  // namespace

HeightImage read_height_image(const std::filesystem::path& path) {
  return read_height_image(path, Channel::gray);
}

HeightImage read_height_image(const std::filesystem::path& path, Channel channel) {
  return detail::read_file(path, [&](std::string_view bytes) {
    if (bytes.starts_with("\x89PNG")) {
      return detail::read_png(bytes, channel);
    }
    if (bytes.starts_with("II") || bytes.starts_with("MM")) {
      return detail::read_tiff(bytes, channel);
    }
    if (bytes.starts_with("\xFF\xD8")) {
      return detail::read_jpeg(bytes, channel);
    }
    throw InputError("it is not a PNG, TIFF or JPEG image; save it as one of those");
  });
}

HeightImage with_square_pixels(HeightImage image) {
  if (!image.pixel_size || !image.pixel_height) {
    return image;
  }
  const double pixel = std::min(*image.pixel_size, *image.pixel_height);
  const auto count = [&](int pixels, double size) {
    return std::llround(std::min(pixels * size / pixel, 1.0 * std::numeric_limits<int>::max()));
  };
  HeightImage square = detail::start_image(count(image.width, *image.pixel_size),
                                           count(image.height, *image.pixel_height));
  square.pixel_size = image.width * *image.pixel_size / square.width;
  const auto at = [&](std::size_t x, std::size_t y) { return image.values[y * image.width + x]; };
  for (int row = 0; row < square.height; ++row) {
    const Between y = between(row, square.height, image.height);
    for (int column = 0; column < square.width; ++column) {
      const Between x = between(column, square.width, image.width);
      square.values.push_back(std::lerp(std::lerp(at(x.low, y.low), at(x.high, y.low), x.share),
                                        std::lerp(at(x.low, y.high), at(x.high, y.high), x.share),
                                        y.share));
    }
  }
  return square;
}

void write_png(const std::filesystem::path& path, const HeightImage& image) {
  std::vector<std::uint16_t> samples(image.values.size());
  std::ranges::transform(image.values, samples.begin(), [](double value) {
    return static_cast<std::uint16_t>(std::lround(65535 * std::clamp(value, 0.0, 1.0)));
  });
  write_pixels(path, image.width, image.height, PNG_FORMAT_LINEAR_Y, samples);
}

void write_png(const std::filesystem::path& path, const ColorImage& image) {
  write_pixels(path, image.width, image.height, PNG_FORMAT_RGB, image.values);
}

}  // namespace moldwright::io
