#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "moldwright/io/text.hpp"

namespace moldwright::io::detail {

struct PlyType {
  enum class Kind { signed_integer, unsigned_integer, real };
  Kind kind = Kind::real;
  std::size_t bytes = 0;
};

struct PlyProperty {
  std::string name;
  PlyType type;
  std::optional<PlyType> count_type;  ///< Only a list has one.
};

struct PlyElement {
  std::string name;
  std::uint64_t count = 0;
  std::vector<PlyProperty> properties;
};

struct PlyHeader {
  enum class Format { ascii, little_endian, big_endian };
  Format format = Format::ascii;
  std::vector<PlyElement> elements;
};

/// Reads up to and including the word "end_header".
PlyHeader read_ply_header(Words& words);

/// Returns the number of vertices.
/// @throws InputError if they or the faces are too many.
std::uint64_t require_counts_within_limits(const PlyHeader& header);

}  // namespace moldwright::io::detail
