#include <algorithm>
#include <array>
#include <cmath>
#include <cstring>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "moldwright/io/detail/image_formats.hpp"
#include "moldwright/io/detail/reading.hpp"
#include "moldwright/io/detail/tiff_file.hpp"
#include "moldwright/io/limits.hpp"

namespace moldwright::io::detail {
namespace {

/// Filters leave floats this far outside 0 to 1 in images that are meant to lie within.
constexpr float overshoot = 1e-3F;

template <class Value>
double load(const std::uint8_t* row, std::size_t i) {
  Value value{};
  std::memcpy(&value, row + i * sizeof value, sizeof value);
  return static_cast<double>(value);
}

double half_float(int bits) {
  const int exponent = bits >> 10 & 31;
  const int fraction = bits & 1023;
  const double size =
      exponent == 31 ? NAN
                     : std::ldexp(fraction + (exponent > 0 ? 1024 : 0), std::max(exponent, 1) - 25);
  return bits >> 15 != 0 ? -size : size;
}

/// How the samples of a pixel are stored, and what they mean.
class PixelFormat {
 public:
  PixelFormat(const TiffFile& tiff, Channel channel)
      : channel_(channel),
        bits_(tiff.field<std::uint16_t>(TIFFTAG_BITSPERSAMPLE, 1)),
        samples_(tiff.field<std::uint16_t>(TIFFTAG_SAMPLESPERPIXEL, 1)),
        format_(tiff.field<std::uint16_t>(TIFFTAG_SAMPLEFORMAT, SAMPLEFORMAT_UINT)),
        colors_(tiff.field<std::uint16_t>(TIFFTAG_PHOTOMETRIC, PHOTOMETRIC_MINISBLACK)),
        full_scale_(std::ldexp(1, bits_) - 1) {
    if (colors_ == PHOTOMETRIC_YCBCR &&
        tiff.field<std::uint16_t>(TIFFTAG_COMPRESSION, 0) == COMPRESSION_JPEG) {
      TIFFSetField(tiff.get(), TIFFTAG_JPEGCOLORMODE, JPEGCOLORMODE_RGB);
      colors_ = PHOTOMETRIC_RGB;
    }
    const int inks = colors_ == PHOTOMETRIC_SEPARATED ? 4 : (colors_ == PHOTOMETRIC_RGB ? 3 : 1);
    const bool known_colors = colors_ <= PHOTOMETRIC_PALETTE || colors_ == PHOTOMETRIC_SEPARATED;
    const bool known_numbers = is_float()
                                   ? bits_ == 16 || bits_ == 32 || bits_ == 64
                                   : format_ <= SAMPLEFORMAT_VOID && bits_ >= 1 && bits_ <= 32;
    if (!known_colors || !known_numbers || samples_ < inks) {
      throw InputError(fmt::format(
          "a TIFF with photometric interpretation {} and {} samples of {} bits in format {} is "
          "not read; save it as gray or RGB",
          colors_, samples_, bits_, format_));
    }
    find_alpha(tiff, inks);
    require_channel(channel, alpha_.has_value());
    if (colors_ == PHOTOMETRIC_PALETTE) {
      read_palette(tiff);
    }
  }

  int samples() const { return samples_; }
  bool is_float() const { return format_ == SAMPLEFORMAT_IEEEFP; }
  bool is_signed() const { return format_ == SAMPLEFORMAT_INT; }

  /// Sample `i` of a row: integers from 0 to 1 (-1/2 to 1/2 if signed), and floats as they are.
  double sample(const std::uint8_t* row, std::size_t i) const {
    if (is_float()) {
      return bits_ == 16 ? half_float(static_cast<int>(load<std::uint16_t>(row, i)))
                         : (bits_ == 32 ? load<float>(row, i) : load<double>(row, i));
    }
    const double value = integer(row, i);
    return (is_signed() && value > full_scale_ / 2 ? value - full_scale_ - 1 : value) / full_scale_;
  }

  /// `sample(k)` gives the pixel's sample k.
  template <class Sample>
  double height(const Sample& sample) const {
    if (channel_ == Channel::alpha) {
      return sample(*alpha_);
    }
    const auto light = [&](int k) { return 1 - sample(k); };
    double gray = sample(0);
    if (colors_ == PHOTOMETRIC_MINISWHITE) {
      gray = light(0);
    } else if (colors_ == PHOTOMETRIC_RGB) {
      gray = channel_of(channel_, sample(0), sample(1), sample(2));
    } else if (colors_ == PHOTOMETRIC_SEPARATED) {
      gray = channel_of(channel_, light(0), light(1), light(2)) * light(3);
    } else if (colors_ == PHOTOMETRIC_PALETTE) {
      gray = palette_[std::lround(gray * full_scale_)];
    }
    return alpha_ && channel_ == Channel::gray ? gray * sample(*alpha_) : gray;
  }

 private:
  /// libtiff has put samples of 16, 24 and 32 bits in this machine's order. The others are packed
  /// from the highest bit down.
  double integer(const std::uint8_t* row, std::size_t i) const {
    std::uint64_t value = 0;
    if (bits_ % 8 == 0) {
      for (int byte = bits_ / 8 - 1; byte >= 0; --byte) {
        value = value << 8 | row[i * (bits_ / 8) + byte];
      }
    } else {
      for (std::size_t bit = i * bits_; bit < (i + 1) * bits_; ++bit) {
        value = value << 1 | (row[bit / 8] >> (7 - bit % 8) & 1);
      }
    }
    return static_cast<double>(value);
  }

  /// Associated alpha is already in the colors, so it counts only when it is asked for.
  void find_alpha(const TiffFile& tiff, int inks) {
    std::uint16_t count = 0;
    const std::uint16_t* kinds = nullptr;
    if (TIFFGetField(tiff.get(), TIFFTAG_EXTRASAMPLES, &count, &kinds) != 0 && count > 0 &&
        (kinds[0] == EXTRASAMPLE_UNASSALPHA || channel_ == Channel::alpha) && inks < samples_ &&
        !is_signed()) {
      alpha_ = inks;
    }
  }

  void read_palette(const TiffFile& tiff) {
    const std::uint16_t* red = nullptr;
    const std::uint16_t* green = nullptr;
    const std::uint16_t* blue = nullptr;
    if (bits_ > 16 || is_float() || is_signed() ||
        TIFFGetField(tiff.get(), TIFFTAG_COLORMAP, &red, &green, &blue) == 0) {
      throw InputError("the TIFF's palette is damaged; save it again as PNG");
    }
    int used_bits = 0;
    for (int i = 0; i < 1 << bits_; ++i) {
      palette_.push_back(channel_of(channel_, red[i], green[i], blue[i]));
      used_bits |= red[i] | green[i] | blue[i];
    }
    // Some programs fill only the low or only the high bytes of the 16-bit table.
    const int white = used_bits <= 0xFF ? 0xFF : (used_bits % 0x100 == 0 ? 0xFF00 : 0xFFFF);
    for (double& gray : palette_) {
      gray /= white;
    }
  }

  Channel channel_;
  int bits_;
  int samples_;
  int format_;
  int colors_;
  double full_scale_;
  std::optional<int> alpha_;
  std::vector<double> palette_;
};

/// Reads strips or tiles, with their samples together or in planes.
class Blocks {
 public:
  Blocks(TiffFile& tiff, const PixelFormat& format, const HeightImage& image)
      : tiff_(&tiff), format_(&format), tiled_(TIFFIsTiled(tiff.get()) != 0) {
    const bool planar = tiff.field<std::uint16_t>(TIFFTAG_PLANARCONFIG, 0) == PLANARCONFIG_SEPARATE;
    constexpr int most_used_samples = 5;  // Four inks and alpha.
    planes_ = planar ? std::min(format.samples(), most_used_samples) : 1;
    stride_ = planar ? 1 : format.samples();
    width_ = tiled_ ? tiff.field<std::uint32_t>(TIFFTAG_TILEWIDTH, 0) : image.width;
    height_ = std::min<std::uint32_t>(
        image.height, tiff.field<std::uint32_t>(tiled_ ? TIFFTAG_TILELENGTH : TIFFTAG_ROWSPERSTRIP,
                                                image.height));
    row_bytes_ = tiled_ ? TIFFTileRowSize64(tiff.get()) : TIFFScanlineSize64(tiff.get());
    if (width_ == 0 || height_ == 0 || row_bytes_ == 0) {
      throw InputError("the TIFF is damaged: its strips or tiles have no size");
    }
    require_within(row_bytes_, limits::file_bytes / height_ / planes_,
                   "bytes in a row of the TIFF");
    data_ = std::make_unique_for_overwrite<std::uint8_t[]>(planes_ * height_ * row_bytes_);
  }

  void read(HeightImage& image) {
    const std::size_t width = image.width;
    for (std::size_t top = 0; top < static_cast<std::size_t>(image.height); top += height_) {
      const std::size_t rows = std::min(height_, image.height - top);
      for (std::size_t left = 0; left < width; left += width_) {
        decode(left, top, rows);
        image.values.resize((top + rows) * width);
        for (std::size_t y = 0; y < rows; ++y) {
          convert(y, {&image.values[(top + y) * width + left], std::min(width_, width - left)});
        }
      }
    }
  }

 private:
  std::uint8_t* row(std::size_t plane, std::size_t y) const {
    return data_.get() + (plane * height_ + y) * row_bytes_;
  }

  void decode(std::uint32_t left, std::uint32_t top, std::size_t rows) {
    for (std::size_t plane = 0; plane < planes_; ++plane) {
      const std::uint32_t block = tiled_ ? TIFFComputeTile(tiff_->get(), left, top, 0, plane)
                                         : TIFFComputeStrip(tiff_->get(), top, plane);
      tiff_->read_block(block, row(plane, 0), rows * row_bytes_);
    }
  }

  void convert(std::size_t y, std::span<float> heights) const {
    for (std::size_t x = 0; x < heights.size(); ++x) {
      heights[x] = static_cast<float>(format_->height([&](int k) {
        return planes_ > 1 ? format_->sample(row(k, y), x)
                           : format_->sample(row(0, y), x * stride_ + k);
      }));
    }
  }

  TiffFile* tiff_;
  const PixelFormat* format_;
  bool tiled_;
  std::size_t planes_ = 1;
  std::size_t stride_ = 1;
  std::size_t width_ = 0;
  std::size_t height_ = 0;
  std::size_t row_bytes_ = 0;
  std::unique_ptr<std::uint8_t[]> data_;
};

/// Signed samples, and floats outside 0 to 1, are measurements in some unit: they have no black
/// and white but their own lowest and highest.
void fit_range(HeightImage& image, bool is_measurement) {
  const auto odd = std::ranges::find_if(image.values, [](float v) { return !std::isfinite(v); });
  if (odd != image.values.end()) {
    const auto at = odd - image.values.begin();
    throw InputError(fmt::format("the pixel in column {}, row {} is not finite; fill the gaps",
                                 at % image.width + 1, at / image.width + 1));
  }
  const auto [low, high] = std::ranges::minmax(image.values);
  const bool stretch = (is_measurement || low < -overshoot || high > 1 + overshoot) && low < high;
  for (float& value : image.values) {
    value = stretch ? static_cast<float>((double{value} - low) / (double{high} - low))
                    : std::clamp(value, 0.0F, 1.0F);
  }
}

}  // namespace

HeightImage read_tiff(std::string_view bytes, Channel channel) {
  TiffFile tiff(bytes);
  HeightImage image = start_image(tiff.field<std::uint32_t>(TIFFTAG_IMAGEWIDTH, 0),
                                  tiff.field<std::uint32_t>(TIFFTAG_IMAGELENGTH, 0));
  const PixelFormat format(tiff, channel);
  set_resolution(image, tiff.field<float>(TIFFTAG_XRESOLUTION, 0),
                 tiff.field<float>(TIFFTAG_YRESOLUTION, 0),
                 resolution_unit(tiff.field<std::uint16_t>(TIFFTAG_RESOLUTIONUNIT, RESUNIT_INCH)));
  Blocks(tiff, format, image).read(image);
  if (format.is_float() || format.is_signed()) {
    fit_range(image, format.is_signed());
  }
  turn_upright(image, tiff.field<std::uint16_t>(TIFFTAG_ORIENTATION, ORIENTATION_TOPLEFT));
  return image;
}

}  // namespace moldwright::io::detail
