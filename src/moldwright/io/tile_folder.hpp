#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "moldwright/core/progress.hpp"
#include "moldwright/core/vec.hpp"
#include "moldwright/mesh/sink.hpp"

/// A mesh too large for one file: a folder of PLY tiles with a manifest.
namespace moldwright::io {

inline constexpr const char* manifest_name = "manifest.json";

/// The most tiles in a folder.
inline constexpr std::size_t most_tiles = 100'000;

struct Tile {
  std::string file;  ///< Its name in the folder.
  Box bounds;        ///< Holds every vertex, perhaps with room to spare.
  std::uint64_t vertices = 0;
  std::uint64_t triangles = 0;
  std::string checksum{};  ///< As `file_checksum` gives it.
};

struct Manifest {
  std::string job;        ///< A digest of the inputs and the options.
  double tile_size = 0;   ///< mm.
  bool complete = false;  ///< Until then it lists no tile.
  bool closed = false;    ///< The tiles together have no open edge.
  std::vector<Tile> tiles;

  std::uint64_t triangles() const;
};

/// @throws InputError if there is none, or it is damaged or of a later version.
Manifest read_manifest(const std::filesystem::path& folder);

/// The same manifest always gives the same bytes.
/// @throws OutputError
void write_manifest(const std::filesystem::path& folder, const Manifest& manifest);

/// The counts of a PLY file from `mesh_writer`, if it is there and as long as its header says.
/// It reads only the header, and leaves the bounds empty.
std::optional<mesh::Extent> whole_tile(const std::filesystem::path& file);

/// The 64-bit XXH3 hash of a file's bytes, as 16 hexadecimal digits.
/// @throws InputError if it cannot be read.
std::string file_checksum(const std::filesystem::path& file);

/// Whether the tile's file is there, with its counts and its checksum.
bool is_intact(const std::filesystem::path& folder, const Tile& tile);

/// The manifest of a folder that is fit to use. It reads every tile once.
/// @throws InputError also if the run was not finished, or a tile is missing or damaged.
Manifest read_finished_manifest(const std::filesystem::path& folder, Progress& progress);

/// Gives `visit` the vertices of a tile, a block at a time.
/// @throws InputError if the tile is damaged.
void for_each_vertex(const std::filesystem::path& folder, const Tile& tile,
                     const std::function<void(std::span<const Vec3>)>& visit);

/// For a point, a bit for each side of a convex region that it lies beyond.
using SidesBeyond = std::function<std::uint8_t(Vec3)>;

/// The tiles as one mesh, joined at the vertices that they share. With `beyond`, it leaves out the
/// triangles that lie wholly beyond one side, and needs only a few bytes for each of those.
/// @throws InputError if a tile is damaged, or the mesh would have more than `most_triangles`.
mesh::Mesh join_tiles(const std::filesystem::path& folder, std::span<const Tile> tiles,
                      std::uint64_t most_triangles, const SidesBeyond& beyond, Progress& progress);

/// The size of the file that `mesh_writer(path)` would write, in bytes. It is exact for STL and
/// PLY, and an estimate for text and archives.
std::uint64_t mesh_file_bytes(const std::filesystem::path& path, const mesh::Extent& extent);

}  // namespace moldwright::io
