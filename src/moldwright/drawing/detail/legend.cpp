#include "moldwright/drawing/detail/legend.hpp"

#include <algorithm>

#include "moldwright/drawing/detail/round_numbers.hpp"
#include "moldwright/drawing/sheet.hpp"
#include "moldwright/mesh/colors.hpp"

namespace moldwright::drawing::detail {
namespace {

// The layout, with y up. The legend is 16% as wide as the picture's longer side.
constexpr double picture_side = 100;
constexpr Vec2 paper{16, 50};
constexpr Vec2 bar_low{1.5, 3};
constexpr Vec2 bar_high{4, 41};
constexpr double tick = 0.7;
constexpr double text_height = 1.5;
constexpr double pen = 0.6;
constexpr double most_marks = 5;

Sheet labels(const mesh::ColorScale& scale) {
  Sheet sheet;
  sheet.high = paper;
  sheet.pen = pen;
  const auto write = [&](const std::string& words, Vec2 start) {
    Text text{Layer::label, words, start, text_height};
    text.at.x += start.x - corners_of(text)[0].x;
    sheet.texts.push_back(std::move(text));
  };
  write(scale.name, {bar_low.x, bar_high.y + 3.6 * text_height});
  write(scale.unit, {bar_low.x, bar_high.y + 1.8 * text_height});
  const double range = scale.high - scale.low;
  if (!(range > 0 && range < infinity)) {
    return sheet;
  }
  const double step = rounded_up(range / most_marks);
  const auto mark = [&](double value) {
    const Vec2 at{bar_high.x, std::lerp(bar_low.y, bar_high.y, (value - scale.low) / range)};
    sheet.strokes.push_back({Layer::label, {at, at + Vec2{tick, 0}}});
    write(figure_on_scale(value, step), at + Vec2{1.6 * tick, -text_height / 2});
  };
  // The top has a mark of its own, which the last round one must leave room for.
  for (int i = 0; (i + 0.3) * step < range; ++i) {
    mark(scale.low + i * step);
  }
  mark(scale.high);
  return sheet;
}

void paint_bar(io::ColorImage& legend) {
  const double pixels = legend.height / paper.y;
  const auto pixel = [&](double at) { return static_cast<int>(std::lround(pixels * at)); };
  const mesh::ColorScale rows{"", "", 1.0 * pixel(bar_low.y), pixel(bar_high.y) - 1.0};
  for (int y = pixel(bar_low.y); y < pixel(bar_high.y); ++y) {
    const std::size_t row = legend.height - 1 - y;
    for (int x = pixel(bar_low.x); x < pixel(bar_high.x); ++x) {
      std::ranges::copy(mesh::color_of_step(mesh::step_on(rows, y)),
                        &legend.values[3 * (row * legend.width + x)]);
    }
  }
}

/// Halfway down, and cut off at the right border.
void paste(const io::ColorImage& from, int left, io::ColorImage& to) {
  const std::size_t top = (to.height - from.height) / 2;
  for (std::size_t row = 0; row < static_cast<std::size_t>(from.height); ++row) {
    std::copy_n(&from.values[3 * row * from.width], 3 * std::min(from.width, to.width - left),
                &to.values[3 * ((top + row) * to.width + left)]);
  }
}

int legend_height(int size) {
  return static_cast<int>(size * paper.y / picture_side);
}

}  // namespace

int legend_width(int size) {
  return legend_height(size) < least_sheet_pixels ? 0
                                                  : static_cast<int>(size * paper.x / picture_side);
}

io::ColorImage with_legend(const io::ColorImage& picture, const mesh::ColorScale& scale, int size) {
  if (legend_width(size) == 0) {
    return picture;
  }
  io::ColorImage legend = to_image(labels(scale), legend_height(size));
  paint_bar(legend);
  io::ColorImage both{
      picture.width + legend_width(size), std::max(picture.height, legend.height), {}};
  both.values.assign(std::size_t{3} * both.width * both.height, 255);
  paste(picture, 0, both);
  paste(legend, picture.width, both);
  return both;
}

}  // namespace moldwright::drawing::detail
