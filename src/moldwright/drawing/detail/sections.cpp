#include "moldwright/drawing/detail/sections.hpp"

#include <fmt/core.h>

#include <tuple>

#include "moldwright/core/parallel.hpp"
#include "moldwright/drawing/detail/edges.hpp"

namespace moldwright::drawing::detail {
namespace {

using mesh::Index;
using mesh::no_index;

/// A vertex this near a plane lies in it: single precision moves it by a tenth as much.
double nearness(const Box& bounds, int axis) {
  return 1e-6 * std::max({std::abs(bounds.low[axis]), std::abs(bounds.high[axis]),
                          0.1 * bounds.diagonal()});
}

/// Follows the outlines in one plane from triangle to triangle, so that each closes exactly.
class Knife {
 public:
  Knife(const mesh::Mesh& mesh, const mesh::Topology& topology, int axis, double position,
        double near)
      : mesh_(mesh),
        topology_(topology),
        eye_(eye_on_axis(axis)),
        level_(position * eye_[axis]),
        near_(near) {}

  /// `triangles` rise, and hold all that the plane cuts.
  std::vector<Curve> outlines(const std::vector<Index>& triangles) const {
    std::vector<Curve> curves;
    std::vector<bool> used(triangles.size());
    for (const bool loops : {false, true}) {
      for (std::size_t i = 0; i < triangles.size(); ++i) {
        Index side = crossing(triangles[i], true);
        if (used[i] || side == no_index || (!loops && topology_.twin(side) != no_index)) {
          continue;
        }
        Curve curve{Layer::section, {point_on(side)}};
        for (std::size_t at = i; side != no_index && !used[at];) {
          used[at] = true;
          const Index exit = crossing(side / 3, false);
          if (const Vec3 point = point_on(exit); point != curve.points.back()) {
            curve.points.push_back(point);
            curve.triangles.push_back(side / 3);
          }
          side = topology_.twin(exit);
          at = std::ranges::lower_bound(triangles, side / 3) - triangles.begin();
        }
        if (curve.points.size() > 1) {
          curves.push_back(std::move(curve));
        }
      }
    }
    return curves;
  }

 private:
  double height(Vec3 point) const { return dot(point, eye_) - level_; }
  bool stays(Vec3 point) const { return height(point) < -near_; }

  /// The side that runs into, or else out of, the half that stays.
  Index crossing(Index triangle, bool inward) const {
    for (Index side = 3 * triangle; side < 3 * triangle + 3; ++side) {
      const auto [a, b] = ends_of(mesh_, side);
      if (stays(a) != inward && stays(b) == inward) {
        return side;
      }
    }
    return no_index;
  }

  /// The same for a side and its twin.
  Vec3 point_on(Index side) const {
    auto [low, high] = ends_of(mesh_, side);
    if (stays(high)) {
      std::swap(low, high);
    }
    return height(high) <= near_ ? high
                                 : lerp(low, high, height(low) / (height(low) - height(high)));
  }

  const mesh::Mesh& mesh_;
  const mesh::Topology& topology_;
  Vec3 eye_;
  double level_;
  double near_;
};

}  // namespace

std::vector<double> section_positions(const Sections& sections, const Box& bounds,
                                      std::string_view option) {
  const double near = 2 * nearness(bounds, sections.axis);
  const double start = std::fmod(sections.through, sections.spacing);
  const double first = std::ceil((bounds.low[sections.axis] + near - start) / sections.spacing);
  const double last = std::floor((bounds.high[sections.axis] - near - start) / sections.spacing);
  if (!(last - first < most_sections)) {
    // The margin keeps the advice good after it is rounded to two digits.
    throw InputError(fmt::format(
        "--{} with a spacing of {} would go over the limit of {} {}; use at least {:.2g}", option,
        sections.spacing, most_sections, option,
        1.06 * bounds.size()[sections.axis] / most_sections));
  }
  std::vector<double> positions;
  for (int i = 0; i <= last - first; ++i) {
    positions.push_back(start + (first + i) * sections.spacing);
  }
  if (positions.empty()) {
    positions.push_back(bounds.center()[sections.axis]);
  }
  return positions;
}

std::vector<std::vector<Curve>> cut(const mesh::Mesh& mesh, const mesh::Topology& topology,
                                    int axis, const std::vector<double>& positions,
                                    Progress& progress) {
  const double near = nearness(mesh::bounds(mesh), axis);
  std::vector<std::vector<Index>> met(positions.size());
  for (Index t = 0; t < mesh.triangles.size(); ++t) {
    const Box box = mesh::bounds(mesh.corners(t)).grown(2 * near);
    for (auto at = std::ranges::lower_bound(positions, box.low[axis]);
         at != positions.end() && *at <= box.high[axis]; ++at) {
      met[at - positions.begin()].push_back(t);
    }
  }
  std::vector<std::vector<Curve>> outlines(positions.size());
  parallel_for(positions.size(), [&](std::size_t i) {
    progress.check();
    outlines[i] = Knife(mesh, topology, axis, positions[i], near).outlines(met[i]);
  });
  return outlines;
}

std::vector<Stroke> hatching(const std::vector<Stroke>& outlines, double spacing) {
  const Vec2 along = Vec2{1, 1} / std::numbers::sqrt2;
  const Vec2 across{-along.y, along.x};
  // The hatch line, the place along it, and the way that the outline crosses it.
  std::vector<std::tuple<std::int64_t, double, int>> crossings;
  for (const auto& [layer, points] : outlines) {
    const bool bounds = layer == Layer::section && points.front() == points.back();
    for (std::size_t i = 1; bounds && i < points.size(); ++i) {
      const double from = dot(points[i - 1], across) / spacing;
      const double to = dot(points[i], across) / spacing;
      for (auto line = static_cast<std::int64_t>(std::ceil(std::min(from, to)));
           line < std::max(from, to); ++line) {
        const Vec2 at = points[i - 1] + ((line - from) / (to - from)) * (points[i] - points[i - 1]);
        crossings.emplace_back(line, dot(at, along), from < to ? 1 : -1);
      }
    }
  }
  std::ranges::sort(crossings);
  // Counting turns, and not crossings, keeps the overlap of two bodies filled.
  std::vector<Stroke> lines;
  int winding = 0;
  Vec2 start;
  for (const auto& [line, place, way] : crossings) {
    const Vec2 point = (line * spacing) * across + place * along;
    start = winding == 0 ? point : start;
    winding += way;
    if (winding == 0 && point != start) {
      lines.push_back({Layer::hatch, {start, point}});
    }
  }
  return lines;
}

}  // namespace moldwright::drawing::detail
