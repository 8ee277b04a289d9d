#include <png.h>

#include <cstring>
#include <memory>
#include <string>

#include "moldwright/io/detail/guarded.hpp"
#include "moldwright/io/detail/image_formats.hpp"
#include "moldwright/io/detail/reading.hpp"

namespace moldwright::io::detail {
namespace {

class PngReader {
 public:
  PngReader(std::string_view bytes, Channel channel)
      : bytes_(bytes),
        channel_(channel),
        png_(png_create_read_struct(PNG_LIBPNG_VER_STRING, this, on_error, on_warning)),
        info_(png_create_info_struct(png_)) {
    if (info_ == nullptr) {
      png_destroy_read_struct(&png_, nullptr, nullptr);
      throw std::bad_alloc();
    }
    png_set_read_fn(png_, this, on_read);
  }
  ~PngReader() { png_destroy_read_struct(&png_, &info_, nullptr); }
  PngReader(const PngReader&) = delete;
  PngReader& operator=(const PngReader&) = delete;

  HeightImage read() {
    int passes = 1;
    run([&] {
      png_read_info(png_, info_);
      // Every kind of pixel becomes 16-bit gray or color, with or without alpha.
      png_set_expand_16(png_);
      passes = png_set_interlace_handling(png_);
      png_read_update_info(png_, info_);
    });
    HeightImage image =
        start_image(png_get_image_width(png_, info_), png_get_image_height(png_, info_));
    require_channel(channel_, png_get_channels(png_, info_) % 2 == 0);
    constexpr double meter = 1000;
    set_resolution(image, png_get_x_pixels_per_meter(png_, info_),
                   png_get_y_pixels_per_meter(png_, info_), meter);
    // The passes of an interlaced image each add to every row.
    const std::size_t row_bytes = png_get_rowbytes(png_, info_);
    const std::size_t kept_rows = passes > 1 ? image.height : 1;
    const auto rows = std::make_unique_for_overwrite<png_byte[]>(row_bytes * kept_rows);
    for (int pass = 1; pass <= passes; ++pass) {
      for (int y = 0; y < image.height; ++y) {
        png_byte* const row = rows.get() + row_bytes * (y % kept_rows);
        run([&] { png_read_row(png_, row, nullptr); });
        if (pass == passes) {
          add_row(row, image);
        }
      }
    }
    run([&] { png_read_end(png_, info_); });
    png_uint_32 exif_size = 0;
    png_byte* exif = nullptr;
    if (png_get_eXIf_1(png_, info_, &exif_size, &exif) != 0) {
      apply_exif(image, {reinterpret_cast<const char*>(exif), exif_size});
    }
    return image;
  }

 private:
  void add_row(const png_byte* row, HeightImage& image) const {
    const int channels = png_get_channels(png_, info_);
    const auto sample = [&](int i) { return (row[2 * i] * 256 + row[2 * i + 1]) / 65535.0; };
    for (int x = 0; x < image.width; ++x, row += 2 * channels) {
      const double shade =
          channels >= 3 ? channel_of(channel_, sample(0), sample(1), sample(2)) : sample(0);
      const double alpha = channels % 2 == 0 ? sample(channels - 1) : 1;
      const double height = channel_ == Channel::gray ? shade * alpha : shade;
      image.values.push_back(static_cast<float>(channel_ == Channel::alpha ? alpha : height));
    }
  }

  template <class Calls>
  void run(const Calls& calls) {
    if (guarded(jump_, calls)) {
      return;
    }
    if (cut_off_) {
      fail_cut_off("the PNG has no end");
    }
    throw InputError(fmt::format("the PNG is damaged ({}); copy or export it again", message_));
  }

  static void on_read(png_struct* png, png_byte* out, std::size_t size) {
    auto& self = *static_cast<PngReader*>(png_get_io_ptr(png));
    self.cut_off_ = size > self.bytes_.size();
    if (self.cut_off_) {
      png_error(png, "");
    }
    std::memcpy(out, self.bytes_.data(), size);
    self.bytes_.remove_prefix(size);
  }

  static void on_error(png_struct* png, const char* message) {
    auto& self = *static_cast<PngReader*>(png_get_error_ptr(png));
    self.message_ = message;
    std::longjmp(self.jump_, 1);
  }

  /// Warnings are about color profiles and comments, which do not bear on heights.
  static void on_warning(png_struct* /*png*/, const char* /*message*/) {}

  std::string_view bytes_;
  Channel channel_;
  std::string message_;
  bool cut_off_ = false;
  std::jmp_buf jump_{};
  png_struct* png_;
  png_info* info_;
};

}  // namespace

HeightImage read_png(std::string_view bytes, Channel channel) {
  return PngReader(bytes, channel).read();
}

}  // namespace moldwright::io::detail
