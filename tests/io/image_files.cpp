#include "image_files.hpp"

#include <png.h>
#include <tiffio.h>

#include <cstdio>
// clang-format off
#include <jpeglib.h>
// clang-format on

namespace moldwright::test {
namespace {

using Bytes = std::vector<unsigned char>;

/// Packs `count` pixels of a row. A `plane` of -1 takes every channel.
Bytes pack(const Picture& picture, int left, int count, int y, int plane, bool low_byte_first) {
  const int channels = plane < 0 ? picture.channels : 1;
  Bytes bytes((count * channels * picture.bits + 7) / 8);
  for (int i = 0; i < count * channels; ++i) {
    const auto value = picture.sample(left + i / channels, y, plane < 0 ? i % channels : plane);
    for (int bit = 0; bit < picture.bits; ++bit) {
      const int from = low_byte_first && picture.bits % 8 == 0 ? bit ^ 7 : picture.bits - 1 - bit;
      const int to = i * picture.bits + bit;
      bytes[to / 8] |= (value >> from & 1) << (7 - to % 8);
    }
  }
  return bytes;
}

Bytes exif(const Picture& picture) {
  Bytes bytes{'M', 'M', 0, 42, 0, 0, 0, 8, 0, 4};
  // Four entries, the directory's end, and at byte 62 the two fractions.
  const int count = picture.resolution_in_exif ? 2 : 0;
  for (const int word :
       {0x0112'0003, 1, picture.orientation << 16, 0x011A'0005, 1, 62, 0x011B'0005, 1, 70,
        0x0128'0003, 1, 3 << 16, 0, count * picture.across, 2, count * picture.down, 2}) {
    for (int shift = 24; shift >= 0; shift -= 8) {
      bytes.push_back(static_cast<unsigned char>(word >> shift));
    }
  }
  return bytes;
}

void write_tiff_blocks(TIFF* tiff, const Picture& picture, const TiffForm& form) {
  constexpr int side = 16;
  const int width = form.tiled ? side : Picture::width;
  if (form.tiled) {
    TIFFSetField(tiff, TIFFTAG_TILEWIDTH, side);
  }
  TIFFSetField(tiff, form.tiled ? TIFFTAG_TILELENGTH : TIFFTAG_ROWSPERSTRIP, side);
  std::uint32_t block = 0;
  for (int plane = 0; plane < (form.planar ? picture.channels : 1); ++plane) {
    for (int top = 0; top < Picture::height; top += side) {
      for (int left = 0; left < Picture::width; left += width) {
        Bytes bytes;
        for (int y = top; y < top + side && (form.tiled || y < Picture::height); ++y) {
          const Bytes row = pack(picture, left, width, y, form.planar ? plane : -1, true);
          bytes.insert(bytes.end(), row.begin(), row.end());
        }
        (form.tiled ? TIFFWriteEncodedTile : TIFFWriteEncodedStrip)(tiff, block++, bytes.data(),
                                                                    std::ssize(bytes));
      }
    }
  }
}

}  // namespace

void save_png(const std::filesystem::path& path, const Picture& picture, int color_type,
              bool interlaced) {
  std::FILE* file = std::fopen(path.c_str(), "wb");
  png_struct* png = png_create_write_struct(PNG_LIBPNG_VER_STRING, nullptr, nullptr, nullptr);
  png_info* info = png_create_info_struct(png);
  png_init_io(png, file);
  png_set_IHDR(png, info, Picture::width, Picture::height, picture.bits, color_type, interlaced, 0,
               0);
  png_set_pHYs(png, info, std::max(100 * picture.across, 1), std::max(100 * picture.down, 1),
               picture.across > 0 ? PNG_RESOLUTION_METER : PNG_RESOLUTION_UNKNOWN);
  png_set_gAMA(png, info, 0.45455);
  Bytes tags = exif(picture);
  png_set_eXIf_1(png, info, tags.size(), tags.data());
  if (color_type == PNG_COLOR_TYPE_PALETTE) {
    std::vector<png_color> palette;
    for (int i = 0; i < 1 << picture.bits; ++i) {
      const auto gray = static_cast<png_byte>(255 - i);
      palette.push_back({gray, gray, gray});
    }
    png_set_PLTE(png, info, palette.data(), 1 << picture.bits);
  }
  png_write_info(png, info);
  for (int passes = png_set_interlace_handling(png); passes > 0; --passes) {
    for (int y = 0; y < Picture::height; ++y) {
      png_write_row(png, pack(picture, 0, Picture::width, y, -1, false).data());
    }
  }
  png_write_end(png, nullptr);
  png_destroy_write_struct(&png, &info);
  std::fclose(file);
}

void save_tiff(const std::filesystem::path& path, const Picture& picture, const TiffForm& form) {
  TIFF* tiff = TIFFOpen(path.c_str(), form.mode);
  TIFFSetField(tiff, TIFFTAG_IMAGEWIDTH, Picture::width);
  TIFFSetField(tiff, TIFFTAG_IMAGELENGTH, Picture::height);
  TIFFSetField(tiff, TIFFTAG_BITSPERSAMPLE, picture.bits);
  TIFFSetField(tiff, TIFFTAG_SAMPLESPERPIXEL, picture.channels);
  TIFFSetField(tiff, TIFFTAG_ORIENTATION, picture.orientation);
  TIFFSetField(tiff, TIFFTAG_PHOTOMETRIC, form.photometric);
  TIFFSetField(tiff, TIFFTAG_SAMPLEFORMAT, form.sample_format);
  TIFFSetField(tiff, TIFFTAG_COMPRESSION, form.compression);
  TIFFSetField(tiff, TIFFTAG_PLANARCONFIG,
               form.planar ? PLANARCONFIG_SEPARATE : PLANARCONFIG_CONTIG);
  if (picture.across > 0) {
    TIFFSetField(tiff, TIFFTAG_XRESOLUTION, 2.54 * picture.across);
    TIFFSetField(tiff, TIFFTAG_YRESOLUTION, 2.54 * picture.down);
  }
  if (form.compression == COMPRESSION_JPEG) {
    TIFFSetField(tiff, TIFFTAG_JPEGCOLORMODE, JPEGCOLORMODE_RGB);
    TIFFSetField(tiff, TIFFTAG_JPEGQUALITY, 100);
  }
  if (form.extra_sample >= 0) {
    const auto kind = static_cast<std::uint16_t>(form.extra_sample);
    TIFFSetField(tiff, TIFFTAG_EXTRASAMPLES, 1, &kind);
  }
  if (form.photometric == PHOTOMETRIC_PALETTE) {
    std::vector<std::uint16_t> grays(1 << picture.bits);
    for (std::size_t i = 0; i < grays.size(); ++i) {
      grays[i] = form.palette_step * (255 - i);
    }
    TIFFSetField(tiff, TIFFTAG_COLORMAP, grays.data(), grays.data(), grays.data());
  }
  write_tiff_blocks(tiff, picture, form);
  TIFFClose(tiff);
}

void save_jpeg(const std::filesystem::path& path, const Picture& picture, bool progressive) {
  std::FILE* file = std::fopen(path.c_str(), "wb");
  jpeg_error_mgr errors{};
  jpeg_compress_struct jpeg{};
  jpeg.err = jpeg_std_error(&errors);
  jpeg_create_compress(&jpeg);
  jpeg_stdio_dest(&jpeg, file);
  jpeg.image_width = Picture::width;
  jpeg.image_height = Picture::height;
  jpeg.input_components = picture.channels;
  jpeg.in_color_space =
      picture.channels == 1 ? JCS_GRAYSCALE : (picture.channels == 3 ? JCS_RGB : JCS_CMYK);
  jpeg_set_defaults(&jpeg);
  jpeg_set_quality(&jpeg, 100, TRUE);
  if (picture.across > 0 && !picture.resolution_in_exif) {
    jpeg.density_unit = 2;
    jpeg.X_density = picture.across;
    jpeg.Y_density = picture.down;
  }
  if (progressive) {
    jpeg_simple_progression(&jpeg);
  }
  jpeg_start_compress(&jpeg, TRUE);
  Bytes tags = exif(picture);
  tags.insert(tags.begin(), {'E', 'x', 'i', 'f', 0, 0});
  jpeg_write_marker(&jpeg, JPEG_APP0 + 1, tags.data(), tags.size());
  for (int y = 0; y < Picture::height; ++y) {
    Bytes row = pack(picture, 0, Picture::width, y, -1, false);
    JSAMPLE* start = row.data();
    jpeg_write_scanlines(&jpeg, &start, 1);
  }
  jpeg_finish_compress(&jpeg);
  jpeg_destroy_compress(&jpeg);
  std::fclose(file);
}

}  // namespace moldwright::test
