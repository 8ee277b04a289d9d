#pragma once

#include <cstdint>
#include <string>

namespace moldwright::io {

/// A size for people, to three digits: "840 bytes", "12.5 MB", "125 GB".
std::string byte_count(std::uint64_t bytes);

}  // namespace moldwright::io
