#include "moldwright/io/detail/reading.hpp"

#include <cstring>
#include <fstream>

#include "moldwright/io/detail/ply_header.hpp"

namespace moldwright::io::detail {
namespace {

/// No smaller file holds too many triangles, and a larger one is slow to load.
constexpr std::uint64_t large_file_bytes = limits::triangles;

void check_stl(std::string_view start, std::uint64_t size) {
  constexpr std::size_t header_bytes = 84;
  constexpr std::uint64_t record_bytes = 50;
  std::uint32_t count = 0;
  std::memcpy(&count, start.data() + header_bytes - sizeof count, sizeof count);
  if (size == header_bytes + record_bytes * count) {
    require_within(count, limits::triangles, "triangles");
  }
}

void check_ply(std::string_view start) {
  const std::string text = decode_text(std::string(start));
  Words words(text);
  PlyHeader header;
  try {
    header = read_ply_header(words);
  } catch (const InputError&) {
    return;  // It may be longer than the sample. If it is wrong, the reader says so.
  }
  require_counts_within_limits(header);
}

}  // namespace

std::string load(const std::filesystem::path& path) {
  std::error_code no_size;
  const std::uint64_t size = std::filesystem::file_size(path, no_size);
  if (!no_size && size > large_file_bytes) {
    constexpr std::streamsize sample_bytes = 4096;
    std::string start(sample_bytes, '\0');
    std::ifstream(path, std::ios::binary).read(start.data(), sample_bytes);
    if (is_keyword(path.extension().string(), ".stl")) {
      check_stl(start, size);
    } else if (is_keyword(path.extension().string(), ".ply")) {
      check_ply(start);
    }
  }
  return read_bytes(path, limits::file_bytes);
}

}  // namespace moldwright::io::detail
