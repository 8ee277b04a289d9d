#include "moldwright/drawing/sheet.hpp"

#include <fmt/core.h>

#include "moldwright/core/atomic_file.hpp"
#include "moldwright/core/error.hpp"
#include "moldwright/core/words.hpp"

namespace moldwright::drawing {

void check_sheet_pixels(int pixels) {
  if (pixels < least_sheet_pixels || pixels > most_sheet_pixels) {
    throw InputError(fmt::format("--size is {}; it must be from {} to {} pixels", pixels,
                                 least_sheet_pixels, most_sheet_pixels));
  }
}

void write_sheet(const std::filesystem::path& path, const Sheet& sheet, std::optional<int> pixels) {
  const std::string extension = lower_case(path.extension().string());
  if (extension == ".svg") {
    write_file(path, to_svg(sheet));
  } else if (extension == ".dxf") {
    write_file(path, to_dxf(sheet));
  } else if (extension == ".png") {
    io::write_png(path, to_image(sheet, pixels));
  } else {
    throw InputError(fmt::format("{}: a drawing's name ends in .svg, .dxf or .png", path.string()));
  }
}

}  // namespace moldwright::drawing
