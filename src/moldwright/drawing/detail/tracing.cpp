#include "moldwright/drawing/detail/tracing.hpp"

#include "moldwright/drawing/detail/spans.hpp"
#include "moldwright/drawing/detail/strokes.hpp"

namespace moldwright::drawing::detail {
namespace {

// Cells across a view. Inked lines keep their distance, which bounds what a cell holds.
constexpr double cells_across = 400;

// Lines that meet at over 12 degrees cross, and do not run beside each other.
constexpr double crossing_sine = 0.2;

// As shares of the tolerance: ends that are one point but for rounding, and each of two thinnings.
constexpr double rounding_share = 1e-3;
constexpr double thinning_share = 0.2;

// In clearances: the widest break that leaving a stretch out makes, and the longest leftover.
constexpr double widest_break = 2.5;
constexpr double longest_speck = 4;

/// The stretch from `a` to `b` that runs within `clearance` beside `other`.
Span beside(Vec2 a, Vec2 b, const std::array<Vec2, 2>& other, double clearance) {
  const double length = norm(other[1] - other[0]);
  const Vec2 along = (other[1] - other[0]) / length;
  const double off_a = cross(along, a - other[0]);
  const double off_b = cross(along, b - other[0]);
  const bool within = std::max(std::abs(off_a), std::abs(off_b)) <= clearance;
  if (!within && std::abs(off_b - off_a) > crossing_sine * norm(b - a)) {
    return {0, 0};
  }
  Span span;
  span.clip(clearance - off_a, clearance - off_b);
  span.clip(clearance + off_a, clearance + off_b);
  span.clip(dot(along, a - other[0]), dot(along, b - other[0]));
  span.clip(dot(along, other[1] - a), dot(along, other[1] - b));
  // Lines that only touch, end to end, share nothing.
  return (span.high - span.low) * norm(b - a) > rounding_share * clearance ? span : Span{0, 0};
}

}  // namespace

Tracing::Tracing(double size, double tolerance)
    : cell_(std::max(size / cells_across, tolerance)), tolerance_(tolerance) {}

template <class Visit>
void Tracing::for_each_cell(Vec2 a, Vec2 b, double room, const Visit& visit) const {
  const auto cell_of = [&](double at) { return static_cast<std::int64_t>(std::floor(at / cell_)); };
  constexpr std::int64_t column_stride = 1'000'003;
  const std::int64_t right = cell_of(std::max(a.x, b.x) + room);
  for (std::int64_t x = cell_of(std::min(a.x, b.x) - room); x <= right; ++x) {
    const double left = x * cell_ - room;
    const double width = cell_ + 2 * room;
    Span span;
    span.clip(a.x - left, b.x - left);
    span.clip(left + width - a.x, left + width - b.x);
    if (span.low > span.high) {
      continue;
    }
    const double first = std::lerp(a.y, b.y, span.low);
    const double last = std::lerp(a.y, b.y, span.high);
    const std::int64_t top = cell_of(std::max(first, last) + room);
    for (std::int64_t y = cell_of(std::min(first, last) - room); y <= top; ++y) {
      visit(x * column_stride + y);
    }
  }
}

void Tracing::ink(const Polyline& line, double clearance, std::vector<Polyline>& fresh) {
  for (std::size_t i = 1; i < line.size(); ++i) {
    const Vec2 a = line[i - 1];
    const Vec2 b = line[i];
    if (a == b) {
      continue;
    }
    Cover cover(0.5 * clearance / norm(b - a));
    for_each_cell(a, b, clearance, [&](std::int64_t cell) {
      if (const auto found = inked_.find(cell); found != inked_.end() && !cover.holds({})) {
        for (const auto& other : found->second) {
          cover.add(beside(a, b, other, clearance));
        }
      }
    });
    for (const Span span : cover.gaps()) {
      const Vec2 from = a + span.low * (b - a);
      const Vec2 to = span.high == 1 ? b : a + span.high * (b - a);
      for_each_cell(from, to, 0, [&](std::int64_t cell) { inked_[cell].push_back({from, to}); });
      if (i == 1 || fresh.empty() || fresh.back().back() != from) {
        fresh.push_back({from});
      }
      fresh.back().push_back(to);
    }
  }
}

void Tracing::add(Layer layer, const std::vector<Polyline>& segments, double clearance) {
  const std::vector<Polyline> chains = chained(segments, rounding_share * tolerance_);
  // The longest go first, so that they stay whole.
  std::vector<std::pair<double, std::size_t>> order;
  for (std::size_t i = 0; i < chains.size(); ++i) {
    order.emplace_back(-length_of(chains[i]), i);
  }
  std::ranges::sort(order);
  std::vector<Polyline> fresh;
  for (const auto& [length, i] : order) {
    ink(thinned(chains[i], thinning_share * tolerance_), clearance, fresh);
  }
  for (const Polyline& chain : chained(fresh, widest_break * clearance)) {
    if (length_of(chain) > longest_speck * clearance) {
      strokes_.push_back({layer, thinned(chain, thinning_share * tolerance_)});
    }
  }
}

}  // namespace moldwright::drawing::detail
