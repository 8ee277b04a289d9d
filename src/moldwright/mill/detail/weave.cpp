#include "moldwright/mill/detail/weave.hpp"

#include <atomic>

#include "moldwright/core/parallel.hpp"

namespace moldwright::mill::detail {
namespace {

// Beyond this many crossings the grid is made coarser. It then takes about 1 GB.
constexpr double most_nodes = 8e6;

// The grid's margin, in cells. It is odd, so that no line runs exactly along a wall.
constexpr double margin = 1.381966;

}  // namespace

Weave::Weave(const Setup& setup, const Box& area, double least_cell) {
  Box reach = area.grown(setup.exact.cutter().radius());
  if (const Window* window = setup.window) {
    const auto within = [&](Vec3 p) {
      return Vec3{std::clamp(p.x, window->cuts.low.x, window->cuts.high.x),
                  std::clamp(p.y, window->cuts.low.y, window->cuts.high.y), p.z};
    };
    reach = {within(reach.low), within(reach.high)};
  }
  cell_ = std::max(least_cell, std::sqrt(reach.size().x * reach.size().y / most_nodes));
  const Box box = reach.grown(margin * cell_);
  origin_ = xy(box.low);
  rows_ = static_cast<std::size_t>(box.size().y / cell_) + 2;
  const std::size_t columns = static_cast<std::size_t>(box.size().x / cell_) + 2;
  lines_.resize(rows_ + columns);

  // Rows and columns share the samples at their crossings, so that they never disagree there.
  std::vector<Sample> nodes(rows_ * columns);
  std::atomic<std::size_t> done = 0;
  const auto weave_line = [&](std::size_t line, std::span<const Sample> seeds) {
    lines_[line] = follow(setup, seeds);
    lines_[line].shrink_to_fit();
    setup.progress.report("feeling the surface",
                          static_cast<double>(++done) / static_cast<double>(lines_.size()));
  };
  parallel_for(rows_, [&](std::size_t row) {
    const std::span<Sample> seeds = std::span(nodes).subspan(row * columns, columns);
    for (std::size_t i = 0; i < columns; ++i) {
      const Vec2 at = origin_ + cell_ * Vec2{static_cast<double>(i), static_cast<double>(row)};
      seeds[i] = sample_at(setup, at, i > 0 ? seeds[i - 1].contact : Contact{});
    }
    weave_line(row, seeds);
  });
  parallel_for(columns, [&](std::size_t column) {
    std::vector<Sample> seeds(rows_);
    for (std::size_t row = 0; row < rows_; ++row) {
      seeds[row] = nodes[row * columns + column];
    }
    weave_line(rows_ + column, seeds);
  });
}

std::size_t Weave::slot(std::size_t line, Vec2 at) const {
  return static_cast<std::size_t>((line < rows_ ? at.x - origin_.x : at.y - origin_.y) / cell_);
}

}  // namespace moldwright::mill::detail
