#pragma once

#include <vector>

#include "moldwright/mill/detail/drape.hpp"

namespace moldwright::mill::detail {

/// The tool's height along every line of a square grid. Each line finds any slot that the tool
/// fits, however narrow, so waterlines and creases can be traced from where they cross the lines.
class Weave {
 public:
  /// Covers every place from which the cutter of `setup` can touch something in `area`.
  Weave(const Setup& setup, const Box& area, double least_cell);

  double cell() const { return cell_; }
  /// The number of lines that run along x. They come first, and then those along y.
  std::size_t rows() const { return rows_; }
  std::size_t columns() const { return lines_.size() - rows_; }
  const std::vector<std::vector<Sample>>& lines() const { return lines_; }

  /// Which cell along `line` holds the point `at`.
  std::size_t slot(std::size_t line, Vec2 at) const;

 private:
  Vec2 origin_;
  double cell_;
  std::size_t rows_;
  std::vector<std::vector<Sample>> lines_;
};

}  // namespace moldwright::mill::detail
