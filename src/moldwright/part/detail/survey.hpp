#pragma once

#include <array>
#include <functional>
#include <utility>
#include <vector>

#include "moldwright/mesh/queries.hpp"
#include "moldwright/part/part.hpp"

namespace moldwright::part::detail {

/// A wall that leans by less than this many degrees is upright, in a file of rounded numbers.
inline constexpr double upright_slack = 0.05;

/// A bit of a part's surface.
struct Spot {
  mesh::Index face = 0;
  Vec3 point;
  double area = 0;
  double draft = 0;  ///< Degrees; below 0 where the surface looks away from the pull.
  bool seen_from_pull = false;
  bool undercut = false;  ///< Seen neither from the pull direction nor from the opposite one.
};

/// Samples a part's surface evenly, and finds what each mold half sees of it.
class Survey {
 public:
  /// @throws InputError if `pull` has no direction.
  Survey(const Part& part, Vec3 pull, Progress& progress);
  Survey(const Survey&) = delete;
  Survey& operator=(const Survey&) = delete;

  /// An overhang of less than about this hides nothing, mm.
  double resolution() const { return resolution_; }

  /// For each face, its least and its greatest draft.
  std::vector<std::array<double, 2>> draft_ranges() const;

  /// Calls `visit` for spots that add up to the surface: one at a time, always in the same order.
  void for_each_spot(const std::function<void(const Spot&)>& visit, Progress& progress) const;

 private:
  /// Flat triangles with the true surface's normals at their corners.
  struct Surface {
    mesh::Mesh mesh;
    std::vector<std::array<Vec3, 3>> normals;  ///< Empty if the triangles are the true surface.
    std::vector<std::pair<mesh::Index, Vec3>> exact;  ///< The normals not interpolated, by face.
    double deviation = 0;                             ///< From the true surface, mm.
  };

  static Surface flatten(const mesh::CurvedMesh& curved);
  static Surface surface_of(const Part& part, Progress& progress);
  std::array<Vec3, 3> normals(std::size_t triangle) const;
  double draft(Vec3 normal) const;
  mesh::Mesh find_blockers() const;
  bool sees(double side, Vec3 point, Vec3 normal) const;
  void add_spots(std::size_t triangle, std::vector<Spot>& spots) const;

  Vec3 pull_;
  Surface surface_;
  mesh::Mesh blockers_;  ///< What can stop a ray, turned so that the pull is +z.
  mesh::Queries queries_;
  double resolution_;
  std::vector<double> spot_areas_;  ///< For each face, the largest area of a spot.
};

}  // namespace moldwright::part::detail
