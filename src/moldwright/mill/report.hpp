#pragma once

#include <optional>
#include <string>
#include <vector>

#include "moldwright/nc/program.hpp"

namespace moldwright::mill {

/// The faces to cut, by what the tool can do with them, mm². The areas come from even samples.
struct Areas {
  double reached = 0;
  double too_tight = 0;     ///< In corners and slots that the cutter does not fit.
  double held_off = 0;      ///< The cutter fits, but the shank or the holder would hit.
  double below_bottom = 0;  ///< The tip would have to go below the bottom.
  double hidden = 0;        ///< Not seen from above, so no tool reaches it.

  /// What is seen from above, but not reached by this tool.
  double unreachable() const { return too_tight + held_off + below_bottom; }
};

/// What the program leaves on the reached area, beyond what was to be left, mm. Figures stop at the
/// cutter's radius.
struct Leftover {
  double median = 0;
  double p99 = 0;
  double most = 0;
};

/// Where the tool could touch the part, but no pass comes near it.
struct Missed {
  double area = 0;  ///< mm².
  Vec3 place;       ///< The highest of it.
};

struct Report {
  std::size_t passes = 0;
  std::optional<double> stepover;  ///< mm.
  std::optional<double> stepdown;  ///< The least that was planned, mm.
  nc::Totals totals;
  Areas areas;
  /// How far the holder must be from the tip for the cutter to go wherever it fits, mm. Without a
  /// holder's diameter, it is that for a holder of any width.
  double reach_needed = 0;
  std::optional<double> flute_length_needed;  ///< Likewise for the shank, if there is one.
  std::optional<Leftover> leftover;           ///< Not for `pencil` and `rough`.
  std::optional<Missed> missed;               ///< Only for `finish`, `flow` and `rough`.
  std::vector<std::string> notes;             ///< What the user should know, a sentence each.
};

}  // namespace moldwright::mill
