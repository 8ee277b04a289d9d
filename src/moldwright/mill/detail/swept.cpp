#include "moldwright/mill/detail/swept.hpp"

namespace moldwright::mill::detail {
namespace {

// Moves under one box of the tree.
constexpr std::size_t moves_in_a_run = 12;

/// Measures from a point to the core of a body.
class Gauge {
 public:
  Gauge(const Body& body, Vec3 point, double precision)
      : body_(body), point_(point), precision_(precision) {}

  Vec3 way(Vec3 tip) const { return way_to_core(body_, tip, point_); }

  /// No tip in the box is nearer.
  double to_box(const Box& box) const {
    return norm(way({std::clamp(point_.x, box.low.x, box.high.x),
                     std::clamp(point_.y, box.low.y, box.high.y), box.low.z}));
  }

  /// The least over a straight move, or something not below `bound`. The distance is convex along
  /// the move, so its slope says which half holds the least, and how low that can be.
  /// A way that is shorter than `bound` replaces `shortest`.
  double to_move(Vec3 from, Vec3 to, double bound, Vec3& shortest) const {
    Vec3 middle = lerp(from, to, 0.5);
    Vec3 half = to - middle;
    while (true) {
      const Vec3 gap = way(middle);
      const double length = norm(gap);
      if (length < bound) {
        bound = length;
        shortest = gap;
      }
      const double rise = length > 0 ? dot(gap, half) / length : 0;
      if (length - std::abs(rise) >= bound - precision_) {
        return bound;
      }
      half = 0.5 * half;
      middle = rise > 0 ? middle - half : middle + half;
    }
  }

 private:
  Body body_;
  Vec3 point_;
  double precision_;
};

}  // namespace

Swept::Swept(const Body& body, std::span<const Group> groups, double precision)
    : body_(body), precision_(precision), tree_(find_runs(groups)) {}

std::vector<Box> Swept::find_runs(std::span<const Group> groups) {
  std::vector<Box> boxes;
  for (const Group& group : groups) {
    for (const Pass& pass : group.passes) {
      for (std::size_t i = 0; i + 1 < pass.size(); i += moves_in_a_run) {
        runs_.push_back(std::span(pass).subspan(i, std::min(moves_in_a_run + 1, pass.size() - i)));
        boxes.emplace_back();
        for (const Vec3& point : runs_.back()) {
          boxes.back().add(point);
        }
      }
    }
  }
  return boxes;
}

double Swept::distance(Vec3 point, double negligible, double most, Near& near) const {
  const Gauge gauge(body_, point, precision_);
  double nearest = body_.corner + most;
  double bound = nearest;
  const auto visit = [&](Index run) {
    const double before = nearest;
    for (std::size_t k = 1; k < runs_[run].size(); ++k) {
      nearest = gauge.to_move(runs_[run][k - 1], runs_[run][k], nearest, near.way);
    }
    near.run = nearest < before ? run : near.run;
    bound = nearest < body_.corner + negligible ? 0 : nearest;
  };
  if (near.run != mesh::no_index) {
    visit(near.run);
  }
  tree_.search([&](const Box& box) { return gauge.to_box(box); }, bound, visit);
  return std::max(nearest - body_.corner, 0.0);
}

}  // namespace moldwright::mill::detail
