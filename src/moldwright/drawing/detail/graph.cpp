#include "moldwright/drawing/detail/graph.hpp"

#include <fmt/core.h>

#include "moldwright/drawing/detail/round_numbers.hpp"
#include "moldwright/drawing/detail/strokes.hpp"

namespace moldwright::drawing::detail {
namespace {

// In pens.
constexpr double text_height = 2.5;
constexpr double text_gap = 1.5;
constexpr double line_error = 0.01;

// The most steps along each axis.
constexpr double length_steps = 8;
constexpr double curvature_steps = 6;

// A line that turns by less over its whole length is straight, radians.
constexpr double least_turn = 1e-4;

// The line may pass an end of an axis by this share of a step, which its own width covers.
constexpr double overshoot = 0.005;

class Graph {
 public:
  Graph(const Plot& plot, Vec2 size, double pen) : plot_(plot), size_(size), pen_(pen) {
    const auto [least, most] = plot.range();
    length_ = plot.length();
    const double span = std::max(std::max(most, 0.0) - std::min(least, 0.0), least_turn / length_);
    step_ = {rounded_up(length_ / length_steps), rounded_up(span / curvature_steps)};
    lowest_ = static_cast<int>(std::floor(std::min(least, 0.0) / step_.y + overshoot));
    highest_ = static_cast<int>(std::ceil(std::max(most, 0.0) / step_.y - overshoot));
    if (lowest_ == highest_) {
      lowest_ = -1;
      highest_ = 1;
    }
  }

  Sheet draw() && {
    draw_length_axis();
    draw_curvature_axis();
    sheet_.strokes.push_back({Layer::dimension, {{}, {size_.x, 0}, size_, {0, size_.y}, {}}});
    for (const double corner : plot_.corners) {
      upright(Layer::hidden, corner);
    }
    for (const Polyline& line : plot_.lines) {
      if (line[0].x > 0) {
        upright(Layer::dimension, line[0].x);
      }
      const double width = placed(line.back()).x - placed(line[0]).x;
      if (plot_.lines.size() > 1 && width > 2 * text_height * pen_) {
        text(std::to_string(&line - plot_.lines.data() + 1),
             {placed(line[0]).x + width / 2, size_.y + text_gap * pen_});
      }
      Polyline points(line.size());
      std::ranges::transform(line, points.begin(), [&](Vec2 p) { return placed(p); });
      sheet_.strokes.push_back({Layer::plot, thinned(points, line_error * pen_)});
    }
    return std::move(sheet_);
  }

 private:
  Vec2 placed(Vec2 p) const {
    return {size_.x * p.x / length_, size_.y * (p.y / step_.y - lowest_) / (highest_ - lowest_)};
  }

  void upright(Layer layer, double length) {
    const double x = placed({length, 0}).x;
    sheet_.strokes.push_back({layer, {{x, 0}, {x, size_.y}}});
  }

  void text(std::string words, Vec2 at, bool turned = false) {
    sheet_.texts.push_back({Layer::dimension, std::move(words), at, text_height * pen_, turned});
  }

  void draw_length_axis() {
    const double line = (text_gap + text_height) * pen_;
    for (int i = 0; i <= length_ / step_.x + overshoot; ++i) {
      upright(Layer::grid, i * step_.x);
      text(figure_on_scale(i * step_.x, step_.x), {placed({i * step_.x, 0}).x, -line});
    }
    text("LENGTH, mm", {size_.x / 2, -2.2 * line});
  }

  void draw_curvature_axis() {
    double widest = 0;
    for (int i = lowest_; i <= highest_; ++i) {
      const double y = placed({0, i * step_.y}).y;
      sheet_.strokes.push_back({i == 0 ? Layer::dimension : Layer::grid, {{0, y}, {size_.x, y}}});
      const std::string words = figure_on_scale(i * step_.y, step_.y);
      const double width = text_height * pen_ * static_cast<double>(words.size());
      text(words, {-text_gap * pen_ - width / 2, y - text_height * pen_ / 2});
      widest = std::max(widest, width);
    }
    text("CURVATURE, 1/mm", {-widest - 3 * text_gap * pen_, size_.y / 2}, true);
  }

  const Plot& plot_;
  Vec2 size_;
  double pen_;
  double length_ = 0;
  Vec2 step_;
  int lowest_ = 0;  ///< The ends of the curvature's axis, in steps.
  int highest_ = 0;
  Sheet sheet_;
};

}  // namespace

Sheet graph_of(const Plot& plot, Vec2 size, double pen) {
  return Graph(plot, size, pen).draw();
}

}  // namespace moldwright::drawing::detail
