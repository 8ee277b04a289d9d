#pragma once

#include <functional>
#include <vector>

#include "moldwright/cad/detail/model.hpp"
#include "moldwright/cad/detail/sizing.hpp"

namespace moldwright::cad::detail {

/// A rising function of one parameter, made of straight pieces, that counts usual edges.
class Scale {
 public:
  Scale() = default;

  /// `measure(a, b)` counts the edges between two values that are close together.
  Scale(double low, double high, const std::function<double(double, double)>& measure);

  double total() const { return counts_.back(); }
  double count_at(double value) const;
  double value_at(double count) const;

 private:
  std::vector<double> values_;
  std::vector<double> counts_;
};

/// A flat map of a face: its parameters, each stretched so that a usual edge is about 1 long.
/// Triangles that run counterclockwise here cover the face once, whatever they look like in space.
class Chart {
 public:
  Chart(const Face& face, const Sizing& sizing);

  Vec2 flat(Vec2 uv) const { return {u_.count_at(uv.x), v_.count_at(uv.y)}; }
  Vec2 uv(Vec2 flat) const { return {u_.value_at(flat.x), v_.value_at(flat.y)}; }
  Vec2 size() const { return {u_.total(), v_.total()}; }

  /// A pole lies so far above or below the rest that each line to it keeps its u.
  Vec2 flat_pole(Vec2 uv) const;

  /// The scale of u along one line of constant v.
  Scale row(double v) const;

  /// Whether usual edges are much longer in one direction than in the other, as on a fillet.
  bool is_stretched() const;

 private:
  double measure(Vec2 a, Vec2 b) const;

  const Face& face_;
  const Sizing& sizing_;
  Scale u_;
  Scale v_;
};

}  // namespace moldwright::cad::detail
