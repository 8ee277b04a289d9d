#pragma once

#include <filesystem>

#include "moldwright/cad/shape.hpp"

namespace moldwright::cad {

struct Soundness {
  bool valid = false;
  double tolerance = 0;  ///< The largest of any edge or vertex, mm.
};

Soundness soundness_of(const Shape& shape);

/// STEP, IGES or BREP by the extension, in mm. The same shape and name give the same bytes.
/// STEP and IGES are read back, and refused if they come back unsound.
/// @throws OutputError, or InputError if the extension is none of those.
void write_shape(const std::filesystem::path& path, const Shape& shape);

}  // namespace moldwright::cad
