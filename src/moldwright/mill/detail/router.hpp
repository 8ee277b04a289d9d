#pragma once

#include "moldwright/mill/detail/pass.hpp"
#include "moldwright/nc/toolpath.hpp"

namespace moldwright::mill::detail {

class Remains;

/// Appends the rapids up to the safe height, across, and down to `to`.
void rapid_to(const Setup& setup, Vec3 to, nc::Toolpath& path);

/// Joins finishing passes into a tool path, each by the quickest of three links: along the surface,
/// a low hop at the feed, or rapids over everything.
class Router {
 public:
  /// `spacing` is that of the passes, mm. Hops and rapids stay above any `remains`.
  Router(const Setup& setup, double spacing, const Remains* remains);

  /// There must have been a cut.
  Vec3 position() const { return path_.back().to; }

  void cut(const Pass& pass);

  /// Retracts, and gives up the path.
  nc::Toolpath finish();

 private:
  bool link_on_surface(Vec3 to);
  bool spiral_down(const Pass& loop);
  bool hop(Vec3 to);
  /// The level part of a hop to `to`, with leads of this `size`.
  struct Hop {
    Vec3 out;
    Vec3 in;
    double z;
  };
  Hop hop_with(Vec3 to, double size) const;
  void go_over(Vec3 to);
  /// A safe place up to `length` mm off the surface, with a safe move between it and `tip`.
  Vec3 lead(Vec3 tip, double length) const;
  void cut_to(Vec3 to);
  void add(Vec3 to, nc::Motion motion);

  const Setup& setup_;
  const Remains* remains_;
  double near_;  ///< A shorter link stays on the surface, mm.
  nc::Toolpath path_;
};

}  // namespace moldwright::mill::detail
