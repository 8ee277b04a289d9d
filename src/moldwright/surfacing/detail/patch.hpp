#pragma once

#include <array>
#include <optional>
#include <vector>

#include "moldwright/cad/face_surface.hpp"
#include "moldwright/surfacing/detail/jet.hpp"

namespace moldwright::surfacing::detail {

/// A point of a face's surface.
struct Foot {
  Vec2 uv;
  Vec3 point;
  Vec3 normal;  ///< The way that the face looks.
  /// How fast the distance from the target grows beside the foot: 1 on a plane, and 0 when the
  /// target is at the center of a hollow.
  double room = 1;
};

/// One face, with a grid of points from which searches start.
class Patch {
 public:
  struct Sample {
    Vec2 uv;
    Vec3 point;
  };

  Patch(const cad::Shape& shape, std::size_t face);

  const std::vector<Sample>& samples() const { return samples_; }
  /// No point of the face is farther from a sample, mm.
  double cell() const { return cell_; }
  /// Holds the face.
  const Box& box() const { return box_; }
  double depth_inside(Vec2 uv) const { return surface_.depth_inside(uv); }

  /// The nearest point around `start`. It may lie beyond the face's outline.
  std::optional<Foot> project(Vec3 target, Vec2 start) const;

  /// Likewise, within the plane through `target` that has the unit normal `across`.
  std::optional<Foot> project_in_plane(Vec3 target, Vec3 across, Vec2 start) const;

  /// The curve in which a plane with the unit normal `across` cuts the surface. It heads along
  /// cross(normal, `across`). Its curvature's rate is the mean over `reach` mm to each side.
  Jet cut_at(Vec2 uv, Vec3 across, double reach) const;

  /// Each point of the face that is nearer to `target` than those around it, and than `reach`.
  /// It may lie up to `slack` mm beyond the outline.
  std::vector<Foot> feet(Vec3 target, double reach, double slack) const;

 private:
  /// Newton's method, where `step(point, normal, room)` gives the change of the parameters.
  template <class Step>
  std::optional<Foot> settle(Vec2 uv, const Step& step) const;
  std::optional<Foot> descend(Vec3 target, Vec2 start) const;

  cad::FaceSurface surface_;
  std::size_t columns_;
  std::size_t rows_;
  std::vector<Sample> samples_;
  double cell_ = 0;
  Box box_;
  /// Parameters stay within these, which stop just short of a pole.
  Vec2 least_{-infinity, -infinity};
  Vec2 most_{infinity, infinity};
};

}  // namespace moldwright::surfacing::detail
