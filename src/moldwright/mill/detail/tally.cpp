#include "moldwright/mill/detail/tally.hpp"

#include <algorithm>

namespace moldwright::mill::detail {

void Tally::add(const Report& region, const nc::Program& program, std::span<const double> left) {
  for (const auto area : {&Areas::reached, &Areas::too_tight, &Areas::held_off,
                          &Areas::below_bottom, &Areas::hidden}) {
    sum_.areas.*area += region.areas.*area;
  }
  for (const double depth : left) {
    areas_[std::llround(depth / step())] += region.areas.reached / static_cast<double>(left.size());
  }
  if (region.missed) {
    const Missed before = sum_.missed.value_or(Missed{0, region.missed->place});
    sum_.missed = {before.area + region.missed->area,
                   std::ranges::max(before.place, region.missed->place, {}, &Vec3::z)};
  }
  if (program.empty()) {
    return;
  }
  sum_.passes += region.passes;
  sum_.stepover = region.stepover;
  if (region.stepdown) {
    sum_.stepdown = std::min(sum_.stepdown.value_or(infinity), *region.stepdown);
  }
  sum_.reach_needed = std::max(sum_.reach_needed, region.reach_needed);
  sum_.flute_length_needed = std::max(sum_.flute_length_needed, region.flute_length_needed);
  if (position_) {
    add_moves(nc::add_up({{.to = *position_, .center = {}}, program[0]}, options_.post.rapid_rate));
  }
  add_moves(region.totals);
  position_ = program.back().to;
}

void Tally::add_moves(const nc::Totals& totals) {
  sum_.totals.feed_length += totals.feed_length;
  sum_.totals.rapid_length += totals.rapid_length;
  sum_.totals.minutes += totals.minutes;
  sum_.totals.arcs += totals.arcs;
  sum_.totals.bounds.add(totals.bounds);
}

double Tally::left_on(double share) const {
  double area = 0;
  const auto found = std::ranges::find_if(areas_, [&](const auto& entry) {
    area += entry.second;
    return area >= share * sum_.areas.reached;
  });
  return step() *
         static_cast<double>(found != areas_.end() ? found->first : areas_.rbegin()->first);
}

Report Tally::total() const {
  Report report = sum_;
  if (!areas_.empty()) {
    report.leftover = {left_on(0.5), left_on(0.99), left_on(infinity)};
  }
  return report;
}

}  // namespace moldwright::mill::detail
