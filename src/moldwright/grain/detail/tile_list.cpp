#include "moldwright/grain/detail/tile_list.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <functional>

#include "moldwright/grain/detail/work_folder.hpp"
#include "moldwright/io/byte_count.hpp"

namespace moldwright::grain::detail {

TileList::TileList(Job& job) : forecast(job.forecast()) {
  for (const Layout::Tile& tile : job.layout().tiles()) {
    const auto [x, y, z] = tile.cell;
    const std::string name = fmt::format("tile_{:03}_{:03}_{:03}.ply", x, y, z);
    bytes.push_back(io::mesh_file_bytes(name, job.extent(tiles.size())));
    tiles.push_back({name, {}, tile.vertices, tile.triangles});
    forecast.bytes += bytes.back();
  }
}

std::string TileList::over_limit(double tile_size) const {
  if (tiles.size() > io::most_tiles) {
    const double excess = static_cast<double>(tiles.size()) / io::most_tiles;
    return fmt::format(
        "--tiles {:g} would give {} files, over the limit of {}; use larger tiles, such as {:.2g}",
        tile_size, tiles.size(), io::most_tiles, 1.5 * tile_size * std::sqrt(excess));
  }
  const std::uint64_t largest = std::ranges::max(tiles, {}, &io::Tile::triangles).triangles;
  if (static_cast<double>(largest) > part::most_triangles) {
    return fmt::format(
        "--tiles {:g} would give a tile of {} triangles, over the {:.0f} million that can be read "
        "back; use smaller tiles, such as {:.2g}",
        tile_size, largest, part::most_triangles / 1e6,
        // A cube that is cut by a curved part holds several times the square of its side.
        std::min(tile_size / 2, forecast.pitch * std::sqrt(part::most_triangles / 10)));
  }
  return "";
}

std::string TileList::over_disk(const std::filesystem::path& folder,
                                std::span<const std::size_t> missing) const {
  std::uint64_t needed = 0;
  for (const std::size_t tile : missing) {
    needed += bytes[tile];
  }
  std::error_code error;
  const std::filesystem::space_info disk = std::filesystem::space(place_of(folder), error);
  // Some file systems do not say, which is no reason to refuse the job.
  if (error || disk.capacity == 0 || needed <= disk.available) {
    return "";
  }
  return fmt::format(
      "cannot write tiles to {}: they need {} and the disk has {} free; make room, write to "
      "another disk, or ask for fewer triangles with --pitch or --tolerance",
      folder.string(), io::byte_count(needed), io::byte_count(disk.available));
}

std::vector<std::size_t> TileList::share_of(std::vector<std::size_t> missing, int rank,
                                            int size) const {
  // The heaviest go first, each to the member that has the least so far.
  std::ranges::stable_sort(missing, std::greater<>(), [&](std::size_t i) { return bytes[i]; });
  std::vector<std::uint64_t> loads(size);
  std::vector<std::size_t> own;
  for (const std::size_t tile : missing) {
    const auto least = std::ranges::min_element(loads);
    *least += bytes[tile];
    if (least - loads.begin() == rank) {
      own.push_back(tile);
    }
  }
  std::ranges::sort(own);
  return own;
}

}  // namespace moldwright::grain::detail
