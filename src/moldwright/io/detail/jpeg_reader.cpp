// libjpeg's header needs FILE and size_t first.
#include <cstdio>
// clang-format off
#include <jpeglib.h>
#include <jerror.h>
// clang-format on

#include <array>
#include <vector>

#include "moldwright/io/detail/guarded.hpp"
#include "moldwright/io/detail/image_formats.hpp"
#include "moldwright/io/detail/reading.hpp"

namespace moldwright::io::detail {
namespace {

constexpr int exif_marker = JPEG_APP0 + 1;

class JpegReader {
 public:
  explicit JpegReader(Channel channel) : channel_(channel) {
    jpeg_.err = jpeg_std_error(&errors_);
    errors_.error_exit = on_error;
    errors_.emit_message = on_message;
    jpeg_.client_data = this;
  }
  ~JpegReader() { jpeg_destroy_decompress(&jpeg_); }
  JpegReader(const JpegReader&) = delete;
  JpegReader& operator=(const JpegReader&) = delete;

  HeightImage read(std::string_view bytes) {
    run([&] {
      jpeg_create_decompress(&jpeg_);
      jpeg_mem_src(&jpeg_, reinterpret_cast<const unsigned char*>(bytes.data()), bytes.size());
      jpeg_save_markers(&jpeg_, exif_marker, 0xFFFF);
      jpeg_read_header(&jpeg_, TRUE);
    });
    HeightImage image = start_image(jpeg_.image_width, jpeg_.image_height);
    require_channel(channel_, false);
    // JFIF numbers its units one lower than TIFF.
    set_resolution(image, jpeg_.X_density, jpeg_.Y_density,
                   resolution_unit(jpeg_.density_unit + 1));
    const std::string exif(find_exif());
    if (jpeg_.jpeg_color_space == JCS_YCbCr && channel_ == Channel::gray) {
      jpeg_.out_color_space = JCS_GRAYSCALE;  // The luma as it is stored, not rounded twice.
    }
    run([&] { jpeg_start_decompress(&jpeg_); });
    std::vector<JSAMPLE> row(std::size_t{jpeg_.output_width} * jpeg_.output_components);
    for (int y = 0; y < image.height; ++y) {
      JSAMPLE* start = row.data();
      run([&] { jpeg_read_scanlines(&jpeg_, &start, 1); });
      for (std::size_t at = 0; at < row.size(); at += jpeg_.output_components) {
        image.values.push_back(static_cast<float>(height_of(&row[at])));
      }
    }
    run([&] { jpeg_finish_decompress(&jpeg_); });
    apply_exif(image, exif);
    return image;
  }

 private:
  double height_of(const JSAMPLE* pixel) const {
    const auto sample = [&](int i) { return pixel[i] / 255.0; };
    if (jpeg_.output_components < 3) {
      return sample(0);
    }
    if (jpeg_.output_components == 3) {
      return channel_of(channel_, sample(0), sample(1), sample(2));
    }
    // Adobe's programs store the light that each ink leaves, and the others the ink.
    const auto light = [&](int i) {
      return jpeg_.saw_Adobe_marker != 0 ? sample(i) : 1 - sample(i);
    };
    return channel_of(channel_, light(0), light(1), light(2)) * light(3);
  }

  std::string_view find_exif() const {
    constexpr std::string_view signature("Exif\0\0", 6);
    for (auto* marker = jpeg_.marker_list; marker != nullptr; marker = marker->next) {
      const std::string_view data(reinterpret_cast<const char*>(marker->data), marker->data_length);
      if (data.starts_with(signature)) {
        return data.substr(signature.size());
      }
    }
    return {};
  }

  template <class Calls>
  void run(const Calls& calls) {
    if (guarded(jump_, calls)) {
      return;
    }
    if (errors_.msg_code == JWRN_JPEG_EOF) {
      fail_cut_off("the JPEG has no end");
    }
    std::array<char, JMSG_LENGTH_MAX> message{};
    errors_.format_message(reinterpret_cast<j_common_ptr>(&jpeg_), message.data());
    throw InputError(fmt::format("the JPEG is damaged or of a rare kind ({}); save it again as PNG",
                                 message.data()));
  }

  static void on_error(j_common_ptr jpeg) {
    std::longjmp(static_cast<JpegReader*>(jpeg->client_data)->jump_, 1);
  }

  /// After most warnings libjpeg goes on with pixels that it made up.
  static void on_message(j_common_ptr jpeg, int level) {
    const int code = jpeg->err->msg_code;
    const bool harmless = code == JWRN_JFIF_MAJOR || code == JWRN_ADOBE_XFORM ||
                          code == JWRN_NOT_SEQUENTIAL ||
                          (code == JWRN_EXTRANEOUS_DATA &&
                           reinterpret_cast<j_decompress_ptr>(jpeg)->input_scan_number == 0);
    if (level < 0 && !harmless) {
      on_error(jpeg);
    }
  }

  Channel channel_;
  jpeg_decompress_struct jpeg_{};
  jpeg_error_mgr errors_{};
  std::jmp_buf jump_{};
};

}  // namespace

HeightImage read_jpeg(std::string_view bytes, Channel channel) {
  return JpegReader(channel).read(bytes);
}

}  // namespace moldwright::io::detail
