#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <vector>

/// Test images, written by each format's own library.
namespace moldwright::test {

struct Picture {
  int bits = 8;
  int channels = 1;
  /// The bits of sample k of the pixel at x, y.
  std::function<std::uint64_t(int x, int y, int k)> sample;
  int orientation = 1;
  /// Pixels in a centimeter; 0 states none.
  int across = 0;
  int down = 0;
  bool resolution_in_exif = false;  ///< And not in a JPEG's own header.

  static constexpr int width = 37;
  static constexpr int height = 21;
};

/// A palette's entry i is the gray 255 - i.
void save_png(const std::filesystem::path& path, const Picture& picture, int color_type,
              bool interlaced = false);

struct TiffForm {
  int photometric = 1;
  int sample_format = 1;
  int compression = 1;
  int extra_sample = -1;  ///< The kind of the last channel, if it is no color.
  int palette_step = 257;
  bool tiled = false;
  bool planar = false;
  const char* mode = "w";
};

void save_tiff(const std::filesystem::path& path, const Picture& picture, const TiffForm& form);

void save_jpeg(const std::filesystem::path& path, const Picture& picture, bool progressive = false);

}  // namespace moldwright::test
