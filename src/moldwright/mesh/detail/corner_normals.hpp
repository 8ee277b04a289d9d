#pragma once

#include <vector>

#include "moldwright/mesh/detail/creases.hpp"

namespace moldwright::mesh::detail {

/// The smooth surface at a vertex, on one side of the creases that meet there.
struct Sector {
  Vec3 normal;
  float sag = 0;        ///< The greatest of the hinges at the vertex, mm.
  float noise = 0;      ///< The sag that shows both inward and outward, mm.
  bool is_tip = false;  ///< Of a cone, which has no tangent plane. The normal is its axis.
};

/// The sector that each corner of a mesh lies in.
class CornerNormals {
 public:
  CornerNormals(const Facets& facets, const Creases& creases);

  const Sector& operator[](Index corner) const { return sectors_[corner_sectors_[corner]]; }

 private:
  void extrapolate(const Facets& facets, std::span<const Index> fan,
                   const std::vector<char>& views);

  std::vector<Index> corner_sectors_;
  std::vector<Sector> sectors_;
};

}  // namespace moldwright::mesh::detail
