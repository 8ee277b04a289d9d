#pragma once

#include "moldwright/cad/detail/kernel/strand.hpp"

namespace moldwright::cad::kernel {

/// The faces into which `cuts` part a face. The cuts have curves in its parameters, and meet each
/// other and its edges only at shared vertices. Those that part nothing are left out.
Faces parted_by(const TopoDS_Face& face, const Region& region, std::vector<TopoDS_Edge> cuts);

}  // namespace moldwright::cad::kernel
