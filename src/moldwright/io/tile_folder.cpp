#include "moldwright/io/tile_folder.hpp"

#include <fmt/core.h>
#include <xxhash.h>

#include <algorithm>
#include <map>
#include <memory>

#include "moldwright/core/parallel.hpp"
#include "moldwright/io/detail/mesh_formats.hpp"
#include "moldwright/io/detail/tile_file.hpp"
#include "moldwright/io/text.hpp"

namespace moldwright::io {
namespace {

namespace fs = std::filesystem;
using mesh::Index;

/// Joins tiles into one mesh.
class Joiner {
 public:
  Joiner(std::uint64_t most_triangles, const SidesBeyond& beyond)
      : most_triangles_(most_triangles), beyond_(beyond) {}

  /// `neighbors` are the bounds of the other tiles that it may share vertices with.
  void add(detail::TileFile& file, std::span<const Box> neighbors) {
    const std::size_t first = mesh.triangles.size();
    std::vector<Index> numbers = add_triangles(file);
    // Vertices of one tile stay apart even where they coincide, as they do in a single file.
    std::vector<std::pair<Place, Index>> offered;
    auto number = numbers.begin();
    file.read_vertices([&](std::span<const Vec3> block) {
      for (const Vec3 p : block) {
        if (Index& own = *number++; own != mesh::no_index) {
          own = static_cast<Index>(mesh.vertices.size());
          if (std::ranges::any_of(neighbors, [p](const Box& box) { return box.meets({p, p}); })) {
            const auto known = shared_.find({p.x, p.y, p.z});
            own = known != shared_.end() ? known->second
                                         : offered.emplace_back(Place{p.x, p.y, p.z}, own).second;
          }
          if (own == mesh.vertices.size()) {
            mesh.vertices.push_back(p);
          }
        }
      }
    });
    shared_.insert(offered.begin(), offered.end());
    for (mesh::Triangle& triangle : std::span(mesh.triangles).subspan(first)) {
      triangle = {numbers[triangle[0]], numbers[triangle[1]], numbers[triangle[2]]};
    }
  }

  mesh::Mesh mesh;

 private:
  using Place = std::array<double, 3>;

  /// Appends those that are wanted, with the tile's own numbers. Returns for each vertex of the
  /// tile `no_index` unless one of them has it.
  std::vector<Index> add_triangles(detail::TileFile& file) {
    std::vector<std::uint8_t> sides(file.vertices());
    if (beyond_) {
      auto next = sides.begin();
      file.read_vertices([&](std::span<const Vec3> block) {
        next = std::ranges::transform(block, next, std::cref(beyond_)).out;
      });
    }
    std::vector<Index> numbers(file.vertices(), mesh::no_index);
    file.read_triangles([&](std::span<const mesh::Triangle> block) {
      for (const auto& [a, b, c] : block) {
        if ((sides[a] & sides[b] & sides[c]) == 0) {
          mesh.triangles.push_back({a, b, c});
          numbers[a] = numbers[b] = numbers[c] = 0;
        }
      }
      if (mesh.triangles.size() > most_triangles_) {
        throw InputError(fmt::format("the tiles to be joined are over the limit of {} triangles",
                                     most_triangles_));
      }
    });
    return numbers;
  }

  std::uint64_t most_triangles_;
  const SidesBeyond& beyond_;
  std::map<Place, Index> shared_;
};

}  // namespace

std::optional<mesh::Extent> whole_tile(const fs::path& file) {
  try {
    const detail::TileFile tile(file);
    return mesh::Extent{tile.vertices(), tile.triangles(), {}};
  } catch (const InputError&) {
    return std::nullopt;
  }
}

std::string file_checksum(const fs::path& file) {
  std::ifstream stream(file, std::ios::binary);
  const std::unique_ptr<XXH3_state_t, decltype(&XXH3_freeState)> state(XXH3_createState(),
                                                                       XXH3_freeState);
  if (!state) {
    throw std::bad_alloc();
  }
  XXH3_64bits_reset(state.get());
  std::string block(std::size_t{1} << 17U, '\0');
  while (stream) {
    stream.read(block.data(), static_cast<std::streamsize>(block.size()));
    XXH3_64bits_update(state.get(), block.data(), stream.gcount());
  }
  if (!stream.eof() || stream.bad()) {
    detail::fail_tile(file);
  }
  return fmt::format("{:016x}", XXH3_64bits_digest(state.get()));
}

bool is_intact(const fs::path& folder, const Tile& tile) {
  const std::optional<mesh::Extent> found = whole_tile(folder / tile.file);
  return found && found->vertices == tile.vertices && found->triangles == tile.triangles &&
         file_checksum(folder / tile.file) == tile.checksum;
}

Manifest read_finished_manifest(const fs::path& folder, Progress& progress) {
  Manifest manifest = read_manifest(folder);
  if (!manifest.complete) {
    throw InputError(fmt::format(
        "{}: the run that makes these tiles has not finished; wait for it, or repeat its grain "
        "command to resume it",
        folder.string()));
  }
  const std::vector<Tile>& tiles = manifest.tiles;
  parallel_in_order(tiles.size(), [&](std::size_t i) {
    return [&, i, is_sound = is_intact(folder, tiles[i])] {
      progress.report("checking the tiles",
                      static_cast<double>(i) / static_cast<double>(tiles.size()));
      if (!is_sound) {
        detail::fail_tile(folder / tiles[i].file);
      }
    };
  });
  return manifest;
}

void for_each_vertex(const fs::path& folder, const Tile& tile,
                     const std::function<void(std::span<const Vec3>)>& visit) {
  detail::TileFile(folder / tile.file).read_vertices(visit);
}

mesh::Mesh join_tiles(const fs::path& folder, std::span<const Tile> tiles,
                      std::uint64_t most_triangles, const SidesBeyond& beyond, Progress& progress) {
  Joiner joiner(most_triangles, beyond);
  for (const Tile& tile : tiles) {
    progress.check();
    std::vector<Box> neighbors;
    for (const Tile& other : tiles) {
      if (&other != &tile && other.bounds.meets(tile.bounds)) {
        neighbors.push_back(other.bounds);
      }
    }
    detail::TileFile file(folder / tile.file);
    joiner.add(file, neighbors);
  }
  return std::move(joiner.mesh);
}

std::uint64_t mesh_file_bytes(const fs::path& path, const mesh::Extent& extent) {
  const auto is = [&](const char* extension) {
    return is_keyword(path.extension().string(), extension);
  };
  const auto records = [&](std::uint64_t vertex, std::uint64_t triangle) {
    return vertex * extent.vertices + triangle * extent.triangles;
  };
  if (is(".ply")) {
    return detail::ply_bytes(extent);
  }
  if (is(".stl")) {
    constexpr std::uint64_t header_bytes = 84;
    return header_bytes + records(0, 50);
  }
  if (is(".3mf")) {
    return records(30, 11);  // As relief deflates.
  }
  // A coordinate has about 17 digits, and Gmsh's lines also carry their own numbers and tags.
  const std::uint64_t digits = fmt::formatted_size("{}", extent.vertices);
  return is(".msh") ? records(57 + digits, 12 + 4 * digits) : records(58, 4 + 3 * digits);
}

}  // namespace moldwright::io
