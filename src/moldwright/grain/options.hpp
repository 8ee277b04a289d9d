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
  unfold,   ///< One map of least stretch over each region, with whole repeats around closed walls.
  project,  ///< A projection along one direction, relaxed by springs.
  uv,       ///< The texture coordinates that the part's file brings.
};

/// A figure to color the mesh by.
enum class Show {
  stretch,  ///< Of the image, in percent.
  depth,    ///< What the fades and the limits leave of the depth, mm.
  draft,    ///< Of the surface under the relief, degrees.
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

  /// Spend triangles only where the relief needs them to stay this near the true one, mm.
  std::optional<double> tolerance{};
  bool invert = false;  ///< Exchange black and white.
  /// The gray that stays on the surface, from 0 to 1. Darker ones sink into the part.
  double mid_level = 0;
  /// The mean roughness Ra that the relief shall have, mm. It takes the place of `depth`.
  std::optional<double> roughness{};
  /// The relief rises along this line, and not along the normal.
  std::optional<Vec3> displace{};

  /// The image's middle lies at the point of the chosen faces that is nearest to this one.
  std::optional<Vec3> origin{};
  /// The way that the image's rows run there, from left to right.
  std::optional<Vec3> direction{};
  /// `project`: the normal of the plane. By default the pull, or else the faces' mean normal.
  std::optional<Vec3> plane{};
  /// `uv`: how often the image repeats in one unit of the coordinates. `tile` is not used.
  double uv_repeats = 1;

  std::optional<Show> show{};
};

/// @throws InputError naming the option that is wrong.
void check(const Options& options);

/// @throws InputError if `name` is not that of a mapping.
Mapping parse_mapping(std::string_view name);
std::string_view name_of(Mapping mapping);

/// @throws InputError unless `name` is stretch, depth or draft.
Show parse_show(std::string_view name);

}  // namespace moldwright::grain
