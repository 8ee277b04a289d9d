#pragma once

#include <span>
#include <vector>

#include "moldwright/grain/detail/atlas.hpp"
#include "moldwright/grain/detail/border.hpp"
#include "moldwright/grain/detail/kernels.hpp"
#include "moldwright/grain/detail/refinement.hpp"
#include "moldwright/grain/detail/shell.hpp"

namespace moldwright::grain::detail {

/// How far a fine vertex moves from the surface, mm.
struct Rise {
  float released = 0;  ///< With no undercut at all.
  float wanted = 0;    ///< If it did not have to leave a mold. The clearance allows part of this.

  /// Both are this where the part touches itself. Such a vertex sinks by a hair, so that bodies
  /// in contact do not weld into one another when a file of bare triangles is read.
  static constexpr float sunk = -5e-4F;

  friend bool operator==(const Rise&, const Rise&) = default;
};

/// A fine vertex that had to be lowered.
struct Lowered {
  Index point = 0;  ///< Among those inside its element.
  Rise rise;
};

/// A fine vertex.
struct Point {
  Vec3 base;
  Vec3 direction;  ///< Where a rise of 1 takes it: into the part, below the mid-level.
  Rise rise;
};

/// The relief as a function on the carrier: it works out the fine vertices inside any element.
class Relief {
 public:
  /// What the relief is made from. All of it must outlive the relief.
  struct Parts {
    const Carrier& carrier;
    const Shell& shell;
    const Atlas& atlas;
    std::span<const Coating> coats;
    const std::vector<double>& room;
    const BorderFade& border;
  };

  explicit Relief(const Parts& parts);

  /// Fills `points`, which has a place for each fine vertex inside the element. `lowered` holds the
  /// rises that replace the texture's.
  void evaluate(const Inside& inside, std::span<const Lowered> lowered,
                std::span<Point> points) const;

  /// Fills `points` with what the triangle alone says of its `spots`, with no miter at its edges.
  void evaluate(Index triangle, const Spots& spots, std::span<Point> points) const;

  /// What the limits and the fades leave of the depth at each spot, mm.
  std::vector<float> depths(Index triangle, const Spots& spots) const;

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
  /// The triangles that meet in an element, one for each smooth region.
  using Sides = std::span<const Batch>;

  void evaluate_on(Index triangle, const Spots& spots, Batch& batch) const;
  void mix_layers(Index triangle, const Spots& spots, Batch& batch) const;
  void scale_depth(Index triangle, const Spots& spots, Batch& batch) const;
  /// What the triangles of `corners` say of the points at `spots` on each. It holds until the
  /// thread's next call.
  Sides evaluate_on_each(std::span<const Index> corners, std::span<const Spots> spots) const;
  Sides evaluate_sides(const Inside& inside) const;
  void fill(const Batch& batch, std::span<Point> points) const;
  void meet_at_edges(Element element, Sides sides, std::span<const Lowered> lowered,
                     std::span<Point> points) const;
  void meet_in_hollow(Sides sides, std::size_t i, Way way, Point& point) const;
  void meet_on_ridge(Sides sides, std::size_t i, Way way, bool is_sunk, Point& point) const;

  Rise rise_of(float height, float room, float faded) const {
    const float whole = std::max(height * room, 0.0F);
    return {whole * faded, releases_ ? whole : whole * faded};
  }

  Parts parts_;
  std::optional<Vec3> pull_;
  bool releases_;
  double slack_;              ///< The clearance as a share of the depth.
  std::vector<Field> fades_;  ///< For each coat, the share of the depth over the sine of the draft.
};

}  // namespace moldwright::grain::detail
