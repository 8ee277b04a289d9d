#pragma once

#include <string>
#include <vector>

#include "moldwright/grain/detail/crossings.hpp"
#include "moldwright/grain/detail/scales.hpp"

/// Sentences on what a user would not expect of a result.
namespace moldwright::grain::detail {

std::vector<std::string> notes_on_texture(const Coating& coat, const Scales& scales);

std::vector<std::string> notes_on_part(const Carrier& carrier, const Crossings& crossings,
                                       const Options& options);

/// For an uneven mesh that was marked before it was settled.
std::vector<std::string> notes_on_tolerance(const FineMesh& fine, double tolerance);

}  // namespace moldwright::grain::detail
