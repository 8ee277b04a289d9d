#include <algorithm>
#include <utility>

#include "moldwright/io/detail/mesh_formats.hpp"
#include "moldwright/io/detail/model_part.hpp"
#include "moldwright/io/detail/reading.hpp"
#include "moldwright/io/limits.hpp"

namespace moldwright::io::detail {
namespace {

/// What an object comes to, with all its components in place.
struct Totals {
  std::uint64_t vertices = 0;
  std::uint64_t triangles = 0;
  std::uint64_t placements = 0;
  std::uint64_t depth = 0;

  void add(const Totals& inner) {
    require_within(vertices += inner.vertices, limits::vertices, "vertices");
    require_within(triangles += inner.triangles, limits::triangles, "triangles");
    require_within(placements += inner.placements + 1, limits::placements, "placed objects");
    depth = std::max(depth, inner.depth + 1);
    require_within(depth, limits::nesting, "levels of components");
  }
};

class Package {
 public:
  explicit Package(std::string_view bytes) : archive_(bytes) {}

  /// A few components can multiply into billions of triangles, so they are counted first.
  mesh::Mesh build() {
    const ModelPart& root = part(find_root_model(archive_));
    if (root.build.empty()) {
      throw InputError("the mesh is empty: its build has no item");
    }
    Totals all;
    for (const Placement& item : root.build) {
      all.add(count(object(item), 1));
    }
    mesh::Mesh mesh;
    mesh.vertices.reserve(all.vertices);
    mesh.triangles.reserve(all.triangles);
    for (const Placement& item : root.build) {
      place(object(item), item.transform, mesh);
    }
    return mesh;
  }

 private:
  const ModelPart& part(const std::string& entry) {
    const auto known = parts_.find(entry);
    return known != parts_.end() ? known->second : parts_[entry] = read_model_part(archive_, entry);
  }

  const ModelObject& object(const Placement& placement) {
    const auto& objects = part(placement.entry).objects;
    const auto found = objects.find(placement.object);
    if (found == objects.end()) {
      throw InputError(
          fmt::format("{} has no object {}", quote(placement.entry), placement.object));
    }
    return found->second;
  }

  Totals count(const ModelObject& outer, std::uint64_t level) {
    require_within(level, limits::nesting, "levels of components");
    const auto [at, is_new] = totals_.try_emplace(&outer);
    if (is_new) {
      Totals totals{outer.mesh.vertices.size(), outer.mesh.triangles.size()};
      for (const Placement& component : outer.components) {
        totals.add(count(object(component), level + 1));
      }
      at->second = totals;
    }
    if (!at->second) {
      throw InputError("an object is a component of itself");
    }
    return *at->second;
  }

  void place(const ModelObject& outer, const Transform& transform, mesh::Mesh& mesh) {
    if (outer.is_support) {
      return;
    }
    const auto first = static_cast<mesh::Index>(mesh.vertices.size());
    for (const Vec3& vertex : outer.mesh.vertices) {
      mesh.vertices.push_back(transform(vertex));
    }
    const bool mirrors = transform.mirrors();
    for (const auto& [a, b, c] : outer.mesh.triangles) {
      mesh.triangles.push_back({first + a, first + (mirrors ? c : b), first + (mirrors ? b : c)});
    }
    for (const Placement& component : outer.components) {
      place(object(component), transform(component.transform), mesh);
    }
  }

  ZipReader archive_;
  std::map<std::string, ModelPart> parts_;
  std::map<const ModelObject*, std::optional<Totals>> totals_;  ///< None while it is counted.
};

}  // namespace

mesh::Mesh read_three_mf(std::string bytes) {
  const std::string archive = std::move(bytes);
  return Package(archive).build();
}

}  // namespace moldwright::io::detail
