#pragma once

#include "moldwright/grain/detail/target.hpp"

namespace moldwright::grain::detail {

/// The true relief over one carrier triangle, on a grid so fine that it is nearly flat between
/// the samples. Sample (i, j) has the weights i / n and j / n for corners 1 and 2.
class ReliefGrid {
 public:
  /// It uses the thread's own memory, so a thread has one at a time.
  /// @throws InputError if the relief is too sharp for the tolerance.
  ReliefGrid(const Target& target, Index triangle);

  int n() const { return n_; }
  std::size_t index(int i, int j) const { return static_cast<std::size_t>(j) * (n_ + 1) + i; }
  const Frame& frame() const { return frame_; }
  const Samples& samples() const { return samples_; }

  /// For each sample, one over the square of how far a mesh may lie from it. It is 0 for those
  /// that no vertex can be put on: those of the border, and those that were `taken`.
  const std::vector<float>& strictness() const { return strictness_; }
  void take(std::size_t sample) { strictness_[sample] = 0; }

  /// Straight between the samples: the point, and how far a mesh may lie from it.
  std::pair<Vec3, double> between(Vec2 spot) const;

  /// The vertex for a spot, and whether it was lowered to a ramp.
  std::pair<Point, bool> vertex_at(Vec2 spot) const;

 private:
  struct Memory;
  struct Cell {
    std::array<std::size_t, 3> corners;
    Vec3 weights;
  };

  Cell cell_at(Vec2 spot) const;
  void evaluate();
  void trim();
  void trim_border();
  void trim_inside(float half, float way);
  double find_residuals();

  const Target& target_;
  Index triangle_;
  Frame frame_;
  Ramps::Slopes slopes_;
  double budget_;
  int n_ = 0;
  Memory& memory_;
  Samples& samples_;
  std::vector<float>& strictness_;
};

}  // namespace moldwright::grain::detail
