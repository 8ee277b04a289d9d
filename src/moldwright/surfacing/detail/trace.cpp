#include "moldwright/surfacing/detail/trace.hpp"

namespace moldwright::surfacing::detail {
namespace {

// Gauss and Legendre's rule of eight points: half of its offsets, with their weights.
constexpr std::array<Vec2, 4> gauss{{{0.1834346424956498, 0.3626837833783620},
                                     {0.5255324099163290, 0.3137066458778873},
                                     {0.7966664774136267, 0.2223810344533745},
                                     {0.9602898564975363, 0.1012285362903763}}};

// The rule is exact to rounding on a panel that turns by no more than this, radians.
constexpr double panel_turn = 2;
constexpr double fewest_panels = 2;
constexpr double most_panels = 4000;

// Where the length rises by less than this share of the piece's, the rate says nothing of the plot
// around it.
constexpr double standing = 1e-3;

constexpr int rate_samples = 64;

template <std::size_t size>
double value(const std::array<double, size>& polynomial, double t) {
  double sum = 0;
  for (std::size_t k = size; k-- > 0;) {
    sum = sum * t + polynomial[k];
  }
  return sum;
}

double slope(const std::array<double, 4>& cubic, double t) {
  return cubic[1] + t * (2 * cubic[2] + 3 * t * cubic[3]);
}

std::array<double, 4> cubic_of(double a, double b, double c, double d) {
  return {a, 3 * (b - a), 3 * ((c - b) - (b - a)), (d - a) - 3 * (c - b)};
}

}  // namespace

double least_rise(std::span<const Vec2, 4> piece, bool with_ends) {
  const double first = piece[1].x - piece[0].x;
  const double middle = piece[2].x - piece[1].x;
  const double last = piece[3].x - piece[2].x;
  double least = with_ends ? std::min(first, last) : infinity;
  if (middle < std::min(first, last)) {
    least = (first * last - middle * middle) / (first - 2 * middle + last);
  }
  return 3 * least / (piece[3].x - piece[0].x);
}

Trace::Trace(Plot plot, const Pose& start)
    : plot_(std::move(plot)), end_{start.point, start.angle} {
  for (std::size_t first = 0; first + 3 < plot_.size(); first += 3) {
    const Vec2* const q = &plot_[first];
    Piece piece{cubic_of(0, q[1].x - q[0].x, q[2].x - q[0].x, q[3].x - q[0].x),
                cubic_of(q[0].y, q[1].y, q[2].y, q[3].y),
                {end_.angle},
                {end_.point}};
    double speed = 0;
    double bend = 0;
    for (int i = 0; i < 4; ++i) {
      for (int j = 1; j < 4; ++j) {
        piece.angle[i + j] += piece.curvature[i] * j * piece.length[j] / (i + j);
      }
      speed = std::max(speed, i > 0 ? 3 * std::abs(q[i].x - q[i - 1].x) : 0);
      bend = std::max(bend, std::abs(q[i].y));
    }
    const double panels =
        std::floor(std::fmin(fewest_panels + speed * bend / panel_turn, most_panels));
    piece.marks.reserve(static_cast<std::size_t>(panels) + 1);
    for (int k = 0; k < panels; ++k) {
      piece.marks.push_back(piece.marks.back() + piece.travel(k / panels, (k + 1) / panels));
    }
    end_ = {piece.marks.back(), value(piece.angle, 1)};
    pieces_.push_back(std::move(piece));
  }
}

Vec2 Trace::Piece::travel(double from, double to) const {
  Vec2 sum;
  for (const auto& [offset, weight] : gauss) {
    for (const double side : {-offset, offset}) {
      const double t = (from + to + side * (to - from)) / 2;
      sum += weight * slope(length, t) * unit_at_angle(value(angle, t));
    }
  }
  return (to - from) / 2 * sum;
}

// Newton's method, and halving where that would leave the bracket.
double Trace::Piece::parameter(double wanted) const {
  const double whole = value(length, 1);
  const double precision = 1e-15 * whole;
  // Beside an end at which the length stands still, rounding would move the parameter far.
  if (wanted < 100 * precision || wanted > whole - 100 * precision) {
    return wanted < whole / 2 ? 0 : 1;
  }
  double low = 0;
  double high = 1;
  double t = wanted / whole;
  for (int count = 0; count < 60; ++count) {
    const double over = value(length, t) - wanted;
    if (std::abs(over) <= precision) {
      break;
    }
    (over < 0 ? low : high) = t;
    t -= over / slope(length, t);
    t = t > low && t < high ? t : (low + high) / 2;
  }
  return t;
}

Pose Trace::at(std::size_t piece, double length) const {
  const Piece& p = pieces_[piece];
  const double t = p.parameter(length - length_to(piece));
  const auto panels = static_cast<double>(p.marks.size() - 1);
  const double mark = std::round(t * panels);
  const double speed = slope(p.length, t);
  return {p.marks[static_cast<std::size_t>(mark)] + p.travel(mark / panels, t), value(p.angle, t),
          value(p.curvature, t),
          speed > standing * value(p.length, 1) ? slope(p.curvature, t) / speed : infinity};
}

Pose Trace::at(double length) const {
  std::size_t piece = 0;
  while (piece + 1 < pieces() && length > length_to(piece + 1)) {
    ++piece;
  }
  return at(piece, length);
}

double Trace::peak() const {
  double greatest = 0;
  for (const Piece& piece : pieces_) {
    // The roots of the slope, in the form that holds for a parabola too.
    const auto& k = piece.curvature;
    const double root = std::sqrt(std::max(k[2] * k[2] - 3 * k[3] * k[1], 0.0));
    const double q = -(k[2] + std::copysign(root, k[2]));
    for (const double t : {0.0, 1.0, q / (3 * k[3]), k[1] / q}) {
      greatest = t >= 0 && t <= 1 ? std::max(greatest, std::abs(value(k, t))) : greatest;
    }
  }
  return greatest;
}

Trace::Rates Trace::rates() const {
  Rates result;
  for (const Piece& piece : pieces_) {
    for (int i = 0; i < rate_samples; ++i) {
      const double t = (i + 0.5) / rate_samples;
      const double rate = slope(piece.curvature, t) / slope(piece.length, t);
      result.greatest = std::max(result.greatest, std::abs(rate));
      result.energy += rate * rate * slope(piece.length, t) / rate_samples;
    }
  }
  return result;
}

}  // namespace moldwright::surfacing::detail
