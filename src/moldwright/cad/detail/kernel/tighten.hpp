#pragma once

#include "moldwright/cad/detail/kernel/strand.hpp"

namespace moldwright::cad::kernel {

/// The edge itself if it lies closely on both surfaces, or else one that is fitted to them again.
std::optional<TopoDS_Edge> tightened(const TopoDS_Edge& edge, const Region& a, const Region& b);

/// If a tolerance is over `allowed` mm, all are measured, and the loose edges between two faces are
/// fitted again. It changes the edges and vertices that it is given.
Faces tightened(Faces faces, double allowed);

}  // namespace moldwright::cad::kernel
