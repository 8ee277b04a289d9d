#include "moldwright/fit/detail/contours.hpp"

#include <map>

namespace moldwright::fit::detail {
namespace {

/// A crossing stays this share of a step away from the nodes, so that no two loops touch.
constexpr double clear_of_nodes = 0.2;

using Node = std::array<int, 2>;

/// A step of the grid, from a node inside to one outside.
using Crossing = std::array<Node, 2>;

/// Marching squares. Beyond its border the field is outside.
class Tracer {
 public:
  Tracer(Raster<float> field, Vec2 size) : field_(std::move(field)), size_(size) {
    for (int y = -1; y < field_.height; ++y) {
      for (int x = -1; x < field_.width; ++x) {
        link({{{x, y}, {x + 1, y}, {x + 1, y + 1}, {x, y + 1}}});
      }
    }
  }

  std::vector<cad::Loop> loops() {
    std::vector<cad::Loop> result;
    while (!next_.empty()) {
      cad::Loop loop;
      for (auto at = next_.begin(); at != next_.end();) {
        const Crossing following = at->second;
        const Vec2 corner = place(at->first);
        if (loop.empty() || (corner != loop.back() && corner != loop.front())) {
          loop.push_back(corner);
        }
        next_.erase(at);
        at = next_.find(following);
      }
      result.push_back(straightened(loop));
    }
    return result;
  }

 private:
  bool in_range(Node n) const {
    return n[0] >= 0 && n[1] >= 0 && n[0] < field_.width && n[1] < field_.height;
  }
  bool inside(Node n) const { return in_range(n) && field_.at(n[0], n[1]) > 0; }

  /// Counterclockwise around a square, each way out leads to the next way in.
  void link(const std::array<Node, 4>& corners) {
    for (int k = 0; k < 4; ++k) {
      if (inside(corners[k]) && !inside(corners[(k + 1) % 4])) {
        int last = (k + 1) % 4;
        while (!inside(corners[(last + 1) % 4])) {
          last = (last + 1) % 4;
        }
        next_[{corners[k], corners[(k + 1) % 4]}] = {corners[(last + 1) % 4], corners[last]};
      }
    }
  }

  Vec2 place(const Crossing& crossing) const {
    const auto [in, out] = crossing;
    double share = 0;
    if (in_range(out)) {
      const double value = field_.at(in[0], in[1]);
      share = std::clamp(value / (value - field_.at(out[0], out[1])), clear_of_nodes,
                         1 - clear_of_nodes);
    }
    return {(in[0] + share * (out[0] - in[0])) / (field_.width - 1) * size_.x,
            (in[1] + share * (out[1] - in[1])) / (field_.height - 1) * size_.y};
  }

  /// Without the corners in the middle of a run along the border.
  cad::Loop straightened(const cad::Loop& loop) const {
    cad::Loop result;
    for (std::size_t i = 0; i < loop.size(); ++i) {
      const Vec2 a = loop[(i + loop.size() - 1) % loop.size()];
      const Vec2 b = loop[i];
      const Vec2 c = loop[(i + 1) % loop.size()];
      const bool along_v = a.x == b.x && b.x == c.x && (b.x == 0 || b.x == size_.x);
      const bool along_u = a.y == b.y && b.y == c.y && (b.y == 0 || b.y == size_.y);
      if (!along_u && !along_v) {
        result.push_back(b);
      }
    }
    return result;
  }

  Raster<float> field_;
  Vec2 size_;
  std::map<Crossing, Crossing> next_;
};

}  // namespace

std::vector<cad::Loop> contours(const Raster<float>& field, Vec2 size) {
  return Tracer(field, size).loops();
}

Mask without_holes(const Mask& mask) {
  Mask result(mask.width, mask.height, 1);
  std::vector<Node> open;
  const auto reach = [&](int x, int y) {
    if (x >= 0 && y >= 0 && x < mask.width && y < mask.height && mask.at(x, y) == 0 &&
        result.at(x, y) != 0) {
      result.at(x, y) = 0;
      open.push_back({x, y});
    }
  };
  for (int i = 0; i < std::max(mask.width, mask.height); ++i) {
    reach(i, 0);
    reach(i, mask.height - 1);
    reach(0, i);
    reach(mask.width - 1, i);
  }
  while (!open.empty()) {
    const auto [x, y] = open.back();
    open.pop_back();
    reach(x + 1, y);
    reach(x - 1, y);
    reach(x, y + 1);
    reach(x, y - 1);
  }
  return result;
}

double area_of(const cad::Loop& loop) {
  double twice = 0;
  for (std::size_t i = 0; i < loop.size(); ++i) {
    twice += cross(loop[i], loop[(i + 1) % loop.size()]);
  }
  return twice / 2;
}

double extent_of(const cad::Loop& loop) {
  const auto farthest = [&](Vec2 from) {
    return std::ranges::max(loop, {}, [&](Vec2 corner) { return norm(corner - from); });
  };
  const Vec2 end = farthest(loop.front());
  return norm(farthest(end) - end);
}

}  // namespace moldwright::fit::detail
