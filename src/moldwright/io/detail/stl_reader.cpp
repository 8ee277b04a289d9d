#include <algorithm>
#include <array>
#include <cstring>
#include <utility>

#include "moldwright/io/detail/mesh_formats.hpp"
#include "moldwright/io/detail/reading.hpp"
#include "moldwright/io/limits.hpp"
#include "moldwright/mesh/welder.hpp"

namespace moldwright::io::detail {
namespace {

constexpr std::size_t header_bytes = 84;
constexpr std::size_t record_bytes = 50;

std::uint64_t stated_count(std::string_view bytes) {
  std::uint32_t count = 0;
  std::memcpy(&count, bytes.data() + header_bytes - sizeof count, sizeof count);
  return count;
}

/// The word "solid" says nothing: binary files start with it too.
bool is_text(std::string_view bytes) {
  if (bytes.size() >= header_bytes &&
      bytes.size() == header_bytes + record_bytes * stated_count(bytes)) {
    return false;
  }
  constexpr std::size_t sample_bytes = 4096;
  const std::string start = decode_text(std::string(bytes.substr(0, sample_bytes)));
  if (start.find("endloop") != std::string::npos) {
    return true;
  }
  // Decoding drops the zeros that end a binary header, so a short file must start as text does.
  const bool short_text = is_keyword(Words(start).next(), "solid") &&
                          (bytes.size() < header_bytes || start.find('\n') != std::string::npos);
  return (short_text || start.size() > header_bytes) &&
         std::ranges::none_of(start, [](unsigned char c) { return c < '\t'; });
}

std::array<Vec3, 3> record_corners(std::string_view bytes, std::size_t record) {
  std::array<float, 12> f{};
  std::memcpy(f.data(), bytes.data() + header_bytes + record * record_bytes, sizeof f);
  return {{{f[3], f[4], f[5]}, {f[6], f[7], f[8]}, {f[9], f[10], f[11]}}};
}

/// Tells triangles that the header did not count from padding: they join those that it did.
bool continues_past(std::string_view bytes, std::size_t count, const mesh::Welder& welder) {
  const std::size_t present = (bytes.size() - header_bytes) / record_bytes;
  constexpr std::size_t records_tried = 100;
  for (std::size_t record = count; record < std::min(present, count + records_tried); ++record) {
    const auto corners = record_corners(bytes, record);
    const auto is_known = [&](Vec3 p) { return p != Vec3{} && welder.find(p) != mesh::no_index; };
    if (std::ranges::any_of(corners, is_known)) {
      return true;
    }
  }
  return false;
}

mesh::Mesh read_binary(std::string_view bytes) {
  if (bytes.size() < header_bytes) {
    fail_cut_off("it is shorter than an STL header");
  }
  const std::uint64_t present = (bytes.size() - header_bytes) / record_bytes;
  std::uint64_t count = stated_count(bytes);
  if (count == 0 && bytes.size() == header_bytes + present * record_bytes) {
    count = present;  // Programs that stream their output leave the count at zero.
  }
  if (count > present) {
    fail_cut_off(fmt::format("its header counts {} triangles and it holds {}", count, present));
  }
  require_within(count, limits::triangles, "triangles");
  mesh::Mesh mesh;
  mesh.triangles.reserve(count);
  mesh::Welder welder(count / 2 + count / 16);
  for (std::size_t record = 0; record < count; ++record) {
    constexpr std::size_t records_ahead = 6;
    for (const Vec3 corner : record_corners(bytes, std::min(record + records_ahead, count - 1))) {
      welder.foresee(corner);
    }
    const auto [a, b, c] = record_corners(bytes, record);
    if (!is_finite(a + b + c)) {
      throw InputError(fmt::format("triangle {} has a coordinate that is not finite", record + 1));
    }
    mesh.triangles.push_back({welder.add(a), welder.add(b), welder.add(c)});
  }
  if (count < present && continues_past(bytes, count, welder)) {
    throw InputError(fmt::format("its header counts {} triangles but it holds {}; export it again",
                                 count, present));
  }
  mesh.vertices = std::move(welder).take();
  return mesh;
}

/// Takes `end` and `name`, written as one word or two.
bool is_end(Words& words, std::string_view word, std::string_view name) {
  if (!is_keyword(word.substr(0, 3), "end")) {
    return false;
  }
  return is_keyword(word.size() == 3 ? words.next() : word.substr(3), name);
}

mesh::Triangle read_facet(Words& words, mesh::Welder& welder) {
  // The normal may be missing, wrong or not a number. The order of the corners decides.
  std::string_view word = words.next();
  constexpr int most_words_before_a_vertex = 6;
  for (int i = 0; i < most_words_before_a_vertex && !is_keyword(word, "vertex"); ++i) {
    word = words.next();
  }
  mesh::Triangle triangle{};
  for (mesh::Index& corner : triangle) {
    if (!is_keyword(word, "vertex")) {
      words.expected("'vertex'", word);
    }
    corner = welder.add({words.finite_number(words.next()), words.finite_number(words.next()),
                         words.finite_number(words.next())});
    word = words.next();
  }
  if (!is_end(words, word, "loop")) {
    words.expected("'endloop'", word);
  }
  word = words.next();
  if (!is_end(words, word, "facet")) {
    words.expected("'endfacet'", word);
  }
  return triangle;
}

/// A name is the rest of its line, unless the whole file is on that line.
void skip_name(Words& words) {
  Words before = words;
  for (auto word = words.next_on_line(); !word.empty(); word = words.next_on_line()) {
    if (is_keyword(word, "facet") && is_keyword(Words(words).next_on_line(), "normal")) {
      words = before;
      return;
    }
    before = words;
  }
}

mesh::Mesh read_text(std::string_view text) {
  mesh::Mesh mesh;
  mesh::Welder welder;
  Words words(text);
  bool ended = true;
  for (auto word = words.next(); !word.empty(); word = words.next()) {
    if (is_keyword(word, "facet")) {
      require_within(mesh.triangles.size() + 1, limits::triangles, "triangles");
      mesh.triangles.push_back(read_facet(words, welder));
      ended = false;
    } else if (const bool starts = is_keyword(word.substr(0, 5), "solid");
               starts || is_end(words, word.substr(0, 8), "solid")) {
      skip_name(words);
      ended = !starts;
    } else if (word.starts_with('#') || is_keyword(word, "color")) {
      words.skip_line();
    } else {
      words.expected(ended ? "'solid'" : "'facet' or 'endsolid'", word);
    }
  }
  if (!ended) {
    words.expected("'endsolid'", "");
  }
  mesh.vertices = std::move(welder).take();
  return mesh;
}

}  // namespace

mesh::Mesh read_stl(std::string bytes) {
  return is_text(bytes) ? read_text(decode_text(std::move(bytes))) : read_binary(bytes);
}

}  // namespace moldwright::io::detail
