#pragma once

#include <array>
#include <vector>

#include "moldwright/cad/detail/model.hpp"
#include "moldwright/cad/detail/sizing.hpp"

namespace moldwright::cad::detail {

/// A mesh vertex on an edge.
struct Station {
  double along = 0;  ///< mm from the start.
  double t = 0;      ///< The curve's parameter.
  Vec3 point;
  /// The nodes between this station and the next, in a curved mesh.
  std::array<Vec3, 2> thirds;
};

/// Asks for a new station at `share` of the way from station `segment` to the next.
struct Cut {
  Index edge = no_index;
  Index segment = no_index;
  double share = 0.5;
};

/// Finds the places of a curve by their distance along it.
class Ruler {
 public:
  struct Mark {
    double along = 0;
    double t = 0;
    Vec3 point;
    Vec3 tangent;
  };

  explicit Ruler(const Curve& curve);

  /// So close together that the curve is nearly straight, and of even speed, between them.
  const std::vector<Mark>& marks() const { return marks_; }
  double length() const { return marks_.back().along; }
  Mark at(double along) const;

 private:
  Mark mark_at(double t, const Mark& before) const;
  void add_marks(double t, int depth);

  const Curve* curve_;
  std::vector<Mark> marks_;
};

/// The vertices on all edges, which the faces on both sides share.
class Borders {
 public:
  /// @throws InputError if they would be too many.
  Borders(const Model& model, const Sizing& sizing);

  /// From corner to corner.
  const std::vector<Station>& stations(Index edge) const { return stations_[edge]; }

  /// Makes the first cut of each segment. Returns for each edge whether it changed.
  std::vector<bool> apply(std::vector<Cut> cuts);

 private:
  std::vector<std::vector<double>> demands() const;
  void divide(Index edge, const std::vector<double>& demand, int least);
  double misfit(Index edge, double from, double to) const;
  void grade();
  Station station(Index edge, double along) const;
  void place(Index edge, const std::vector<double>& places);

  const Model& model_;
  Sizing sizing_;
  std::vector<Ruler> rulers_;
  std::vector<std::vector<Station>> stations_;
};

}  // namespace moldwright::cad::detail
