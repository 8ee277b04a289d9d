#include "moldwright/verify/detail/path.hpp"

#include <fmt/core.h>

#include "moldwright/core/error.hpp"

namespace moldwright::verify::detail {
namespace {

constexpr std::size_t most_steps = 50'000'000;
constexpr double sag_share = 0.2;

}  // namespace

Path path_of(const nc::Program& program, double tolerance) {
  const auto for_each_step = [&](const auto& visit) {
    for (std::size_t i = 0; i < program.size(); ++i) {
      const nc::Block& block = program[i];
      nc::for_each_chord(program[i > 0 ? i - 1 : 0].to, block, sag_share * tolerance, [&](Vec3 to) {
        visit(Step{to, block.line, block.motion == nc::Motion::rapid});
      });
    }
  };
  std::size_t count = 0;
  for_each_step([&](const Step& step) {
    if (++count > most_steps) {
      throw InputError(
          fmt::format("by line {}, the moves and the chords of the arcs are over the limit of {}; "
                      "split the program, or give a larger --tolerance",
                      step.line, most_steps));
    }
  });
  Path path;
  path.reserve(count);
  for_each_step([&](const Step& step) { path.push_back(step); });
  return path;
}

}  // namespace moldwright::verify::detail
