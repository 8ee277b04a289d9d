#pragma once

#include <span>
#include <vector>

#include "moldwright/verify/verify.hpp"

namespace moldwright::verify {

/// The moves of one tool in a program of several.
struct Stage {
  const nc::Program& program;
  Options options;  ///< Only the first stage's `up`, `stock`, `resolution` and `faces` count.
};

/// As `check` for each stage in turn, on the stock that the one before it left. A report has the
/// volume that its own stage cuts. Only the last has what is left, beyond its own `leave`.
/// @throws InputError as `check` does, or if there is no stage.
std::vector<Report> check_stages(const part::Part& part, std::span<const Stage> stages,
                                 Progress& progress, mesh::Sink* cut_stock = nullptr);

}  // namespace moldwright::verify
