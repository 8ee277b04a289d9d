#include "moldwright/mill/detail/shore.hpp"

#include "moldwright/mill/detail/drape.hpp"

namespace moldwright::mill::detail {
namespace {

// Triangles to pass on the way to a free place. A handful is usual.
constexpr int most_blockers = 200;

// Points to add within one cell. It ends a search that keeps finding another shore nearby.
constexpr int most_splits = 200;

class Tracer {
 public:
  Tracer(const Setup& setup, std::vector<Pass>& passes) : setup_(setup), passes_(passes) {}

  /// Looks for the shore at most `reach` mm to either side of the straight move.
  void trace(const Shore& a, const Shore& b, double reach) {
    const double length = distance(a.tip, b.tip);
    if (length <= setup_.budget.gouge) {
      passes_.back().push_back(b.tip);
      return;
    }
    const std::optional<double> obstacle = setup_.inner.obstacle(a.tip, b.tip);
    const std::optional<double> share =
        obstacle ? obstacle : unsupported(setup_, a.tip, a.blocker, b.tip, b.blocker);
    if (share && splits_ < most_splits) {
      const Vec2 left = Vec2{a.tip.y - b.tip.y, b.tip.x - a.tip.x} / length;
      const Vec3 point = lerp(a.tip, b.tip, std::clamp(*share, 0.2, 0.8));
      if (const auto middle = shore_beside(point, left, reach, a.blocker)) {
        ++splits_;
        trace(a, *middle, std::min(reach, 2 * distance(a.tip, middle->tip)));
        trace(*middle, b, std::min(reach, 2 * distance(middle->tip, b.tip)));
        return;
      }
    }
    if (obstacle) {
      passes_.emplace_back();
    }
    passes_.back().push_back(b.tip);
  }

 private:
  std::optional<Shore> shore_beside(Vec3 point, Vec2 left, double reach,
                                    const Contact& hint) const {
    const Contact here = setup_.exact.drop(xy(point), hint, point.z);
    if (here.touches()) {
      return find_shore(setup_, point, here, xy(point) + reach * left);
    }
    for (double step = std::min(8 * setup_.budget.slack, reach);;
         step = std::min(3 * step, reach)) {
      const Vec2 at = xy(point) - step * left;
      const Contact there = setup_.exact.drop(at, hint, point.z);
      if (there.touches()) {
        return find_shore(setup_, at_height(at, point.z), there, xy(point));
      }
      if (step == reach) {
        return std::nullopt;
      }
    }
  }

  const Setup& setup_;
  std::vector<Pass>& passes_;
  int splits_ = 0;
};

}  // namespace

// One triangle blocks one unbroken stretch of a line, and its end is cheap to find. So the whole
// mesh is asked only for the next triangle that blocks.
std::optional<Shore> find_shore(const Setup& setup, Vec3 blocked, Contact blocker, Vec2 toward) {
  const double precision = setup.budget.slack / 8;
  const double z = blocked.z;
  Vec2 inside = xy(blocked);
  for (int count = 0; count < most_blockers; ++count) {
    if (setup.exact.height_on(blocker, toward) > z + precision) {
      return std::nullopt;
    }
    Vec2 outside = toward;
    for (double gap = norm(outside - inside); gap > precision; gap /= 2) {
      const Vec2 middle = 0.5 * (inside + outside);
      (setup.exact.height_on(blocker, middle) > z ? inside : outside) = middle;
    }
    // The margin lets a place count as free that an earlier search found free.
    const Contact next = setup.exact.drop(outside, {}, z + precision);
    if (!next.touches()) {
      return Shore{at_height(outside, z), blocker};
    }
    blocker = next;
    inside = outside;
  }
  return std::nullopt;
}

void trace_shore(const Setup& setup, const Shore& from, const Shore& to, double cell,
                 std::vector<Pass>& passes) {
  Tracer(setup, passes).trace(from, to, 1.5 * cell);
}

}  // namespace moldwright::mill::detail
