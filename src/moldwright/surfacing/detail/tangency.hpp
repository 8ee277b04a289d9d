#pragma once

#include <array>
#include <optional>
#include <vector>

#include "moldwright/surfacing/detail/rails.hpp"
#include "moldwright/surfacing/detail/skin.hpp"

namespace moldwright::surfacing::detail {

/// Keeps a sweep tangent to its neighbors, by a further linear map of each section.
class Tangency {
 public:
  /// `rails` must outlive it.
  /// @throws InputError if a neighbor holds no guide.
  /// @throws GeometryError if a section is not itself tangent.
  Tangency(const Rails& rails, std::span<const cad::Shape> neighbors);

  /// Of the neighbor along the first (0) or the last (1) side, if it has one.
  std::optional<Vec3> normal(int side, double v) const;

  /// The least change of `map` that makes the section tangent at `v`, and keeps its ends.
  Transform corrected(Transform map, std::size_t section, double v) const;

 private:
  struct Side {
    std::size_t skin = 0;
    int guide = 0;
    /// The neighbor's normal at even steps, turned so that it never flips.
    std::vector<Vec3> normals;
  };

  bool attach(std::size_t skin, int guide);

  const Rails& rails_;
  std::vector<Skin> skins_;
  std::array<std::optional<Side>, 2> sides_;
  std::vector<std::array<Vec3, 2>> tangents_;  ///< At both ends of each section.
  /// The sine by which each of those misses the neighbor. Correcting it would move the section.
  std::vector<std::array<double, 2>> misses_;
};

}  // namespace moldwright::surfacing::detail
