#include "moldwright/part/tiles.hpp"

#include <fmt/core.h>

#include "moldwright/io/tile_folder.hpp"
#include "moldwright/part/part.hpp"

namespace moldwright::part {

mesh::Mesh read_tiles(const std::filesystem::path& folder, Progress& progress) {
  constexpr auto most = static_cast<std::uint64_t>(most_triangles);
  if (const std::uint64_t count = io::read_manifest(folder).triangles(); count > most) {
    throw InputError(fmt::format(
        "{}: its {} triangles are over the limit of {} for a mesh in memory; name one of its "
        "tiles, or use mill, which reads a region at a time",
        folder.string(), count, most));
  }
  const io::Manifest manifest = io::read_finished_manifest(folder, progress);
  progress.report("reading", 0);
  return io::join_tiles(folder, manifest.tiles, most, {}, progress);
}

}  // namespace moldwright::part
