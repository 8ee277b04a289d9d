#include "moldwright/lod/detail/recognition/surface.hpp"

#include <Eigen/Cholesky>
#include <Eigen/Eigenvalues>
#include <array>

namespace moldwright::lod::recognition {
namespace {

using Form = Surface::Form;

/// A quintic has this many terms.
constexpr int most_terms = 21;
using Row = Eigen::Matrix<double, Eigen::Dynamic, 1, 0, most_terms, 1>;
using Square = Eigen::Matrix<double, Eigen::Dynamic, Eigen::Dynamic, 0, most_terms, most_terms>;

/// Keeps an unknown at 0 where the points say nothing of it, as a share of its own weight.
constexpr double ridge = 1e-12;

/// The weight of a patch's higher terms against one point. It only settles what is left open.
constexpr double stiffness = 1e-6;

/// Linear least squares, by the normal equations.
class Regression {
 public:
  explicit Regression(int count) : left_(Square::Zero(count, count)), right_(Row::Zero(count)) {}

  /// Uses as many of `factors` as there are unknowns.
  void add(const double* factors, double value) {
    for (int i = 0; i < right_.size(); ++i) {
      right_[i] += factors[i] * value;
      for (int j = i; j < right_.size(); ++j) {
        left_(j, i) += factors[i] * factors[j];
      }
    }
  }
  void add(std::initializer_list<double> factors, double value) { add(factors.begin(), value); }
  void restrain(int unknown, double weight) { left_(unknown, unknown) += weight; }

  std::array<double, most_terms> solve() {
    left_.diagonal() *= 1 + ridge;
    const Row solution = left_.ldlt().solve(right_);
    std::array<double, most_terms> values{};
    std::copy_n(solution.data(), solution.size(), values.begin());
    return values;
  }

 private:
  Square left_;
  Row right_;
};

struct Frame {
  Frame(Vec3 at, Vec3 up) : origin(at), x(perpendicular(up)), y(cross(up, x)), z(up) {}

  Vec3 local(Vec3 p) const { return {dot(p - origin, x), dot(p - origin, y), dot(p - origin, z)}; }
  Vec3 direction(double a, double b, double c) const { return a * x + b * y + c * z; }

  Vec3 origin;
  Vec3 x;
  Vec3 y;
  Vec3 z;
};

std::array<double, most_terms> monomials(double x, double y) {
  std::array<double, most_terms> values{1};
  for (int degree = 1, at = 1; at < most_terms; ++degree, ++at) {
    for (int k = 0; k < degree; ++k, ++at) {
      values[at] = x * values[at - degree];
    }
    values[at] = y * values[at - degree - 1];
  }
  return values;
}

Surface refitted_plane(Surface plane, std::span<const Vec3> points) {
  const Frame frame(points[0], plane.axis);
  Regression sums(3);
  for (const Vec3 point : points) {
    const Vec3 q = frame.local(point);
    sums.add({1, q.x, q.y}, q.z);
  }
  const auto c = sums.solve();
  plane.origin = frame.origin + c[0] * frame.z;
  plane.axis = normalized(frame.direction(-c[1], -c[2], 1));
  return plane;
}

/// The equation is solved for the height over a tangent plane, so a shallow dome is not biased.
Surface sphere_through(std::span<const Vec3> points, Vec3 place, Vec3 normal) {
  const Frame frame(place, normal);
  Regression sums(4);
  for (const Vec3 point : points) {
    const Vec3 q = frame.local(point);
    sums.add({1, q.x, q.y, squared_norm(q)}, q.z);
  }
  const auto c = sums.solve();
  const Vec3 center = frame.direction(-c[1], -c[2], 1) / (2 * c[3]);
  return {.form = Form::sphere,
          .origin = place + center,
          .axis = normal,
          .radius = std::sqrt(squared_norm(center) - c[0] / c[3]),
          .sign = c[3] < 0 ? 1.0 : -1.0};
}

/// One step of Gauss and Newton.
Surface stepped(Surface cone, std::span<const Vec3> points) {
  const Frame frame(cone.origin, cone.axis);
  const auto [cosine, sine] = cone.flare;
  Regression sums(cone.form == Form::cone ? 6 : 5);
  for (const Vec3 point : points) {
    const Vec3 q = frame.local(point);
    const double reach = norm(Vec2{q.x, q.y});
    if (reach > 0) {
      const double tilt = cosine * q.z / reach + sine;
      sums.add({cosine * q.x / reach, cosine * q.y / reach, tilt * q.x, tilt * q.y, 1,
                reach * sine + q.z * cosine},
               reach * cosine - q.z * sine - cone.radius);
    }
  }
  const auto c = sums.solve();
  cone.origin += frame.direction(c[0], c[1], 0);
  cone.axis = normalized(frame.direction(c[2], c[3], 1));
  cone.radius += c[4];
  const Vec2 flare{cosine - c[5] * sine, sine + c[5] * cosine};
  cone.flare = flare / norm(flare);
  return cone;
}

Surface refitted_cone(Surface best, std::span<const Vec3> points) {
  constexpr int most_steps = 8;
  constexpr double least_gain = 0.9;
  double least = best.misfit(points);
  Surface trial = best;
  // A step along a curved valley may rise before the next falls, so one poor step is allowed.
  for (int step = 0, poor = 0; step < most_steps && poor < 2; ++step) {
    trial = stepped(trial, points);
    const double misfit = trial.misfit(points);
    poor = misfit < least_gain * least ? 0 : poor + 1;
    if (misfit < least) {
      best = trial;
      least = misfit;
    }
  }
  return best;
}

/// The direction along which the normals vary least: from their mean for a cone, else from 0.
Vec3 axis_from_normals(const Samples& samples, Form form) {
  Eigen::Matrix3d moments = Eigen::Matrix3d::Zero();
  Eigen::Vector3d sum = Eigen::Vector3d::Zero();
  double area = 0;
  for (const Vec3 vector : samples.area_vectors) {
    const Eigen::Vector3d v(vector.x, vector.y, vector.z);
    moments += v * v.normalized().transpose();
    sum += v;
    area += v.norm();
  }
  if (form == Form::cone) {
    moments -= sum * sum.transpose() / area;
  }
  const Eigen::Vector3d axis =
      Eigen::SelfAdjointEigenSolver<Eigen::Matrix3d>().computeDirect(moments).eigenvectors().col(0);
  return {axis.x(), axis.y(), axis.z()};
}

/// The direction of least bending of a parabola. Noise harms it less than it does the normals.
Vec3 axis_from_points(const Samples& samples) {
  Vec3 sum;
  for (const Vec3 vector : samples.area_vectors) {
    sum += vector;
  }
  const Frame frame(samples.place, normalized(sum));
  const std::vector<double> c = fitted_patch(samples.points, frame.origin, frame.z, 2).terms;
  const double way = c[3] + c[5] < 0 ? -1 : 1;
  const double steepest = std::atan2(way * c[4], way * (c[3] - c[5])) / 2;
  return frame.direction(-std::sin(steepest), std::cos(steepest), 0);
}

Surface cone_along(Vec3 axis, Form form, const Samples& samples) {
  const Vec3 out = normalized(samples.normal - dot(samples.normal, axis) * axis);
  const Vec3 side = cross(axis, out);
  Regression circle(form == Form::cone ? 5 : 3);
  for (const Vec3 point : samples.points) {
    const Vec3 d = point - samples.place;
    const Vec3 q{dot(d, side), dot(d, out), dot(d, axis)};
    circle.add({1, q.x, q.x * q.x + q.y * q.y, q.z, q.z * q.z}, q.y);
  }
  const auto c = circle.solve();
  Surface cone{form, samples.place + (out - c[1] * side) / (2 * c[2]), axis};
  Regression line(form == Form::cone ? 2 : 1);
  for (const Vec3 point : samples.points) {
    line.add({1, dot(point - cone.origin, axis)}, norm(cross(point - cone.origin, axis)));
  }
  const auto l = line.solve();
  cone.flare = Vec2{1, l[1]} / norm(Vec2{1, l[1]});
  cone.radius = l[0] * cone.flare.x;
  cone.sign = dot(cone.normal(samples.place), samples.normal) < 0 ? -1 : 1;
  return cone;
}

}  // namespace

double Surface::curved_height(Vec3 p) const {
  const Vec3 d = p - origin;
  if (form == Form::sphere) {
    return sign * (norm(d) - radius);
  }
  if (form != Form::patch) {
    return sign * (norm(cross(d, axis)) * flare.x - dot(d, axis) * flare.y - radius);
  }
  const Vec3 q = Frame(origin, axis).local(p);
  const auto values = monomials(q.x / radius, q.y / radius);
  double over = q.z;
  for (std::size_t i = 0; i < terms.size(); ++i) {
    over -= terms[i] * values[i];
  }
  return over;
}

Vec3 Surface::normal(Vec3 p) const {
  const Vec3 d = p - origin;
  if (form == Form::plane) {
    return axis;
  }
  if (form == Form::sphere) {
    return sign * normalized(d);
  }
  if (form != Form::patch) {
    return sign * (flare.x * normalized(d - dot(d, axis) * axis) - flare.y * axis);
  }
  const Frame frame(origin, axis);
  const double step = 1e-4 * radius;
  const auto slope = [&](Vec3 way) { return (height(p + step * way) - height(p)) / step; };
  return normalized(frame.direction(slope(frame.x), slope(frame.y), 1));
}

double Surface::misfit(std::span<const Vec3> points) const {
  double sum = 0;
  for (const Vec3 point : points) {
    const double off = height(point);
    sum += off * off;
  }
  return std::isfinite(sum) ? std::sqrt(sum / static_cast<double>(points.size())) : infinity;
}

Surface refitted(const Surface& start, std::span<const Vec3> points) {
  if (start.form == Form::cylinder || start.form == Form::cone) {
    return refitted_cone(start, points);
  }
  const Surface result = start.form == Form::plane
                             ? refitted_plane(start, points)
                             : sphere_through(points, points[0], start.normal(points[0]));
  return result.misfit(points) < start.misfit(points) ? result : start;
}

std::optional<Surface> fitted(Form form, const Samples& samples) {
  Surface surface;
  if (form == Form::sphere) {
    surface = sphere_through(samples.points, samples.place, samples.normal);
  } else {
    surface = cone_along(axis_from_normals(samples, form), form, samples);
    const Surface other = cone_along(axis_from_points(samples), form, samples);
    const bool is_better = other.misfit(samples.points) < surface.misfit(samples.points);
    surface = refitted_cone(is_better ? other : surface, samples.points);
  }
  return surface.misfit(samples.points) < infinity ? std::optional(surface) : std::nullopt;
}

Surface fitted_patch(std::span<const Vec3> points, Vec3 origin, Vec3 axis, int degree) {
  const Frame frame(origin, axis);
  Surface patch{Form::patch, origin, axis};
  for (const Vec3 point : points) {
    patch.radius = std::max(patch.radius, distance(point, origin));
  }
  const int count = (degree + 1) * (degree + 2) / 2;
  Regression sums(count);
  for (const Vec3 point : points) {
    const Vec3 q = frame.local(point);
    sums.add(monomials(q.x / patch.radius, q.y / patch.radius).data(), q.z);
  }
  for (int term = 3; term < count; ++term) {
    sums.restrain(term, stiffness * term * term);
  }
  const auto terms = sums.solve();
  patch.terms.assign(terms.begin(), terms.begin() + count);
  return patch;
}

}  // namespace moldwright::lod::recognition
