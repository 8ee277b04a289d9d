#pragma once

#include <unordered_map>
#include <vector>

#include "moldwright/drawing/sheet.hpp"

namespace moldwright::drawing::detail {

/// Turns loose segments into long strokes, and inks no stretch twice.
class Tracing {
 public:
  /// `size` is about that of the whole view, and strokes follow segments within `tolerance`.
  Tracing(double size, double tolerance);

  /// Leaves out what runs within `clearance` beside a line that is already there.
  void add(Layer layer, const std::vector<Polyline>& segments, double clearance);

  const std::vector<Stroke>& strokes() const { return strokes_; }

 private:
  template <class Visit>
  void for_each_cell(Vec2 a, Vec2 b, double room, const Visit& visit) const;

  /// Inks what is new of `line`, and adds it to `fresh`.
  void ink(const Polyline& line, double clearance, std::vector<Polyline>& fresh);

  double cell_;
  double tolerance_;
  std::unordered_map<std::int64_t, std::vector<std::array<Vec2, 2>>> inked_;
  std::vector<Stroke> strokes_;
};

}  // namespace moldwright::drawing::detail
