#include "moldwright/nc/program.hpp"

#include "moldwright/nc/detail/arc.hpp"

namespace moldwright::nc {

void for_each_chord(Vec3 from, const Block& block, double sag,
                    const std::function<void(Vec3)>& visit) {
  if (block.turns != 0) {
    const detail::Arc arc(from, block);
    const std::size_t chords = arc.chords(sag);
    for (std::size_t i = 1; i < chords; ++i) {
      visit(arc.at(static_cast<double>(i) / static_cast<double>(chords)));
    }
  }
  visit(block.to);
}

Totals add_up(const Program& program, double rapid_rate) {
  Totals totals;
  for (std::size_t i = 0; i < program.size(); ++i) {
    const Block& block = program[i];
    totals.bounds.add(block.to);
    if (i == 0) {
      continue;
    }
    double length = distance(program[i - 1].to, block.to);
    if (block.turns != 0) {
      const detail::Arc arc(program[i - 1].to, block);
      length = arc.length();
      arc.add_extremes(totals.bounds);
      ++totals.arcs;
    }
    const bool rapid = block.motion == Motion::rapid;
    (rapid ? totals.rapid_length : totals.feed_length) += length;
    const double rate = rapid ? rapid_rate : block.feed;
    totals.minutes += rate > 0 ? length / rate : 0;
  }
  return totals;
}

}  // namespace moldwright::nc
