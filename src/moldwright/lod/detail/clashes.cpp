#include "moldwright/lod/detail/clashes.hpp"

#include <algorithm>

#include "moldwright/core/parallel.hpp"
#include "moldwright/lod/detail/pair_tree.hpp"
#include "moldwright/lod/detail/shape.hpp"
#include "moldwright/mesh/topology.hpp"

namespace moldwright::lod::detail {
namespace {

using mesh::Index;
using Pairs = std::vector<std::array<Index, 2>>;

/// Two triangles on one edge with less than 1.5 degrees between them are folded.
constexpr double fold_cosine = -0.99966;

/// The least cosine between a triangle and the view of its fan, for the view to prove anything.
constexpr double least_facing = 0.05;

constexpr std::size_t vertex_block = 1024;

bool parts(Vec3 axis, const Corners& a, const Corners& b, double margin) {
  const auto [a_low, a_high] = std::minmax({0.0, dot(axis, a[1] - a[0]), dot(axis, a[2] - a[0])});
  const auto [b_low, b_high] =
      std::minmax({dot(axis, b[0] - a[0]), dot(axis, b[1] - a[0]), dot(axis, b[2] - a[0])});
  const double gap = std::max(b_low - a_high, a_low - b_high);
  return gap > 0 && gap * gap > margin * margin * squared_norm(axis);
}

/// Whether all of `b` lies outside one side of `a`.
bool beyond_a_side(const Corners& a, Vec3 normal, const Corners& b, double margin) {
  for (int k = 0; k < 3; ++k) {
    const Vec3 out = cross(a[k == 2 ? 0 : k + 1] - a[k], normal);
    const double gap =
        std::min({dot(out, b[0] - a[k]), dot(out, b[1] - a[k]), dot(out, b[2] - a[k])});
    if (gap > 0 && gap * gap > margin * margin * squared_norm(out)) {
      return true;
    }
  }
  return false;
}

/// By separating axes. `b` may be a segment, with a corner twice.
bool are_apart(const Corners& a, Vec3 a_normal, const Corners& b, Vec3 b_normal, double margin) {
  if (beyond_a_side(a, a_normal, b, margin) || beyond_a_side(b, b_normal, a, margin) ||
      parts(a_normal, a, b, margin) || parts(b_normal, a, b, margin)) {
    return true;
  }
  for (int i = 0; i < 3; ++i) {
    const Vec3 side = b[(i + 1) % 3] - b[i];
    if (parts(cross(a_normal, side), a, b, margin)) {
      return true;
    }
    for (int j = 0; j < 3; ++j) {
      if (parts(cross(a[(j + 1) % 3] - a[j], side), a, b, margin)) {
        return true;
      }
    }
  }
  return false;
}

class Finder {
 public:
  Finder(const mesh::Mesh& mesh, double margin)
      : mesh_(&mesh), margin_(margin), normals_(mesh.triangles.size()) {
    for (std::size_t t = 0; t < normals_.size(); ++t) {
      normals_[t] = normalized(doubled_area(mesh.corners(t)));
    }
  }

  const std::vector<Vec3>& normals() const { return normals_; }

  /// For two triangles with no vertex in common.
  bool strangers_clash(Index a, Index b) const {
    return !are_apart(mesh_->corners(a), normals_[a], mesh_->corners(b), normals_[b], margin_);
  }

  void check_fan(Index vertex, std::span<const Index> corners, Pairs& found) const {
    if (is_plain(vertex, corners)) {
      return;
    }
    for (std::size_t i = 0; i < corners.size(); ++i) {
      for (std::size_t j = i + 1; j < corners.size(); ++j) {
        if (neighbors_clash(corners[i], corners[j])) {
          found.push_back({corners[i] / 3, corners[j] / 3});
        }
      }
    }
  }

 private:
  Index next(Index corner) const { return vertex_at(*mesh_, mesh::next_corner(corner)); }
  Index last(Index corner) const { return vertex_at(*mesh_, mesh::previous_corner(corner)); }

  /// Whether some view sees the fan close around its vertex just once, all from the front.
  bool is_plain(Index vertex, std::span<const Index> corners) const {
    Vec3 view;
    Index balance = 0;
    for (const Index corner : corners) {
      view += normals_[corner / 3];
      balance += next(corner) - last(corner);
    }
    if (balance != 0 || corners.size() < 3) {
      return false;
    }
    view = normalized(view);
    const Vec3 side = perpendicular(view);
    int turns = 0;
    for (const Index corner : corners) {
      if (dot(normals_[corner / 3], view) < least_facing) {
        return false;
      }
      const auto is_left = [&](Index other) {
        return dot(mesh_->vertices[other] - mesh_->vertices[vertex], side) > 0;
      };
      turns += is_left(next(corner)) && !is_left(last(corner)) ? 1 : 0;
    }
    return turns == 1;
  }

  /// For two corners at one vertex.
  bool neighbors_clash(Index a, Index b) const {
    if (next(a) == next(b) || last(a) == last(b)) {
      return true;
    }
    if (next(a) == last(b) || last(a) == next(b)) {
      return dot(normals_[a / 3], normals_[b / 3]) < fold_cosine;
    }
    // Two that share one vertex cross only if the far side of one meets the other.
    const auto meets = [&](Index far, Index whole) {
      const Vec3 end = mesh_->vertices[last(far)];
      return !are_apart(mesh_->corners(whole / 3), normals_[whole / 3],
                        {mesh_->vertices[next(far)], end, end}, {}, margin_);
    };
    return meets(a, b) || meets(b, a);
  }

  const mesh::Mesh* mesh_;
  double margin_;
  std::vector<Vec3> normals_;
};

}  // namespace

Pairs find_clashes(const mesh::Mesh& mesh, double margin) {
  const Finder finder(mesh, margin);
  std::optional<PairTree> tree;
  std::optional<mesh::CornerIndex> fans;
  parallel_for(2, [&](std::size_t job) {
    if (job == 0) {
      tree.emplace(mesh, finder.normals(), margin);
    } else {
      fans.emplace(mesh.triangles, mesh.vertices.size());
    }
  });
  std::vector<Pairs> at_vertices(mesh.vertices.size() / vertex_block + 1);
  parallel_for(at_vertices.size(), [&](std::size_t block) {
    const std::size_t end = std::min(mesh.vertices.size(), (block + 1) * vertex_block);
    for (auto vertex = static_cast<Index>(block * vertex_block); vertex < end; ++vertex) {
      finder.check_fan(vertex, fans->at(vertex), at_vertices[block]);
    }
  });
  Pairs found =
      tree->strangers_where([&](Index a, Index b) { return finder.strangers_clash(a, b); });
  for (const Pairs& some : at_vertices) {
    found.insert(found.end(), some.begin(), some.end());
  }
  std::ranges::sort(found);
  found.erase(std::ranges::unique(found).begin(), found.end());
  return found;
}

}  // namespace moldwright::lod::detail
