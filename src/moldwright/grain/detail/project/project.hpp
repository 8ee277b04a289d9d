#pragma once

#include "moldwright/grain/detail/mapping.hpp"

namespace moldwright::grain::detail {

/// The mapping `project`: one projection over all of the coat, with the image drawn together where
/// the surface slopes. It is the first embodiment of Kikuta, Miura and others, JP 2010-238215 A.
/// @throws GeometryError if the coat folds over or stands upright in the projection.
void project(const Ground& ground, Atlas& atlas, Progress& progress);

}  // namespace moldwright::grain::detail
