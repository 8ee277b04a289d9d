#pragma once

#include <limits>
#include <optional>

#include "moldwright/nc/detail/code_line.hpp"
#include "moldwright/nc/read_program.hpp"

namespace moldwright::nc::detail {

/// The state of a controller as it runs lines of G-code. Codes are in tenths, and lengths in mm.
class Interpreter {
 public:
  explicit Interpreter(bool several_tools) : several_tools_(several_tools) {}

  /// @throws InputError, which does not name the line.
  void run(const CodeLine& line, std::uint32_t number);

  bool ended() const { return ended_; }

  /// One run, unless there may be several tools.
  /// @throws InputError if the tool never got to a known place.
  std::vector<ToolRun> finish();

 private:
  static constexpr double unknown = std::numeric_limits<double>::quiet_NaN();
  static constexpr int no_motion = 800;

  /// What must stay the same from the first feed to the last, or the first two for each tool.
  struct Setup {
    double tool = 0;
    double length_offset = 0;
    int work_offset = 540;
    double extra_offset = 0;  ///< The P of G54.1.
  };

  /// What a drilling cycle keeps from hole to hole, as it was written.
  struct Cycle {
    double start = unknown;  ///< The height at which the first of a run of cycles began.
    double retract = unknown;
    double bottom = unknown;
    double peck = unknown;
  };

  /// Where a tool that cuts was called.
  struct Start {
    std::size_t block = 0;  ///< It says where the tool starts.
    double tool = 0;
  };

  void change_tool();
  void set_modes(const CodeLine& line);
  void set_up(const CodeLine& line);
  void require_same_setup();
  void go_home(const CodeLine& line, bool through_a_point);
  void move(const CodeLine& line);
  Vec3 target(const CodeLine& line) const;
  void go(Vec3 to, Motion motion);
  void add(Block block);

  // In interpreter_shapes.cpp.
  void turn(const CodeLine& line);
  void drill(const CodeLine& line);
  void keep_cycle_words(const CodeLine& line);
  void drill_hole(double retract, double bottom, double clear);

  bool several_tools_;
  std::vector<Start> starts_;
  std::size_t changed_at_ = 0;  ///< The last block before the latest change of tool.
  Program program_;             ///< Until `finish`, a Z is unknown where the tool is far above.
  Vec3 at_{unknown, unknown, unknown};
  std::uint32_t line_ = 0;
  int motion_ = no_motion;
  int plain_motion_ = no_motion;  ///< The last of G0 to G3. As on a Fanuc, G80 brings it back.
  Plane plane_ = Plane::xy;
  double unit_ = 1;
  double feed_ = 0;
  double spindle_ = 0;
  double chosen_tool_ = 0;
  bool incremental_ = false;
  bool absolute_centers_ = false;
  bool feed_per_turn_ = false;
  bool return_to_start_ = false;
  bool has_changer_ = false;
  bool ended_ = false;
  Setup setup_;
  std::optional<Setup> cutting_setup_;
  Cycle cycle_;
};

}  // namespace moldwright::nc::detail
