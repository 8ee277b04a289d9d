#pragma once

#include <span>
#include <vector>

#include "moldwright/grain/detail/atlas.hpp"
#include "moldwright/grain/detail/border.hpp"
#include "moldwright/grain/detail/refinement.hpp"
#include "moldwright/grain/detail/shell.hpp"
#include "moldwright/grain/options.hpp"

namespace moldwright::grain::detail {

/// How far a fine vertex rises, mm.
struct Rise {
  float released = 0;  ///< With no undercut at all.
  float wanted = 0;    ///< If it did not have to leave a mold. The clearance allows part of this.

  /// Both are this where the part touches itself. Such a vertex sinks by a hair, so that bodies
  /// in contact do not weld into one another when a file of bare triangles is read.
  static constexpr float sunk = -5e-4F;

  friend bool operator==(const Rise&, const Rise&) = default;
};

/// A fine vertex.
struct Point {
  Vec3 base;
  Vec3 direction;  ///< Where a rise of 1 takes it.
  Rise rise;
};

/// The relief as a function on the carrier: it works out the fine vertices inside any element.
class Relief {
 public:
  /// What the relief is made from. All of it must outlive the relief.
  struct Parts {
    const Carrier& carrier;
    const Refinement& refinement;
    const Shell& shell;
    const Atlas& atlas;
    const Texture& texture;  ///< Filtered for the pitch.
    const std::vector<double>& room;
    const BorderFade& border;
  };

  /// `options` must have its pitch, and a pull of unit length if any.
  Relief(const Parts& parts, const Options& options);

  /// Fills `points`, which has a place for each fine vertex inside the element. `lowered` holds the
  /// rises that replace the texture's, or nothing.
  void evaluate(Element element, std::span<const Rise> lowered, std::span<Point> points) const;

  /// Where a fine vertex ends up.
  Vec3 position(const Point& point) const {
    double rise = point.rise.released;
    if (slack_ > 0) {
      rise += std::min(slack_ / norm(point.direction), 1.0) * (point.rise.wanted - rise);
    }
    return point.base + rise * point.direction;
  }

 private:
  struct Batch;

  void evaluate_on(Index triangle, const Spots& spots, Batch& batch) const;
  void mix_layers(Index triangle, const Spots& spots, Batch& batch) const;
  void scale_depth(Index triangle, const Spots& spots, Batch& batch) const;
  /// What the triangles of `corners` say of the points at `spots` on each. It holds until the
  /// thread's next call.
  std::span<const Batch> evaluate_on_each(std::span<const Index> corners,
                                          std::span<const Spots> spots) const;
  std::span<const Batch> evaluate_sides(Element element) const;
  void meet_in_hollow(std::span<const Batch> sides, std::span<Point> points) const;
  void meet_on_ridge(std::span<const Batch> sides, std::span<const Rise> lowered,
                     std::span<Point> points) const;

  Rise rise_of(float height, float room, float faded) const {
    const float whole = std::max(static_cast<float>(depth_) * height * room, 0.0F);
    return {whole * faded, releases_ ? whole : whole * faded};
  }

  Parts parts_;
  double depth_;
  std::optional<Vec3> pull_;
  bool releases_;
  double slack_;  ///< The clearance as a share of the depth.
  Field fade_;    ///< The share of the depth, over the sine of the draft.
};

}  // namespace moldwright::grain::detail
