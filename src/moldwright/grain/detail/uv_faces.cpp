#include "moldwright/grain/detail/uv_faces.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <string>

#include "moldwright/core/decimals.hpp"
#include "moldwright/core/error.hpp"
#include "moldwright/core/parallel.hpp"
#include "moldwright/mesh/queries.hpp"

namespace moldwright::grain::detail {
namespace {

using mesh::Index;

/// As a share of the part's diagonal, how far repair may have moved a triangle of the file.
constexpr double repair_reach = 1e-4;
/// Triangles within 25° of each other's planes may be the same one.
constexpr double least_cosine = 0.9;
/// Texture coordinates beyond this have no digits left for a place in the image.
constexpr double largest_coordinate = 1e9;

/// The face under a triangle of the file, or none if repair took it away. Where two bodies touch,
/// a face that looks the same way comes first.
Index face_under(const mesh::Mesh& facets, const mesh::BoxTree& tree, double reach,
                 const std::array<Vec3, 3>& corners) {
  const Vec3 middle = mesh::centroid(corners);
  const Vec3 normal = normalized(mesh::area_vector(corners));
  std::pair best{infinity, mesh::no_index};
  tree.for_each_meeting(Box{middle, middle}.grown(reach), [&](Index facet) {
    const auto other = facets.corners(facet);
    const double gap = distance(middle, mesh::mix(other, mesh::nearest_weights(other, middle)));
    const double cosine = dot(normal, normalized(mesh::area_vector(other)));
    if (gap <= reach && std::abs(cosine) > least_cosine) {
      constexpr double tie = 1e-3;
      best = std::min(best, {gap - tie * reach * cosine, facets.faces[facet]});
    }
  });
  return best.second;
}

void copy_triangle(const mesh::TexturedMesh& from, std::size_t triangle, mesh::TexturedMesh& to) {
  const auto first = static_cast<Index>(to.mesh.vertices.size());
  std::ranges::copy(from.mesh.corners(triangle), std::back_inserter(to.mesh.vertices));
  to.mesh.triangles.push_back({first, first + 1, first + 2});
  to.uvs.push_back(from.uvs[triangle]);
}

bool is_usable(const std::array<Vec2, 3>& uvs) {
  return std::ranges::all_of(uvs, [](Vec2 uv) { return norm(uv) < largest_coordinate; });
}

/// As `--faces` takes them, such as 1,3-5.
std::string list_of(const std::vector<bool>& faces) {
  std::string list;
  for (auto first = std::ranges::find(faces, true); first != faces.end();) {
    const auto end = std::find(first, faces.end(), false);
    list += fmt::format("{}{}", list.empty() ? "" : ",", first - faces.begin() + 1);
    list += end - first > 1 ? fmt::format("-{}", end - faces.begin()) : "";
    first = std::find(end, faces.end(), true);
  }
  return list;
}

void require_coordinates(const std::vector<mesh::TexturedMesh>& faces,
                         const std::vector<bool>& chosen) {
  std::vector<bool> covered(faces.size());
  std::string fault;
  for (std::size_t face = 0; face < faces.size(); ++face) {
    const auto& [triangles, uvs] = faces[face];
    const auto bare = std::ranges::find_if_not(uvs, is_usable);
    covered[face] = !uvs.empty() && bare == uvs.end();
    if (!covered[face] && fault.empty() && (chosen.empty() || chosen[face])) {
      fault = fmt::format("face {}", face + 1);
      if (!uvs.empty()) {
        const Vec3 at = to_decimals(mesh::centroid(triangles.corners(bare - uvs.begin())), 2);
        fault += fmt::format(" near ({:.2f}, {:.2f}, {:.2f})", at.x, at.y, at.z);
      }
    }
  }
  if (!fault.empty()) {
    constexpr std::size_t longest_list = 200;
    const std::string list = list_of(covered);
    throw InputError(fmt::format(
        "the texture coordinates of {} are missing or unreadable; {}use --mapping unfold or "
        "patches",
        fault,
        list.empty() || list.size() > longest_list
            ? "export them again, or "
            : fmt::format("grain the faces that have them with --faces {}, or ", list)));
  }
}

}  // namespace

std::vector<mesh::TexturedMesh> textured_faces(const part::Part& part,
                                               const std::vector<bool>& chosen) {
  const mesh::TexturedMesh* file = part.textured();
  if (file == nullptr || part.is_cad() || file->uvs.size() != file->mesh.triangles.size()) {
    throw InputError(
        "--mapping uv needs an OBJ or PLY file with texture coordinates, and this part has none; "
        "use --mapping unfold for a regular pattern, or patches for an irregular grain");
  }
  const mesh::BoxTree tree = mesh::BoxTree::of_triangles(*part.facets());
  const double reach = repair_reach * part.bounds().diagonal();
  std::vector<Index> face_of(file->uvs.size());
  parallel_for(face_of.size(), [&](std::size_t t) {
    face_of[t] = face_under(*part.facets(), tree, reach, file->mesh.corners(t));
  });
  std::vector<mesh::TexturedMesh> faces(part.face_count());
  for (std::size_t t = 0; t < face_of.size(); ++t) {
    if (face_of[t] != mesh::no_index && (chosen.empty() || chosen[face_of[t]])) {
      copy_triangle(*file, t, faces[face_of[t]]);
    }
  }
  // A face that repair made, to close a crack, takes what lies nearest.
  std::optional<mesh::Queries> whole;
  for (std::size_t t = 0; t < part.facets()->triangles.size(); ++t) {
    const Index face = part.facets()->faces[t];
    if (faces[face].uvs.empty() && (chosen.empty() || chosen[face])) {
      const mesh::Queries& queries = whole ? *whole : whole.emplace(file->mesh);
      const Index nearest = queries.nearest(mesh::centroid(part.facets()->corners(t))).triangle;
      copy_triangle(*file, nearest, faces[face]);
    }
  }
  require_coordinates(faces, chosen);
  return faces;
}

}  // namespace moldwright::grain::detail
