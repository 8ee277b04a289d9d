#include "moldwright/tooling/detail/plane.hpp"

#include <algorithm>
#include <map>
#include <set>

namespace moldwright::tooling::detail {
namespace {

using mesh::Index;

/// Heights that differ by less count as one, mm. A thinner sliver would not survive in an STL.
constexpr double same_level = 0.0005;
/// Widths that differ by less are rounding, mm.
constexpr double same_width = 1e-5;
/// The share of the allowed undercut that is given up to part at a level face.
constexpr double share_for_flats = 0.2;

/// How far some points reach, in each of several level directions.
class Reach {
 public:
  static constexpr int count = 32;

  Reach() { most_.fill(-infinity); }

  static double along(int direction, Vec3 point) {
    static const std::array<Vec2, count> ways = [] {
      std::array<Vec2, count> result;
      for (int i = 0; i < count; ++i) {
        result[i] = {std::cos(radians(360.0 * i / count)), std::sin(radians(360.0 * i / count))};
      }
      return result;
    }();
    return dot(ways[direction], {point.x, point.y});
  }

  void add(Vec3 point) {
    for (int i = 0; i < count; ++i) {
      most_[i] = std::max(most_[i], along(i, point));
    }
  }

  double operator[](int direction) const { return most_[direction]; }

  double short_of(const Reach& whole) const {
    double result = 0;
    for (int i = 0; i < count; ++i) {
      result = std::max(result, whole[i] - most_[i]);
    }
    return result;
  }

 private:
  std::array<double, count> most_{};
};

/// For each direction, the lowest of the vertices that reach farthest.
std::set<double> extreme_levels(const mesh::Mesh& mesh, const Reach& whole) {
  std::array<double, Reach::count> lowest{};
  lowest.fill(infinity);
  for (const Vec3& vertex : mesh.vertices) {
    for (int i = 0; i < Reach::count; ++i) {
      if (Reach::along(i, vertex) >= whole[i] - same_width) {
        lowest[i] = std::min(lowest[i], vertex.z);
      }
    }
  }
  return {lowest.begin(), lowest.end()};
}

/// Those of the largest level faces.
std::set<double> flat_levels(const mesh::Mesh& mesh) {
  constexpr std::size_t most_levels = 32;
  std::map<double, std::pair<double, double>> by_step;
  for (std::size_t t = 0; t < mesh.triangles.size(); ++t) {
    const auto corners = mesh.corners(t);
    if (mesh::bounds(corners).size().z < same_width) {
      auto& [area, level] = by_step[std::round(corners[0].z / same_level)];
      area += std::abs(mesh::area_vector(corners).z);
      level = corners[0].z;
    }
  }
  std::set<std::pair<double, double>, std::greater<>> by_area;
  for (const auto& [step, flat] : by_step) {
    by_area.insert(flat);
  }
  std::set<double> levels;
  for (auto flat = by_area.begin(); flat != by_area.end() && levels.size() < most_levels; ++flat) {
    levels.insert(flat->second);
  }
  return levels;
}

Vec3 crossing(Vec3 a, Vec3 b, double level) {
  const Vec3 point = lerp(a, b, (level - a.z) / (b.z - a.z));
  return {point.x, point.y, level};
}

void add_sections(const mesh::Mesh& mesh, std::map<double, Reach>& sections) {
  for (const mesh::Triangle& triangle : mesh.triangles) {
    for (int k = 0; k < 3; ++k) {
      const Vec3 a = mesh.vertices[triangle[k]];
      const Vec3 b = mesh.vertices[triangle[(k + 1) % 3]];
      const auto end = sections.upper_bound(std::max(a.z, b.z) + same_level);
      for (auto at = sections.lower_bound(std::min(a.z, b.z) - same_level); at != end; ++at) {
        auto& [level, reach] = *at;
        if (std::abs(a.z - level) <= same_level) {
          reach.add(a);
        } else if (std::abs(b.z - level) > same_level) {
          reach.add(crossing(a, b, level));
        }
      }
    }
  }
}

}  // namespace

std::vector<double> widest_levels(const mesh::Mesh& mesh, double allowed) {
  Reach whole;
  std::ranges::for_each(mesh.vertices, [&](Vec3 vertex) { whole.add(vertex); });
  const double bottom = mesh::bounds(mesh).low.z;
  const std::set<double> flats = flat_levels(mesh);
  std::map<double, Reach> sections{{bottom, {}}};
  for (const std::set<double>& levels : {flats, extreme_levels(mesh, whole)}) {
    std::ranges::for_each(levels, [&](double level) { sections[level]; });
  }
  add_sections(mesh, sections);

  const auto lack = [&](const auto& section) { return section.second.short_of(whole); };
  const double least = lack(*std::ranges::min_element(sections, {}, lack));
  const auto serves = [&](const auto& section) {
    const double level = section.first;
    return lack(section) <= least + (flats.contains(level) || level == bottom
                                         ? std::max(share_for_flats * allowed, same_width)
                                         : same_width);
  };
  std::vector<double> levels;
  for (const auto& section : sections) {
    // Between level faces, the section of upright walls does not change.
    if (serves(section) && (levels.empty() || flats.contains(section.first))) {
      levels.push_back(section.first);
    }
  }
  return levels;
}

void split_at(mesh::Mesh& mesh, double level) {
  for (Vec3& vertex : mesh.vertices) {
    vertex.z = std::abs(vertex.z - level) <= same_level ? level : vertex.z;
  }
  const auto crosses = [&](Index a, Index b) {
    return (mesh.vertices[a].z - level) * (mesh.vertices[b].z - level) < 0;
  };
  std::map<std::pair<Index, Index>, Index> middles;
  const auto middle = [&](Index a, Index b) {
    const auto [at, is_new] = middles.try_emplace(std::minmax(a, b), mesh.vertices.size());
    if (is_new) {
      mesh.vertices.push_back(crossing(mesh.vertices[a], mesh.vertices[b], level));
    }
    return at->second;
  };
  mesh.faces.clear();
  for (std::size_t t = 0; t < mesh.triangles.size(); ++t) {
    // The half that is added is examined in its turn.
    for (int k = 0; k < 3; ++k) {
      mesh::Triangle other = mesh.triangles[t];
      if (crosses(other[k], other[(k + 1) % 3])) {
        other[k] = mesh.triangles[t][(k + 1) % 3] = middle(other[k], other[(k + 1) % 3]);
        mesh.triangles.push_back(other);
      }
    }
  }
}

}  // namespace moldwright::tooling::detail
