#include "moldwright/mesh/detail/repair_work.hpp"

#include <algorithm>
#include <cstdint>
#include <numeric>
#include <utility>

namespace moldwright::mesh::detail {
namespace {

/// Most meshes have been through single precision, which rounds by this share of a coordinate.
constexpr double float_rounding = 1e-7;
/// A mesh that is far from the origin, or has bodies far apart, may be in double precision with
/// real detail below that. So a flat triangle is also below this share of the size, and this in mm.
constexpr double highest_flat_share = 1e-6;
constexpr double highest_flat = 1e-5;

/// Exporters mesh neighboring faces to about this share of the part's size.
constexpr double crack_share = 2e-4;
/// A wider gap, in mm, could be a slot that was meant.
constexpr double widest_crack = 0.05;

}  // namespace

Edges::Edges(const Mesh& mesh) {
  // Sorts the sides by their lower vertex with a counting sort, and then each few by the other.
  std::vector<Index> firsts(mesh.vertices.size() + 2, 0);
  for (const auto& [a, b, c] : mesh.triangles) {
    ++firsts[std::min(a, b) + 2];
    ++firsts[std::min(b, c) + 2];
    ++firsts[std::min(c, a) + 2];
  }
  std::partial_sum(firsts.begin(), firsts.end(), firsts.begin());
  std::vector<std::uint64_t> keys(3 * mesh.triangles.size());
  Index side = 0;
  for (const Triangle& triangle : mesh.triangles) {
    for (int k = 0; k < 3; ++k) {
      const auto [low, high] = std::minmax(triangle[k], triangle[(k + 1) % 3]);
      keys[firsts[low + 1]++] = std::uint64_t{high} << 32 | side++;
    }
  }
  sides_.reserve(keys.size());
  starts_.reserve(keys.size() / 2 + 1);
  for (std::size_t vertex = 0; vertex < mesh.vertices.size(); ++vertex) {
    const Index end = firsts[vertex + 1];
    std::sort(keys.begin() + firsts[vertex], keys.begin() + end);
    for (Index at = firsts[vertex]; at < end;) {
      const Index first = at;
      for (; at < end && keys[at] >> 32 == keys[first] >> 32; ++at) {
        sides_.push_back(static_cast<Index>(keys[at]));
      }
      starts_.push_back(first);
      odd_ += (at - first) % 2;
      crowded_ = crowded_ || at - first > 2;
      if (at - first == 1) {
        open_sides_.push_back(sides_.back());
      }
    }
  }
  starts_.push_back(side);
}

std::vector<Index> Edges::twins() const {
  std::vector<Index> result(sides_.size(), no_index);
  for_each([&](std::span<const Index> sides) {
    if (sides.size() == 2) {
      result[sides[0]] = sides[1];
      result[sides[1]] = sides[0];
    }
  });
  return result;
}

RepairWork::RepairWork(Mesh& mesh) : mesh_(&mesh) {
  std::vector<bool> collapsed;
  collapsed.reserve(mesh.triangles.size());
  for (const auto& [a, b, c] : mesh.triangles) {
    collapsed.push_back(a == b || b == c || c == a);
  }
  tally.flat = erase_triangles(collapsed);
  drop_unused_vertices();
  const Box box = bounds(mesh);
  const double size = box.diagonal();
  const double reach = std::max({size, norm(box.low), norm(box.high)});
  flat_height_ = std::min({float_rounding * reach, highest_flat_share * size, highest_flat});
  crack_width_ = std::min(crack_share * size, widest_crack);
}

const Edges& RepairWork::edges() {
  if (!edges_) {
    edges_.emplace(*mesh_);
  }
  return *edges_;
}

bool RepairWork::is_flat(const std::array<Vec3, 3>& corners) const {
  const auto& [a, b, c] = corners;
  const double base = std::max({squared_norm(b - a), squared_norm(c - b), squared_norm(a - c)});
  return squared_norm(cross(b - a, c - a)) <= flat_height_ * flat_height_ * base;
}

std::size_t RepairWork::erase_triangles(const std::vector<bool>& doomed) {
  const auto count = static_cast<std::size_t>(std::count(doomed.begin(), doomed.end(), true));
  const auto erase = [&](auto& items) {
    std::size_t kept = 0;
    for (std::size_t t = 0; t < items.size(); ++t) {
      if (!doomed[t]) {
        items[kept++] = items[t];
      }
    }
    items.resize(kept);
  };
  if (count > 0) {
    erase(mesh_->triangles);
    erase(mesh_->faces);
    erase(tally.turned);
    edges_.reset();
  }
  return count;
}

void RepairWork::merge_vertices(std::span<const Index> targets) {
  std::vector<bool> collapsed;
  for (Triangle& triangle : mesh_->triangles) {
    const Triangle merged{targets[triangle[0]], targets[triangle[1]], targets[triangle[2]]};
    if (merged != triangle) {
      triangle = merged;
      edges_.reset();
    }
    collapsed.push_back(merged[0] == merged[1] || merged[1] == merged[2] || merged[2] == merged[0]);
  }
  tally.flat += erase_triangles(collapsed);
}

void RepairWork::merge_vertices(DisjointSets& same) {
  std::vector<Index> targets(mesh_->vertices.size());
  for (Index v = 0; v < targets.size(); ++v) {
    targets[v] = same.find(v);
  }
  merge_vertices(targets);
}

void RepairWork::split_sides(std::map<Index, std::vector<Index>> cuts) {
  // A fan's end pieces take over the triangle's other two sides, which may have cuts of their own.

  while (!cuts.empty()) {
    const auto cut = cuts.extract(cuts.begin());
    const Index side = cut.key();
    const Index apex = apex_of(*mesh_, side);
    const Index end = end_of(*mesh_, side);
    const std::vector<Index>& stops = cut.mapped();
    set_corner(next_corner(side), stops.front());
    for (std::size_t i = 0; i < stops.size(); ++i) {
      add_triangle({stops[i], i + 1 < stops.size() ? stops[i + 1] : end, apex}, side / 3);
    }
    if (auto moved = cuts.extract(next_corner(side))) {
      moved.key() = static_cast<Index>(3 * mesh_->triangles.size() - 2);
      cuts.insert(std::move(moved));
    }
  }
}

void RepairWork::add_triangle(const Triangle& triangle, Index beside) {
  mesh_->triangles.push_back(triangle);
  if (!mesh_->faces.empty()) {
    mesh_->faces.push_back(mesh_->faces[beside]);
  }
  edges_.reset();
}

Index RepairWork::add_vertex(Vec3 point) {
  mesh_->vertices.push_back(point);
  return static_cast<Index>(mesh_->vertices.size() - 1);
}

void RepairWork::set_corner(Index corner, Index vertex) {
  mesh_->triangles[corner / 3][corner % 3] = vertex;
  edges_.reset();
}

void RepairWork::flip(Index triangle) {
  std::swap(mesh_->triangles[triangle][1], mesh_->triangles[triangle][2]);
  edges_.reset();
}

void RepairWork::drop_unused_vertices() {
  std::vector<Index> numbers(mesh_->vertices.size(), no_index);
  for (const auto& [a, b, c] : mesh_->triangles) {
    numbers[a] = numbers[b] = numbers[c] = 0;
  }
  Index kept = 0;
  for (std::size_t v = 0; v < numbers.size(); ++v) {
    if (numbers[v] != no_index) {
      mesh_->vertices[kept] = mesh_->vertices[v];
      numbers[v] = kept++;
    }
  }
  if (kept < numbers.size()) {
    mesh_->vertices.resize(kept);
    merge_vertices(numbers);
  }
}

}  // namespace moldwright::mesh::detail
