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

/// Faces may come before their vertices, so these are read first.
std::vector<Vec3> read_vertices(std::string_view text) {
  std::vector<Vec3> vertices;
  Words words(text);
  for (auto word = words.next(); !word.empty(); words.skip_line(), word = words.next()) {
    if (is_keyword(word, "v")) {
      require_within(vertices.size() + 1, limits::vertices, "vertices");
      Arguments arguments(words);
      const auto number = [&] { return words.finite_number(arguments.next()); };
      vertices.push_back({number(), number(), number()});
    } else if (is_keyword(word, "surf")) {
      words.fail("free-form surfaces are not read; export polygons, or STEP");
    }
  }
  return vertices;
}

/// Negative numbers count back from the last of the `seen` vertices.
void read_face(Words& words, std::int64_t seen, std::int64_t total,
               std::vector<mesh::Index>& corners) {
  corners.clear();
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
  }
}

}  // namespace

mesh::Mesh read_obj(std::string bytes) {
  const std::string text = decode_text(std::move(bytes));
  mesh::Mesh mesh;
  mesh.vertices = read_vertices(text);
  std::vector<mesh::Index> corners;
  std::int64_t seen = 0;
  Words words(text);
  for (auto word = words.next(); !word.empty(); words.skip_line(), word = words.next()) {
    if (is_keyword(word, "v")) {
      ++seen;
    } else if (is_keyword(word, "f") || is_keyword(word, "fo")) {
      read_face(words, seen, std::ssize(mesh.vertices), corners);
      add_polygon(mesh, corners);
    }
  }
  return mesh;
}

Vertices read_obj_vertices(std::string bytes) {
  mesh::Mesh mesh = read_obj(std::move(bytes));
  return {std::move(mesh.vertices), !mesh.triangles.empty()};
}

}  // namespace moldwright::io::detail
