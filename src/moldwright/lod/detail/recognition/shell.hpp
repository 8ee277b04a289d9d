#pragma once

#include <functional>
#include <span>
#include <utility>
#include <vector>

#include "moldwright/lod/features.hpp"
#include "moldwright/mesh/topology.hpp"

namespace moldwright::lod::recognition {

using mesh::Index;
using mesh::no_index;

/// Sides of triangles, end to end around a loop.
using Loop = std::vector<Index>;

/// The mesh, with what every step asks of it, and the thresholds as they apply to it.
struct Shell {
  Shell(const mesh::Mesh& input, const FeatureOptions& options);

  Index count() const { return static_cast<Index>(mesh.triangles.size()); }
  Index twin(Index side) const { return topology.twin(side); }
  Index from(Index side) const { return mesh::vertex_at(mesh, side); }
  Index to(Index side) const { return from(mesh::next_corner(side)); }
  Vec3 start(Index side) const { return mesh.vertices[from(side)]; }
  Vec3 along(Index side) const { return mesh.vertices[to(side)] - start(side); }

  std::vector<Vec3> points_of(const Loop& loop) const;
  double length_of(const Loop& loop) const;
  /// Of any surface that spans the loop.
  Vec3 area_vector_of(const Loop& loop) const;

  /// The loops around the gaps in an edge-connected set of triangles, as sides of the triangles
  /// in the gaps. They are simple. Those that reach an open border are left out.
  std::vector<Loop> gaps(std::span<const Index> triangles,
                         const std::function<bool(Index)>& holds) const;

  const mesh::Mesh& mesh;
  mesh::Topology topology;
  std::vector<Vec3> normals;
  std::vector<double> areas;
  Vec3 middle;
  double size = 0;      ///< The longest measure of the part, mm.
  double noise = 0;     ///< The standard deviation of the vertices from the true surface, mm.
  double flatness = 0;  ///< As in `FeatureOptions`, and so are the next two.
  double base_area = 0;
  double max_size = 0;
  bool is_single = true;  ///< Single precision holds every vertex.
};

/// A set of numbers that is emptied in no time.
class Marks {
 public:
  explicit Marks(std::size_t size) : stamps_(size) {}

  void clear() { ++stamp_; }
  bool has(Index item) const { return stamps_[item] == stamp_; }
  /// Whether it is new.
  bool add(Index item) { return std::exchange(stamps_[item], stamp_) != stamp_; }

 private:
  std::vector<Index> stamps_;
  Index stamp_ = 1;
};

/// The nearest point that single precision holds.
Vec3 rounded_to_single(Vec3 p);

}  // namespace moldwright::lod::recognition
