// Around an edge where bodies touch, material and air take turns between the triangles. That
// makes all the sheets there agree; their volume then tells which of the two is the material, and
// the triangles on either side of each wedge of material are a pair.

#include <algorithm>
#include <cstdint>
#include <tuple>
#include <utility>

#include "moldwright/mesh/detail/repair_sheets.hpp"
#include "moldwright/mesh/detail/repair_steps.hpp"

namespace moldwright::mesh::detail {
namespace {

/// Triangles within this many radians of each other lie in one plane, whatever their size.
constexpr double least_wedge = 1e-4;

/// Union-find that also knows which members must be flipped to agree with their set's first.
class Agreement {
 public:
  explicit Agreement(std::size_t size) : sets_(2 * size) {}

  /// Does nothing if the contrary is already known.
  void join(Index a, Index b, bool opposite) {
    const Index root_a = sets_.find(2 * a);
    const Index root_b = sets_.find(2 * b + (opposite ? 1 : 0));
    if (root_a / 2 != root_b / 2) {
      sets_.join(root_a, root_b);
      sets_.join(root_a ^ 1, root_b ^ 1);
    }
  }

  Index first(Index item) { return sets_.find(2 * item) / 2; }
  bool flipped(Index item) { return sets_.find(2 * item) % 2 == 1; }

 private:
  DisjointSets sets_;  ///< Of each item as it is, and flipped.
};

/// A triangle at a crowded edge.
struct Wing {
  Index side = no_index;
  Index sheet = no_index;
  bool forward = false;  ///< Its sheet runs to the edge's higher vertex, so faces rising angles.
  double angle = 0;      ///< About the edge, in radians.
  double doubt = 0;      ///< How far rounding may have turned it.
};

/// Wings in their order around an edge.
using Wheel = std::vector<Wing>;

Wheel wings_of(const RepairWork& work, const Sheets& sheets, std::span<const Index> sides) {
  const Mesh& mesh = work.mesh();
  const Index low = std::min(vertex_at(mesh, sides[0]), end_of(mesh, sides[0]));
  const Index high = std::max(vertex_at(mesh, sides[0]), end_of(mesh, sides[0]));
  const Vec3 axis = normalized(mesh.vertices[high] - mesh.vertices[low]);
  const Vec3 u = perpendicular(axis);
  const Vec3 v = cross(axis, u);
  Wheel wings;
  for (const Index side : sides) {
    const Vec3 out = mesh.vertices[apex_of(mesh, side)] - mesh.vertices[low];
    const Vec2 across{dot(out, u), dot(out, v)};
    wings.push_back(
        {side, sheets.labels[side / 3], (vertex_at(mesh, side) == low) != sheets.flipped[side / 3],
         std::atan2(across.y, across.x), least_wedge + std::atan2(work.rounding(), norm(across))});
  }
  return wings;
}

/// Wings in one plane are ordered as if each sheet had sunk behind itself, by a depth of its own.
/// That gives the same order at every edge that they share.
void sort_around(Wheel& wheel) {
  std::ranges::sort(wheel, {}, [](const Wing& wing) { return std::tie(wing.angle, wing.side); });
  const auto apart = [](const Wing& a, const Wing& b) {
    return std::abs(std::remainder(b.angle - a.angle, radians(360))) > std::max(a.doubt, b.doubt);
  };
  const auto gap = std::ranges::adjacent_find(wheel, apart);
  if (gap != wheel.end()) {
    std::ranges::rotate(wheel, gap + 1);
  }
  for (auto first = wheel.begin(); first != wheel.end();) {
    const auto last = std::min(std::adjacent_find(first, wheel.end(), apart), wheel.end() - 1) + 1;
    std::ranges::stable_sort(first, last, {}, [](const Wing& wing) {
      return (wing.forward ? -1 : 1) * (std::int64_t{wing.sheet} + 1);
    });
    first = last;
  }
}

/// Adds the wings as one wheel or, if each sheet passes through the edge once, as a wheel for
/// each. That also parts bodies that overlap, where material and air do not take turns.
void add_wheels(Wheel wings, const Sheets& sheets, std::vector<Wheel>& wheels) {
  std::ranges::stable_sort(wings, {}, &Wing::sheet);
  const auto count_in = [&](Index sheet) {
    return std::ranges::equal_range(wings, sheet, {}, &Wing::sheet).size();
  };
  if (wings.size() % 2 == 1) {
    // One is a flap or an inner partition.
    wings.erase(std::ranges::min_element(wings, {}, [&](const Wing& wing) {
      const Sheet& sheet = sheets.list[wing.sheet];
      return std::tuple(count_in(wing.sheet) % 2 == 0, !sheet.open, sheet.area, wing.sheet);
    }));
  }
  if (std::ranges::all_of(wings, [&](const Wing& wing) { return count_in(wing.sheet) == 2; })) {
    for (std::size_t i = 0; i < wings.size(); i += 2) {
      wheels.push_back({wings[i], wings[i + 1]});
    }
    return;
  }
  sort_around(wings);
  wheels.push_back(std::move(wings));
}

std::vector<Wheel> find_wheels(RepairWork& work, const Sheets& sheets) {
  std::vector<Wheel> wheels;
  work.edges().for_each([&](std::span<const Index> sides) {
    if (sides.size() <= 2) {
      return;
    }
    Wheel wings = wings_of(work, sheets, sides);
    // Flaps must not open the body that they hang on.
    double body_area = 0;
    for (const Wing& wing : wings) {
      const Sheet& sheet = sheets.list[wing.sheet];
      body_area = std::max(body_area, sheet.open ? 0 : sheet.area);
    }
    const auto flaps = std::ranges::stable_partition(wings, [&](const Wing& wing) {
      return !sheets.list[wing.sheet].open || sheets.list[wing.sheet].area >= body_area;
    });
    if ((wings.size() - flaps.size()) % 2 == 0) {
      add_wheels({flaps.begin(), flaps.end()}, sheets, wheels);
      wings.resize(wings.size() - flaps.size());
    }
    add_wheels(std::move(wings), sheets, wheels);
  });
  return wheels;
}

/// Which sheets face into the material.
std::vector<bool> find_inward(const Sheets& sheets, const std::vector<Wheel>& wheels) {
  const std::size_t count = sheets.list.size();
  Agreement agreement(count);
  for (const Wheel& wheel : wheels) {
    for (std::size_t i = 1; i < wheel.size(); ++i) {
      agreement.join(wheel[i - 1].sheet, wheel[i].sheet, wheel[i - 1].forward == wheel[i].forward);
    }
  }
  std::vector<double> volumes(count, 0);
  for (Index s = 0; s < count; ++s) {
    const Sheet& sheet = sheets.list[s];
    const Index first = agreement.first(s);
    const double volume =
        sheet.volume + dot(sheet.origin - sheets.list[first].origin, sheet.area_vector) / 3;
    volumes[first] += agreement.flipped(s) ? -volume : volume;
  }
  std::vector<bool> inward(count);
  for (Index s = 0; s < count; ++s) {
    inward[s] = agreement.flipped(s) != (volumes[agreement.first(s)] < 0);
  }
  return inward;
}

}  // namespace

std::vector<Index> pair_sides(RepairWork& work) {
  std::vector<Index> twins = work.edges().twins();
  if (!work.edges().crowded()) {
    return twins;
  }
  const Sheets sheets = find_sheets(work, twins);
  const std::vector<Wheel> wheels = find_wheels(work, sheets);
  const std::vector<bool> inward = find_inward(sheets, wheels);
  for (const Wheel& wheel : wheels) {
    const bool air_first = wheel[0].forward != inward[wheel[0].sheet];
    for (std::size_t i = air_first ? 1 : 0; i < wheel.size(); i += 2) {
      const Index a = wheel[i].side;
      const Index b = wheel[(i + 1) % wheel.size()].side;
      twins[a] = b;
      twins[b] = a;
    }
  }
  return twins;
}

}  // namespace moldwright::mesh::detail
