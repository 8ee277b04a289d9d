#pragma once

#include <cstdint>
#include <optional>
#include <string_view>
#include <vector>

#include "moldwright/core/vec.hpp"
#include "moldwright/grain/fade.hpp"

namespace moldwright::grain {

inline constexpr std::uint64_t default_seed = 1;

enum class Mapping {
  patches,  ///< Nearly isometric charts, joined where their heights agree.
  march,    ///< One walk over each smooth region from its center, by true distances.
};

struct Options {
  double tile = 40;    ///< The image's width on the part, mm.
  double depth = 0.2;  ///< How far white rises along the outward normal, mm.
  /// The distance between vertices, mm. By default it suits the image and the part's area.
  std::optional<double> pitch;
  Mapping mapping = Mapping::patches;
  /// The way that one mold half leaves. Faces that look away from it belong to the other half.
  std::optional<Vec3> pull;
  FadeOptions fade;  ///< It applies only with a `pull`.
  /// For each face of the part, whether to grain it. Empty means all.
  std::vector<bool> faces;
  /// The width over which the grain fades toward the other faces, mm. By default 5 depths.
  std::optional<double> border;
  /// Take the facets of a mesh as samples of a smooth surface.
  bool round_facets = true;
  /// The default puts the image's middle at the middle of the first chart. Others move it.
  std::uint64_t seed = default_seed;
};

/// @throws InputError naming the option that is wrong.
void check(const Options& options);

/// @throws InputError if `name` is not that of a mapping.
Mapping parse_mapping(std::string_view name);
std::string_view name_of(Mapping mapping);

}  // namespace moldwright::grain
