#pragma once

#include <queue>
#include <span>
#include <vector>

#include "moldwright/grain/detail/carrier.hpp"

namespace moldwright::grain::detail {

/// Chooses where the next chart starts: where curvature leaves room for a large one, and about
/// one chart's width from the ground that is covered.
class Seeds {
 public:
  /// `strain` and `overlap` are those that the charts will be grown with.
  Seeds(const Carrier& carrier, Index coat, double strain, double overlap);

  /// The coat's regions, largest first.
  const std::vector<Index>& regions() const { return regions_; }

  /// The site of a region that is farthest from its border.
  Index center(Index region) const;

  /// Goes on to another region.
  void enter(Index region);

  /// A site of the current region that is not settled, or `no_index`.
  Index next(const std::vector<bool>& settled);

  /// Tells of sites that a chart has covered.
  void cover(std::span<const Index> sites);

 private:
  double score(Index site) const;

  const Carrier& carrier_;
  double overlap_;
  std::vector<Index> regions_;
  std::vector<std::vector<Index>> sites_by_region_;
  std::vector<double> to_border_;
  std::vector<double> to_covered_;
  std::vector<double> radius_;  ///< Of the chart that curvature allows around each site.
  std::priority_queue<std::pair<double, Index>> queue_;
};

}  // namespace moldwright::grain::detail
