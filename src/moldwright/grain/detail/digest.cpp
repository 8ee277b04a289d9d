#include "moldwright/grain/detail/digest.hpp"

#include <fmt/core.h>
#include <xxhash.h>

#include <memory>
#include <type_traits>

#include "moldwright/mesh/textured_mesh.hpp"

namespace moldwright::grain::detail {
namespace {

/// Types with no padding, whose bytes say all of their value.
template <class T>
constexpr bool is_dense = std::is_arithmetic_v<T> || std::is_enum_v<T> || std::is_same_v<T, Vec2> ||
                          std::is_same_v<T, Vec3>;
template <class T, std::size_t count>
constexpr bool is_dense<std::array<T, count>> = is_dense<T>;

class Digest {
 public:
  Digest() {
    if (!state_) {
      throw std::bad_alloc();
    }
    XXH3_128bits_reset(state_.get());
  }

  template <class... T>
  void add(const T&... values) {
    (add_one(values), ...);
  }

  std::string text() const {
    const XXH128_hash_t hash = XXH3_128bits_digest(state_.get());
    return fmt::format("{:016x}{:016x}", hash.high64, hash.low64);
  }

 private:
  template <class T>
    requires is_dense<T>
  void add_one(const T& value) {
    XXH3_128bits_update(state_.get(), &value, sizeof value);
  }

  template <class T>
  void add_one(const std::optional<T>& value) {
    add(value.has_value(), value.value_or(T{}));
  }

  template <class T>
  void add_one(const std::vector<T>& values) {
    add(values.size());
    if constexpr (is_dense<T> && !std::is_same_v<T, bool>) {
      XXH3_128bits_update(state_.get(), values.data(), sizeof(T) * values.size());
    } else {
      for (const T& value : values) {
        add(value);
      }
    }
  }

  void add_one(const mesh::Mesh& mesh) { add(mesh.vertices, mesh.triangles, mesh.faces); }
  void add_one(const FadePoint& point) { add(point.draft, point.share); }
  void add_one(const Field& field) { add(field.width, field.values, field.origin, field.step); }
  void add_one(const Patch& patch) { add(patch.offset, patch.single, patch.mask); }
  void add_one(const Layer& layer) { add(layer.patch, layer.corners, layer.must, layer.may); }

  // The options are taken apart by position, so that one that is added cannot be forgotten here.
  void add_one(const FadeOptions& options) {
    const auto& [law, clearance, floor, full_draft, steps, rule_draft, table] = options;
    add(law, clearance, floor, full_draft, steps, rule_draft, table);
  }

  void add_one(const Options& options) {
    const auto& [tile, depth, pitch, mapping, pull, fade, faces, border, round_facets, seed,
                 tolerance, invert, mid_level, roughness, displace, origin, direction, plane,
                 uv_repeats, show] = options;
    add(tile, depth, pitch, mapping, pull, fade, faces, border, round_facets, seed, tolerance,
        invert, mid_level, roughness, displace, origin, direction, plane, uv_repeats, show);
  }

  std::unique_ptr<XXH3_state_t, decltype(&XXH3_freeState)> state_{XXH3_createState(),
                                                                  XXH3_freeState};
};

}  // namespace

std::string digest_of(const part::Part& part, std::span<const Coat> coats, const Plan& plan,
                      double tile_size) {
  Digest digest;
  digest.add(std::to_array(MOLDWRIGHT_VERSION), tile_size, part.is_cad(), coats.size());
  for (const Coat& coat : coats) {
    digest.add(coat.options, coat.image.width, coat.image.values, coat.image.pixel_size);
  }
  const mesh::CurvedMesh& surface = plan.carrier().surface();
  digest.add(surface.mesh, surface.nodes, surface.normals);
  digest.add(plan.atlas().patches, plan.atlas().layers);
  if (const mesh::TexturedMesh* textured = part.textured()) {
    digest.add(textured->mesh, textured->uvs);
  }
  return digest.text();
}

}  // namespace moldwright::grain::detail
