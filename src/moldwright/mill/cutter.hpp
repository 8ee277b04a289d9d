#pragma once

#include <array>
#include <cstddef>
#include <span>

#include "moldwright/nc/tool.hpp"

namespace moldwright::mill {

/// An upright cylinder with a rounded lower edge and no upper end, in mm.
struct Body {
  double flat = 0;    ///< The radius of its flat underside.
  double corner = 0;  ///< The radius of its edge.
  double base = 0;    ///< The height of its underside above the tool's tip.

  double radius() const { return flat + corner; }

  /// Every point within `by` of the body, or if that is negative, every point that deep in it.
  Body grown(double by) const {
    return corner + by >= 0 ? Body{flat, corner + by, base - by}
                            : Body{radius() + by, 0, base - by};
  }

  /// As `grown` for a positive `by`, but a sharp edge stays sharp, which is quicker to test.
  Body widened(double by) const { return corner > 0 ? grown(by) : Body{flat + by, 0, base - by}; }
};

/// What must stay out of the part: the cutting end, and then any shank and holder.
class Cutter {
 public:
  explicit Cutter(const Body& end) : bodies_{end} {}

  /// The cutting end stays `leave` mm from the part. The shank and the holder stay `gap` mm from
  /// the part and from what is left on it.
  Cutter(const nc::Tool& tool, double leave, double gap);

  std::span<const Body> bodies() const { return {bodies_.data(), count_}; }
  const Body& end() const { return bodies_[0]; }
  /// Of the widest body.
  double radius() const { return bodies_[count_ - 1].radius(); }

  Cutter grown(double by) const;
  Cutter widened(double by) const;

 private:
  /// Does nothing if a lower body is as wide.
  void add(const Body& body);

  std::array<Body, 3> bodies_;
  std::size_t count_ = 1;
};

}  // namespace moldwright::mill
