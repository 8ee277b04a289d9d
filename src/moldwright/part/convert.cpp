#include "moldwright/part/convert.hpp"

#include "moldwright/core/direction.hpp"

namespace moldwright::part {

void check(const ConvertOptions& options) {
  if (options.tolerance && options.pitch) {
    throw InputError("--tolerance asks for few triangles and --pitch for even ones; give only one");
  }
  if (options.tolerance) {
    require_positive("--tolerance", *options.tolerance);
  }
  if (options.pitch) {
    require_positive("--pitch", *options.pitch);
  }
  if (options.up) {
    require_direction("--up", *options.up);
  }
}

mesh::Mesh convert(const Part& part, const ConvertOptions& options, Progress& progress) {
  check(options);
  mesh::Mesh result =
      options.pitch ? part.even_mesh(*options.pitch, progress)
                    : part.chord_mesh(options.tolerance.value_or(default_tolerance), progress);
  if (options.up) {
    const Vec3 up = normalized(*options.up);
    for (Vec3& vertex : result.vertices) {
      vertex = rotated(vertex, up, {0, 0, 1});
    }
  }
  return result;
}

}  // namespace moldwright::part
