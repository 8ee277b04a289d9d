#pragma once

#include "moldwright/mill/detail/pass.hpp"
#include "moldwright/mill/detail/survey.hpp"
#include "moldwright/mill/report.hpp"

/// What a finished program does, measured on its moves as they will be written.
namespace moldwright::mill::detail {

class Remains;

/// The feeds, in short straight moves.
std::vector<Group> cuts_of(const Setup& setup, const nc::Program& program);

/// Sweeps the whole tool along every block.
/// @throws GeometryError, with the place, if it enters the part by more than the tolerance.
void require_no_gouge(const Setup& setup, const nc::Program& program);

/// Sets what is left and what is missed. Returns what is left on the reached spots, mm, rising.
/// What is not among the `remains` of earlier operations is not left.
std::vector<double> measure_leftover(const Setup& setup, const nc::Program& program,
                                     const Survey& survey, Report& report,
                                     const Remains* remains = nullptr);

/// Sets the reach and the flute length that are needed.
void measure_reach(const Setup& setup, const nc::Program& program, const Survey& survey,
                   Report& report);

}  // namespace moldwright::mill::detail
