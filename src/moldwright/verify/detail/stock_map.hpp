#pragma once

#include <vector>

#include "moldwright/core/progress.hpp"
#include "moldwright/mesh/mesh.hpp"
#include "moldwright/verify/detail/path.hpp"

namespace moldwright::verify::detail {

/// From `first` up to, but without, `end`.
struct Range {
  int first = 0;
  int end = 0;
};

/// A block as a grid of heights. Each is the true height of the stock at the center of its cell,
/// and says nothing of the rest of the cell.
class StockMap {
 public:
  /// Cells are at most `resolution` mm wide.
  /// @throws InputError if they are too many.
  StockMap(const Box& block, double resolution);

  const Box& block() const { return block_; }
  int columns() const { return columns_; }
  int rows() const { return rows_; }
  Vec2 place(int column, int row) const {
    return {block_.low.x + (column + 0.5) * cell_.x, block_.low.y + (row + 0.5) * cell_.y};
  }

  /// Those whose centers are from `low` to `high`.
  Range columns_between(double low, double high) const {
    return between((low - block_.low.x) / cell_.x, (high - block_.low.x) / cell_.x, columns_);
  }
  Range rows_between(double low, double high) const {
    return between((low - block_.low.y) / cell_.y, (high - block_.low.y) / cell_.y, rows_);
  }

  /// It is below the block where the tool went through.
  double& height(int column, int row) { return heights_[row * columns_ + column]; }
  double height(int column, int row) const { return heights_[row * columns_ + column]; }

  double volume_cut() const;

  /// The highest point of the part over a cell, or else the floor of the block.
  struct Top {
    double height = 0;
    double level = 1;  ///< The cosine of the part's slope there.
  };
  /// Row by row.
  std::vector<Top> tops_of(const mesh::Mesh& part, Progress& progress) const;

  /// Of the stock that has none of the part over it.
  double volume_above(const mesh::Mesh& part, Progress& progress) const;

  /// Closed and manifold. Where the tool went through, a thin floor remains.
  mesh::Mesh to_mesh() const;

 private:
  static Range between(double low, double high, int count) {
    const double most = count;
    return {count - static_cast<int>(std::clamp(most + 0.5 - low, 0.0, most)),
            static_cast<int>(std::clamp(high + 0.5, 0.0, most))};
  }

  Box block_;
  int columns_;
  int rows_;
  Vec2 cell_;
  std::vector<double> heights_;
};

/// A resolution that shows the cuts of a tool of this radius, and takes seconds to simulate.
double fitting_resolution(const Box& block, const Path& path, double radius);

}  // namespace moldwright::verify::detail
