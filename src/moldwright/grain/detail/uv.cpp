#include "moldwright/grain/detail/uv.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <memory>

#include "moldwright/core/parallel.hpp"
#include "moldwright/grain/detail/tiling.hpp"
#include "moldwright/grain/detail/uv_faces.hpp"
#include "moldwright/mesh/queries.hpp"

namespace moldwright::grain::detail {
namespace {

using Faces = std::vector<mesh::TexturedMesh>;

/// Exporters round coordinates, so those of an image's border may lie this far outside it.
constexpr double border_slack = 1e-3;
/// What is reported where the coordinates span no area.
constexpr double most_stretch = 100;

double area_of(const std::array<Vec2, 3>& corners) {
  return std::abs(cross(corners[1] - corners[0], corners[2] - corners[0])) / 2;
}

/// The part's area for each unit of the coordinates' area, mm², as the median by area.
double median_area(const Faces& faces) {
  std::vector<std::pair<double, double>> areas_by_ratio;
  double total = 0;
  for (const auto& [triangles, uvs] : faces) {
    for (std::size_t t = 0; t < uvs.size(); ++t) {
      const double area = norm(mesh::area_vector(triangles.corners(t)));
      if (const double ratio = area / area_of(uvs[t]); std::isfinite(ratio)) {
        areas_by_ratio.emplace_back(ratio, area);
        total += area;
      }
    }
  }
  std::ranges::sort(areas_by_ratio);
  double below = 0;
  for (const auto& [ratio, area] : areas_by_ratio) {
    below += area;
    if (below >= total / 2) {
      return ratio;
    }
  }
  throw InputError(
      "the part's texture coordinates span no area; unwrap it and export it again, or use "
      "--mapping unfold or patches");
}

/// Whether the coordinates leave the image, along u and along v.
std::array<bool, 2> leave_image(const Faces& faces, double repeats) {
  const auto outside = [&](double at) { return std::abs(repeats * at - 0.5) > 0.5 + border_slack; };
  std::array<bool, 2> result{};
  for (const mesh::TexturedMesh& face : faces) {
    for (const auto& corners : face.uvs) {
      for (const Vec2 uv : corners) {
        result = {result[0] || outside(uv.x), result[1] || outside(uv.y)};
      }
    }
  }
  return result;
}

/// By how much a length on the triangle differs from that in the chart, in the worst direction.
double stretch_of(const std::array<Vec3, 3>& points, const std::array<Vec2, 3>& chart) {
  const Vec2 a = chart[1] - chart[0];
  const Vec2 b = chart[2] - chart[0];
  const Vec3 along_x =
      (b.y * (points[1] - points[0]) - a.y * (points[2] - points[0])) / cross(a, b);
  const Vec3 along_y =
      (a.x * (points[2] - points[0]) - b.x * (points[1] - points[0])) / cross(a, b);
  const double mean = (squared_norm(along_x) + squared_norm(along_y)) / 2;
  const double area = norm(cross(along_x, along_y));
  const double longest = std::sqrt(mean + std::sqrt(std::max(mean * mean - area * area, 0.0)));
  const double stretch = std::max(longest, longest / area) - 1;
  return stretch < most_stretch ? stretch : most_stretch;
}

/// The file's triangles with their places in the texture, mm. A point looks only at those of its
/// own face, so each side of a sharp edge keeps its own island.
class Islands {
 public:
  Islands(Faces faces, double repeats, Vec2 image) : faces_(std::move(faces)) {
    for (auto& [triangles, uvs] : faces_) {
      for (auto& corners : uvs) {
        for (Vec2& uv : corners) {
          uv = {(repeats * uv.x - 0.5) * image.x, (repeats * uv.y - 0.5) * image.y};
        }
      }
      queries_.emplace_back(triangles);
    }
  }

  Vec2 locate(Index face, Vec3 point) const {
    const mesh::Hit hit = queries_[face].nearest(point);
    return mix(faces_[face].uvs[hit.triangle], hit.weights);
  }

  double stretch(Index face, Vec3 point) const {
    const Index nearest = queries_[face].nearest(point).triangle;
    return stretch_of(faces_[face].mesh.corners(nearest), faces_[face].uvs[nearest]);
  }

 private:
  Faces faces_;
  std::vector<mesh::Queries> queries_;
};

void add_notes(const Ground& ground, std::vector<std::string>& notes) {
  const Field& image = ground.texture.repeating;
  notes.push_back(fmt::format(
      "The texture coordinates make the image {:.4g} mm wide; --uv-repeats changes that.",
      ground.options.tile));
  if ((image.repeats_y && !tiles_in_y(image)) ||
      (image.repeats_x && !tiles_in_y(transposed(image)))) {
    notes.emplace_back("The image does not tile, so the relief has a step where it repeats.");
  }
}

}  // namespace

Texture lay_out_by_uv(const part::Part& part, const io::HeightImage& image, Options& options) {
  const Faces faces = textured_faces(part, options.faces);
  const double aspect = 1.0 * std::max(image.width, 1) / std::max(image.height, 1);
  options.tile = std::sqrt(median_area(faces) * aspect) / options.uv_repeats;
  Texture texture = lay_out(image, options.tile);
  // The coordinates name places in the image as it came, so it is not changed to tile.
  Field field = std::move(texture.single ? *texture.single : texture.repeating);
  const auto [along_u, along_v] = leave_image(faces, options.uv_repeats);
  field.repeats_x = field.repeats_x || along_u;
  field.repeats_y = field.repeats_y || along_v;
  return {std::move(field), std::nullopt};
}

void paste_by_uv(const Ground& ground, Atlas& atlas) {
  const mesh::Mesh& carrier = ground.carrier.mesh();
  const auto islands =
      std::make_shared<const Islands>(textured_faces(ground.part, ground.options.faces),
                                      ground.options.uv_repeats, ground.texture.repeating.size());
  parallel_for(carrier.triangles.size(), [&](std::size_t triangle) {
    if (ground.carrier.coat(static_cast<Index>(triangle)) == ground.coat) {
      const Index face = carrier.faces[triangle];
      const auto points = carrier.corners(triangle);
      Layer layer{static_cast<Index>(atlas.patches.size()),
                  {},
                  {1, 1, 1},
                  {1, 1, 1},
                  islands->stretch(face, mesh::centroid(points))};
      std::ranges::transform(points, layer.corners.begin(),
                             [&](Vec3 point) { return islands->locate(face, point); });
      atlas.layers[triangle] = {layer};
    }
  });
  atlas.patches.emplace_back().locate = [islands, faces = carrier.faces](Index triangle, Vec3 at) {
    return islands->locate(faces[triangle], at);
  };
  add_notes(ground, atlas.notes);
}

}  // namespace moldwright::grain::detail
