#pragma once

#include <span>
#include <vector>

#include "moldwright/grain/detail/relief.hpp"
#include "moldwright/mesh/sink.hpp"

namespace moldwright::grain::detail {

/// The fine mesh over some carrier triangles.
struct Swatch {
  /// The points inside one element.
  struct Run {
    Element element;
    Index first = 0;
    Index count = 0;
  };

  std::vector<Point> points;
  std::vector<Run> runs;
  std::vector<mesh::Triangle> triangles;
  std::vector<Index> parents;  ///< For each triangle, the carrier triangle that it lies on.
};

/// The rises inside one element, after a swatch has lowered some of them.
struct Lowered {
  Element element;
  std::vector<Rise> rises;
};

/// The whole fine mesh. It is never in memory: only the rises that had to be lowered are kept,
/// and the rest is worked out again for each swatch. Any thread may read it.
class FineMesh {
 public:
  FineMesh(const Carrier& carrier, const Refinement& refinement, const Relief& relief);

  const Carrier& carrier() const { return carrier_; }

  /// Triangles come in the order of their parents. Points whose number in the whole mesh is below
  /// `first_new` come last.
  Swatch swatch(std::span<const Index> triangles, std::uint64_t first_new = 0) const;

  /// The swatch with its relief raised.
  mesh::Mesh raised(const Swatch& swatch) const;

  mesh::Piece piece(std::size_t index) const;

  /// Keeps the lower of each old and new rise, so the order of calls does not matter.
  void lower(const Lowered& lowered);

 private:
  const Carrier& carrier_;
  const Refinement& refinement_;
  const Relief& relief_;
  std::vector<std::vector<Rise>> lowered_;  ///< By element key.
};

}  // namespace moldwright::grain::detail
