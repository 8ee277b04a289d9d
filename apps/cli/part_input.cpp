#include "part_input.hpp"

namespace moldwright::cli {

void PartInput::declare(Options& options) {
  Option& option = options.input("PART", "FILE", "STEP, IGES, BREP, STL, PLY, OBJ or 3MF", path_);
  option.required = true;
}

part::Part PartInput::read(const Context& context) const {
  return part::read_part(path_, context.unit, context.progress);
}

}  // namespace moldwright::cli
