#include "moldwright/io/msh_file.hpp"

#include <array>
#include <unordered_map>

#include "moldwright/io/detail/reading.hpp"

namespace moldwright::io {
namespace {

constexpr std::int64_t triangle_type = 2;
constexpr std::int64_t quadrangle_type = 3;

class MshReader {
 public:
  MshReader(std::string_view text, double scale) : words_(text), scale_(scale) {}

  mesh::Mesh read() {
    if (const std::string_view first = words_.next(); !is_keyword(first, "$meshformat")) {
      words_.expected("$MeshFormat", first);
    }
    const double version = words_.finite_number(words_.next());
    if (version < 2 || version >= 3 || whole(words_.next()) != 0) {
      throw InputError("only version 2 as text is read; save it with gmsh -format msh2");
    }
    while (!words_.done()) {
      const std::string_view word = words_.next();
      if (is_keyword(word, "$nodes")) {
        read_section(&MshReader::read_node, "$endnodes");
      } else if (is_keyword(word, "$elements")) {
        read_section(&MshReader::read_element, "$endelements");
      }
    }
    if (mesh_.triangles.empty()) {
      throw InputError("it has no triangles; save it with the elements of its surfaces");
    }
    return std::move(mesh_);
  }

 private:
  std::int64_t whole(std::string_view word) const {
    const std::optional<std::int64_t> value = parse_integer(word);
    if (!value) {
      words_.expected("a whole number", word);
    }
    return *value;
  }

  void read_section(void (MshReader::*read_one)(), std::string_view end) {
    for (std::int64_t count = whole(words_.next()); count > 0; --count) {
      (this->*read_one)();
    }
    if (const std::string_view word = words_.next(); !is_keyword(word, end)) {
      words_.expected("the end of the section", word);
    }
  }

  void read_node() {
    detail::require_within(mesh_.vertices.size() + 1, limits::vertices, "vertices");
    nodes_[whole(words_.next())] = static_cast<mesh::Index>(mesh_.vertices.size());
    const auto next = [&] { return scale_ * words_.finite_number(words_.next_on_line()); };
    mesh_.vertices.push_back({next(), next(), next()});
    detail::require_near(mesh_.vertices.back());
  }

  void read_element() {
    whole(words_.next());
    const std::int64_t type = whole(words_.next_on_line());
    if (type == triangle_type || type == quadrangle_type) {
      for (std::int64_t tags = whole(words_.next_on_line()); tags > 0; --tags) {
        whole(words_.next_on_line());
      }
      const mesh::Triangle first{node(), node(), node()};
      mesh_.triangles.push_back(first);
      if (type == quadrangle_type) {
        mesh_.triangles.push_back({first[0], first[2], node()});
      }
      detail::require_within(mesh_.triangles.size(), limits::triangles, "triangles");
    }
    words_.skip_line();
  }

  mesh::Index node() {
    const std::string_view word = words_.next_on_line();
    const auto found = nodes_.find(whole(word));
    if (found == nodes_.end()) {
      words_.expected("the number of a node", word);
    }
    return found->second;
  }

  Words words_;
  double scale_;
  std::unordered_map<std::int64_t, mesh::Index> nodes_;
  mesh::Mesh mesh_;
};

}  // namespace

mesh::Mesh read_msh(const std::filesystem::path& path, Unit unit) {
  return detail::read_file(path, [&](std::string bytes) {
    const std::string text = decode_text(std::move(bytes));
    return MshReader(text, millimeters(unit)).read();
  });
}

}  // namespace moldwright::io
