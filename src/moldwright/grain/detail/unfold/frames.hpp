#pragma once

#include "moldwright/grain/detail/springs.hpp"
#include "moldwright/grain/detail/unfold/sheet.hpp"

namespace moldwright::grain::detail {

/// How a sheet is to lie in the plane, by the loops that are not holes: one around a flat face,
/// two at the ends of a wall, and none on a torus.
using Rims = std::vector<Index>;

/// A cotangent spring for each side, in their order.
std::vector<Springs::Spring> springs_of(const Sheet& sheet);

/// The smoothest directions that have no singular point on a sheet and come back to themselves
/// around each loop, after Crane, Desbrun and Schröder, "Trivial Connections on Discrete Surfaces".
class Frames {
 public:
  /// The sheet has one handle if there are no rims, and otherwise none.
  Frames(const Sheet& sheet, const Springs& springs, const Rims& rims);

  /// For each triangle, a unit vector in its shape.
  std::vector<Vec2> smoothest() const;

  /// The map whose x runs most nearly along `rows`, a unit vector for each triangle, at true scale.
  FlatMap integrate(const std::vector<Vec2>& rows) const;

 private:
  /// A value for each side, and its negative for the twin.
  using Form = std::vector<Vec2>;

  void grow_trees();
  void balance(Form& form, const std::vector<Vec2>& sums) const;
  Form less_gradient(Form form) const;
  std::array<Vec2, 2> periods_in(const Form& form) const;
  std::vector<double> sum_from_root(const std::vector<double>& steps) const;

  const Sheet& sheet_;
  const Springs& springs_;
  Rims rims_;
  /// The triangles and then the loops are cells. Each but the first comes after its parent, with
  /// the side toward it.
  std::vector<std::pair<Index, Index>> cells_;
  /// A tree over the nodes that crosses no such side. `true` where it runs against the side.
  std::vector<std::pair<Index, bool>> branches_;
  std::vector<Index> closing_;  ///< The sides in neither tree: two on a torus.
  Form laps_;                   ///< How many times each side passes the end of each period.
  Form even_laps_;              ///< The same, spread as evenly as can be.
};

}  // namespace moldwright::grain::detail
