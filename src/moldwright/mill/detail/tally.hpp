#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <span>

#include "moldwright/mill/options.hpp"
#include "moldwright/mill/report.hpp"

namespace moldwright::mill::detail {

/// Adds the reports of regions up to that of one program, in memory that does not grow with them.
class Tally {
 public:
  explicit Tally(const Options& options) : options_(options) {}

  /// `program` is empty if nothing is cut there. `left` is what stays on each of its reached spots.
  void add(const Report& region, const nc::Program& program, std::span<const double> left);

  /// With no notes.
  Report total() const;

 private:
  void add_moves(const nc::Totals& totals);
  /// The width of a class of leftovers, mm.
  double step() const { return options_.tolerance / 100; }
  double left_on(double share) const;

  const Options& options_;
  Report sum_;
  std::optional<Vec3> position_;
  std::map<std::int64_t, double> areas_;  ///< By the class of what is left on them, mm².
};

}  // namespace moldwright::mill::detail
