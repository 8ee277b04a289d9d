#pragma once

#include <array>
#include <cstdint>
#include <map>
#include <string>
#include <vector>

#include "moldwright/io/detail/zip_reader.hpp"
#include "moldwright/mesh/mesh.hpp"

/// The XML of a 3MF package, by the 3MF Core Specification and its Production Extension.
namespace moldwright::io::detail {

struct Transform {
  std::array<Vec3, 3> axes{{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}};
  Vec3 origin;

  Vec3 turn(Vec3 v) const { return v.x * axes[0] + v.y * axes[1] + v.z * axes[2]; }
  Vec3 operator()(Vec3 point) const { return turn(point) + origin; }
  bool mirrors() const { return dot(axes[0], cross(axes[1], axes[2])) < 0; }

  /// Applies `inner`, and then this.
  Transform operator()(const Transform& inner) const {
    return {{turn(inner.axes[0]), turn(inner.axes[1]), turn(inner.axes[2])}, (*this)(inner.origin)};
  }
};

/// A component of an object, or an item of the build.
struct Placement {
  std::string entry;  ///< The part of the archive that has the object.
  std::int64_t object = 0;
  Transform transform;
};

struct ModelObject {
  mesh::Mesh mesh;
  std::vector<Placement> components;
  bool is_support = false;
};

/// One model of the archive, in mm.
struct ModelPart {
  std::map<std::int64_t, ModelObject> objects;
  std::vector<Placement> build;
};

/// The name of the entry that has the root model.
std::string find_root_model(ZipReader& archive);

ModelPart read_model_part(ZipReader& archive, const std::string& entry);

}  // namespace moldwright::io::detail
