#pragma once

#include <string>
#include <vector>

#include "moldwright/mill/detail/setup.hpp"
#include "moldwright/mill/report.hpp"

namespace moldwright::mill::detail {

/// What the sentences need to know of a job.
struct Site {
  const Options& options;
  double floor;          ///< The tip stays at or above this.
  double lowest;         ///< Of the part.
  double bare_foot = 0;  ///< What lies below the bottom, but on a side of the block, mm².
};

/// Why a job has no cut, and what to change.
std::string why_no_cuts(const Site& site, const Areas& areas);

/// What a user should know of a finished job.
std::vector<std::string> notes_on(const Site& site, const Report& report);

}  // namespace moldwright::mill::detail
