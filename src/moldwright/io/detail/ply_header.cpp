#include "moldwright/io/detail/ply_header.hpp"

#include <array>

#include "moldwright/io/detail/reading.hpp"

namespace moldwright::io::detail {
namespace {

PlyType parse_type(const Words& words, std::string_view word) {
  using enum PlyType::Kind;
  struct Entry {
    std::string_view name;
    std::string_view sized_name;
    PlyType type;
  };
  constexpr std::array<Entry, 10> types{{{"char", "int8", {signed_integer, 1}},
                                         {"uchar", "uint8", {unsigned_integer, 1}},
                                         {"short", "int16", {signed_integer, 2}},
                                         {"ushort", "uint16", {unsigned_integer, 2}},
                                         {"int", "int32", {signed_integer, 4}},
                                         {"uint", "uint32", {unsigned_integer, 4}},
                                         {"int64", "int64", {signed_integer, 8}},
                                         {"uint64", "uint64", {unsigned_integer, 8}},
                                         {"float", "float32", {real, 4}},
                                         {"double", "float64", {real, 8}}}};
  for (const Entry& entry : types) {
    if (is_keyword(word, entry.name) || is_keyword(word, entry.sized_name)) {
      return entry.type;
    }
  }
  words.expected("a type such as 'float'", word);
}

PlyHeader::Format read_format(Words& words) {
  const std::string_view word = words.next_on_line();
  if (is_keyword(word, "binary_little_endian")) {
    return PlyHeader::Format::little_endian;
  }
  if (is_keyword(word, "binary_big_endian")) {
    return PlyHeader::Format::big_endian;
  }
  if (!is_keyword(word, "ascii")) {
    words.expected("'ascii', 'binary_little_endian' or 'binary_big_endian'", word);
  }
  return PlyHeader::Format::ascii;
}

PlyElement read_element(Words& words) {
  PlyElement element;
  element.name = words.next_on_line();
  const std::string_view word = words.next_on_line();
  const auto count = parse_integer(word);
  if (!count || *count < 0) {
    words.expected("a count", word);
  }
  element.count = *count;
  return element;
}

PlyProperty read_property(Words& words) {
  PlyProperty property;
  std::string_view word = words.next_on_line();
  if (is_keyword(word, "list")) {
    property.count_type = parse_type(words, words.next_on_line());
    word = words.next_on_line();
  }
  property.type = parse_type(words, word);
  property.name = words.next_on_line();
  return property;
}

}  // namespace

PlyHeader read_ply_header(Words& words) {
  if (!is_keyword(words.next(), "ply")) {
    throw InputError("it is not a PLY file: it does not start with 'ply'");
  }
  PlyHeader header;
  for (auto word = words.next(); !is_keyword(word, "end_header"); word = words.next()) {
    if (is_keyword(word, "format")) {
      header.format = read_format(words);
    } else if (is_keyword(word, "element")) {
      header.elements.push_back(read_element(words));
    } else if (is_keyword(word, "property") && !header.elements.empty()) {
      header.elements.back().properties.push_back(read_property(words));
    } else if (word.empty()) {
      words.expected("'end_header'", word);
    }
    words.skip_line();
  }
  return header;
}

std::uint64_t require_counts_within_limits(const PlyHeader& header) {
  std::uint64_t vertices = 0;
  for (const PlyElement& element : header.elements) {
    if (is_keyword(element.name, "vertex")) {
      require_within(vertices += element.count, limits::vertices, "vertices");
    } else if (is_keyword(element.name, "face")) {
      require_within(element.count, limits::triangles, "faces");
    }
  }
  return vertices;
}

}  // namespace moldwright::io::detail
