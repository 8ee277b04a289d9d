#pragma once

#include "moldwright/lod/detail/history.hpp"

namespace moldwright::lod::detail {

/// The input and its caps, with no step yet. Vertices and triangles are numbered anew so that
/// neighbors lie together in memory, which halves the time of all that follows. The outlines of
/// `found` get the new numbers.
History start_of(const mesh::Mesh& mesh, Recognition& found);

/// The input again, in its own order.
mesh::Mesh input_of(const History& history);

}  // namespace moldwright::lod::detail
