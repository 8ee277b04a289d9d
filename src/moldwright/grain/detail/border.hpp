#pragma once

#include <vector>

#include "moldwright/grain/detail/carrier.hpp"

namespace moldwright::grain::detail {

/// The fade from the faces of each coat toward the others, by the true distance from their border.
class BorderFade {
 public:
  /// `widths` are by coat, mm.
  BorderFade(const Carrier& carrier, std::vector<double> widths);

  bool reaches(Index triangle) const { return !sides_near_[triangle].empty(); }

  /// The share of the depth at a point of the triangle.
  double share(Index triangle, Vec3 point) const;

 private:
  double distance_to(Index side, Vec3 point) const;

  const Carrier& carrier_;
  std::vector<double> widths_;
  std::vector<std::vector<Index>> sides_near_;  ///< For each triangle, the border within reach.
};

}  // namespace moldwright::grain::detail
