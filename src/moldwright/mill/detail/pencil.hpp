#pragma once

#include "moldwright/mill/detail/trim.hpp"
#include "moldwright/mill/detail/weave.hpp"

namespace moldwright::mill::detail {

/// What `trim` keeps of the passes along every crease that the weave's lines cross.
std::vector<Pass> along_creases(const Setup& setup, const Weave& weave, const Trim& trim);

}  // namespace moldwright::mill::detail
