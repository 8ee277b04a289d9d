#include "moldwright/io/detail/model_part.hpp"

#include <charconv>
#include <utility>

#include "moldwright/io/detail/reading.hpp"
#include "moldwright/io/detail/xml.hpp"
#include "moldwright/io/limits.hpp"

namespace moldwright::io::detail {
namespace {

/// The entry for a part's URI, which may or may not be percent-encoded in the archive too.
std::string entry_name(const ZipReader& archive, std::string_view uri) {
  uri.remove_prefix(std::min(uri.find_first_not_of("./"), uri.size()));
  if (archive.has(std::string(uri))) {
    return std::string(uri);
  }
  std::string name;
  for (std::size_t at = 0; at < uri.size(); ++at) {
    unsigned char byte = uri[at];
    if (byte == '%' && at + 2 < uri.size()) {
      std::from_chars(&uri[at + 1], &uri[at + 1] + 2, byte, 16);
      at += 2;
    }
    name += static_cast<char>(byte);
  }
  return name;
}

double millimeters_in(std::string_view unit) {
  constexpr std::array<std::pair<std::string_view, double>, 6> units{{{"micron", 0.001},
                                                                      {"millimeter", 1},
                                                                      {"centimeter", 10},
                                                                      {"inch", 25.4},
                                                                      {"foot", 304.8},
                                                                      {"meter", 1000}}};
  for (const auto& [name, size] : units) {
    if (is_keyword(unit, name)) {
      return size;
    }
  }
  throw InputError(fmt::format("{} is not a unit of 3MF", quote(unit)));
}

template <std::size_t Count>
std::array<double, Count> numbers(const XmlTag& tag, std::string_view attribute) {
  const std::string_view text = tag.get(attribute);
  Words words(text);
  std::array<double, Count> values{};
  bool sound = true;
  for (double& value : values) {
    value = parse_number(words.next()).value_or(infinity);
    sound = sound && std::isfinite(value);
  }
  if (!sound || !words.next().empty()) {
    throw InputError(
        fmt::format("{} is {}, which is not {}", attribute, quote(text),
                    Count == 1 ? "a finite number" : fmt::format("{} finite numbers", Count)));
  }
  return values;
}

std::int64_t integer(const XmlTag& tag, std::string_view attribute) {
  const std::string_view text = tag.get(attribute);
  const auto value = parse_integer(Words(text).next());
  if (!value) {
    throw InputError(fmt::format("{} is {}, which is not a whole number", attribute, quote(text)));
  }
  return *value;
}

class PartReader {
 public:
  PartReader(ZipReader& archive, std::string entry)
      : archive_(&archive), entry_(std::move(entry)) {}

  ModelPart read() && {
    read_xml(*archive_, entry_, [&](const XmlTag& tag) { visit(tag); });
    return std::move(part_);
  }

 private:
  void visit(const XmlTag& tag) {
    if (tag.foreign) {
      // These extensions change the shape, so reading past them would give a wrong part.
      if (tag.name == "beamlattice" || tag.name == "booleanshape" || tag.name == "levelset" ||
          tag.name == "displacementmesh") {
        throw InputError(fmt::format("<{}> is not read; export plain triangles", tag.name));
      }
    } else if (tag.parent.empty()) {
      scale_ = millimeters_in(tag.find("unit").value_or("millimeter"));
    } else if (tag.name == "object") {
      start_object(tag);
    } else if (tag.name == "item") {
      require_within(++placements_, limits::placements, "items and components");
      part_.build.push_back(placement(tag));
    } else if (object_ != nullptr) {
      visit_in_object(tag);
    }
  }

  void start_object(const XmlTag& tag) {
    require_within(part_.objects.size() + 1, limits::placements, "objects");
    const auto [at, is_new] = part_.objects.try_emplace(integer(tag, "id"));
    if (!is_new) {
      throw InputError(fmt::format("two objects have the id {}", at->first));
    }
    object_ = &at->second;
    object_->is_support = tag.find("type").value_or("").ends_with("support");
  }

  void visit_in_object(const XmlTag& tag) {
    mesh::Mesh& mesh = object_->mesh;
    if (tag.name == "vertex") {
      require_within(mesh.vertices.size() + 1, limits::vertices, "vertices");
      mesh.vertices.push_back(
          scale_ * Vec3{numbers<1>(tag, "x")[0], numbers<1>(tag, "y")[0], numbers<1>(tag, "z")[0]});
    } else if (tag.name == "triangle") {
      require_within(mesh.triangles.size() + 1, limits::triangles, "triangles");
      mesh.triangles.push_back({corner(tag, "v1"), corner(tag, "v2"), corner(tag, "v3")});
    } else if (tag.name == "component") {
      require_within(++placements_, limits::placements, "items and components");
      object_->components.push_back(placement(tag));
    }
  }

  mesh::Index corner(const XmlTag& tag, std::string_view attribute) const {
    const std::int64_t index = integer(tag, attribute);
    if (index < 0 || index >= std::ssize(object_->mesh.vertices)) {
      throw InputError(fmt::format("there is no vertex {}; the object has {}, counted from 0",
                                   index, object_->mesh.vertices.size()));
    }
    return static_cast<mesh::Index>(index);
  }

  Placement placement(const XmlTag& tag) const {
    const auto path = tag.find("path");
    Placement result{path ? entry_name(*archive_, *path) : entry_, integer(tag, "objectid"), {}};
    if (!tag.find("transform").value_or("").empty()) {
      const auto m = numbers<12>(tag, "transform");
      result.transform = {{{{m[0], m[1], m[2]}, {m[3], m[4], m[5]}, {m[6], m[7], m[8]}}},
                          scale_ * Vec3{m[9], m[10], m[11]}};
    }
    return result;
  }

  ZipReader* archive_;
  std::string entry_;
  ModelPart part_;
  ModelObject* object_ = nullptr;
  double scale_ = 1;
  std::uint64_t placements_ = 0;
};

}  // namespace

std::string find_root_model(ZipReader& archive) {
  std::string root = "3D/3dmodel.model";
  if (const std::string links = "_rels/.rels"; archive.has(links)) {
    read_xml(archive, links, [&](const XmlTag& tag) {
      if (tag.find("Type").value_or("").ends_with("/3dmodel")) {
        root = entry_name(archive, tag.get("Target"));
      }
    });
  }
  return root;
}

ModelPart read_model_part(ZipReader& archive, const std::string& entry) {
  return PartReader(archive, entry).read();
}

}  // namespace moldwright::io::detail
