#pragma once

#include <optional>
#include <vector>
#include "moldwright/grain/detail/plan.hpp"
#include "moldwright/grain/detail/swatch.hpp"
#include "moldwright/mesh/sink.hpp"

namespace moldwright::grain::detail {

/// What the colors of the mesh stand for, if a figure is to be shown.
std::optional<mesh::ColorScale> color_scale(const Plan& plan);

/// That figure at each point of a swatch.
std::vector<float> shown_values(const Plan& plan, const FineMesh& fine, const Swatch& swatch);

}  // namespace moldwright::grain::detail
