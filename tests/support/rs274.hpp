#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "moldwright/core/vec.hpp"

namespace moldwright::test {

/// What LinuxCNC's interpreter makes of a program, in mm. It prints four decimals.
struct Interpreted {
  struct Point {
    Vec3 to;
    bool rapid = false;
    double feed = 0;  ///< mm/min, as last set.
  };

  /// The tip starts above the origin at this height, where G28 and G53 Z0 also lead.
  static constexpr double home = 5080;

  std::string error;  ///< Empty if the program was accepted.
  /// A polyline that starts at home. Arcs are cut into chords, and moves of no length are kept.
  std::vector<Point> points;
  std::size_t arcs = 0;
  std::string calls;  ///< All that it printed.
};

/// Runs `rs274` with tools 1 to 99, all of length 0. Chords are within `sag` mm of their arcs.
Interpreted run_rs274(const std::filesystem::path& program, double sag = 2e-5);

}  // namespace moldwright::test
