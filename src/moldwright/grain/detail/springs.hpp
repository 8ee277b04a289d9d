#pragma once

#include <memory>
#include <span>
#include <vector>

#include "moldwright/mesh/mesh.hpp"

namespace moldwright::grain::detail {

/// A connected net of linear springs between points of the plane, factored once.
class Springs {
 public:
  struct Spring {
    mesh::Index from;
    mesh::Index to;
    double stiffness;
  };

  Springs(std::size_t points, std::vector<Spring> springs);
  ~Springs();
  Springs(const Springs&) = delete;
  Springs& operator=(const Springs&) = delete;

  const std::vector<Spring>& list() const { return springs_; }

  /// How far forces that add up to nothing move each point. The first point stays.
  std::vector<Vec2> yield(std::span<const Vec2> forces) const;

  /// The points that bring each spring nearest to its vector in `wanted`. The first is at 0.
  std::vector<Vec2> fit(std::span<const Vec2> wanted) const;

 private:
  struct Factors;

  std::vector<Spring> springs_;
  std::unique_ptr<Factors> factors_;
};

}  // namespace moldwright::grain::detail
