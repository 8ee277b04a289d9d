#pragma once

#include "moldwright/mill/detail/setup.hpp"
#include "moldwright/mill/detail/survey.hpp"
#include "moldwright/mill/report.hpp"

/// What a finished program does, measured on its moves as they will be written.
namespace moldwright::mill::detail {

/// Sweeps the whole tool along every block.
/// @throws GeometryError, with the place, if it enters the part by more than the tolerance.
void require_no_gouge(const Setup& setup, const nc::Program& program);

/// Sets what is left and what is missed. Returns what is left on the reached spots, mm, rising.
std::vector<double> measure_leftover(const Setup& setup, const nc::Program& program,
                                     const Survey& survey, Report& report);

/// Sets the reach and the flute length that are needed.
void measure_reach(const Setup& setup, const nc::Program& program, const Survey& survey,
                   Report& report);

}  // namespace moldwright::mill::detail
