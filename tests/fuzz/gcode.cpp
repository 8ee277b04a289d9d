#include <algorithm>
#include <cmath>

#include "fuzz/targets.hpp"
#include "moldwright/core/text_file.hpp"
#include "moldwright/nc/post.hpp"
#include "moldwright/nc/program_header.hpp"
#include "moldwright/nc/read_program.hpp"
#include "moldwright/nc/tool.hpp"

namespace moldwright::fuzz {
namespace {

using nc::Block;
using nc::Motion;
using nc::Program;

constexpr double tolerance = 0.05;

/// Longer paths are not posted again, for speed.
constexpr std::size_t most_posted_moves = 200;

void check_header(std::string_view bytes) {
  const nc::Header header = nc::read_header(decode_text(std::string(bytes)));
  require(std::isfinite(header.leave.value_or(0)) && std::isfinite(header.tolerance.value_or(0)),
          "a header's figures are finite");
  if (header.cutter) {
    nc::Tool tool;
    nc::parse_cutter(*header.cutter, tool);
    require(std::isfinite(tool.diameter) && std::isfinite(tool.corner_radius),
            "a header's cutter is finite");
  }
}

void check_sound(const Program& program) {
  require(!program.empty() && program[0].turns == 0, "a program starts with a place");
  std::uint32_t line = 1;
  for (const Block& block : program) {
    require(is_finite(block.to) && std::isfinite(block.center.x + block.center.y),
            "coordinates are finite");
    require(block.motion == Motion::rapid ? block.feed == 0 && block.turns == 0
                                          : block.feed > 0 && std::isfinite(block.feed),
            "only feed moves have a feed or turn");
    require(block.line >= line, "the lines are in order");
    line = block.line;
  }
  const nc::Totals totals = nc::add_up(program, 5000);
  require(std::isfinite(totals.feed_length + totals.rapid_length + totals.minutes) &&
              is_finite(totals.bounds.size()),
          "the totals are finite");
}

/// The program as straight moves, or nothing if they are too many.
nc::Toolpath path_of(const Program& program) {
  if (program.size() > most_posted_moves || nc::add_up(program, 5000).feed_length > 10'000) {
    return {};
  }
  nc::Toolpath path{{program[0].to, Motion::rapid}};
  for (std::size_t i = 1; i < program.size() && path.size() <= most_posted_moves; ++i) {
    nc::for_each_chord(program[i - 1].to, program[i], tolerance / 10, [&](Vec3 to) {
      require(is_finite(to), "an arc's points are finite");
      path.push_back({to, program[i].motion});
    });
  }
  return path.size() > most_posted_moves ? nc::Toolpath() : path;
}

Program cuts_of(Program program) {
  std::erase_if(program, [](const Block& block) { return block.motion == Motion::rapid; });
  return program;
}

/// The start of the input becomes a comment, which must not leak into the moves.
void check_round_trip(const nc::Toolpath& path, std::string_view bytes, Progress& progress) {
  nc::PostOptions options;
  options.controller = static_cast<nc::Controller>(bytes.size() % 3);
  options.inches = bytes.size() % 2 == 1;
  const auto fitted =
      unless_refused([&] { return nc::fit_program(path, options, tolerance, progress); });
  if (!fitted || fitted->empty()) {
    return;
  }
  const std::filesystem::path file = scratch() / "out.nc";
  nc::write_program(file, *fitted, options, tolerance, {std::string(bytes.substr(0, 100))},
                    progress);
  const auto same = [](const Block& a, const Block& b) {
    constexpr double rounding = 1e-6;
    return distance(a.to, b.to) < rounding && a.turns == b.turns &&
           (a.turns == 0 || (a.plane == b.plane && norm(a.center - b.center) < rounding));
  };
  require(std::ranges::equal(cuts_of(*fitted), cuts_of(nc::read_program(file, progress)), same),
          "a program reads back as it was written");
}

}  // namespace

bool gcode(std::string_view bytes) {
  check_header(bytes);
  Progress progress;
  const auto single =
      unless_refused([&] { return nc::parse_program(std::string(bytes), progress); });
  const auto runs =
      unless_refused([&] { return nc::parse_tool_runs(std::string(bytes), progress); });
  if (runs) {
    require(!runs->empty(), "a program has a tool");
    std::ranges::for_each(*runs, check_sound, &nc::ToolRun::moves);
  }
  if (single) {
    check_sound(*single);
    check_round_trip(path_of(*single), bytes, progress);
  }
  return single || runs;
}

}  // namespace moldwright::fuzz
