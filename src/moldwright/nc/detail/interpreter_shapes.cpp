// The codes that stand for more than a straight line: arcs and drilling cycles.

#include <fmt/core.h>

#include "moldwright/core/error.hpp"
#include "moldwright/nc/detail/arc.hpp"
#include "moldwright/nc/detail/interpreter.hpp"

namespace moldwright::nc::detail {
namespace {

// The ends of an arc may differ in radius by what rounding to 0.001 inch can do, mm, or by a share
// of the radius up to a limit. Controllers stop at about these figures.
constexpr double radius_slack = 0.072;
constexpr double radius_slack_share = 0.001;
constexpr double largest_radius_slack = 2;

// The R of a half circle may fall short by its rounding to 0.0001 inch, mm.
constexpr double half_circle_slack = 0.003;

// LinuxCNC comes back to this far above the bottom of the last peck, mm.
constexpr double peck_gap = 0.254;

constexpr double most_repeats = 10000;
constexpr double most_pecks = 100000;  // Of all the holes of one line.

int count_of(const CodeLine& line, char letter) {
  const double count = line.value(letter, 1);
  if (count < 1 || count > most_repeats || count != std::floor(count)) {
    throw InputError(fmt::format("{}{} is not a count; give a whole number from 1 to {}", letter,
                                 count, most_repeats));
  }
  return static_cast<int>(count);
}

/// A radius below 0 asks for the longer way around.
Vec2 center_from_radius(Vec2 start, Vec2 end, double radius, bool clockwise) {
  const Vec2 half = 0.5 * (end - start);
  const double length = norm(half);
  if (length == 0) {
    throw InputError("R does not fix a full circle; give its center with I, J and K");
  }
  if (length > std::abs(radius) + half_circle_slack) {
    throw InputError(fmt::format(
        "an arc of radius {:g} mm cannot join ends that are {:g} mm apart; correct R or the end",
        std::abs(radius), 2 * length));
  }
  const double rise = std::sqrt(std::max(radius * radius - length * length, 0.0));
  const double left = clockwise == (radius < 0) ? rise : -rise;
  return start + half + (left / length) * Vec2{-half.y, half.x};
}

void require_one_radius(double first, double last) {
  if (first == 0 || last == 0) {
    throw InputError("an arc has no radius; give its center with I, J and K, or give R");
  }
  if (std::abs(first - last) >
      std::clamp(radius_slack_share * first, radius_slack, largest_radius_slack)) {
    throw InputError(
        fmt::format("an arc starts {:g} mm from its center and ends {:g} mm from it; check its "
                    "plane, and add G90.1 if centers are absolute",
                    first, last));
  }
}

}  // namespace

void Interpreter::turn(const CodeLine& line) {
  if (!is_finite(at_)) {
    throw InputError("an arc starts from an unknown place; first go to X, Y and Z with G0 or G1");
  }
  const Vec3 to = target(line);
  const Vec2 start = flat(into_plane(at_, plane_));
  const Vec2 end = flat(into_plane(to, plane_));
  const Vec3 given =
      into_plane(unit_ * Vec3{line.value('I'), line.value('J'), line.value('K')}, plane_);
  const bool clockwise = motion_ == 20;
  if (line.has('R') == line.has_any("IJK")) {
    throw InputError("an arc needs either R or a center in I, J and K; give one of the two");
  }
  // Some posts write all of I, J and K, with the one across the plane at rest.
  if (given.z != 0 && !absolute_centers_) {
    throw InputError("an arc's I, J and K do not lie in its plane; add G17, G18 or G19");
  }
  const std::string_view pair = plane_ == Plane::xy ? "IJ" : (plane_ == Plane::zx ? "KI" : "JK");
  if (absolute_centers_ && !line.has('R') && !(line.has(pair[0]) && line.has(pair[1]))) {
    throw InputError(
        fmt::format("under G90.1 an arc needs {} and {}; give both", pair[0], pair[1]));
  }
  const Vec2 center = line.has('R')
                          ? center_from_radius(start, end, unit_ * line.value('R'), clockwise)
                          : (absolute_centers_ ? Vec2{} : start) + flat(given);
  require_one_radius(norm(start - center), norm(end - center));
  const int turns = count_of(line, 'P');
  add({.to = to, .center = center, .turns = clockwise ? -turns : turns, .plane = plane_});
}

void Interpreter::keep_cycle_words(const CodeLine& line) {
  const auto keep = [&](char letter, double& kept) {
    kept = line.has(letter) ? unit_ * line.value(letter) : kept;
    if (std::isnan(kept)) {
      throw InputError(fmt::format("G{0} has no {1}; give {1} on its line", motion_ / 10, letter));
    }
  };
  keep('R', cycle_.retract);
  keep('Z', cycle_.bottom);
  if (motion_ == 730 || motion_ == 830) {
    keep('Q', cycle_.peck);
    if (cycle_.peck <= 0) {
      throw InputError("a peck has no depth; give a Q above 0");
    }
  }
  cycle_.start = std::isnan(cycle_.start) ? at_.z : cycle_.start;
}

void Interpreter::drill(const CodeLine& line) {
  if (plane_ != Plane::xy || !is_finite(at_)) {
    throw InputError(fmt::format(
        "G{} needs G17 and a known place; first give G17 and go to X, Y and Z", motion_ / 10));
  }
  keep_cycle_words(line);
  const double retract = cycle_.retract + (incremental_ ? cycle_.start : 0);
  const double bottom = cycle_.bottom + (incremental_ ? retract : 0);
  if (bottom > retract) {
    throw InputError("a hole's bottom is above its R plane; correct Z or R");
  }
  if (cycle_.start < retract) {
    go({at_.x, at_.y, retract}, Motion::rapid);
  }
  const double clear = return_to_start_ ? std::max(cycle_.start, retract) : retract;
  const int repeats = count_of(line, 'L');
  // Without a peck this is not a number. A tiny one would fill the memory with moves.
  if (const double pecks = repeats * (retract - bottom) / cycle_.peck; pecks > most_pecks) {
    throw InputError(fmt::format(
        "this line makes {:.3g} pecks, over the limit of {}; give a deeper Q", pecks, most_pecks));
  }
  for (int hole = 0; hole < repeats; ++hole) {
    const Vec3 over = target(line);
    go({over.x, over.y, at_.z > retract ? at_.z : clear}, Motion::rapid);
    go({over.x, over.y, retract}, Motion::rapid);
    drill_hole(retract, bottom, clear);
  }
}

void Interpreter::drill_hole(double retract, double bottom, double clear) {
  const auto go_to = [&](double z, Motion motion) { go({at_.x, at_.y, z}, motion); };
  // Without a peck, the depth is unknown and the loop does not run.
  for (double depth = retract - cycle_.peck; depth > bottom; depth -= cycle_.peck) {
    go_to(depth, Motion::feed);
    if (motion_ == 830) {
      go_to(retract, Motion::rapid);
    }
    go_to(depth + peck_gap, Motion::rapid);
  }
  go_to(bottom, Motion::feed);
  if (motion_ == 850) {
    go_to(retract, Motion::feed);
  }
  go_to(clear, motion_ == 890 ? Motion::feed : Motion::rapid);
}

}  // namespace moldwright::nc::detail
