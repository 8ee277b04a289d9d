#include "moldwright/mill/detail/lid_tree.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "moldwright/mill/detail/lid_bounds.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace moldwright::mill::detail::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;
constexpr hn::CappedTag<float, branching> floats;
using Floats = hn::Vec<decltype(floats)>;

// Products and sums stay apart throughout: `MulAdd` rounds differently from target to target.

// Covers all the roundings of one bound, as a share of the lengths that enter it.
constexpr float rounding = 1e-6F;

// Stands in for zero under a division.
constexpr float tiny = 1e-18F;

HWY_INLINE Floats all(float value) {
  return hn::Set(floats, value);
}
HWY_INLINE Floats length(Floats x, Floats y) {
  return hn::Sqrt(x * x + y * y);
}
HWY_INLINE Floats clamp(Floats value, Floats low, Floats high) {
  return hn::Min(hn::Max(value, low), high);
}

/// The children from lane `i` on, as seen from the axis at the middle of the move.
template <bool moving>
struct Children {
  const Node& node;
  const Probe& probe;
  std::size_t i;
  float error;  ///< Of any length, mm.

  HWY_INLINE Floats load(const Lanes& lanes) const { return hn::Load(floats, &lanes[i]); }
  HWY_INLINE Floats turned_x(float a, float b) const {
    return load(node.cosine) * all(a) + load(node.sine) * all(b);
  }
  HWY_INLINE Floats turned_y(float a, float b) const { return turned_x(b, -a); }
  HWY_INLINE Floats x() const { return load(node.x) - turned_x(probe.x, probe.y); }
  HWY_INLINE Floats y() const { return load(node.y) - turned_y(probe.x, probe.y); }
  HWY_INLINE Floats move_x() const { return turned_x(probe.half_move[0], probe.half_move[1]); }
  HWY_INLINE Floats move_y() const { return turned_y(probe.half_move[0], probe.half_move[1]); }

  /// As if the top of the box stood at its nearest point.
  HWY_INLINE Floats by_box() const {
    Floats reach_x = load(node.half_x) + all(error);
    Floats reach_y = load(node.half_y) + all(error);
    if constexpr (moving) {
      reach_x = reach_x + hn::Abs(move_x());
      reach_y = reach_y + hn::Abs(move_y());
    }
    const Floats away =
        length(hn::Max(hn::Abs(x()) - reach_x, all(0)), hn::Max(hn::Abs(y()) - reach_y, all(0)));
    const Floats corner = all(probe.corner);
    const Floats out = away - all(probe.flat);
    const Floats on = clamp(out, all(0), corner);
    const Floats rise = on * on / (corner + hn::Sqrt((corner - on) * (corner + on)) + all(tiny));
    const Floats height = load(node.top) - all(1 - rounding) * rise +
                          all((1 + rounding) * std::abs(probe.half_move[2]));
    return hn::IfThenElse(out > corner, all(std::numeric_limits<float>::lowest()), height);
  }

  /// As if the body were the plane that touches it with the slope (mx, my), of size `m`. A convex
  /// body lies above each such plane, so any slope gives a true bound.
  HWY_INLINE Floats by_tangent(Floats mx, Floats my, Floats m) const {
    const Floats under =
        all(probe.flat) * m + all(probe.corner) * (hn::Sqrt(all(1) + m * m) - all(1));
    const Floats tilt = hn::Abs(load(node.slope_x) - mx) * load(node.half_x) +
                        hn::Abs(load(node.slope_y) - my) * load(node.half_y);
    Floats height = under + tilt - mx * x() - my * y() + all(2 * error) * m;
    if constexpr (moving) {
      height = height + hn::Abs(mx * move_x() + my * move_y() - all(probe.half_move[2]));
    }
    return height;
  }

  /// The best of three tangent planes: parallel to the lid, and two at the point of the box that
  /// is nearest to where the lid would touch.
  HWY_INLINE Floats by_lid() const {
    const Floats gx = load(node.slope_x);
    const Floats gy = load(node.slope_y);
    const Floats g = length(gx, gy);
    const Floats corner = all(probe.corner);
    const Floats out = all(probe.flat) / (g + all(tiny)) + corner / hn::Sqrt(all(1) + g * g);
    Floats box_x = x();
    Floats box_y = y();
    if constexpr (moving) {
      const auto [dx, dy, dz] = probe.half_move;
      const Floats along = (box_x - out * gx) * move_x() + (box_y - out * gy) * move_y();
      const Floats share = clamp(along * all(1 / (dx * dx + dy * dy + tiny)), all(-1), all(1));
      box_x = box_x - share * move_x();
      box_y = box_y - share * move_y();
    }
    const Floats px = clamp(out * gx, box_x - load(node.half_x), box_x + load(node.half_x));
    const Floats py = clamp(out * gy, box_y - load(node.half_y), box_y + load(node.half_y));
    const Floats away = length(px, py);
    const Floats inverse = all(1) / (away + all(tiny));
    const Floats ux = px * inverse;
    const Floats uy = py * inverse;
    const Floats on = clamp(away - all(probe.flat), all(0), all(1 - rounding) * corner);
    const Floats own = on / (hn::Sqrt((corner - on) * (corner + on)) + all(tiny));
    const Floats radial = hn::Max(gx * ux + gy * uy, all(0));
    const Floats best = hn::Min(hn::Min(by_tangent(own * ux, own * uy, own), by_tangent(gx, gy, g)),
                                by_tangent(radial * ux, radial * uy, radial));
    return load(node.lid) + best + all(2 * error) * (all(1) + g);
  }
};

template <bool moving>
HWY_INLINE unsigned bounds(const Node& node, const Probe& probe, Lanes& heights) {
  const auto [dx, dy, dz] = probe.half_move;
  const float error = rounding * (node.size + probe.flat + probe.corner + std::abs(dx) +
                                  std::abs(dy) + std::abs(dz));
  const Floats floor = all(probe.floor - rounding * std::abs(probe.floor));
  unsigned bits = 0;
  for (std::size_t i = 0; i < branching; i += hn::Lanes(floats)) {
    const Children<moving> children{node, probe, i, error};
    Floats height = children.by_box();
    if (hn::AllFalse(floats, height > floor)) {
      continue;
    }
    height = hn::Min(height, children.by_lid());
    hn::StoreU(height, floats, &heights[i]);
    std::array<std::uint8_t, 8> mask{};
    hn::StoreMaskBits(floats, height > floor, mask.data());
    bits |= unsigned{mask[0]} << i;
  }
  return bits;
}

unsigned resting_bounds(const Node& node, const Probe& probe, Lanes& heights) {
  return bounds<false>(node, probe, heights);
}

unsigned moving_bounds(const Node& node, const Probe& probe, Lanes& heights) {
  return bounds<true>(node, probe, heights);
}

BoundsKernel chosen_kernel(bool moving) {
  return moving ? moving_bounds : resting_bounds;
}

}  // namespace
}  // namespace moldwright::mill::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace moldwright::mill::detail {

HWY_EXPORT(chosen_kernel);

BoundsKernel bounds_kernel(bool moving) {
  return HWY_DYNAMIC_DISPATCH(chosen_kernel)(moving);
}

}  // namespace moldwright::mill::detail
#endif
