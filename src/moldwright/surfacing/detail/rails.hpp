#pragma once

#include <optional>
#include <span>
#include <vector>

#include "moldwright/spline/ruler.hpp"

namespace moldwright::surfacing::detail {

/// The curves of a sweep, turned and cut so that they run together.
struct Rails {
  /// @throws InputError if there are not one or two of each, or they do not meet as they must.
  Rails(std::span<const spline::Path> given_guides, std::span<const spline::Path> given_sections);

  /// Whether the sections' far ends are held, by a second guide or by a point.
  bool has_two() const { return guides.size() == 2 || apex.has_value(); }
  bool is_closed() const { return spline::is_closed(guides[0].path()); }

  /// On the first (0) or the second (1) guide. An apex has no tangent.
  spline::Ruler::Point at(int guide, double v) const;

  /// Those of both guides, by v.
  std::vector<spline::Joint> joints() const;

  std::vector<spline::Ruler> guides;
  std::optional<Vec3> apex;  ///< Where two sections meet, in place of a second guide.
  /// Each runs from the first guide to the second.
  std::vector<spline::Path> sections;
  std::vector<double> places;  ///< The v of each section.

 private:
  void arrange_on_one(const spline::Path& guide);
  void arrange_on_two(std::array<spline::Path, 2> both);

  /// Warps v on the second guide, so that one section meets both guides at the same v.
  double warp_ = 1;
  /// What keeps the guides from meeting exactly at a tip, at v = 0 and at v = 1.
  std::array<Vec3, 2> tip_gaps_{};
};

}  // namespace moldwright::surfacing::detail
