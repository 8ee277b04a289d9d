#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "moldwright/core/progress.hpp"
#include "moldwright/grain/options.hpp"
#include "moldwright/grain/report.hpp"
#include "moldwright/io/image.hpp"
#include "moldwright/mesh/sink.hpp"
#include "moldwright/part/part.hpp"

namespace moldwright::grain {

/// Raises the heights of `image` as relief on `part`, and gives the mesh to `sink` in pieces.
/// Follows Kikuta, Miura and others, "Method and apparatus for creating surface machining data"
/// (JP 2010-238215 A), and for seams Kwatra and others, "Graphcut Textures".
/// @throws InputError if an option is wrong or the mesh would be over a limit.
Report apply(const part::Part& part, const io::HeightImage& image, const Options& options,
             mesh::Sink& sink, Progress& progress);

struct Result {
  mesh::Mesh mesh;
  Report report;
};

/// The same, with the whole mesh kept in memory.
Result apply(const part::Part& part, const io::HeightImage& image, const Options& options,
             Progress& progress);

}  // namespace moldwright::grain
