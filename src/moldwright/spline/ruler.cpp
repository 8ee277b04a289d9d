#include "moldwright/spline/ruler.hpp"

namespace moldwright::spline {
namespace {

// Lengths are found to this share of themselves.
constexpr double precision = 1e-11;

// Each span is halved at least this often, so that a mark lies near any nearest point.
constexpr int least_halvings = 3;
constexpr int most_halvings = 12;

// Curves that meet at less than this are tangent, radians. It is 0.001 degrees.
constexpr double corner_angle = 1.75e-5;

Vec3 tangent_of(const Curve& curve, double t) {
  const CurvePoint p = curve.at(t);
  // A curve that comes to rest at an end leaves it along its second derivative.
  return normalized(p.first != Vec3{} ? p.first : (t < curve.basis.end() ? p.second : -p.second));
}

}  // namespace

Ruler::Ruler(Path path) : path_(std::move(path)) {
  for (std::size_t c = 0; c < path_.size(); ++c) {
    const std::vector<double> breaks = path_[c].basis.breaks();
    for (std::size_t i = 1; i < breaks.size(); ++i) {
      add_marks(c, breaks[i - 1], breaks[i], 0);
    }
  }
}

// Gauss and Legendre's rule of five points.
double Ruler::measure(std::size_t curve, double from, double to) const {
  constexpr std::array<Vec2, 5> rule{{{0, 128.0 / 225},
                                      {0.5384693101056831, 0.4786286704993665},
                                      {-0.5384693101056831, 0.4786286704993665},
                                      {0.9061798459386640, 0.2369268850561891},
                                      {-0.9061798459386640, 0.2369268850561891}}};
  double sum = 0;
  for (const auto& [offset, weight] : rule) {
    sum += weight * norm(path_[curve].at((from + to + offset * (to - from)) / 2).first);
  }
  return sum * (to - from) / 2;
}

void Ruler::add_marks(std::size_t curve, double from, double to, int depth) {
  const double middle = (from + to) / 2;
  const double length = measure(curve, from, to);
  if (depth < least_halvings ||
      (depth < most_halvings && std::abs(measure(curve, from, middle) + measure(curve, middle, to) -
                                         length) > precision * length)) {
    add_marks(curve, from, middle, depth + 1);
    add_marks(curve, middle, to, depth + 1);
  } else {
    marks_.push_back({curve, from, to, marks_.back().length + length});
  }
}

std::pair<std::size_t, double> Ruler::locate(double share) const {
  const double wanted = std::clamp(share, 0.0, 1.0) * length();
  const auto mark =
      std::ranges::upper_bound(marks_.begin() + 1, marks_.end() - 1, wanted, {}, &Mark::length);
  const double before = mark[-1].length;
  if (wanted >= mark->length || wanted <= before) {
    return {mark->curve, wanted <= before ? mark->from : mark->to};
  }
  double t = std::lerp(mark->from, mark->to, (wanted - before) / (mark->length - before));
  for (int step = 0; step < 20; ++step) {
    const double missing = wanted - before - measure(mark->curve, mark->from, t);
    const double speed = norm(path_[mark->curve].at(t).first);
    if (std::abs(missing) <= precision * (mark->length - before) || speed == 0) {
      break;
    }
    t = std::clamp(t + missing / speed, mark->from, mark->to);
  }
  return {mark->curve, t};
}

Ruler::Point Ruler::at(double share) const {
  const auto [curve, t] = locate(share);
  return {path_[curve].at(t).point, tangent_of(path_[curve], t)};
}

double Ruler::nearest(Vec3 point) const {
  double least = infinity;
  double best = 0;
  for (auto mark = marks_.begin() + 1; mark != marks_.end(); ++mark) {
    const Curve& curve = path_[mark->curve];
    if (distance(curve.at(mark->from).point, point) - (mark->length - mark[-1].length) > least) {
      continue;
    }
    double low = mark->from;
    double high = mark->to;
    for (int step = 0; step < 45; ++step) {
      const CurvePoint middle = curve.at((low + high) / 2);
      (dot(middle.point - point, middle.first) < 0 ? low : high) = (low + high) / 2;
    }
    const double here = distance(curve.at(low).point, point);
    if (here < least - precision * length()) {
      least = here;
      best = (mark[-1].length + measure(mark->curve, mark->from, low)) / length();
    }
  }
  return best;
}

Path Ruler::between(double from, double to) const {
  const auto [first, start] = locate(from);
  const auto [last, end] = locate(to);
  Path result;
  for (std::size_t c = first; c <= last; ++c) {
    const double low = c == first ? start : path_[c].basis.start();
    const double high = c == last ? end : path_[c].basis.end();
    if (measure(c, low, high) > same_point / 100) {
      result.push_back(spline::between(path_[c], low, high));
    }
  }
  return result;
}

Path Ruler::started_at(double first) const {
  if (first == 0) {
    return path_;
  }
  Path round = between(first, 1);
  std::ranges::copy(between(0, first), std::back_inserter(round));
  return round;
}

std::vector<Joint> Ruler::joints() const {
  std::vector<Joint> joints;
  for (std::size_t i = 1; i + 1 < marks_.size(); ++i) {
    const Mark& mark = marks_[i];
    const Curve& curve = path_[mark.curve];
    const double at = mark.length / length();
    if (const Mark& next = marks_[i + 1]; next.curve != mark.curve) {
      const double angle =
          angle_between(tangent_of(curve, mark.to), tangent_of(path_[next.curve], next.from));
      joints.push_back({at, angle > corner_angle ? 0 : 1});
    } else if (const auto repeats = std::ranges::equal_range(curve.basis.knots, mark.to).size();
               repeats > 0 && (curve.weights.empty() || curve.basis.degree > 2)) {
      // The knots of a conic are left out: by its length it is smooth there.
      joints.push_back({at, std::max(curve.basis.degree - static_cast<int>(repeats), 1)});
    }
  }
  return joints;
}

}  // namespace moldwright::spline
