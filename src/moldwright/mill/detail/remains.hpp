#pragma once

#include <deque>
#include <vector>

#include "moldwright/mill/detail/ceiling.hpp"
#include "moldwright/mill/detail/swept.hpp"

namespace moldwright::mill::detail {

/// The cutting end as it is, with nothing added for what is to be left.
inline Body end_of(const nc::Tool& tool) {
  return {tool.radius() - tool.corner_radius, tool.corner_radius, 0};
}

/// The stock that earlier operations have left: a block, less all that their feeds passed through.
class Remains {
 public:
  /// Unless the block `is_known`, there may be stock to cut outside it too. `radius` is that of the
  /// smallest cutter.
  Remains(const Box& block, bool is_known, double radius)
      : block_(block), is_known_(is_known), ceiling_(block, radius) {}

  bool is_known() const { return is_known_; }

  /// Takes away what the tool of `options` passes through.
  void cut(const Options& options, std::vector<Group> feeds, Progress& progress);

  /// As `Ceiling::clear_height`, for the whole tool, with a little room around it.
  double clear_height(const Options& options, Vec2 from, Vec2 to, double floor) const;

  /// Asks about places that lie near each other. It serves one thread.
  class Probe {
   public:
    explicit Probe(const Remains& remains) : remains_(remains), near_(remains.cuts_.size()) {}

    /// How deep `point` lies in the stock, mm, with the bounds of `Swept::distance`.
    double depth(Vec3 point, double negligible, double most);

    /// Whether a point of `end` is more than `least` mm deep in the stock. The search starts where
    /// it faces the unit vector `toward`, and climbs from there.
    bool meets(const Body& end, Vec3 tip, Vec3 toward, double least);

    /// Likewise, but it tries the underside over every cell of the grid.
    bool meets_anywhere(const Body& end, Vec3 tip, double least);

   private:
    const Remains& remains_;
    std::vector<Swept::Near> near_;
    Vec3 deeper_;  ///< The way into the stock from the last point, or zero if it is not known.
  };

 private:
  struct Cut {
    Cut(const Options& options, std::vector<Group> moves)
        : feeds(std::move(moves)), swept(end_of(options.tool), feeds, options.tolerance / 50) {}

    std::vector<Group> feeds;
    Swept swept;
  };

  Box block_;
  bool is_known_;
  Ceiling ceiling_;
  std::deque<Cut> cuts_;  ///< The latest first, since it is the likeliest to have cleared a place.
};

}  // namespace moldwright::mill::detail
