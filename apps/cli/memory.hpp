#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "moldwright/drawing/sheet.hpp"
#include "moldwright/fit/fit.hpp"
#include "moldwright/io/image.hpp"
#include "moldwright/lod/model.hpp"
#include "moldwright/part/part.hpp"

namespace moldwright::cli {

/// What Python hands to a command in place of its input files, and takes from it beside its output
/// files. The options, the checks and the report are then the same from both fronts.
struct Memory {
  struct Values {
    std::optional<part::Part> part;
    std::optional<mesh::Mesh> mesh;
    std::optional<io::HeightImage> texture;
    std::optional<std::vector<Vec3>> points;
    std::optional<std::string> text;  ///< G-code, or for `build` a model.
    std::optional<lod::Model> model;
    std::optional<drawing::Sheet> sheet;
    std::optional<fit::Result> fit;
    std::optional<io::ColorImage> picture;
  };

  Values given;
  Values made;
  std::string part_name;  ///< Of the part that is given, for comments and titles.
  bool wants_mesh = false;
  bool wants_picture = false;
  /// The inputs that no option names, such as what a model imports.
  std::vector<std::filesystem::path> files_read;
};

}  // namespace moldwright::cli
