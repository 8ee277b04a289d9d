#pragma once

#include <vector>

#include "moldwright/mesh/detail/repair_work.hpp"

/// The steps of `repair`. Those that return a bool say whether they changed anything.
namespace moldwright::mesh::detail {

/// Joins each vertex of an open edge with all others at its very place.
void weld_borders(RepairWork& work);

/// Keeps one of equal triangles, or two where they are the walls of bodies that touch.
void drop_repeated(RepairWork& work);

/// Removes triangles with no area, and joins the ends of edges with no length.
bool drop_flat(RepairWork& work);

/// Joins open edges that run side by side, the nearest first, and splits them at T-junctions.
bool close_cracks(RepairWork& work);

/// For each side, the one that it goes on into, or `no_index`. Where more than two meet, each body
/// gets its own.
std::vector<Index> pair_sides(RepairWork& work);

/// Gives surfaces that touch their own vertices, and turns each triangle to agree with the most
/// of its surface. Says whether it separated any.
bool make_manifold(RepairWork& work);

/// The mesh must be manifold.
bool fill_tiny_holes(RepairWork& work);

/// Turns closed surfaces to face away from the material. The mesh must be manifold.
void face_outward(RepairWork& work);

}  // namespace moldwright::mesh::detail
