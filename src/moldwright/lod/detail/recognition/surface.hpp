#pragma once

#include <optional>
#include <span>
#include <vector>

#include "moldwright/core/vec.hpp"

namespace moldwright::lod::recognition {

/// A surface that is fitted to a base.
struct Surface {
  enum class Form { plane, cylinder, cone, sphere, patch };

  Form form = Form::plane;
  Vec3 origin;        ///< On a plane or an axis, or the center of a sphere.
  Vec3 axis;          ///< The normal of a plane, or of the plane that a patch lies over.
  double radius = 0;  ///< At `origin`. For a patch, the length that its polynomial counts in.
  Vec2 flare{1, 0};   ///< The cosine and sine of half a cone's angle.
  double sign = 1;    ///< -1 if the material is outside.
  std::vector<double> terms = {};  ///< Of a patch's height: 1, x, y, xx, xy, yy, ...

  /// The distance from the surface, above 0 outside the material.
  double height(Vec3 p) const {
    return form == Form::plane ? dot(p - origin, axis) : curved_height(p);
  }

  /// Out of the material, near `p`.
  Vec3 normal(Vec3 p) const;

  /// The root mean square of the heights.
  double misfit(std::span<const Vec3> points) const;

 private:
  double curved_height(Vec3 p) const;
};

/// What a surface is fitted to: vertices, and the normals of triangles for a first guess.
struct Samples {
  std::vector<Vec3> points;
  std::vector<Vec3> area_vectors;
  Vec3 place;   ///< On one sound triangle,
  Vec3 normal;  ///< and its normal.
};

/// The nearest surface of the same form, by least squares from `start`.
Surface refitted(const Surface& start, std::span<const Vec3> points);

/// A cylinder, cone or sphere. It is empty if the samples give no guess.
std::optional<Surface> fitted(Surface::Form form, const Samples& samples);

/// A polynomial over the plane through `origin` that is square to `axis`. What the points leave
/// open, as in the middle of a ring, bends as little as it can.
Surface fitted_patch(std::span<const Vec3> points, Vec3 origin, Vec3 axis, int degree);

}  // namespace moldwright::lod::recognition
