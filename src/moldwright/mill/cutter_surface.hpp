#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "moldwright/mesh/mesh.hpp"
#include "moldwright/mill/cutter.hpp"

namespace moldwright::mill {

namespace detail {
class LidTree;
}

/// What stops a cutter that comes down from above.
struct Contact {
  double z = -infinity;  ///< Of the tip.
  mesh::Index triangle = mesh::no_index;
  std::uint32_t body = 0;  ///< Among the cutter's `bodies`.

  bool touches() const { return triangle != mesh::no_index; }
};

struct Touch {
  Vec3 point;   ///< On the part.
  Vec3 normal;  ///< Of the surface on which the tip moves, toward the tool.
};

/// The lowest places that a cutter's tip can take over a mesh, which must outlive it. Heights are
/// exact to 0.0001 µm. Any number of threads may use it at once, and copies are cheap.
class CutterSurface {
 public:
  /// The mesh may be open or a soup, but must have a triangle.
  CutterSurface(const mesh::Mesh& mesh, const Cutter& cutter);

  /// The same mesh under another cutter.
  CutterSurface with(const Cutter& cutter) const;

  const mesh::Mesh& mesh() const { return *mesh_; }
  const Cutter& cutter() const { return cutter_; }

  /// The contact over `at`, or `floor` and no triangle if none is higher. A `hint` from a place
  /// nearby makes it quicker. Triangles that lie wholly above `ceiling` are ignored.
  Contact drop(Vec2 at, const Contact& hint = {}, double floor = -infinity,
               double ceiling = infinity) const;

  /// The tip's height over each point, on all threads; minus infinity beside the part.
  std::vector<double> heights(std::span<const Vec2> points) const;

  /// The tip's height over `at` if only the triangle and the body of `contact` were there.
  double height_on(const Contact& contact, Vec2 at) const;

  /// Where that body rests on that triangle. It must reach the triangle from `at`.
  Touch touch(const Contact& contact, Vec2 at) const;

  bool is_clear(Vec3 tip, const Contact& hint = {}) const;

  /// A share of a straight move at which the cutter is in the part, if there is any. This is exact
  /// along the whole move, whose start must be known to be clear.
  std::optional<double> obstacle(Vec3 from, Vec3 to) const;

 private:
  const mesh::Mesh* mesh_;
  std::shared_ptr<const detail::LidTree> tree_;
  Cutter cutter_;
};

}  // namespace moldwright::mill
