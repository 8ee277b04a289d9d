#pragma once

#include <vector>

#include "moldwright/grain/detail/carrier.hpp"

namespace moldwright::grain::detail {

/// The fade from the chosen faces toward the others, by the true distance from their border.
class BorderFade {
 public:
  BorderFade(const Carrier& carrier, double width);

  bool reaches(Index triangle) const { return !sides_near_[triangle].empty(); }

  /// The share of the depth at a point of the triangle.
  double share(Index triangle, Vec3 point) const;

 private:
  double distance_to(Index side, Vec3 point) const;

  const Carrier& carrier_;
  double width_;
  std::vector<std::vector<Index>> sides_near_;  ///< For each triangle, the border within reach.
};

}  // namespace moldwright::grain::detail
