#include "moldwright/grain/detail/unfold/sheet.hpp"

#include <algorithm>

#include "moldwright/core/disjoint_sets.hpp"

namespace moldwright::grain::detail {
namespace {

/// Two sides of a triangle are longer than the third by at least this many spacings, so that a
/// sliver has a shape.
constexpr double least_slack = 1e-6;

std::array<Vec2, 3> shape_of(const Carrier& carrier, Index triangle) {
  std::array<double, 3> lengths{};
  for (Index k = 0; k < 3; ++k) {
    lengths[k] =
        carrier.link(carrier.site_at(3 * triangle + k), carrier.site_at(3 * triangle + (k + 1) % 3))
            .length;
  }
  const double slack = lengths[0] + lengths[1] + lengths[2] - 2 * std::ranges::max(lengths);
  for (double& length : lengths) {
    length += std::max(least_slack * carrier.spacing() - slack, 0.0);
  }
  const auto [a, b, c] = lengths;
  const double x = (a * a + (c - b) * (c + b)) / (2 * a);
  const double y = std::sqrt((a + b + c) * (a + b - c) * (a - b + c) * (b + c - a)) / (2 * a);
  return {{{0, 0}, {a, 0}, {x, y}}};
}

void find_nodes(Sheet& sheet) {
  DisjointSets wedges(sheet.side_count());
  for (Index side = 0; side < sheet.side_count(); ++side) {
    if (sheet.twins[side] != no_index) {
      wedges.join(side, mesh::next_corner(sheet.twins[side]));
    }
  }
  sheet.nodes = wedges.labels();
  sheet.first_corners.assign(std::ranges::max(sheet.nodes) + 1, no_index);
  sheet.angle_sums.resize(sheet.first_corners.size());
  for (Index corner = 0; corner < sheet.side_count(); ++corner) {
    Index& first = sheet.first_corners[sheet.nodes[corner]];
    first = first == no_index || sheet.twins[corner] == no_index ? corner : first;
    sheet.angle_sums[sheet.nodes[corner]] += sheet.angle(corner);
  }
}

void find_loops(Sheet& sheet) {
  std::vector<bool> seen(sheet.side_count());
  std::size_t border = 0;
  for (Index start = 0; start < sheet.side_count(); ++start) {
    if (sheet.twins[start] != no_index || seen[start]) {
      continue;
    }
    Sheet::Loop& loop = sheet.loops.emplace_back();
    for (Index side = start; !seen[side]; side = sheet.first_corners[sheet.head(side)]) {
      seen[side] = true;
      loop.sides.push_back(side);
      loop.length += norm(sheet.along(side));
      loop.turning += std::numbers::pi - sheet.angle_sums[sheet.nodes[side]];
    }
    border += loop.sides.size();
  }
  // Euler's formula, with each loop closed by one more face.
  const auto edges = static_cast<int>((sheet.side_count() + border) / 2);
  const auto others =
      static_cast<int>(sheet.first_corners.size() + sheet.triangles.size() + sheet.loops.size());
  sheet.handles = (2 + edges - others) / 2;
}

}  // namespace

double Sheet::angle(Index corner) const {
  return std::atan2(2 * area_of(corner / 3),
                    -dot(along(corner), along(mesh::previous_corner(corner))));
}

std::vector<Index> twins_in(const Carrier& carrier, const std::vector<Joint>& joints,
                            const Piece& piece) {
  std::vector<Index> twins(3 * piece.size(), no_index);
  for (Index side = 0; side < twins.size(); ++side) {
    const Index outer = 3 * piece[side / 3] + side % 3;
    if (joints[outer] == Joint::joined) {
      const Index twin = carrier.topology().twin(outer);
      const auto found = std::ranges::lower_bound(piece, twin / 3);
      if (found != piece.end() && *found == twin / 3) {
        twins[side] = 3 * static_cast<Index>(found - piece.begin()) + twin % 3;
      }
    }
  }
  return twins;
}

Sheet make_sheet(const Carrier& carrier, const std::vector<Joint>& joints, Piece piece) {
  Sheet sheet;
  sheet.twins = twins_in(carrier, joints, piece);
  sheet.triangles = std::move(piece);
  for (Index triangle = 0; triangle < sheet.triangles.size(); ++triangle) {
    sheet.shapes.push_back(shape_of(carrier, sheet.triangles[triangle]));
    sheet.area += sheet.area_of(triangle);
  }
  find_nodes(sheet);
  find_loops(sheet);
  return sheet;
}

}  // namespace moldwright::grain::detail
