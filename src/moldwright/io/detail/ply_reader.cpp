#include <algorithm>
#include <array>
#include <bit>
#include <cstring>
#include <utility>

#include "moldwright/io/detail/mesh_formats.hpp"
#include "moldwright/io/detail/ply_header.hpp"
#include "moldwright/io/detail/point_fields.hpp"
#include "moldwright/io/detail/polygon.hpp"
#include "moldwright/io/detail/reading.hpp"
#include "moldwright/io/limits.hpp"

namespace moldwright::io::detail {
namespace {

/// Points may be marked as missed, and their polygons are not cut into triangles.
enum class Wanted { mesh, textured_mesh, points };

struct Contents {
  mesh::TexturedMesh textured;
  bool has_faces = false;
};

class BinaryValues {
 public:
  BinaryValues(std::string_view bytes, bool big_endian) : bytes_(bytes), big_endian_(big_endian) {}

  double next(PlyType type) {
    const std::string_view bytes = take(type);
    std::uint64_t bits = 0;
    for (std::size_t i = 0; i < bytes.size(); ++i) {
      bits = bits << 8 | static_cast<unsigned char>(bytes[big_endian_ ? i : bytes.size() - 1 - i]);
    }
    if (type.kind == PlyType::Kind::real) {
      return type.bytes == sizeof(float) ? std::bit_cast<float>(static_cast<std::uint32_t>(bits))
                                         : std::bit_cast<double>(bits);
    }
    if (type.kind == PlyType::Kind::signed_integer) {
      const std::size_t unused = 64 - 8 * type.bytes;
      return static_cast<double>(static_cast<std::int64_t>(bits << unused) >> unused);
    }
    return static_cast<double>(bits);
  }

  double next_or_infinity(PlyType type) { return next(type); }

  std::string_view take(PlyType type) {
    if (bytes_.size() < type.bytes) {
      fail_cut_off("it holds less than its header counts");
    }
    const std::string_view taken = bytes_.substr(0, type.bytes);
    bytes_.remove_prefix(type.bytes);
    return taken;
  }

  [[noreturn]] static void fail(const std::string& cause) { throw InputError(cause); }

 private:
  std::string_view bytes_;
  bool big_endian_;
};

class TextValues {
 public:
  TextValues(Words& words, Wanted wanted) : words_(&words), wanted_(wanted) {}

  double next(PlyType type) {
    const std::string_view word = take(type);
    const auto figure = wanted_ == Wanted::points ? figure_in(word) : std::nullopt;
    return figure ? figure->value : words_->finite_number(word);
  }

  double next_or_infinity(PlyType type) { return parse_number(take(type)).value_or(infinity); }

  std::string_view take(PlyType /*type*/) {
    const std::string_view word = words_->next();
    if (word.empty()) {
      fail_cut_off("it holds less than its header counts");
    }
    return word;
  }

  [[noreturn]] void fail(const std::string& cause) const { words_->fail(cause); }

 private:
  Words* words_;
  Wanted wanted_;
};

/// Polygons wait here, since they may come before their vertices.
struct Polygons {
  std::vector<mesh::Index> corners;
  std::vector<mesh::Index> sizes;
  std::vector<Vec2> uvs;  ///< For each corner, up to the last one that has any.
};

/// The place of the first property with one of the names, or the number of properties.
std::size_t place_of(const PlyElement& element, bool list,
                     std::initializer_list<std::string_view> names) {
  for (std::size_t i = 0; i < element.properties.size(); ++i) {
    const PlyProperty& property = element.properties[i];
    const auto matches = [&](std::string_view name) { return is_keyword(property.name, name); };
    if (property.count_type.has_value() == list && std::ranges::any_of(names, matches)) {
      return i;
    }
  }
  return element.properties.size();
}

std::size_t find_property(const PlyElement& element, bool list,
                          std::initializer_list<std::string_view> names) {
  const std::size_t place = place_of(element, list, names);
  if (place == element.properties.size()) {
    throw InputError(
        fmt::format("its element {} has no property '{}'", quote(element.name), *names.begin()));
  }
  return place;
}

/// The places of a vertex's two texture coordinates, under any of their usual names.
std::optional<std::array<std::size_t, 2>> find_uv(const PlyElement& element) {
  constexpr std::array<std::array<std::string_view, 2>, 4> pairs{
      {{"s", "t"}, {"u", "v"}, {"texture_u", "texture_v"}, {"texture_s", "texture_t"}}};
  for (const auto& [u, v] : pairs) {
    const std::array places{place_of(element, false, {u}), place_of(element, false, {v})};
    if (std::ranges::max(places) < element.properties.size()) {
      return places;
    }
  }
  return std::nullopt;
}

template <class Values>
class Body {
 public:
  explicit Body(Values values) : values_(values) {}

  Contents read(const PlyHeader& header, Wanted wanted) && {
    with_uvs_ = wanted == Wanted::textured_mesh;
    vertex_count_ = require_counts_within_limits(header);
    for (const PlyElement& element : header.elements) {
      read_element(element);
    }
    const bool has_faces = !polygons_.sizes.empty();
    if (wanted != Wanted::points) {
      add_polygons();
    }
    return {std::move(result_), has_faces};
  }

 private:
  void add_polygons() {
    const std::span<const mesh::Index> corners = polygons_.corners;
    std::vector<Vec2>& uvs = polygons_.uvs;
    uvs.resize(uvs.empty() && vertex_uvs_.empty() ? 0 : corners.size(), mesh::no_uv);
    for (std::size_t i = 0; i < uvs.size(); ++i) {
      if (uvs[i] == mesh::no_uv && corners[i] < vertex_uvs_.size()) {
        uvs[i] = vertex_uvs_[corners[i]];
      }
    }
    result_.mesh.triangles.reserve(polygons_.sizes.size());
    std::size_t first = 0;
    for (const mesh::Index size : polygons_.sizes) {
      if (uvs.empty()) {
        add_polygon(result_.mesh, corners.subspan(first, size));
      } else {
        add_polygon(result_, corners.subspan(first, size), std::span(uvs).subspan(first, size));
      }
      first += size;
    }
  }

  void read_element(const PlyElement& element) {
    if (element.count == 0) {
      return;
    }
    if (is_keyword(element.name, "vertex")) {
      read_vertices(element);
      return;
    }
    const bool strips = is_keyword(element.name, "tristrips");
    const std::size_t indices =
        strips || is_keyword(element.name, "face")
            ? find_property(element, true, {"vertex_indices", "vertex_index"})
            : element.properties.size();
    const std::size_t texcoord = with_uvs_ && is_keyword(element.name, "face")
                                     ? place_of(element, true, {"texcoord", "texcoords"})
                                     : element.properties.size();
    for (std::uint64_t row = 0; row < element.count && !element.properties.empty(); ++row) {
      for (std::size_t i = 0; i < element.properties.size(); ++i) {
        if (i == texcoord) {
          read_face_uvs(element.properties[i]);
        } else if (i != indices) {
          skip(element.properties[i]);
        } else if (strips) {
          read_strips(element.properties[i]);
        } else {
          read_face(element.properties[i]);
        }
      }
      if (texcoord < element.properties.size()) {
        keep_face_uvs();
      }
    }
  }

  void read_vertices(const PlyElement& element) {
    const std::array places{find_property(element, false, {"x"}),
                            find_property(element, false, {"y"}),
                            find_property(element, false, {"z"})};
    const auto uv_places = with_uvs_ ? find_uv(element) : std::nullopt;
    for (std::uint64_t row = 0; row < element.count; ++row) {
      std::array<double, 3> point{};
      Vec2 uv;
      for (std::size_t i = 0; i < element.properties.size(); ++i) {
        const auto axis = std::ranges::find(places, i) - places.begin();
        if (axis < 3) {
          point[axis] = values_.next(element.properties[i].type);
        } else if (uv_places && std::ranges::count(*uv_places, i) > 0) {
          (i == uv_places->front() ? uv.x : uv.y) =
              values_.next_or_infinity(element.properties[i].type);
        } else {
          skip(element.properties[i]);
        }
      }
      if (uv_places) {
        vertex_uvs_.resize(result_.mesh.vertices.size(), mesh::no_uv);
        vertex_uvs_.push_back(uv);
      }
      result_.mesh.vertices.push_back({point[0], point[1], point[2]});
    }
  }

  void read_face_uvs(const PlyProperty& list) {
    face_uvs_.clear();
    for (mesh::Index left = length(list); left > 0; --left) {
      face_uvs_.push_back(values_.next_or_infinity(list.type));
    }
  }

  /// Gives them to the last face, if they are two for each of its corners.
  void keep_face_uvs() {
    const std::size_t size = polygons_.sizes.back();
    if (face_uvs_.size() == 2 * size) {
      polygons_.uvs.resize(polygons_.corners.size() - size, mesh::no_uv);
      for (std::size_t i = 0; i < size; ++i) {
        polygons_.uvs.push_back({face_uvs_[2 * i], face_uvs_[2 * i + 1]});
      }
    }
  }

  void read_face(const PlyProperty& list) {
    const mesh::Index size = length(list);
    for (mesh::Index i = 0; i < size; ++i) {
      polygons_.corners.push_back(vertex(values_.next(list.type)));
    }
    polygons_.sizes.push_back(size);
  }

  /// In a strip every second triangle runs backward, and -1 starts a new strip.
  void read_strips(const PlyProperty& list) {
    mesh::Triangle last{};
    std::size_t run = 0;
    for (mesh::Index left = length(list); left > 0; --left) {
      const double value = values_.next(list.type);
      if (value == -1) {
        run = 0;
        continue;
      }
      last = {last[1], last[2], vertex(value)};
      if (++run >= 3 && last[0] != last[1] && last[1] != last[2] && last[2] != last[0]) {
        const std::size_t first = run % 2 == 1 ? 0 : 1;
        polygons_.corners.insert(polygons_.corners.end(), {last[first], last[1 - first], last[2]});
        polygons_.sizes.push_back(3);
      }
    }
  }

  void skip(const PlyProperty& property) {
    for (mesh::Index left = property.count_type ? length(property) : 1; left > 0; --left) {
      values_.take(property.type);
    }
  }

  mesh::Index length(const PlyProperty& list) {
    const double value = values_.next(*list.count_type);
    if (!is_index(value, mesh::no_index)) {
      values_.fail(fmt::format("{} is not the length of a list; check the header", value));
    }
    return static_cast<mesh::Index>(value);
  }

  mesh::Index vertex(double value) const {
    if (!is_index(value, vertex_count_)) {
      values_.fail(fmt::format("there is no vertex {}; the file has {}, counted from 0", value,
                               vertex_count_));
    }
    return static_cast<mesh::Index>(value);
  }

  static bool is_index(double value, std::uint64_t count) {
    return value >= 0 && value < static_cast<double>(count) &&
           value == static_cast<mesh::Index>(value);
  }

  Values values_;
  std::uint64_t vertex_count_ = 0;
  bool with_uvs_ = false;
  mesh::TexturedMesh result_;
  std::vector<Vec2> vertex_uvs_;
  std::vector<double> face_uvs_;
  Polygons polygons_;
};

/// Where the data starts, if the header is in single bytes. It takes exactly one line ending
/// after "end_header", since binary data may start with the byte of another.
std::optional<std::size_t> end_of_header(std::string_view bytes) {
  constexpr std::string_view keyword = "end_header";
  const std::size_t first_break = bytes.find_first_of("\r\n");
  for (std::size_t at = first_break; at < bytes.size(); at = bytes.find_first_of("\r\n", at + 1)) {
    const std::size_t word = std::min(bytes.find_first_not_of(" \t", at + 1), bytes.size());
    if (is_keyword(bytes.substr(word, keyword.size()), keyword)) {
      const std::size_t end = std::min(bytes.find_first_of("\r\n", word), bytes.size() - 1);
      const bool only_returns = bytes[first_break] == '\r' && bytes[first_break + 1] != '\n';
      return end + (!only_returns && bytes.substr(end, 2) == "\r\n" ? 2 : 1);
    }
  }
  return std::nullopt;
}

Contents read_contents(std::string bytes, Wanted wanted) {
  if (const auto end = end_of_header(bytes)) {
    const std::string text = decode_text(bytes.substr(0, *end));
    Words words(text);
    const PlyHeader header = read_ply_header(words);
    if (header.format != PlyHeader::Format::ascii) {
      const bool big_endian = header.format == PlyHeader::Format::big_endian;
      return Body(BinaryValues(std::string_view(bytes).substr(*end), big_endian))
          .read(header, wanted);
    }
  }
  const std::string text = decode_text(std::move(bytes));
  Words words(text);
  const PlyHeader header = read_ply_header(words);
  if (header.format != PlyHeader::Format::ascii) {
    throw InputError("its binary data was saved as text; export it again");
  }
  Contents contents = Body(TextValues(words, wanted)).read(header, wanted);
  if (parse_number(words.next())) {
    words.fail("it holds more than its header counts; export it again");
  }
  return contents;
}

}  // namespace

mesh::Mesh read_ply(std::string bytes) {
  return read_contents(std::move(bytes), Wanted::mesh).textured.mesh;
}

mesh::TexturedMesh read_textured_ply(std::string bytes) {
  return read_contents(std::move(bytes), Wanted::textured_mesh).textured;
}

Vertices read_ply_vertices(std::string bytes) {
  Contents contents = read_contents(std::move(bytes), Wanted::points);
  return {std::move(contents.textured.mesh.vertices), contents.has_faces};
}

}  // namespace moldwright::io::detail
