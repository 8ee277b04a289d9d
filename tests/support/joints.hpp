#pragma once

#include <vector>

#include "moldwright/cad/face_surface.hpp"

/// Measures a blend against the faces beside it, and shares no code with the blends.
namespace moldwright::test {

/// The largest of each along the joints.
struct JointFaults {
  double gap = 0;                  ///< mm.
  double angle = 0;                ///< Degrees.
  double curvature = 0;            ///< Its step across the joint, over the peak of that cut.
  double rate = 0;                 ///< Likewise.
  double least_radius = infinity;  ///< Of the cuts' peaks, mm.
  double largest_radius = 0;
  int samples = 0;
};

/// The parameters at which the point has these parts along `x` and `y`, from `origin`.
inline Vec2 over(const cad::FaceSurface& face, Vec2 uv, Vec3 origin, Vec3 x, Vec3 y) {
  for (int step = 0; step < 8; ++step) {
    const cad::FaceSurface::Point p = face.at(uv);
    const Vec2 du{dot(p.du, x), dot(p.du, y)};
    const Vec2 dv{dot(p.dv, x), dot(p.dv, y)};
    const Vec2 off{dot(origin - p.point, x), dot(origin - p.point, y)};
    uv += Vec2{cross(off, dv), cross(du, off)} / cross(du, dv);
  }
  return uv;
}

/// Of the cut through `origin` + `by` `x` by the plane of `x` and `up`, as a graph over `x`.
inline double cut_curvature(const cad::FaceSurface& face, Vec2 uv, Vec3 origin, Vec3 x, Vec3 up,
                            double by) {
  const Vec3 y = cross(up, x);
  const cad::FaceSurface::Point p = face.at(over(face, uv, origin + by * x, x, y));
  const Vec3 normal = cross(p.du, p.dv);
  const Vec2 way = Vec2{dot(p.dv, y), -dot(p.du, y)} / dot(normal, up);
  const Vec3 second = way.x * way.x * p.duu + 2 * way.x * way.y * p.duv + way.y * way.y * p.dvv;
  return dot(second, normal) / dot(normal, up) / std::pow(norm(way.x * p.du + way.y * p.dv), 3);
}

inline Vec2 nearest_parameters(const cad::FaceSurface& face, Vec3 target) {
  const Vec2 size = face.high() - face.low();
  Vec2 best = face.low();
  double least = infinity;
  for (int k = 0; k < 144; ++k) {
    const int row = k / 12;
    const Vec2 uv = face.low() + Vec2{size.x * (k % 12 + 0.5) / 12, size.y * (row + 0.5) / 12};
    const double here = distance(face.at(uv).point, target);
    best = here < least ? uv : best;
    least = std::min(least, here);
  }
  for (int step = 0; step < 2; ++step) {
    best = over(face, best, target, normalized(face.at(best).du), normalized(face.at(best).dv));
  }
  return best;
}

/// The greatest curvature and rate of the line along u.
inline Vec2 peaks_of(const cad::FaceSurface& face, double v) {
  constexpr int steps = 400;
  Vec2 peaks;
  double before = 0;
  Vec3 last;
  for (int i = 0; i <= steps; ++i) {
    const auto p = face.at({std::lerp(face.low().x, face.high().x, 1.0 * i / steps), v});
    const double curvature = norm(cross(p.du, p.duu)) / std::pow(norm(p.du), 3);
    peaks = {std::max(peaks.x, curvature),
             std::max(peaks.y, i > 0 ? std::abs(curvature - before) / distance(p.point, last) : 0)};
    before = curvature;
    last = p.point;
  }
  return peaks;
}

/// Where the side of `blend` at `uv` lies on `design`, if it does. `inward` is 1 or -1 along u.
inline void add_joint(const cad::FaceSurface& blend, Vec2 uv, double inward,
                      const cad::FaceSurface& design, Vec2 peaks, JointFaults& faults) {
  const cad::FaceSurface::Point p = blend.at(uv);
  const Vec2 foot = nearest_parameters(design, p.point);
  const cad::FaceSurface::Point q = design.at(foot);
  if (!(distance(p.point, q.point) < 0.001 && design.depth_inside(foot) > -0.01)) {
    return;
  }
  const Vec3 up = normalized(cross(q.du, q.dv));
  const Vec3 square = normalized(cross(up, p.dv));
  const Vec3 x = inward * dot(square, p.du) < 0 ? -square : square;
  // Each is read on its own side of the joint.
  const auto jet = [&](const cad::FaceSurface& face, Vec2 at, double step) {
    const auto k = [&](int i) { return cut_curvature(face, at, p.point, x, up, i * step); };
    return Vec2{k(0), (4 * k(1) - 3 * k(0) - k(2)) / (2 * step)};
  };
  const Vec2 step = jet(blend, uv, 1e-4 / peaks.x) - jet(design, foot, -1e-4 / peaks.x);
  faults.gap = std::max(faults.gap, distance(p.point, q.point));
  faults.angle =
      std::max(faults.angle, degrees(std::asin(norm(cross(up, normalized(cross(p.du, p.dv)))))));
  faults.curvature = std::max(faults.curvature, std::abs(step.x) / peaks.x);
  faults.rate = std::max(faults.rate, std::abs(step.y) / peaks.y);
  ++faults.samples;
}

/// At so many `cuts` of each face of `blends` whose lines along u are tighter than `widest` mm.
/// Each side that lies on a face of `designs` is a sample; the two shapes may be one.
inline JointFaults joint_faults(const cad::Shape& blends, const cad::Shape& designs, double widest,
                                int cuts) {
  std::vector<cad::FaceSurface> others;
  for (std::size_t face = 0; face < designs.face_count(); ++face) {
    others.emplace_back(designs, face);
  }
  JointFaults faults;
  for (std::size_t face = 0; face < blends.face_count(); ++face) {
    const cad::FaceSurface blend(blends, face);
    for (int i = 0; i < cuts; ++i) {
      const double v = std::lerp(blend.low().y, blend.high().y, (i + 0.5) / cuts);
      const Vec2 peaks = peaks_of(blend, v);
      if (peaks.x < 1 / widest) {
        continue;
      }
      faults.least_radius = std::min(faults.least_radius, 1 / peaks.x);
      faults.largest_radius = std::max(faults.largest_radius, 1 / peaks.x);
      for (std::size_t other = 0; other < others.size(); ++other) {
        if (&blends.data() != &designs.data() || other != face) {
          add_joint(blend, {blend.low().x, v}, 1, others[other], peaks, faults);
          add_joint(blend, {blend.high().x, v}, -1, others[other], peaks, faults);
        }
      }
    }
  }
  return faults;
}

}  // namespace moldwright::test
