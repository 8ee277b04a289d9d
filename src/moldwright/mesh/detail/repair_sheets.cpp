#include "moldwright/mesh/detail/repair_sheets.hpp"

#include "moldwright/core/disjoint_sets.hpp"

namespace moldwright::mesh::detail {
namespace {

/// Gives `label` to all that is joined to `first`, and lists it in `members`.
void flood(const Mesh& mesh, Index first, Index label, std::vector<Index>& twins, Sheets& sheets,
           std::vector<Index>& members) {
  members.assign(1, first);
  sheets.labels[first] = label;
  for (std::size_t i = 0; i < members.size(); ++i) {
    const Index t = members[i];
    for (Index side = 3 * t; side < 3 * t + 3; ++side) {
      const Index twin = twins[side];
      if (twin == no_index) {
        continue;
      }
      const bool flipped = sheets.flipped[t] != (vertex_at(mesh, side) == vertex_at(mesh, twin));
      if (sheets.labels[twin / 3] == no_index) {
        sheets.labels[twin / 3] = label;
        sheets.flipped[twin / 3] = flipped;
        members.push_back(twin / 3);
      } else if (sheets.flipped[twin / 3] != flipped) {
        twins[side] = twins[twin] = no_index;
      }
    }
  }
}

/// The labels that flooding would give, or nothing if two neighbors disagree. It reads the
/// triangles in order, where flooding jumps about in memory.
std::vector<Index> agreeing_labels(const Mesh& mesh, const std::vector<Index>& twins) {
  bool agree = true;
  for (Index side = 0; side < twins.size(); ++side) {
    agree &= twins[side] >= side || vertex_at(mesh, side) != vertex_at(mesh, twins[side]);
  }
  if (!agree) {
    return {};
  }
  DisjointSets sets(mesh.triangles.size());
  for (Index side = 0; side < twins.size(); ++side) {
    if (twins[side] < side) {
      sets.join(side / 3, twins[side] / 3);
    }
  }
  return sets.labels();
}

}  // namespace

Sheets find_sheets(RepairWork& work, std::vector<Index>& twins) {
  const Mesh& mesh = work.mesh();
  const std::size_t count = mesh.triangles.size();
  Sheets sheets{{}, agreeing_labels(mesh, twins), std::vector<bool>(count)};
  sheets.labels.resize(count, no_index);
  std::vector<Index> members;
  for (Index t = 0; t < count; ++t) {
    if (sheets.labels[t] == no_index) {
      flood(mesh, t, static_cast<Index>(sheets.list.size()), twins, sheets, members);
    }
    if (sheets.labels[t] == sheets.list.size()) {
      sheets.list.emplace_back().origin = mesh.corners(t)[0];
    }
  }

  // So far "flipped" is against each sheet's first triangle, which may be the one that is wrong.
  std::vector<double> agreeing_areas(sheets.list.size(), 0);
  for (Index t = 0; t < count; ++t) {
    const auto corners = mesh.corners(t);
    const double sign = sheets.flipped[t] ? -1 : 1;
    const Vec3 vector = sign * area_vector(corners);
    Sheet& sheet = sheets.list[sheets.labels[t]];
    sheet.area += norm(vector);
    sheet.area_vector += vector;
    sheet.volume += dot(corners[0] - sheet.origin, vector);
    agreeing_areas[sheets.labels[t]] += sign * norm(vector);
  }
  for (Index t = 0; t < count; ++t) {
    if (agreeing_areas[sheets.labels[t]] < 0) {
      sheets.flipped[t].flip();
    }
  }
  for (Index label = 0; label < sheets.list.size(); ++label) {
    const double sign = agreeing_areas[label] < 0 ? -1 : 1;
    sheets.list[label].volume *= sign / 3;
    sheets.list[label].area_vector = sign * sheets.list[label].area_vector;
  }
  for (const Index side : work.edges().open_sides()) {
    sheets.list[sheets.labels[side / 3]].open = true;
  }
  return sheets;
}

}  // namespace moldwright::mesh::detail
