#include "moldwright/mill/detail/leftover.hpp"

#include "moldwright/core/parallel.hpp"
#include "moldwright/mesh/box_tree.hpp"

namespace moldwright::mill::detail {
namespace {

// Moves under one box of the tree.
constexpr std::size_t moves_in_a_run = 12;

constexpr std::size_t batch = 512;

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
  double to_move(Vec3 from, Vec3 to, double bound) const {
    Vec3 middle = lerp(from, to, 0.5);
    Vec3 half = to - middle;
    while (true) {
      const Vec3 gap = way(middle);
      const double length = norm(gap);
      bound = std::min(bound, length);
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

std::vector<double> leftover_at(const Setup& setup, std::span<const Group> groups,
                                std::span<const Spot> spots, double negligible, double most) {
  std::vector<std::span<const Vec3>> runs;
  std::vector<Box> boxes;
  for (const Group& group : groups) {
    for (const Pass& pass : group.passes) {
      for (std::size_t i = 0; i + 1 < pass.size(); i += moves_in_a_run) {
        runs.push_back(std::span(pass).subspan(i, std::min(moves_in_a_run + 1, pass.size() - i)));
        boxes.emplace_back();
        for (const Vec3& point : runs.back()) {
          boxes.back().add(point);
        }
      }
    }
  }
  const mesh::BoxTree tree(boxes);
  const Body& body = setup.exact.cutter().end();
  std::vector<double> left(spots.size());
  parallel_for((spots.size() + batch - 1) / batch, [&](std::size_t task) {
    setup.progress.check();
    for (std::size_t i = task * batch; i < std::min(spots.size(), (task + 1) * batch); ++i) {
      const Gauge gauge(body, spots[i].point, setup.options.tolerance / 50);
      double nearest = body.corner + most;
      double bound = nearest;
      tree.search([&](const Box& box) { return gauge.to_box(box); }, bound,
                  [&](Index run) {
                    for (std::size_t k = 1; k < runs[run].size(); ++k) {
                      nearest = gauge.to_move(runs[run][k - 1], runs[run][k], nearest);
                    }
                    bound = nearest < body.corner + negligible ? 0 : nearest;
                  });
      left[i] = std::max(nearest - body.corner, 0.0);
    }
  });
  return left;
}

}  // namespace moldwright::mill::detail
