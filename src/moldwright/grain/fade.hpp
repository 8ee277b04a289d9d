#pragma once

#include <string_view>
#include <vector>

namespace moldwright::grain {

/// How the depth follows the draft.
enum class Fade {
  release,  ///< Take away the relief that would catch in the mold.
  linear,   ///< From `floor` at no draft to the whole depth at `full_draft`.
  smooth,   ///< The same ends, joined by an S curve.
  steps,    ///< The same ends, in `steps` equal steps.
  table,    ///< Straight between the points of `table`.
  rule,     ///< 0.025 mm of depth for each `rule_draft` degrees.
  none,
};

struct FadePoint {
  double draft = 0;  ///< Degrees.
  double share = 0;  ///< Of the depth, from 0 to 1.

  friend bool operator==(const FadePoint&, const FadePoint&) = default;
};

struct FadeOptions {
  Fade law = Fade::release;
  double clearance = 0;    ///< The undercut that `release` may add, mm.
  double floor = 0.1;      ///< Share of the depth that is left at no draft.
  double full_draft = 25;  ///< Degrees.
  int steps = 4;
  double rule_draft = 1.5;  ///< Degrees.
  std::vector<FadePoint> table;

  friend bool operator==(const FadeOptions&, const FadeOptions&) = default;
};

/// @throws InputError naming the option that is wrong.
void check(const FadeOptions& options);

/// The share of `depth` that the law leaves at `draft` degrees. `release` depends on the relief
/// and not on the draft alone, so here it gives 1.
double depth_share(const FadeOptions& options, double draft, double depth);

/// @throws InputError if `name` is not that of a law.
Fade parse_fade(std::string_view name);
std::string_view name_of(Fade law);

/// Reads `DRAFT:PERCENT` pairs with commas between them, such as "0:10,5:40,25:100".
/// @throws InputError
std::vector<FadePoint> parse_fade_table(std::string_view text);

}  // namespace moldwright::grain
