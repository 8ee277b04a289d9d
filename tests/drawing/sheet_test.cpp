#include "moldwright/drawing/sheet.hpp"

#include <gmock/gmock.h>

#include "moldwright/core/error.hpp"

namespace moldwright::drawing {
namespace {

using testing::HasSubstr;
using testing::Not;

Sheet ruled_sheet() {
  Sheet sheet;
  sheet.low = {-10, 5};
  sheet.high = {90, 55};
  sheet.strokes = {{Layer::visible, {{0, 15}, {80, 45}}}, {Layer::hidden, {{0, 50}, {60, 50}}}};
  return sheet;
}

TEST(Sheet, SvgAndDxfAreInMillimeters) {
  const std::string svg = to_svg(ruled_sheet());
  EXPECT_THAT(svg, HasSubstr(R"(width="100mm" height="50mm" viewBox="0 0 100 50")"));
  EXPECT_THAT(svg, HasSubstr(R"(points="10,40 90,10")"));
  const std::string dxf = to_dxf(ruled_sheet());
  EXPECT_THAT(dxf, HasSubstr("$INSUNITS\n 70\n4\n"));
  EXPECT_THAT(dxf, HasSubstr(" 10\n0\n 20\n15\n 10\n80\n 20\n45\n"));
  EXPECT_THAT(dxf, HasSubstr("HIDDEN\n 70\n0\n 62\n8\n  6\nDASHED\n"));
}

TEST(Sheet, UsersTextStaysText) {
  Sheet sheet = ruled_sheet();
  sheet.title = "</text>&\n  0\nEOF\\P\xFF\xE8\x93\x8B";
  sheet.texts = {{Layer::label, sheet.title, {40, 8}, 3}};
  EXPECT_THAT(to_svg(sheet),
              HasSubstr(">&#60;/text&#62;&#38;&#65533;  0&#65533;EOF\\P&#65533;&#33995;</text>"));
  EXPECT_THAT(to_svg(sheet), Not(HasSubstr("<title></text>")));
  EXPECT_THAT(to_dxf(sheet),
              HasSubstr("\n</text>&\\U+FFFD  0\\U+FFFDEOF\\U+005CP\\U+FFFD\\U+84CB\n"));
}

TEST(Sheet, APicturesInkIsThatOfItsLines) {
  const io::ColorImage image = to_image(ruled_sheet(), 1000);
  ASSERT_EQ(image.height, 500);
  std::array<double, 2> ink{};
  for (std::size_t pixel = 0; pixel < image.values.size() / 3; ++pixel) {
    ink[pixel / image.width < 75 ? 0 : 1] += 255 - image.values[3 * pixel];
  }
  EXPECT_NEAR(ink[0] / (255 - 0x50), 1.8 * 600 * 2 / 3, 30);
  EXPECT_NEAR(ink[1] / 255, 3.5 * std::hypot(800, 300), 30);
  EXPECT_THROW(to_image(ruled_sheet(), most_sheet_pixels + 1), InputError);
}

}  // namespace
}  // namespace moldwright::drawing
