#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "moldwright/core/progress.hpp"
#include "moldwright/nc/program.hpp"

namespace moldwright::nc {

enum class Controller { linuxcnc, grbl, fanuc };

/// @throws InputError unless `name` is linuxcnc, grbl or fanuc.
Controller parse_controller(std::string_view name);
std::string_view name_of(Controller controller);

enum class Coolant { off, flood, mist };

/// @throws InputError unless `name` is off, flood or mist.
Coolant parse_coolant(std::string_view name);

struct PostOptions {
  Controller controller = Controller::linuxcnc;
  bool inches = false;  ///< Of the program alone; every option stays in mm.
  bool arcs = true;
  double feed = 1000;                 ///< mm/min.
  std::optional<double> plunge_feed;  ///< mm/min; by default a third of the feed.
  double spindle = 10000;             ///< Revolutions a minute, clockwise.
  double rapid_rate = 5000;           ///< mm/min. It only enters the estimated time.
  int tool_number = 1;
  Coolant coolant = Coolant::off;
  int work_offset = 54;    ///< G54 to G59.
  int program_number = 1;  ///< Fanuc's O number.
};

/// The share of a job's tolerance that thinning, arcs, rounding and LinuxCNC's blending of corners
/// may use together.
inline constexpr double post_share = 0.48;

/// @throws InputError if a figure is out of range, or if the controller's numbers are too coarse
/// for the job's `tolerance`, mm.
void check(const PostOptions& options, double tolerance);

/// The moves that will be written: thinned, fitted with arcs, and rounded to the digits of the
/// program. Every point of them is within `post_share * tolerance` mm of `path`, and the reverse.
/// A rapid that is neither upright nor level becomes two, which pass above it.
/// @throws InputError as `check` does, or if a number is too long for the controller.
Program fit_program(const Toolpath& path, const PostOptions& options, double tolerance,
                    Progress& progress);

/// Writes what `fit_program` gave for the same `options` and `tolerance`, with the `comments` at
/// its head. Returns the number of lines.
/// @throws OutputError, or InputError if `program` is empty.
std::size_t write_program(const std::filesystem::path& path, const Program& program,
                          const PostOptions& options, double tolerance,
                          const std::vector<std::string>& comments, Progress& progress);

}  // namespace moldwright::nc
