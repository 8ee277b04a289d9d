#pragma once

#include <functional>
#include <vector>

#include "moldwright/mill/detail/setup.hpp"

namespace moldwright::mill::detail {

/// Places of the tip, joined by straight cuts that are known to be safe.
using Pass = std::vector<Vec3>;

inline bool is_closed(const Pass& pass) {
  return pass.size() > 2 && pass.front() == pass.back();
}

double length_of(const Pass& pass);

/// The same closed pass, from its point `first`.
Pass started_at(const Pass& loop, std::size_t first);

/// Passes that are cut one after another, before those of the next group.
struct Group {
  std::vector<Pass> passes;
  bool is_level = false;  ///< Each pass is level, and comes after the higher ones near it.
};

/// Runs `make(i)` for each i below `count` on all threads, and joins the results in order.
std::vector<Pass> gather(const Setup& setup, std::string_view stage, std::size_t count,
                         const std::function<std::vector<Pass>(std::size_t)>& make);

}  // namespace moldwright::mill::detail
