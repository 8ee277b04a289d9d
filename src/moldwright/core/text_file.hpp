#pragma once

#include <cstdint>
#include <filesystem>
#include <string>

namespace moldwright {

/// The bytes of a file.
/// @throws InputError, which does not name the file, if it is missing, empty or over `limit`.
std::string read_bytes(const std::filesystem::path& path, std::uint64_t limit);

/// Turns UTF-16 and UTF-32 into UTF-8, every line ending into "\n" and no-break spaces into plain
/// ones. Drops byte-order marks and end-of-file padding. Bytes of other code pages pass through.
std::string decode_text(std::string bytes);

}  // namespace moldwright
