#pragma once

#include <string>
#include <vector>

#include "moldwright/mill/detail/setup.hpp"
#include "moldwright/mill/report.hpp"

namespace moldwright::mill::detail {

/// Why a job has no cut, and what to change.
std::string why_no_cuts(const Setup& setup, const Areas& areas);

/// What a user should know of a finished job.
std::vector<std::string> notes_on(const Setup& setup, const Report& report);

}  // namespace moldwright::mill::detail
