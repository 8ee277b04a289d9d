#include "moldwright/mesh/detail/repair_sheets.hpp"

namespace moldwright::mesh::detail {

Sheets find_sheets(RepairWork& work, std::vector<Index>& twins) {
  const Mesh& mesh = work.mesh();
  const std::size_t count = mesh.triangles.size();
  Agreement agreement(count);
  for (Index side = 0; side < twins.size(); ++side) {
    const Index twin = twins[side];
    if (twin < side &&
        !agreement.join(side / 3, twin / 3, vertex_at(mesh, side) == vertex_at(mesh, twin))) {
      twins[side] = twins[twin] = no_index;
    }
  }

  Sheets sheets{{}, std::vector<Index>(count), std::vector<bool>(count)};
  std::vector<double> flipped_areas;
  for (Index t = 0; t < count; ++t) {
    const auto corners = mesh.corners(t);
    const Index first = agreement.first(t);
    if (first == t) {
      sheets.labels[t] = static_cast<Index>(sheets.list.size());
      sheets.list.emplace_back().origin = corners[0];
      flipped_areas.push_back(0);
    }
    const Index label = sheets.labels[t] = sheets.labels[first];
    const bool flipped = sheets.flipped[t] = agreement.flipped(t);
    const Vec3 vector = flipped ? -area_vector(corners) : area_vector(corners);
    Sheet& sheet = sheets.list[label];
    sheet.area += norm(vector);
    sheet.area_vector += vector;
    sheet.volume += dot(corners[0] - sheet.origin, vector) / 3;
    flipped_areas[label] += flipped ? norm(vector) : 0;
  }

  const auto first_is_wrong = [&](Index label) {
    return flipped_areas[label] > sheets.list[label].area / 2;
  };
  for (Index t = 0; t < count; ++t) {
    sheets.flipped[t] = sheets.flipped[t] != first_is_wrong(sheets.labels[t]);
  }
  for (Index label = 0; label < sheets.list.size(); ++label) {
    if (first_is_wrong(label)) {
      sheets.list[label].volume *= -1;
      sheets.list[label].area_vector = -sheets.list[label].area_vector;
    }
  }
  for (const Index side : work.edges().open_sides()) {
    sheets.list[sheets.labels[side / 3]].open = true;
  }
  return sheets;
}

}  // namespace moldwright::mesh::detail
