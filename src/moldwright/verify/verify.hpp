#pragma once

#include <optional>
#include <string>

#include "moldwright/mesh/sink.hpp"
#include "moldwright/nc/program.hpp"
#include "moldwright/nc/stock.hpp"
#include "moldwright/nc/tool.hpp"
#include "moldwright/part/part.hpp"
#include "moldwright/verify/report.hpp"

namespace moldwright::verify {

struct Options {
  nc::Tool tool;
  double leave = 0;          ///< What the program should leave on the part, mm. May be below 0.
  double tolerance = 0.005;  ///< The deepest gouge that passes, mm.
  std::optional<Vec3> up;    ///< Turned about the origin to +z, by the shortest rotation.
  /// Unset, the block is the part's bounds, and nothing counts as a crash into it: the program may
  /// be meant for stock that was roughed before.
  std::optional<nc::Stock> stock;
  std::optional<double> resolution;   ///< Of the simulated stock, mm; by default as fits the job.
  std::optional<std::string> faces;   ///< Where the material left is measured, as `choose_faces`.
  std::size_t listed = listed_lines;  ///< The most lines in each `Gouges::first`.
};

/// @throws InputError if a figure is out of range.
void check(const Options& options);

/// Follows the tool along every move of `program`. If there is a `cut_stock`, it is given what
/// remains of the block, as one closed mesh.
/// @throws InputError if an option is wrong, or the job is over a limit.
Report check(const part::Part& part, const nc::Program& program, const Options& options,
             Progress& progress, mesh::Sink* cut_stock = nullptr);

}  // namespace moldwright::verify
