#include <utility>
#include <vector>

#include "moldwright/io/detail/mesh_formats.hpp"
#include "moldwright/io/detail/polygon.hpp"
#include "moldwright/io/detail/reading.hpp"
#include "moldwright/io/limits.hpp"

namespace moldwright::io::detail {
namespace {

/// The words of one statement, which a backslash continues on the next line and a '#' ends.
class Arguments {
 public:
  explicit Arguments(Words& words) : words_(&words) {}

  /// Empty at the end of the statement.
  std::string_view next() {
    std::string_view word;
    do {
      word = continued_ ? words_->next() : words_->next_on_line();
      continued_ = word.ends_with('\\');
      word.remove_suffix(continued_ ? 1 : 0);
    } while (word.empty() && continued_);
    const auto comment = word.find('#');
    // The '#' of Windows' 1.#INF starts no comment.
    if (comment != std::string_view::npos && !word.substr(0, comment).ends_with('.')) {
      words_->skip_line();
      continued_ = false;
      return word.substr(0, comment);
    }
    return word;
  }

 private:
  Words* words_;
  bool continued_ = false;
};

/// Faces may come before what they count, so that is read first.
struct Lists {
  std::vector<Vec3> vertices;
  std::vector<Vec2> uvs;
};

/// A missing v is 0.
Vec2 read_uv(Words& words) {
  Arguments arguments(words);
  const auto u = parse_number(arguments.next());
  const std::string_view second = arguments.next();
  const auto v = second.empty() ? std::optional(0.0) : parse_number(second);
  return u && v ? Vec2{*u, *v} : mesh::no_uv;
}

Lists read_lists(std::string_view text, bool with_uvs) {
  std::vector<Vec3> vertices;
  std::vector<Vec2> uvs;
  Words words(text);
  for (auto word = words.next(); !word.empty(); words.skip_line(), word = words.next()) {
    if (is_keyword(word, "v")) {
      require_within(vertices.size() + 1, limits::vertices, "vertices");
      Arguments arguments(words);
      const auto number = [&] { return words.finite_number(arguments.next()); };
      vertices.push_back({number(), number(), number()});
    } else if (with_uvs && is_keyword(word, "vt")) {
      uvs.push_back(read_uv(words));
    } else if (is_keyword(word, "surf")) {
      words.fail("free-form surfaces are not read; export polygons, or STEP");
    }
  }
  return {std::move(vertices), std::move(uvs)};
}

/// The coordinates that a corner such as 7/3/5 names, after `seen` of `all`.
Vec2 uv_of(std::string_view corner, std::int64_t seen, const std::vector<Vec2>& all) {
  const std::size_t slash = corner.find('/');
  corner = slash == std::string_view::npos ? "" : corner.substr(slash + 1);
  const std::int64_t number = parse_integer(corner.substr(0, corner.find('/'))).value_or(0);
  const std::int64_t index = number < 0 ? seen + number : number - 1;
  return index >= 0 && index < std::ssize(all) ? all[index] : mesh::no_uv;
}

/// Negative numbers count back from the last of the `seen` vertices.
void read_face(Words& words, std::int64_t seen, std::int64_t total,
               std::vector<mesh::Index>& corners, std::vector<std::string_view>& texts) {
  corners.clear();
  texts.clear();
  Arguments arguments(words);
  for (auto word = arguments.next(); !word.empty() || corners.size() < 3; word = arguments.next()) {
    const auto number = parse_integer(word.substr(0, word.find('/')));
    if (!number) {
      words.expected("the number of a vertex", word);
    }
    const std::int64_t index = *number < 0 ? seen + *number : *number - 1;
    if (index < 0 || index >= total) {
      words.fail(
          fmt::format("there is no vertex {}; the file has {}, counted from 1", *number, total));
    }
    corners.push_back(static_cast<mesh::Index>(index));
    texts.push_back(word);
  }
}

mesh::TexturedMesh read_contents(std::string bytes, bool with_uvs) {
  const std::string text = decode_text(std::move(bytes));
  Lists lists = read_lists(text, with_uvs);
  mesh::TexturedMesh result;
  result.mesh.vertices = std::move(lists.vertices);
  std::vector<mesh::Index> corners;
  std::vector<std::string_view> texts;
  std::vector<Vec2> uvs;
  std::int64_t seen = 0;
  std::int64_t seen_uvs = 0;
  Words words(text);
  for (auto word = words.next(); !word.empty(); words.skip_line(), word = words.next()) {
    if (is_keyword(word, "v")) {
      ++seen;
    } else if (is_keyword(word, "vt")) {
      ++seen_uvs;
    } else if (is_keyword(word, "f") || is_keyword(word, "fo")) {
      read_face(words, seen, std::ssize(result.mesh.vertices), corners, texts);
      if (lists.uvs.empty()) {
        add_polygon(result.mesh, corners);
        continue;
      }
      uvs.clear();
      for (const std::string_view corner : texts) {
        uvs.push_back(uv_of(corner, seen_uvs, lists.uvs));
      }
      add_polygon(result, corners, uvs);
    }
  }
  return result;
}

}  // namespace

mesh::Mesh read_obj(std::string bytes) {
  return read_contents(std::move(bytes), false).mesh;
}

mesh::TexturedMesh read_textured_obj(std::string bytes) {
  return read_contents(std::move(bytes), true);
}

Vertices read_obj_vertices(std::string bytes) {
  mesh::Mesh mesh = read_obj(std::move(bytes));
  return {std::move(mesh.vertices), !mesh.triangles.empty()};
}

}  // namespace moldwright::io::detail
