#pragma once

#include <functional>
#include <span>
#include <vector>

#include "moldwright/grain/detail/packed.hpp"
#include "moldwright/grain/detail/relief.hpp"
#include "moldwright/grain/detail/spool.hpp"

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

  std::vector<Rise> rises() const;
};

/// Adds each element of the swatch whose rises differ from `before`, and then what differs in it.
void pack_changes(const Swatch& swatch, const std::vector<Rise>& before, Packer& packer);

/// The whole fine mesh. It is never in memory: only the rises that had to be lowered are kept,
/// in `spool`, and the rest is worked out again for each swatch. Any thread may read it.
class FineMesh {
 public:
  FineMesh(const Refinement& refinement, const Relief& relief, Spool spool);

  const Carrier& carrier() const { return refinement_.carrier(); }
  const Refinement& refinement() const { return refinement_; }
  const Relief& relief() const { return relief_; }

  /// Triangles come in the order of their parents, and of those in their lattice's. The points
  /// inside the elements that `comes_last` picks come last.
  Swatch swatch(std::span<const Index> triangles,
                const std::function<bool(Element)>& comes_last = {}) const;

  std::vector<Point> points_in(Element element) const;

  /// Where the swatch's points end up.
  std::vector<Vec3> positions(const Swatch& swatch) const;

  /// The swatch with its relief raised.
  mesh::Mesh raised(const Swatch& swatch) const;

  /// Keeps the lower of each old and new rise, so the order of calls does not matter.
  /// `changes` are in the order of their points.
  void lower(Element element, std::span<const Lowered> changes);
  /// The same, but each new rise replaces the old one.
  void move(Element element, std::span<const Lowered> changes);

  /// Takes the rises as they are now for those that `farthest_fall` starts from.
  void mark() { marked_ = lowered_; }
  /// The farthest that a vertex has been lowered since, mm, and its place.
  std::pair<double, Vec3> farthest_fall() const;

 private:
  void store(Element element, std::span<const Lowered> all);
  std::vector<Lowered> read(const std::vector<Spool::Place>& places, Element element) const;
  std::vector<Lowered> lowered_in(Element element) const { return read(lowered_, element); }

  const Refinement& refinement_;
  const Relief& relief_;
  Spool spool_;
  std::vector<Spool::Place> lowered_;  ///< By element key. Empty until something is lowered.
  std::vector<Spool::Place> marked_;
};

}  // namespace moldwright::grain::detail
