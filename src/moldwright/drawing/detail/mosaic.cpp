#include "moldwright/drawing/detail/mosaic.hpp"

#include <limits>

namespace moldwright::drawing::detail {
namespace {

// In radii of a usual point's cell. Of random points, about one in 100,000 lies at a wider gap.
constexpr double least_gap = 2.1;

// How far the color reaches beyond the outermost points, likewise.
constexpr double rim = 0.7;

constexpr int none = -1;

/// For each pixel, the nearest marked one, by Felzenszwalb and Huttenlocher's "Distance Transforms
/// of Sampled Functions".
class Nearest {
 public:
  Nearest(const std::vector<bool>& marked, int width)
      : width_(width), nearest_(marked.size(), none) {
    const int count = static_cast<int>(marked.size());
    for (int i = 0; i < count; ++i) {
      nearest_[i] = marked[i] ? i : (i >= width ? nearest_[i - width] : none);
    }
    for (int i = count - width - 1; i >= 0; --i) {
      const int below = nearest_[i + width];
      if (below > i && (nearest_[i] == none || below - i < i - nearest_[i])) {
        nearest_[i] = below;
      }
    }
    for (int start = 0; start < count; start += width) {
      sweep_row(start);
    }
  }

  int operator[](int pixel) const { return nearest_[pixel]; }

  double distance(int pixel) const {
    const int other = nearest_[pixel];
    return other == none ? infinity : norm(place(pixel) - place(other));
  }

 private:
  Vec2 place(int pixel) const {
    const auto [row, column] = std::div(pixel, width_);
    return {1.0 * column, 1.0 * row};
  }

  /// Each column's nearest gives a parabola along the row, and the lowest one wins.
  void sweep_row(int start) {
    const Vec2 origin = place(start);
    std::vector<std::pair<double, int>> lowest;  // From where on, and whose.
    for (int x = 0; x < width_; ++x) {
      const int pixel = nearest_[start + x];
      double from = -infinity;
      for (; pixel != none && !lowest.empty(); lowest.pop_back()) {
        const Vec2 a = place(lowest.back().second) - origin;
        const Vec2 b = place(pixel) - origin;
        from = (dot(b, b) - dot(a, a)) / (2 * (b.x - a.x));
        if (from > lowest.back().first) {
          break;
        }
      }
      if (pixel != none) {
        lowest.emplace_back(from, pixel);
      }
    }
    for (int x = width_ - 1; x >= 0 && !lowest.empty(); --x) {
      while (lowest.back().first > x) {
        lowest.pop_back();
      }
      nearest_[start + x] = lowest.back().second;
    }
  }

  int width_;
  std::vector<int> nearest_;
};

/// The median of how far the points' cells reach. Unlike the distance to a neighbor, it spans the
/// space between the lines of a scan.
double usual_radius(const Nearest& nearest, const std::vector<bool>& marked) {
  std::vector<float> reach(marked.size());
  for (int i = 0; i < std::ssize(marked); ++i) {
    reach[nearest[i]] = std::max(reach[nearest[i]], static_cast<float>(nearest.distance(i)));
  }
  std::vector<float> radii;
  for (std::size_t i = 0; i < marked.size(); ++i) {
    if (marked[i]) {
      radii.push_back(reach[i]);
    }
  }
  const auto middle = radii.begin() + std::ssize(radii) / 2;
  std::ranges::nth_element(radii, middle);
  return std::max(1.0F, *middle);
}

}  // namespace

std::vector<float> mosaic_of(std::span<const Vec3> points, int width, int height) {
  const int count = width * height;
  std::vector<double> sums(count);
  std::vector<int> counts(count);
  std::vector<bool> marked(count);
  for (const Vec3 point : points) {
    const int pixel = static_cast<int>(point.y) * width + static_cast<int>(point.x);
    sums[pixel] += point.z;
    ++counts[pixel];
    marked[pixel] = true;
  }
  const Nearest nearest(marked, width);
  // The cells of a few points all reach the picture's border.
  const double radius = std::min(usual_radius(nearest, marked), std::max(width, height) / 20.0);
  // What a disc cannot reach without holding a point is colored.
  std::vector<bool> open(count);
  for (int i = 0; i < count; ++i) {
    open[i] = nearest.distance(i) > least_gap * radius;
  }
  const Nearest nearest_open(open, width);
  std::vector<float> values(count, std::numeric_limits<float>::quiet_NaN());
  for (int i = 0; i < count; ++i) {
    if (nearest_open.distance(i) > (least_gap - rim) * radius) {
      values[i] = static_cast<float>(sums[nearest[i]] / counts[nearest[i]]);
    }
  }
  return values;
}

}  // namespace moldwright::drawing::detail
