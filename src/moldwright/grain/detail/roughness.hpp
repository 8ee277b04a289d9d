#pragma once

#include <span>
#include <string>
#include <vector>

#include "moldwright/grain/detail/coating.hpp"
#include "moldwright/grain/detail/swatch.hpp"

namespace moldwright::grain::detail {

/// The depth that gives the coat's `roughness` on a mesh of this pitch, mm. A pitch of 0 stands
/// for one that follows the image exactly.
/// Where the pitch blurs the image, `sampled` first gets back its range of heights. The depth
/// would otherwise grow many times over, and lift the whole surface.
/// @throws InputError if the image is flat, or the pitch leaves nothing of it.
double depth_for_roughness(Coating& coat, double pitch);

/// For each coat, the mean distance of the finished mesh from its mean height, mm. It is taken on a
/// sample of the carrier triangles that have the whole depth, and is 0 if there is none.
std::vector<double> measure_roughness(const FineMesh& fine, std::span<const Coating> coats);

/// A sentence for each coat whose mesh does not have the finish that was asked for.
std::vector<std::string> notes_on_roughness(std::span<const Coating> coats,
                                            std::span<const double> measured);

}  // namespace moldwright::grain::detail
