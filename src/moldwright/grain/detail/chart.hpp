#pragma once

#include <vector>

#include "moldwright/grain/detail/carrier.hpp"

namespace moldwright::grain::detail {

/// A part of the carrier laid flat. Lengths are in mm.
struct Chart {
  struct Point {
    Index site = no_index;
    Vec2 at;
    Vec2 x_axis;         ///< The way that the site's own x axis runs in the chart.
    double inward = 0;   ///< How far it lies inside the area that was settled before.
    bool inner = false;  ///< The chart holds all of its triangles.
  };
  struct Cell {
    Index triangle = no_index;
    mesh::Triangle points{};
  };

  std::vector<Point> points;
  std::vector<Cell> cells;

  std::array<Vec2, 3> corners(const Cell& cell) const {
    return {points[cell.points[0]].at, points[cell.points[1]].at, points[cell.points[2]].at};
  }

  /// Turns the chart about its origin, then shifts it.
  void move(Vec2 turn, Vec2 shift);
};

/// When a chart stops growing. A strain is the error of a link as a share of its length.
struct ChartLimits {
  double strain = 0;          ///< On new ground.
  double settled_strain = 0;  ///< Over settled ground, where a seam can still leave it out.
  double overlap = 0;         ///< How far it reaches into settled ground, mm.
  /// Within this distance of the seed much more strain is allowed, because a chart smaller than
  /// the texture's features would only shred them.
  double least_radius = 0;
  bool relax = false;  ///< Even out the strain, instead of keeping the walk's own result.
};

/// Grows charts by walking outward from a seed through local frames and true distances.
class ChartMaker {
 public:
  explicit ChartMaker(const Carrier& carrier);

  /// The corners of `seed`, a triangle, are always inner points of the result.
  Chart grow(Index seed, const ChartLimits& limits, const std::vector<bool>& settled);

 private:
  struct Walk;

  void add(Walk& walk, const Chart::Point& point, double distance);
  void advance(Walk& walk);
  Chart::Point placed(const Walk& walk, Index site) const;
  double strain(const Chart& chart, const Chart::Point& point) const;
  void relax(Chart& chart) const;
  void collect_cells(Chart& chart) const;

  const Carrier& carrier_;
  std::vector<Index> slots_;  ///< For each site, its point in the chart that is growing.
};

/// How much a length in the triangle differs from that between `corners`, in the worst direction.
double stretch(const Carrier& carrier, Index triangle, const std::array<Vec2, 3>& corners);

}  // namespace moldwright::grain::detail
