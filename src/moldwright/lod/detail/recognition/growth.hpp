#pragma once

#include <vector>

#include "moldwright/lod/detail/recognition/shell.hpp"
#include "moldwright/lod/detail/recognition/surface.hpp"

namespace moldwright::lod::recognition {

/// Edge-connected triangles that lie on one surface.
struct Region {
  Surface surface;
  std::vector<Index> triangles = {};
  std::vector<Index> vertices = {};
};

/// Whether a triangle lies on the surface within `tolerance`, and faces as it does.
bool lies_on(const Shell& shell, Index triangle, const Surface& surface, double tolerance);

/// Grows regions, one at a time.
class Grower {
 public:
  explicit Grower(const Shell& shell);

  /// Starts a region with no triangle.
  void begin(const Surface& surface);
  void add(Index triangle);

  /// Adds all that lies on the surface, which is fitted anew as the region grows. It takes only
  /// about as many triangles that are `covered` as others, which keeps the total cost linear.
  void grow(const std::vector<bool>& covered);

  const Region& region() const { return region_; }
  bool holds(Index triangle) const { return members_.has(triangle); }

  /// Whether the region is not a disk.
  bool has_gaps() const;

  /// At most about `most` vertices, spread evenly over the region.
  const std::vector<Vec3>& points(std::size_t most);
  Samples samples();

 private:
  void offer_neighbors(Index triangle, const std::vector<bool>& covered);
  void refit();

  const Shell& shell_;
  Region region_;
  Marks members_;
  Marks offered_;
  Marks vertices_;
  std::vector<Index> fresh_;
  std::vector<Index> taken_;
  std::vector<Index> refused_;
  std::vector<Vec3> points_;
};

}  // namespace moldwright::lod::recognition
