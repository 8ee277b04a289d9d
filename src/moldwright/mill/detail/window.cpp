#include "moldwright/mill/detail/window.hpp"

#include <algorithm>
#include <map>

namespace moldwright::mill::detail {
namespace {

using mesh::Index;

/// Keeps what has `sign` times its coordinate on `axis` at or below `sign` times `limit`.
void cut_at(mesh::Mesh& mesh, int axis, double sign, double limit) {
  const auto beyond = [&](Index v) { return sign * (mesh.vertices[v][axis] - limit); };
  std::map<std::pair<Index, Index>, Index> made;
  const auto crossing = [&](Index inside, Index outside) {
    const auto [entry, is_new] = made.try_emplace({inside, outside}, mesh.vertices.size());
    if (is_new) {
      Vec3 point = lerp(mesh.vertices[inside], mesh.vertices[outside],
                        beyond(inside) / (beyond(inside) - beyond(outside)));
      (axis == 0 ? point.x : point.y) = limit;
      mesh.vertices.push_back(point);
    }
    return entry->second;
  };
  std::vector<mesh::Triangle> more;
  std::size_t kept = 0;
  for (const mesh::Triangle triangle : mesh.triangles) {
    std::array<Index, 4> corners{};
    int count = 0;
    for (int k = 0; k < 3; ++k) {
      const Index a = triangle[k];
      const Index b = triangle[(k + 1) % 3];
      if (beyond(a) <= 0) {
        corners[count++] = a;
      }
      if (beyond(a) * beyond(b) < 0) {
        corners[count++] = beyond(a) < 0 ? crossing(a, b) : crossing(b, a);
      }
    }
    if (count >= 3) {
      mesh.triangles[kept++] = {corners[0], corners[1], corners[2]};
    }
    if (count == 4) {
      more.push_back({corners[0], corners[2], corners[3]});
    }
  }
  mesh.triangles.resize(kept);
  mesh.triangles.insert(mesh.triangles.end(), more.begin(), more.end());
}

void drop_unused_vertices(mesh::Mesh& mesh) {
  std::vector<Index> numbers(mesh.vertices.size(), mesh::no_index);
  for (const auto& [a, b, c] : mesh.triangles) {
    numbers[a] = numbers[b] = numbers[c] = 0;
  }
  Index count = 0;
  for (std::size_t v = 0; v < numbers.size(); ++v) {
    if (numbers[v] == 0) {
      mesh.vertices[count] = mesh.vertices[v];
      numbers[v] = count++;
    }
  }
  mesh.vertices.resize(count);
  for (mesh::Triangle& triangle : mesh.triangles) {
    triangle = {numbers[triangle[0]], numbers[triangle[1]], numbers[triangle[2]]};
  }
}

}  // namespace

std::optional<std::pair<double, double>> shares_within(const Box& box, Vec3 from, Vec3 to) {
  double first = 0;
  double last = 1;
  for (int axis = 0; axis < 2; ++axis) {
    const double step = to[axis] - from[axis];
    if (step != 0) {
      const double low = (box.low[axis] - from[axis]) / step;
      const double high = (box.high[axis] - from[axis]) / step;
      first = std::max(first, std::min(low, high));
      last = std::min(last, std::max(low, high));
    } else if (from[axis] < box.low[axis] || from[axis] > box.high[axis]) {
      return std::nullopt;
    }
  }
  return first < last ? std::optional(std::pair(first, last)) : std::nullopt;
}

std::vector<std::vector<Vec3>> stretches_within(const Box& box, std::span<const Vec3> path) {
  std::vector<std::vector<Vec3>> stretches;
  for (std::size_t i = 1; i < path.size(); ++i) {
    if (const auto shares = shares_within(box, path[i - 1], path[i])) {
      const auto [first, last] = *shares;
      const Vec3 start = first > 0 ? lerp(path[i - 1], path[i], first) : path[i - 1];
      if (stretches.empty() || stretches.back().back() != start) {
        stretches.push_back({start});
      }
      stretches.back().push_back(last < 1 ? lerp(path[i - 1], path[i], last) : path[i]);
    }
  }
  // A loop that starts inside is not broken there.
  if (stretches.size() > 1 && stretches.back().back() == stretches[0][0]) {
    stretches.back().insert(stretches.back().end(), stretches[0].begin() + 1, stretches[0].end());
    stretches.erase(stretches.begin());
  }
  return stretches;
}

void cut_to(const Box& box, mesh::Mesh& mesh) {
  for (int axis = 0; axis < 2; ++axis) {
    cut_at(mesh, axis, -1, box.low[axis]);
    cut_at(mesh, axis, 1, box.high[axis]);
  }
  drop_unused_vertices(mesh);
}

}  // namespace moldwright::mill::detail
