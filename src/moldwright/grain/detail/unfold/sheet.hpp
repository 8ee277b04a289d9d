#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "moldwright/grain/detail/carrier.hpp"

namespace moldwright::grain::detail {

/// Whether the map may run on over a side of a carrier triangle. A slit has an upper lip, whose
/// pattern is blended over the lower one.
enum class Joint : std::uint8_t { joined, parted, upper_lip };

/// Carrier triangles, in rising order.
using Piece = std::vector<Index>;

/// A connected piece of the carrier as a surface of its own, with its true lengths. Its triangles,
/// corners and sides are numbered by their place in it.
struct Sheet {
  struct Loop {
    std::vector<Index> sides;
    double length = 0;
    /// Radians: 2π around a flat face, -2π around a hole, and 0 at the end of a tube.
    double turning = 0;
  };

  Piece triangles;
  std::vector<Index> twins;  ///< For each side; `no_index` on the border.
  std::vector<Index> nodes;  ///< For each corner. Corners that are joined share one.
  /// For each node, the corner from which the others follow counterclockwise.
  std::vector<Index> first_corners;
  std::vector<double> angle_sums;           ///< For each node.
  std::vector<std::array<Vec2, 3>> shapes;  ///< Each triangle laid flat.
  std::vector<Loop> loops;
  int handles = 0;
  double area = 0;

  Index side_count() const { return static_cast<Index>(twins.size()); }
  /// The carrier's number for a corner or a side.
  Index outer(Index corner) const { return 3 * triangles[corner / 3] + corner % 3; }
  Index head(Index side) const { return nodes[mesh::next_corner(side)]; }
  bool on_border(Index node) const { return twins[first_corners[node]] == no_index; }
  /// A side in the plane of its triangle's shape.
  Vec2 along(Index side) const {
    return shapes[side / 3][(side + 1) % 3] - shapes[side / 3][side % 3];
  }
  double angle(Index corner) const;
  double area_of(Index triangle) const {
    return cross(shapes[triangle][1], shapes[triangle][2]) / 2;
  }
  /// The gradient of a corner's weight in its triangle's shape.
  Vec2 gradient(Index corner) const {
    return turned(along(mesh::next_corner(corner)), {0, 0.5 / area_of(corner / 3)});
  }
};

/// `joints` is by the carrier's sides. The piece must be connected through them.
Sheet make_sheet(const Carrier& carrier, const std::vector<Joint>& joints, Piece piece);

/// For each side of `piece`, the side that it is joined to within the piece, or `no_index`.
std::vector<Index> twins_in(const Carrier& carrier, const std::vector<Joint>& joints,
                            const Piece& piece);

/// A sheet laid in the plane. Around a closed wall the map runs on without end, and a corner lies
/// at its node's place plus whole periods.
struct FlatMap {
  std::vector<Vec2> places;  ///< For each node.
  std::vector<Vec2> laps;    ///< For each corner, how many of each period. Empty with no period.
  std::array<Vec2, 2> periods{};
  int period_count = 0;  ///< 1 around a wall, where it points along +x, and 2 on a torus.

  std::array<Vec2, 3> corners(const Sheet& sheet, Index triangle) const {
    std::array<Vec2, 3> result;
    for (Index k = 0; k < 3; ++k) {
      result[k] = places[sheet.nodes[3 * triangle + k]];
      if (period_count > 0) {
        result[k] += laps[3 * triangle + k].x * periods[0] + laps[3 * triangle + k].y * periods[1];
      }
    }
    return result;
  }
};

}  // namespace moldwright::grain::detail
