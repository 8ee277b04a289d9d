#pragma once

#include <optional>
#include <vector>

#include "moldwright/grain/detail/shell.hpp"
#include "moldwright/grain/report.hpp"

namespace moldwright::grain::detail {

/// A carrier triangle on which the relief is kept low.
struct Limit {
  Index triangle = no_index;
  Limited::Cause cause = Limited::Cause::gap;
  double share = 1;  ///< Of the depth.
};

/// The triangles that lack room for the whole depth, in hollows, in narrow gaps, in thin walls
/// and where bodies meet.
std::vector<Limit> find_tight_places(const Carrier& carrier, const Shell& shell);

/// The triangles that a fixed direction of displacement runs nearly along.
std::vector<Limit> find_grazed_places(const Carrier& carrier, Vec3 direction);

/// The triangles that the part itself hides from the mold half that they face.
std::vector<Limit> find_hidden_places(const Carrier& carrier, const Shell& shell, Vec3 pull);

/// For each site, the share of the depth that it gets: within the limits, and rising gently away
/// from them.
std::vector<double> room_by_site(const Carrier& carrier, const std::vector<Limit>& limits,
                                 double depth);

/// Joins neighboring limits of one cause into areas, largest first.
std::vector<Limited> limited_areas(const Carrier& carrier, const Shell& shell,
                                   const std::vector<Limit>& limits);

}  // namespace moldwright::grain::detail
