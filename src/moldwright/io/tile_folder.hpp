#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "moldwright/core/vec.hpp"
#include "moldwright/mesh/sink.hpp"

/// A mesh too large for one file: a folder of PLY tiles with a manifest.
namespace moldwright::io {

inline constexpr const char* manifest_name = "manifest.json";

struct Tile {
  std::string file;  ///< Its name in the folder.
  Box bounds;        ///< Holds every vertex, perhaps with room to spare.
  std::uint64_t vertices = 0;
  std::uint64_t triangles = 0;
};

struct Manifest {
  std::string job;        ///< A digest of the inputs and the options.
  double tile_size = 0;   ///< mm.
  bool complete = false;  ///< Until then it lists no tile.
  bool closed = false;    ///< The tiles together have no open edge.
  std::vector<Tile> tiles;
};

/// @throws InputError if there is none, or it is damaged or of a later version.
Manifest read_manifest(const std::filesystem::path& folder);

/// The same manifest always gives the same bytes.
/// @throws OutputError
void write_manifest(const std::filesystem::path& folder, const Manifest& manifest);

/// The counts of a PLY file from `mesh_writer`, if it is there and as long as its header says.
/// It reads only the header, and leaves the bounds empty.
std::optional<mesh::Extent> whole_tile(const std::filesystem::path& file);

/// The size of the file that `mesh_writer(path)` would write, in bytes. It is exact for STL and
/// PLY, and an estimate for text and archives.
std::uint64_t mesh_file_bytes(const std::filesystem::path& path, const mesh::Extent& extent);

}  // namespace moldwright::io
