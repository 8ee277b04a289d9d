#pragma once

#include <vector>
#include "moldwright/grain/detail/coating.hpp"
#include "moldwright/grain/detail/swatch.hpp"

namespace moldwright::grain::detail {

/// The depth that gives the coat's `roughness` on a mesh of this pitch, mm. A pitch of 0 stands
/// for one that follows the image exactly.
/// @throws InputError if the image is flat.
double depth_for_roughness(const Coating& coat, double pitch);

/// For each coat, the mean distance of the finished mesh from its mean height, mm. It is taken on a
/// sample of the carrier triangles that have the whole depth, and is 0 if there is none.
std::vector<double> measure_roughness(const FineMesh& fine, std::span<const Coating> coats);

}  // namespace moldwright::grain::detail
