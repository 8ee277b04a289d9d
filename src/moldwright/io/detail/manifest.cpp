#include <fmt/core.h>

#include <nlohmann/json.hpp>
#include <set>

#include "moldwright/core/atomic_file.hpp"
#include "moldwright/core/text_file.hpp"
#include "moldwright/io/text.hpp"
#include "moldwright/io/tile_folder.hpp"

namespace moldwright::io {
namespace {

using nlohmann::json;

constexpr const char* format_name = "moldwright-tiles";
constexpr std::uint64_t format_version = 1;
/// Room for the most tiles, even if an editor has put each number on its own line.
constexpr std::uint64_t most_bytes = 1000 * most_tiles;

[[noreturn]] void fail_damaged(std::string_view evidence) {
  throw InputError(fmt::format(
      "it is damaged: {}; copy it again, or make the tiles again in an empty folder", evidence));
}

const json& field(const json& object, const char* name, bool (json::*is_right)() const noexcept) {
  const auto found = object.find(name);
  if (found == object.end() || !((*found).*is_right)()) {
    fail_damaged(fmt::format("'{}' is missing, or of the wrong kind", name));
  }
  return *found;
}

std::string text_in(const json& object, const char* name) {
  return field(object, name, &json::is_string).get<std::string>();
}

std::uint64_t count_in(const json& object, const char* name) {
  return field(object, name, &json::is_number_unsigned).get<std::uint64_t>();
}

Vec3 point_in(const json& object, const char* name) {
  const json& list = field(object, name, &json::is_array);
  if (list.size() != 3 || !list[0].is_number() || !list[1].is_number() || !list[2].is_number()) {
    fail_damaged(fmt::format("'{}' is not three numbers", name));
  }
  return {list[0].get<double>(), list[1].get<double>(), list[2].get<double>()};
}

std::vector<Tile> tiles_in(const json& root) {
  std::vector<Tile> tiles;
  std::set<std::string> names;
  for (const json& entry : field(root, "tiles", &json::is_array)) {
    tiles.push_back({text_in(entry, "file"),
                     {point_in(entry, "low"), point_in(entry, "high")},
                     count_in(entry, "vertices"),
                     count_in(entry, "triangles"),
                     text_in(entry, "xxh3")});
    const std::string& name = tiles.back().file;
    if (name.find('/') != std::string::npos || !names.insert(name).second) {
      fail_damaged(fmt::format("{} is not the name of one tile in the folder", quote(name)));
    }
  }
  return tiles;
}

Manifest parse(const std::string& text) {
  const json root = json::parse(text, nullptr, false);
  if (!root.is_object()) {
    fail_damaged("it is not a whole JSON object");
  }
  if (const auto format = root.find("format"); format == root.end() || *format != format_name) {
    throw InputError("it is not the manifest of a folder that 'grain --tiles' wrote");
  }
  if (const std::uint64_t version = count_in(root, "version"); version != format_version) {
    throw InputError(
        fmt::format("it is of version {}, and this program reads version {}; use a later release",
                    version, format_version));
  }
  Manifest manifest{text_in(root, "job"), field(root, "tile_size", &json::is_number).get<double>(),
                    field(root, "complete", &json::is_boolean).get<bool>(),
                    field(root, "closed", &json::is_boolean).get<bool>(), tiles_in(root)};
  if (manifest.complete == manifest.tiles.empty() || manifest.tiles.size() > most_tiles) {
    fail_damaged(fmt::format("it lists {} tiles", manifest.tiles.size()));
  }
  // With a tile left out, a cutter would go through the part there.
  if (manifest.triangles() != count_in(root, "triangles")) {
    fail_damaged("its tiles do not add up to its 'triangles'");
  }
  return manifest;
}

std::string line_of(const Tile& tile) {
  const auto [low, high] = tile.bounds;
  return fmt::format(R"({{"file": {}, "vertices": {}, "triangles": {}, "xxh3": {}, )"
                     R"("low": [{}, {}, {}], "high": [{}, {}, {}]}})",
                     json(tile.file).dump(), tile.vertices, tile.triangles,
                     json(tile.checksum).dump(), low.x, low.y, low.z, high.x, high.y, high.z);
}

}  // namespace

std::uint64_t Manifest::triangles() const {
  std::uint64_t sum = 0;
  for (const Tile& tile : tiles) {
    sum += tile.triangles;
  }
  return sum;
}

Manifest read_manifest(const std::filesystem::path& folder) {
  const std::filesystem::path path = folder / manifest_name;
  if (std::error_code error; !std::filesystem::exists(path, error) && !error) {
    throw InputError(
        fmt::format("{}: it is a folder with no {}; name a file, or a folder that 'grain --tiles' "
                    "wrote",
                    folder.string(), manifest_name));
  }
  try {
    return parse(decode_text(read_bytes(path, most_bytes)));
  } catch (const InputError& error) {
    throw InputError(fmt::format("{}: {}", path.string(), error.what()));
  }
}

void write_manifest(const std::filesystem::path& folder, const Manifest& manifest) {
  std::string lines;
  for (const Tile& tile : manifest.tiles) {
    lines += (lines.empty() ? "\n    " : ",\n    ") + line_of(tile);
  }
  write_file(folder / manifest_name,
             fmt::format(R"({{
  "format": "{}",
  "version": {},
  "job": {},
  "tile_size": {},
  "complete": {},
  "closed": {},
  "triangles": {},
  "tiles": [{}
  ]
}}
)",
                         format_name, format_version, json(manifest.job).dump(), manifest.tile_size,
                         manifest.complete, manifest.closed, manifest.triangles(), lines));
}

}  // namespace moldwright::io
