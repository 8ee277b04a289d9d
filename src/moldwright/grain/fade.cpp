#include "moldwright/grain/fade.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>

#include "moldwright/core/error.hpp"
#include "moldwright/core/units.hpp"
#include "moldwright/core/words.hpp"

namespace moldwright::grain {
namespace {

// In the order of `Fade`.
constexpr std::array<std::string_view, 7> names{"release", "linear", "smooth", "steps",
                                                "table",   "rule",   "none"};

/// The trade counts draft for each thousandth of an inch of depth, rounded to this many mm.
constexpr double rule_depth = 0.025;

double table_share(const std::vector<FadePoint>& table, double draft) {
  const auto above = std::ranges::upper_bound(table, draft, {}, &FadePoint::draft);
  if (above == table.begin() || above == table.end()) {
    return above == table.begin() ? table.front().share : table.back().share;
  }
  const FadePoint& below = above[-1];
  return std::lerp(below.share, above->share, (draft - below.draft) / (above->draft - below.draft));
}

/// Takes a number and the separator after it off the front of `text`.
bool take_number(std::string_view& text, char separator, double& value) {
  const std::size_t end = std::min(text.find(separator), text.size());
  std::string_view word = text.substr(0, end);
  text.remove_prefix(std::min(end + 1, text.size()));
  word.remove_prefix(std::min(word.find_first_not_of(" +"), word.size()));
  word = word.substr(0, word.find_last_not_of(" %") + 1);
  const auto [stop, error] = std::from_chars(word.data(), word.data() + word.size(), value);
  return error == std::errc() && stop == word.data() + word.size();
}

}  // namespace

void check(const FadeOptions& options) {
  if (!(options.clearance >= 0) || !std::isfinite(options.clearance)) {
    throw InputError(fmt::format("--clearance is {}; it must be 0 or more", options.clearance));
  }
  require_between("--fade-floor", 100 * options.floor, 0, 100);
  require_positive("--fade-angle", options.full_draft);
  require_between("--fade-angle", options.full_draft, 0, 90);
  require_between("--fade-steps", options.steps, 1, 100);
  require_positive("--rule-angle", options.rule_draft);
  if (options.law == Fade::table && options.table.empty()) {
    throw InputError("--fade table needs --fade-table, such as 0:10,5:40,25:100");
  }
  for (std::size_t i = 0; i < options.table.size(); ++i) {
    require_between("a draft in --fade-table", options.table[i].draft, 0, 90);
    require_between("a percentage in --fade-table", 100 * options.table[i].share, 0, 100);
    if (i > 0 && options.table[i].draft <= options.table[i - 1].draft) {
      throw InputError("the drafts in --fade-table must rise from each pair to the next");
    }
  }
}

double depth_share(const FadeOptions& options, double draft, double depth) {
  const double t = std::min(draft / options.full_draft, 1.0);
  switch (options.law) {
    case Fade::linear:
      return std::lerp(options.floor, 1.0, t);
    case Fade::smooth:
      return std::lerp(options.floor, 1.0, t * t * (3 - 2 * t));
    case Fade::steps:
      return std::lerp(options.floor, 1.0, std::floor(t * options.steps) / options.steps);
    case Fade::table:
      return table_share(options.table, draft);
    case Fade::rule:
      return std::min(draft / options.rule_draft * rule_depth / depth, 1.0);
    case Fade::release:
    case Fade::none:
      break;
  }
  return 1;
}

Fade parse_fade(std::string_view name) {
  return static_cast<Fade>(position_in(names, "--fade", name));
}

std::string_view name_of(Fade law) {
  return names.at(static_cast<std::size_t>(law));
}

std::vector<FadePoint> parse_fade_table(std::string_view text) {
  std::vector<FadePoint> table;
  std::string_view rest = text;
  do {
    FadePoint point;
    if (!take_number(rest, ':', point.draft) || !take_number(rest, ',', point.share)) {
      throw InputError(fmt::format(
          "cannot read --fade-table '{}'; give DRAFT:PERCENT pairs, such as 0:10,5:40,25:100",
          text));
    }
    table.push_back({point.draft, point.share / 100});
  } while (!rest.empty());
  return table;
}

}  // namespace moldwright::grain
