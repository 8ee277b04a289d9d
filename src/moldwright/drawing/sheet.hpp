#pragma once

#include <array>
#include <cstdint>
#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "moldwright/core/vec.hpp"
#include "moldwright/io/image.hpp"

namespace moldwright::drawing {

/// What a line means. Where two lie on each other, the earlier kind shows.
enum class Layer : std::uint8_t {
  visible,
  section,
  tangent,
  parameter,
  hidden,
  hatch,
  feed,
  rapid,
  dimension,
  label,
  curve,
  contour,
  comb,
  envelope,
  plot,
  grid,
  zebra
};

/// A closed one ends on its first point.
using Polyline = std::vector<Vec2>;

struct Stroke {
  Layer layer = Layer::visible;
  Polyline points;
};

/// Closed lines that do not cross, with what is filled on their left.
using Fill = std::vector<Polyline>;

struct Text {
  Layer layer = Layer::label;
  std::string words;     ///< UTF-8. Other bytes and control characters are shown as U+FFFD.
  Vec2 at;               ///< The middle of its baseline.
  double height = 0;     ///< Of a capital.
  bool upright = false;  ///< Reads from the bottom up.
};

/// A flat drawing, in mm on paper, with y up.
struct Sheet {
  std::string title;
  std::vector<Stroke> strokes;
  std::vector<std::array<Vec2, 3>> arrows;  ///< Filled heads of dimension lines, the tip first.
  std::vector<Text> texts;
  Vec2 low;  ///< The paper's corners.
  Vec2 high;
  double pen = 1;                  ///< Multiplies line widths and dashes, which suit A4 paper at 1.
  std::vector<Fill> stripes = {};  ///< On the layer `zebra`.
};

/// The limits of a picture's longer side, pixels. The largest takes up to 0.5 GB.
inline constexpr int least_sheet_pixels = 200;
inline constexpr int most_sheet_pixels = 8000;

/// @throws InputError if `pixels` is outside those limits.
void check_sheet_pixels(int pixels);

std::string to_svg(const Sheet& sheet);

/// In the format of AutoCAD 2000, with the sheet's own coordinates.
std::string to_dxf(const Sheet& sheet);

/// `pixels` is the longer side; by default 2000, or more where the text needs it.
/// @throws InputError as `check_sheet_pixels` does.
io::ColorImage to_image(const Sheet& sheet, std::optional<int> pixels = {});

/// SVG, DXF or PNG by the extension, in any letter case.
/// @throws OutputError, or InputError if the extension is none of those.
void write_sheet(const std::filesystem::path& path, const Sheet& sheet,
                 std::optional<int> pixels = {});

}  // namespace moldwright::drawing
