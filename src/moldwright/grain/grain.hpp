#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <optional>
#include <span>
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

/// One grain, and in `options.faces` where it goes. The image must outlive the job.
struct Coat {
  const io::HeightImage& image;
  Options options;
};

struct RunOptions {
  /// A folder for working files, which have no name. By default the system's temporary one.
  std::filesystem::path scratch{};
  /// Hears the size of the mesh before any of it is written. It may throw to refuse the job.
  std::function<void(const Forecast&)> announce{};
};

/// Raises different grains on different faces, as one mesh. Each fades toward the others.
/// @throws InputError also if two coats share a face, or differ in an option that holds for the
/// whole mesh: `pitch`, `tolerance`, `pull`, `fade`, `round_facets`, `displace` or `show`.
Report apply(const part::Part& part, std::span<const Coat> coats, mesh::Sink& sink,
             const RunOptions& run, Progress& progress);

/// The size of the mesh that `apply` would make or, with a `tile_size` in mm, of its tiles.
/// @throws InputError as `apply` does.
Forecast forecast(const part::Part& part, std::span<const Coat> coats,
                  std::optional<double> tile_size, Progress& progress);

}  // namespace moldwright::grain
