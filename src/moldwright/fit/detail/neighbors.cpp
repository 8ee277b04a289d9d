#include "moldwright/fit/detail/neighbors.hpp"

#include <nanoflann.hpp>
#include <random>

namespace moldwright::fit::detail {

struct Neighbors::Tree {
  explicit Tree(std::span<const Vec3> all) : points(all), index(3, *this) {}

  std::size_t kdtree_get_point_count() const { return points.size(); }
  double kdtree_get_pt(std::size_t point, std::size_t axis) const {
    return points[point][static_cast<int>(axis)];
  }
  template <class Bounds>
  bool kdtree_get_bbox(Bounds& /*unknown*/) const {
    return false;
  }

  std::span<const Vec3> points;
  nanoflann::KDTreeSingleIndexAdaptor<nanoflann::L2_Simple_Adaptor<double, Tree, double>, Tree, 3>
      index;
};

Neighbors::Neighbors(std::span<const Vec3> points) : tree_(std::make_unique<Tree>(points)) {}

Neighbors::~Neighbors() = default;

std::vector<std::uint32_t> Neighbors::nearest(Vec3 point, std::size_t count) const {
  const std::array<double, 3> place{point.x, point.y, point.z};
  std::vector<std::uint32_t> found(count);
  std::vector<double> squares(count);
  found.resize(tree_->index.knnSearch(place.data(), count, found.data(), squares.data()));
  return found;
}

std::vector<std::uint32_t> spread_choice(std::size_t size, std::size_t count) {
  count = std::min(size, count);
  std::minstd_rand random(size);
  std::vector<std::uint32_t> choice(count);
  for (std::size_t i = 0; i < count; ++i) {
    const std::size_t from = i * size / count;
    choice[i] = static_cast<std::uint32_t>(from + random() % ((i + 1) * size / count - from));
  }
  return choice;
}

}  // namespace moldwright::fit::detail
