#include "moldwright/io/image.hpp"

#include <gtest/gtest.h>
#include <png.h>
#include <tiff.h>

#include <bit>
#include <cmath>

#include "image_files.hpp"
#include "refusal.hpp"
#include "support/scratch.hpp"

namespace moldwright::io {
namespace {

using test::Picture;
using test::save_tiff;
using Heights = std::function<double(int x, int y)>;

constexpr double jpeg_error = 2.0 / 255;

/// A different smooth slope in each channel, from 0 to 1 in the first.
double level(int x, int y, int k = 0) {
  return (std::min(x, 36) * (3 - k % 3) + std::min(y, 20) * (1 + k)) / (128.0 + 40 * k);
}

Picture ramp(int bits, int channels) {
  return {bits, channels, [bits](int x, int y, int k) {
            return std::llround(level(x, y, k) * (std::ldexp(1, bits) - 1));
          }};
}

/// What a ramp should read as: gray, gray and alpha, RGB, or RGB and a fourth factor.
Heights heights_of(const Picture& picture) {
  return [=](int x, int y) {
    const auto at = [&](int k) {
      return picture.sample(x, y, k) / (std::ldexp(1, picture.bits) - 1);
    };
    const double gray =
        picture.channels < 3 ? at(0) : 0.299 * at(0) + 0.587 * at(1) + 0.114 * at(2);
    return picture.channels % 2 == 0 ? gray * at(picture.channels - 1) : gray;
  };
}

Heights palette_heights(const Picture& picture) {
  return [=](int x, int y) { return 1 - picture.sample(x, y, 0) / 255.0; };
}

Picture floats(const Heights& heights) {
  return {32, 1, [=](int x, int y, int) {
            return std::bit_cast<std::uint32_t>(static_cast<float>(heights(x, y)));
          }};
}

class Image : public testing::Test {
 protected:
  void expect_heights(const Heights& heights, double tolerance = 1e-7, bool upended = false) const {
    const HeightImage image = read_height_image(path);
    ASSERT_EQ(image.width, upended ? Picture::height : Picture::width);
    ASSERT_EQ(image.height, upended ? Picture::width : Picture::height);
    for (int i = 0; i < Picture::width * Picture::height; ++i) {
      ASSERT_NEAR(image.values.at(i), heights(i % image.width, i / image.width), tolerance) << i;
    }
  }

  void expect_refused(std::string_view bytes, const std::string& cause) const {
    EXPECT_THAT([&] { read_height_image(scratch.write("bad", bytes)); },
                test::refuses("bad", cause));
  }

  test::Scratch scratch;
  std::filesystem::path path = scratch / "しぼ 1.gif";  // The content decides, not the name.
};

TEST_F(Image, PngOfEveryDepthAndColorType) {
  constexpr std::array color_types{PNG_COLOR_TYPE_GRAY, PNG_COLOR_TYPE_GA, PNG_COLOR_TYPE_RGB,
                                   PNG_COLOR_TYPE_RGBA};
  for (const int bits : {1, 2, 4, 8, 16}) {
    for (const bool interlaced : {false, true}) {
      SCOPED_TRACE(bits);
      for (int channels = 1; channels <= (bits < 8 ? 1 : 4); ++channels) {
        save_png(path, ramp(bits, channels), color_types[channels - 1], interlaced);
        expect_heights(heights_of(ramp(bits, channels)));
      }
      if (bits <= 8) {
        save_png(path, ramp(bits, 1), PNG_COLOR_TYPE_PALETTE, interlaced);
        expect_heights(palette_heights(ramp(bits, 1)));
      }
    }
  }
}

TEST_F(Image, TiffOfEveryDepthAndLayout) {
  for (const int bits : {1, 4, 8, 12, 16, 24, 32}) {
    for (int layout = 0; layout < 16; ++layout) {
      SCOPED_TRACE(testing::Message() << bits << " bits, layout " << layout);
      const int channels = layout % 4 + 1;
      save_tiff(path, ramp(bits, channels),
                {.photometric = channels < 3 ? PHOTOMETRIC_MINISBLACK : PHOTOMETRIC_RGB,
                 .compression = layout % 3 == 0 ? COMPRESSION_LZW : COMPRESSION_NONE,
                 .extra_sample = channels % 2 == 0 ? EXTRASAMPLE_UNASSALPHA : -1,
                 .tiled = (layout & 4) != 0,
                 .planar = (layout & 8) != 0,
                 .mode = std::array{"wl", "wb", "w8"}[(layout + bits) % 3]});
      expect_heights(heights_of(ramp(bits, channels)));
    }
  }
}

TEST_F(Image, TiffColorModels) {
  save_tiff(path, ramp(16, 1), {.photometric = PHOTOMETRIC_MINISWHITE});
  expect_heights([](int x, int y) { return 1 - level(x, y); }, 1e-5);
  for (const int step : {1, 256, 257}) {
    save_tiff(path, ramp(4, 1), {.photometric = PHOTOMETRIC_PALETTE, .palette_step = step});
    expect_heights(palette_heights(ramp(4, 1)));
  }
  save_tiff(path, ramp(8, 2), {.extra_sample = EXTRASAMPLE_ASSOCALPHA});
  expect_heights(heights_of(ramp(8, 1)));
  save_tiff(path, ramp(8, 3), {.photometric = PHOTOMETRIC_YCBCR, .compression = COMPRESSION_JPEG});
  expect_heights(heights_of(ramp(8, 3)), jpeg_error);
  const Picture light = ramp(8, 4);
  save_tiff(path, {8, 4, [&](int x, int y, int k) { return 255 - light.sample(x, y, k); }},
            {.photometric = PHOTOMETRIC_SEPARATED});
  expect_heights(heights_of(light));
  save_tiff(path, ramp(8, 3), {.photometric = PHOTOMETRIC_CIELAB});
  expect_refused(test::file_bytes(path), "save it as gray or RGB");
}

TEST_F(Image, FloatsWithinZeroToOneAreKeptAndOthersStretched) {
  const test::TiffForm form{.sample_format = SAMPLEFORMAT_IEEEFP};
  const Heights full = [](int x, int y) { return level(x, y); };
  const Heights middle = [](int x, int y) { return 0.25 + level(x, y) / 2; };
  save_tiff(path, floats(middle), form);
  expect_heights(middle);
  save_tiff(path,
            {64, 1, [&](int x, int y, int) { return std::bit_cast<std::uint64_t>(middle(x, y)); }},
            form);
  expect_heights(middle);
  save_tiff(path, {16, 1, [](int x, int, int) { return 0x3800 + x; }}, form);
  expect_heights([](int x, int) { return 0.5 + x / 2048.0; });
  save_tiff(path, floats([](int x, int y) { return 80 * level(x, y) - 30; }), form);
  expect_heights(full);
  save_tiff(path, {16, 1, [](int x, int y, int) { return 3 * x + y - 50; }},
            {.sample_format = SAMPLEFORMAT_INT});
  expect_heights(full);
  save_tiff(path, floats([](int x, int y) { return x == 4 && y == 2 ? NAN : 0; }), form);
  expect_refused(test::file_bytes(path), "column 5, row 3 is not finite");
}

TEST_F(Image, JpegInGrayColorAndCmyk) {
  for (const int channels : {1, 3, 4}) {
    for (const bool progressive : {false, true}) {
      save_jpeg(path, ramp(8, channels), progressive);
      expect_heights(heights_of(ramp(8, channels)), jpeg_error);
    }
  }
}

TEST_F(Image, IsTurnedAsAViewerShowsIt) {
  // Where the stored first row and first column are shown, as TIFF lists them.
  const std::array<Heights, 8> shown{
      [](int x, int y) { return level(x, y); },            // Top, left.
      [](int x, int y) { return level(36 - x, y); },       // Top, right.
      [](int x, int y) { return level(36 - x, 20 - y); },  // Bottom, right.
      [](int x, int y) { return level(x, 20 - y); },       // Bottom, left.
      [](int x, int y) { return level(y, x); },            // Left, top.
      [](int x, int y) { return level(y, 20 - x); },       // Right, top.
      [](int x, int y) { return level(36 - y, 20 - x); },  // Right, bottom.
      [](int x, int y) { return level(36 - y, x); }};      // Left, bottom.
  Picture picture = ramp(8, 1);
  for (picture.orientation = 1; picture.orientation <= 8; ++picture.orientation) {
    SCOPED_TRACE(picture.orientation);
    const auto check = [&] {
      expect_heights(shown[picture.orientation - 1], jpeg_error, picture.orientation > 4);
    };
    save_jpeg(path, picture);
    check();
    save_tiff(path, picture, {});
    check();
    save_png(path, picture, PNG_COLOR_TYPE_GRAY);
    check();
  }
}

TEST_F(Image, CutOffFilesAreRefused) {
  const auto check = [&] {
    const std::string bytes = test::file_bytes(path);
    for (std::size_t size = 8; size < bytes.size() - 4; size += 13) {
      expect_refused(bytes.substr(0, size), "cut off");
    }
  };
  save_png(path, ramp(16, 1), PNG_COLOR_TYPE_GRAY);
  check();
  save_tiff(path, ramp(8, 1), {});
  check();
  for (const bool progressive : {false, true}) {
    save_jpeg(path, ramp(8, 3), progressive);
    check();
  }
}

TEST_F(Image, DamagedHugeAndForeignFilesAreRefused) {
  expect_refused("", "empty");
  expect_refused("GIF89a", "not a PNG, TIFF or JPEG");
  save_png(path, ramp(8, 1), PNG_COLOR_TYPE_GRAY);
  std::string bytes = test::file_bytes(path);
  bytes[bytes.find("IDAT") + 20] ^= 1;
  expect_refused(bytes, "damaged");
  // The height and the width follow the frame's marker, its length and the depth.
  save_jpeg(path, ramp(8, 1));
  bytes = test::file_bytes(path);
  const std::size_t size = bytes.find("\xFF\xC0") + 5;
  expect_refused(bytes.replace(size, 4, "\xF0\xF0\xF0\xF0"), "pixels are over the limit");
  expect_refused(bytes.replace(size, 4, "\1\1\1\1"), "damaged");
}

TEST_F(Image, WrittenPngsReadBack) {
  HeightImage heights{Picture::width, Picture::height, {}};
  ColorImage colors{Picture::width, Picture::height, {}};
  for (int i = 0; i < Picture::width * Picture::height; ++i) {
    heights.values.push_back(level(i % Picture::width, i / Picture::width));
    for (int k = 0; k < 3; ++k) {
      colors.values.push_back(ramp(8, 3).sample(i % Picture::width, i / Picture::width, k));
    }
  }
  write_png(path, heights);
  expect_heights(heights_of(ramp(16, 1)));
  write_png(path, colors);
  expect_heights(heights_of(ramp(8, 3)));
  colors.values.pop_back();
  EXPECT_THROW(write_png(path, colors), OutputError);
}

TEST(ImageChannels, EachIsReadAloneFromEachFormat) {
  const test::Scratch folder;
  const Picture picture = ramp(8, 4);
  test::save_png(folder / "a.png", picture, PNG_COLOR_TYPE_RGB_ALPHA);
  save_tiff(folder / "a.tif", picture,
            {.photometric = PHOTOMETRIC_RGB, .extra_sample = EXTRASAMPLE_UNASSALPHA});
  test::save_jpeg(folder / "a.jpg", ramp(8, 3));
  for (const std::string name : {"a.png", "a.tif", "a.jpg"}) {
    for (int k = 0; k < (name == "a.jpg" ? 3 : 4); ++k) {
      const HeightImage image = read_height_image(folder / name, static_cast<Channel>(k + 1));
      EXPECT_NEAR(image.values[2 * image.width + 30], level(30, 2, k), 2 * jpeg_error) << name << k;
    }
  }
  EXPECT_THAT([&] { read_height_image(folder / "a.jpg", Channel::alpha); },
              test::refuses("a.jpg", "no alpha"));
}

TEST(ImageResolution, EachFormatStatesItAndATurnExchangesItsAxes) {
  const test::Scratch folder;
  Picture picture = ramp(8, 1);
  const auto read_each = [&] {
    test::save_png(folder / "a.png", picture, PNG_COLOR_TYPE_GRAY);
    save_tiff(folder / "a.tif", picture, {});
    test::save_jpeg(folder / "a.jpg", picture);
    Picture photo = picture;
    photo.resolution_in_exif = true;
    test::save_jpeg(folder / "b.jpg", photo);
    return std::array{read_height_image(folder / "a.png"), read_height_image(folder / "a.tif"),
                      read_height_image(folder / "a.jpg"), read_height_image(folder / "b.jpg")};
  };
  for (const HeightImage& image : read_each()) {
    EXPECT_FALSE(image.pixel_size);
  }
  picture.across = 100;
  picture.down = 50;
  picture.orientation = 6;
  for (const HeightImage& image : read_each()) {
    EXPECT_NEAR(image.pixel_size.value_or(0), 0.2, 1e-7);
    EXPECT_NEAR(image.pixel_height.value_or(0), 0.1, 1e-7);
  }
}

TEST(ImageResolution, OblongPixelsAreResampledToSquareOnes) {
  const HeightImage square = with_square_pixels({2, 1, {0, 1}, 0.2, 0.1});
  EXPECT_THAT(square.values, testing::ElementsAre(0, 0.25F, 0.75F, 1));
  EXPECT_EQ(square.height, 1);
  EXPECT_EQ(square.pixel_size, 0.1);
  EXPECT_THROW(with_square_pixels({2, 1, {0, 1}, 1e9, 1e-9}), InputError);
}

}  // namespace
}  // namespace moldwright::io
