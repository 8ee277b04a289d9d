#pragma once

#include <vector>

#include "moldwright/surfacing/detail/roller.hpp"

namespace moldwright::surfacing::detail {

/// Where a gauge of one radius goes, with its sections in order along their tangents.
struct Track {
  std::vector<Section> sections;
  bool is_closed = false;  ///< The last section is then the first again.

  /// The length up to each center, mm.
  std::vector<double> lengths() const;
  /// The length up to the place that is nearest to `point`, and that place.
  std::pair<double, Vec3> nearest(Vec3 point) const;
};

/// The branch of the two shapes' edge that is nearest to `near`, in the corner that holds it.
/// @throws GeometryError if they do not meet, or if the edge turns sharply or ends in a tangency.
/// @throws InputError if `near` is in no corner.
Track find_edge(const Roller& roller, Vec3 near, std::string_view wanted = "fillet");

/// The track of a ball in that corner, until it closes or leaves the faces.
/// @throws Misfit
Track roll_beside(const Roller& roller, const Track& edge, double radius);

/// The gauge that a section becomes as its radius grows to that of `goal`. A ball moves square to
/// its track on the way, unless it `keeps_plane`.
/// @throws Misfit
Section grown(const Roller& roller, Section section, Station goal, bool keeps_plane);

/// What `attempt` gives for the first share of a track at which it does not throw Misfit, going
/// from the middle outward.
/// @throws Misfit of the middle, if there is no such share.
Section somewhere(const std::function<Section(double share)>& attempt);

}  // namespace moldwright::surfacing::detail
