#pragma once

#include <cstdint>
#include <functional>
#include <vector>

#include "moldwright/lod/features.hpp"

namespace moldwright::test {

/// The block stands on z = 0, centered on the z axis, with one feature in each square cell.
inline constexpr double featured_cell = 24;
inline constexpr double featured_height = 20;

struct FeaturedOptions {
  std::uint32_t seed = 1;
  double pitch = 1;  ///< The length of edges, mm. With the other defaults, 0.25 gives a million.
  int columns = 5;
  int rows = 3;
  /// Also draft, fillets, chamfers, counterbores and cored bosses.
  bool hard = true;
  double noise = 0;  ///< The standard deviation that is added along each axis, mm.
  /// How far the top is raised at each x and y. The known sizes hold only for a flat top.
  std::function<double(double, double)> lift = {};
};

struct FeaturedPart {
  mesh::Mesh mesh;  ///< Closed and even, in single precision, with no `faces`.
  /// Each has its kind, center, width, depth and parent. Ids are not those of `find_features`.
  std::vector<lod::Feature> features;
};

/// A block with round, slotted and rectangular holes and bosses on its top.
FeaturedPart featured_part(const FeaturedOptions& options);

}  // namespace moldwright::test
