#pragma once

#include <functional>
#include <string>

#include "moldwright/surfacing/blend.hpp"
#include "moldwright/surfacing/detail/plot_basis.hpp"
#include "moldwright/surfacing/detail/working_range.hpp"

/// What blends of curves and of surfaces share.
namespace moldwright::surfacing::detail {

/// A blend's section may lie this far from its plot's curve, as a share of the peak radius. Only
/// its ends and its curvature are promised.
inline constexpr double section_slack = 1e-5;

/// The larger of each measure.
Continuity worst_of(const Continuity& a, const Continuity& b);

/// The largest measure as a share of what is promised.
double share_of_promise(const Continuity& found);

/// Measures one section of a blend. `designs` are the jets that it should have at its ends, and
/// only the parts of curvature and rate along `normals` count.
Continuity measure_section(const spline::Curve& section, const PlotBasis& basis,
                           const PlacedTrace& exact, const std::array<Jet, 2>& designs,
                           const std::array<Vec3, 2>& normals);

/// Throws the GeometryError that gives the `cause`, and the range of one option that `works`.
[[noreturn]] void refuse_blend(const BlendOptions& options, const std::string& cause,
                               const std::function<bool(const BlendOptions&)>& works,
                               const Strides& strides);

}  // namespace moldwright::surfacing::detail
