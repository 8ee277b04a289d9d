#pragma once

#include <vector>

#include "moldwright/drawing/detail/curves.hpp"
#include "moldwright/drawing/draw.hpp"
#include "moldwright/mesh/topology.hpp"

namespace moldwright::drawing::detail {

/// Where the planes lie along their axis, in rising order. `option` is "sections" or "contours".
/// @throws InputError if they are more than `most_sections`.
std::vector<double> section_positions(const Sections& sections, const Box& bounds,
                                      std::string_view option);

/// The side from which the front, top or side view looks along an axis.
constexpr Vec3 eye_on_axis(int axis) {
  return axis == 0 ? Vec3{1, 0, 0} : (axis == 1 ? Vec3{0, -1, 0} : Vec3{0, 0, 1});
}

/// The outlines in each plane. What lies in a plane is cut away with all that is nearer the eye,
/// so a section there shows the material just behind it.
std::vector<std::vector<Curve>> cut(const mesh::Mesh& mesh, const mesh::Topology& topology,
                                    int axis, const std::vector<double>& positions,
                                    Progress& progress);

/// Lines at 45 degrees and `spacing` apart, inside the closed ones of `outlines`.
std::vector<Stroke> hatching(const std::vector<Stroke>& outlines, double spacing);

}  // namespace moldwright::drawing::detail
