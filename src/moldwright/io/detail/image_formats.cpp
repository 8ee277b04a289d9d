#include "moldwright/io/detail/image_formats.hpp"

#include <utility>

#include "moldwright/core/units.hpp"
#include "moldwright/io/detail/reading.hpp"
#include "moldwright/io/limits.hpp"

namespace moldwright::io::detail {
namespace {

constexpr int inch_code = 2;
constexpr int centimeter_code = 3;

/// Exif is a TIFF directory: a count, then entries of a tag, a type, a length and a value.
class Exif {
 public:
  enum Tag { orientation = 0x112, x_resolution = 0x11A, y_resolution = 0x11B, unit = 0x128 };

  explicit Exif(std::string_view bytes) : bytes_(bytes) {}

  int integer(Tag tag, int otherwise) const {
    const auto value = find(tag);
    return value ? static_cast<int>(number(*value, 2)) : otherwise;
  }

  /// 0 if there is none.
  double fraction(Tag tag) const {
    const auto value = find(tag);
    const std::size_t at = value ? number(*value, 4) : bytes_.size();
    const auto denominator = static_cast<double>(number(at + 4, 4));
    return denominator > 0 ? static_cast<double>(number(at, 4)) / denominator : 0;
  }

 private:
  std::size_t number(std::size_t at, std::size_t size) const {
    const bool big_endian = bytes_.starts_with("MM");
    std::size_t value = 0;
    for (std::size_t i = 0; i < size && at + size <= bytes_.size(); ++i) {
      value = value << 8 | static_cast<unsigned char>(bytes_[at + (big_endian ? i : size - 1 - i)]);
    }
    return value;
  }

  /// Where the tag's value lies.
  std::optional<std::size_t> find(Tag tag) const {
    constexpr std::size_t entry_bytes = 12;
    const std::size_t directory = number(4, 4);
    for (std::size_t i = 0; i < number(directory, 2); ++i) {
      if (const std::size_t entry = directory + 2 + entry_bytes * i; number(entry, 2) == tag) {
        return entry + 8;
      }
    }
    return std::nullopt;
  }

  std::string_view bytes_;
};

}  // namespace

HeightImage start_image(std::uint64_t width, std::uint64_t height) {
  if (width == 0 || height == 0) {
    throw InputError("the image is empty: it has no pixels");
  }
  require_within(width * height, limits::pixels, "pixels");
  HeightImage image{static_cast<int>(width), static_cast<int>(height), {}};
  try {
    image.values.reserve(width * height);
  } catch (const std::bad_alloc&) {
    throw InputError(fmt::format(
        "there is not enough memory for the {} x {} pixels that its header states; scale it down",
        width, height));
  }
  return image;
}

void require_channel(Channel channel, bool has_alpha) {
  if (channel == Channel::alpha && !has_alpha) {
    throw InputError("it has no alpha channel; use --channel gray, red, green or blue");
  }
}

void set_resolution(HeightImage& image, double across, double down, double unit) {
  if (across > 0 && down > 0 && unit > 0 && std::isfinite(across + down)) {
    image.pixel_size = unit / across;
    image.pixel_height = across == down ? std::nullopt : std::optional(unit / down);
  }
}

double resolution_unit(int code) {
  if (code != inch_code && code != centimeter_code) {
    return 0;
  }
  return millimeters(code == inch_code ? Unit::in : Unit::cm);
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
  upright.pixel_size = image.pixel_size;
  upright.pixel_height = image.pixel_height;
  if (transposed && image.pixel_height) {
    std::swap(upright.pixel_size, upright.pixel_height);
  }
  image = std::move(upright);
}

void apply_exif(HeightImage& image, std::string_view exif) {
  const Exif tags(exif);
  if (!image.pixel_size) {
    set_resolution(image, tags.fraction(Exif::x_resolution), tags.fraction(Exif::y_resolution),
                   resolution_unit(tags.integer(Exif::unit, inch_code)));
  }
  turn_upright(image, tags.integer(Exif::orientation, 1));
}

}  // namespace moldwright::io::detail
