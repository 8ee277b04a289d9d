#include "moldwright/nc/detail/interpreter.hpp"

#include <fmt/core.h>

#include <bit>

#include "moldwright/core/units.hpp"
#include "moldwright/nc/detail/numbers.hpp"

namespace moldwright::nc::detail {
namespace {

bool is_placed(Vec3 p) {
  return !std::isnan(p.x) && !std::isnan(p.y);
}

/// Refuses the words that neither every line nor this one's codes (`used`) give a meaning.
void require_no_stray_word(const CodeLine& line, std::uint32_t used) {
  constexpr std::uint32_t always = CodeLine::bits("DFHNOST");
  const bool settings = line.has_settings || line.code(Group::work_offset);
  // An E after a coordinate is more likely an exponent, which G-code does not have.
  const std::uint32_t owned = !settings ? 0 : CodeLine::bits(line.has_any("XYZ") ? "PQR" : "EPQR");
  const std::uint32_t stray = line.letters & ~(always | used | owned);
  if (stray == 0) {
    return;
  }
  const auto letter = static_cast<char>('A' + std::countr_zero(stray));
  if (std::string_view("ABCUVW").find(letter) != std::string_view::npos) {
    throw InputError(
        fmt::format("{}{} moves a rotary or extra axis; post the program for X, Y and Z alone",
                    letter, line.value(letter)));
  }
  throw InputError(fmt::format("{}{} belongs to no code here; add its G code, or remove it", letter,
                               line.value(letter)));
}

}  // namespace

void Interpreter::run(const CodeLine& line, std::uint32_t number) {
  line_ = number;
  if (line.is_percent) {
    ended_ = !program_.empty();
    return;
  }
  set_modes(line);
  set_up(line);
  const int once = line.code(Group::once).value_or(0);
  if (once == 40) {
    // Fanuc gives the time of a dwell as X or U.
    require_no_stray_word(line, CodeLine::bits(line.has('P') ? "P" : "UX"));
  } else if (once == 50 || once == 51) {
    // Without axes, these switch Fanuc's look-ahead.
    if (line.has_any("XYZIJ")) {
      throw InputError(fmt::format(
          "G{} (a spline) is not supported; post the program with lines and arcs", once / 10.0));
    }
    require_no_stray_word(line, CodeLine::bits("PQR"));
  } else if (once != 0) {
    require_no_stray_word(line, CodeLine::bits("XYZP"));
    go_home(line, once != 530);
  } else {
    move(line);
  }
  ended_ = line.ends;
}

void Interpreter::set_modes(const CodeLine& line) {
  const auto set = [&](Group group, int code, bool& mode) {
    mode = line.code(group) ? line.code(group) == code : mode;
  };
  set(Group::distance, 910, incremental_);
  set(Group::arc_distance, 901, absolute_centers_);
  set(Group::feed_mode, 950, feed_per_turn_);
  set(Group::drill_return, 980, return_to_start_);
  if (const auto code = line.code(Group::plane)) {
    plane_ = *code == 170 ? Plane::xy : (*code == 180 ? Plane::zx : Plane::yz);
  }
  if (const auto code = line.code(Group::units)) {
    unit_ = millimeters(*code == 200 ? Unit::in : Unit::mm);
  }
  if (const auto code = line.code(Group::motion); code && *code != motion_) {
    plain_motion_ = *code <= 30 ? *code : plain_motion_;
    motion_ = *code == no_motion ? plain_motion_ : *code;
    const bool drills = motion_ > 30 && motion_ != no_motion;
    cycle_ = {.start = drills ? cycle_.start : unknown};
  }
  feed_ = line.has('F') ? unit_ * line.value('F') : feed_;
  spindle_ = line.value('S', spindle_);
}

void Interpreter::set_up(const CodeLine& line) {
  chosen_tool_ = line.value('T', chosen_tool_);
  if (line.changes_tool && !has_changer_ && starts_.size() > 1) {
    throw InputError(fmt::format(
        "this is the first M6, so it is not clear whether T{} has changed the tool before or only "
        "got it ready; call the first tool with M6 too",
        starts_[1].tool));
  }
  has_changer_ = has_changer_ || line.changes_tool;
  // With a changer, a T alone only gets the next tool ready.
  if ((line.changes_tool || !has_changer_) && setup_.tool != chosen_tool_) {
    change_tool();
  }
  if (line.code(Group::length_offset) == 430) {
    setup_.length_offset = line.value('H', setup_.tool);
  } else if (line.code(Group::length_offset)) {
    setup_.length_offset = 0;
  }
  if (const auto code = line.code(Group::work_offset)) {
    setup_.work_offset = *code;
    setup_.extra_offset = *code == 541 || *code == 1540 ? line.value('P') : 0;
  }
}

void Interpreter::change_tool() {
  setup_.tool = chosen_tool_;
  if (several_tools_ && cutting_setup_) {
    // The next tool has another length, so its tip is not where this one's was.
    go({at_.x, at_.y, unknown}, Motion::rapid);
    changed_at_ = program_.size() - 1;
  }
}

void Interpreter::require_same_setup() {
  if (!cutting_setup_) {
    cutting_setup_ = setup_;
    starts_.push_back({0, setup_.tool});
  } else if (several_tools_ && setup_.tool != cutting_setup_->tool) {
    if (setup_.length_offset != 0 && setup_.length_offset == cutting_setup_->length_offset &&
        setup_.length_offset == cutting_setup_->tool) {
      throw InputError(
          fmt::format("T{0} cuts with the length of T{1}; give G43 H{0} after the change",
                      setup_.tool, cutting_setup_->tool));
    }
    cutting_setup_->tool = setup_.tool;
    cutting_setup_->length_offset = setup_.length_offset;
    starts_.push_back({changed_at_, setup_.tool});
  }
  const Setup& first = *cutting_setup_;
  if (setup_.tool != first.tool) {
    throw InputError(
        fmt::format("a second tool, T{}, cuts here, and only verify follows a change of tool; post "
                    "a program for each tool, as mill --split does",
                    setup_.tool));
  }
  if (setup_.length_offset != first.length_offset) {
    throw InputError(fmt::format(
        "this cut has the tool length H{} (G43, G49), and the first had H{}; keep to one",
        setup_.length_offset, first.length_offset));
  }
  if (setup_.work_offset != first.work_offset || setup_.extra_offset != first.extra_offset) {
    throw InputError(
        fmt::format("this cut is in a second work offset, G{}; post a program for each offset",
                    setup_.work_offset / 10.0));
  }
}

void Interpreter::go_home(const CodeLine& line, bool through_a_point) {
  if (through_a_point && line.has_any("XYZ")) {
    go(target(line), Motion::rapid);
  }
  const bool all = through_a_point && !line.has_any("XYZ");
  const auto homed = [&](char axis, double now) { return all || line.has(axis) ? unknown : now; };
  go({homed('X', at_.x), homed('Y', at_.y), homed('Z', at_.z)}, Motion::rapid);
}

void Interpreter::move(const CodeLine& line) {
  const bool turns = motion_ == 20 || motion_ == 30;
  if (!line.has_any(turns ? "XYZIJK" : "XYZ")) {
    require_no_stray_word(line, 0);
    return;
  }
  if (motion_ == no_motion && line.code(Group::length_offset) != 430) {
    throw InputError("a move comes with no G0, G1, G2 or G3 in force; add one");
  }
  if (turns) {
    require_no_stray_word(line, CodeLine::bits("XYZIJKRP"));
    turn(line);
  } else if (motion_ > 30 && motion_ != no_motion) {
    require_no_stray_word(line, CodeLine::bits("XYZRQPL"));
    drill(line);
  } else {
    require_no_stray_word(line, CodeLine::bits("XYZ"));
    go(target(line), motion_ == 10 ? Motion::feed : Motion::rapid);
  }
}

Vec3 Interpreter::target(const CodeLine& line) const {
  const auto along = [&](char axis, double now) {
    if (!line.has(axis)) {
      return now;
    }
    const double given = unit_ * line.value(axis);
    if (incremental_ && std::isnan(now) && (axis == 'Z' ? given < 0 : given != 0)) {
      throw InputError(fmt::format(
          "an incremental move (G91) starts from an unknown {}; first go to X, Y and Z in G90",
          axis));
    }
    return incremental_ ? now + given : given;
  };
  return {along('X', at_.x), along('Y', at_.y), along('Z', at_.z)};
}

void Interpreter::go(Vec3 to, Motion motion) {
  const Vec3 from = at_;
  if (is_placed(to)) {
    if (!is_placed(from)) {
      add({.to = {to.x, to.y, unknown}, .center = {}, .motion = Motion::rapid});
    }
    if (!std::isnan(to.z) || is_placed(from)) {
      add({.to = to, .center = {}, .motion = motion});
    }
  } else if (is_placed(from)) {
    add({.to = {from.x, from.y, unknown}, .center = {}, .motion = Motion::rapid});
  } else if (motion != Motion::rapid && !std::isnan(from.z) &&
             (to.z < from.z || std::abs(to.x - from.x) > 0 || std::abs(to.y - from.y) > 0)) {
    throw InputError(
        fmt::format("the tool feeds before its {0} is known; give {0} before this line",
                    std::isnan(to.x) ? 'X' : 'Y'));
  }
  at_ = to;
}

void Interpreter::add(Block block) {
  if (program_.size() == most_program_moves) {
    throw InputError(
        fmt::format("the program is over the limit of {} moves; split it", most_program_moves));
  }
  for (const double value : {block.to.x, block.to.y, block.to.z, block.center.x, block.center.y}) {
    if (std::abs(value) > largest_coordinate) {
      throw InputError(
          fmt::format("a coordinate of {:.10g} mm is over the limit of {:.0f}; correct the number",
                      value, largest_coordinate));
    }
  }
  if (block.motion != Motion::rapid) {
    require_same_setup();
    block.feed = static_cast<float>(feed_per_turn_ ? feed_ * spindle_ : feed_);
    if (!(block.feed > 0)) {
      throw InputError("a feed move comes with no feed rate; give F, and S too under G95");
    }
  }
  block.line = line_;
  program_.push_back(block);
  at_ = block.to;
}

std::vector<ToolRun> Interpreter::finish() {
  double top = -infinity;
  for (const Block& block : program_) {
    top = std::fmax(top, block.to.z);
  }
  if (top == -infinity) {
    throw InputError("no move has a known X, Y and Z; give a program for a three-axis mill");
  }
  for (Block& block : program_) {
    block.to.z = std::isnan(block.to.z) ? top + far_above : block.to.z;
  }
  const auto number = [](double tool) { return static_cast<int>(std::clamp(tool, 0.0, 1e9)); };
  std::vector<ToolRun> runs(std::max<std::size_t>(starts_.size(), 1));
  for (std::size_t i = runs.size() - 1; i > 0; --i) {
    const auto first = program_.begin() + static_cast<std::ptrdiff_t>(starts_[i].block);
    runs[i] = {number(starts_[i].tool), {first, program_.end()}};
    program_.erase(first + 1, program_.end());
  }
  runs[0] = {number(starts_.empty() ? setup_.tool : starts_[0].tool), std::move(program_)};
  return runs;
}

}  // namespace moldwright::nc::detail
