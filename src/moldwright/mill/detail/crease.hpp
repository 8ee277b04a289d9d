#pragma once

#include <array>
#include <optional>

#include "moldwright/mill/detail/drape.hpp"

namespace moldwright::mill::detail {

/// A place where the tool touches the part twice.
struct Crease {
  Vec3 tip;
  std::array<Vec3, 2> normals;  ///< At the two contacts, toward the tool.
};

/// The sharpest place between two samples where the tool's path turns upward, if its two contacts
/// are at least `least_angle` radians apart.
std::optional<Crease> find_crease(const Setup& setup, const Sample& from, const Sample& to,
                                  double least_angle);

}  // namespace moldwright::mill::detail
