#pragma once

#include <span>
#include <vector>

#include "moldwright/mesh/box_tree.hpp"
#include "moldwright/mill/detail/pass.hpp"

namespace moldwright::mill::detail {

/// The space that a body passes through along some passes, which must outlive it.
class Swept {
 public:
  /// The cut that was found for a point. It is tried first for the next.
  struct Near {
    Index run = mesh::no_index;
    Vec3 way;  ///< From the point to the body's core there.
  };

  /// Distances are found to `precision` mm.
  Swept(const Body& body, std::span<const Group> groups, double precision);

  /// From `point` to that space, mm. It stops at `most`, and one below `negligible` may be too high
  /// up to that.
  double distance(Vec3 point, double negligible, double most, Near& near) const;

 private:
  std::vector<Box> find_runs(std::span<const Group> groups);

  Body body_;
  double precision_;
  std::vector<std::span<const Vec3>> runs_;
  mesh::BoxTree tree_;
};

}  // namespace moldwright::mill::detail
