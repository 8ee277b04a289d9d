#pragma once

#include <cstddef>
#include <vector>

#include "moldwright/mesh/mesh.hpp"

namespace moldwright::mesh {

/// Numbers points in the order that they first come. Equal points get the same number.
class Welder {
 public:
  /// `expected` is a guess at the number of different points.
  explicit Welder(std::size_t expected = 0);

  Index add(Vec3 point);

  /// Starts to load what `add` will need for a point that comes soon.
  void foresee(Vec3 point) const;

  /// The number of a point, or `no_index` if it was never added.
  Index find(Vec3 point) const { return slots_[slot_of(point)]; }

  /// The different points, by number.
  std::vector<Vec3> take() && { return std::move(points_); }

 private:
  std::size_t slot_of(Vec3 point) const;

  std::vector<Vec3> points_;
  std::vector<Index> slots_;  ///< An open hash table: a power of two, at most half full.
};

}  // namespace moldwright::mesh
