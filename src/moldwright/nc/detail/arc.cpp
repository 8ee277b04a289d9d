#include "moldwright/nc/detail/arc.hpp"

namespace moldwright::nc::detail {
namespace {

constexpr double whole_turn = 2 * std::numbers::pi;
constexpr double quarter_turn = whole_turn / 4;

/// Ends that are this few radians apart differ only by rounding, and mean a full circle.
constexpr double same_angle = 1e-9;

}  // namespace

Arc::Arc(Vec3 from, const Block& block) : plane_(block.plane), center_(block.center) {
  const Vec3 start = into_plane(from, plane_);
  const Vec3 end = into_plane(block.to, plane_);
  const Vec2 first = flat(start) - center_;
  const Vec2 last = flat(end) - center_;
  const double sense = block.turns > 0 ? 1 : -1;
  const double part = sense * turn_between(first, last);
  angle_ = std::atan2(first.y, first.x);
  sweep_ = sense * (part + whole_turn * (sense * block.turns - (part > same_angle ? 1 : 0)));
  radius_ = norm(first);
  growth_ = norm(last) - radius_;
  height_ = start.z;
  rise_ = end.z - start.z;
}

Vec3 Arc::at(double t) const {
  const double angle = angle_ + t * sweep_;
  const Vec2 p = center_ + (radius_ + t * growth_) * Vec2{std::cos(angle), std::sin(angle)};
  return out_of_plane({p.x, p.y, height_ + t * rise_}, plane_);
}

double Arc::length() const {
  return norm(Vec3{sweep_ * (radius_ + growth_ / 2), growth_, rise_});
}

std::size_t Arc::chords(double sag) const {
  // A chord over the share h of a curve is within h² / 8 times its largest second derivative.
  const double turn = std::abs(sweep_);
  const double bend = turn * (turn * (radius_ + std::max(growth_, 0.0)) + 2 * std::abs(growth_));
  return 1 + static_cast<std::size_t>(std::sqrt(bend / (8 * sag)));
}

void Arc::add_extremes(Box& bounds) const {
  const double low = std::min(angle_, angle_ + sweep_);
  const double high = std::max(angle_, angle_ + sweep_);
  // The radius changes evenly, so only the first and the last turn count.
  for (int quarter = 0; quarter < 4; ++quarter) {
    for (const double angle : {quarter_turn * (std::ceil(low / quarter_turn) + quarter),
                               quarter_turn * (std::floor(high / quarter_turn) - quarter)}) {
      if (angle > low && angle < high) {
        bounds.add(at((angle - angle_) / sweep_));
      }
    }
  }
}

}  // namespace moldwright::nc::detail
