#include "moldwright/mill/detail/audit.hpp"

#include <fmt/core.h>

#include "moldwright/core/parallel.hpp"
#include "moldwright/mill/detail/leftover.hpp"
#include "moldwright/mill/detail/remains.hpp"

namespace moldwright::mill::detail {
namespace {

// Arcs are followed by chords that sag by these shares of the tolerance, and the sag counts as a
// gouge. The finer chords are needed only by the few arcs that use nearly all of the tolerance.
constexpr double coarse_sag = 0.12;
constexpr double fine_sag = 0.01;

constexpr std::size_t batch = 512;

// Lengths of tools are rounded up to this, mm.
constexpr double length_step = 0.1;

/// Calls `visit(task, from, block)` for each block of the program, on all threads.
template <class Visit>
void for_each_block(const Setup& setup, const nc::Program& program, const Visit& visit) {
  parallel_for((program.size() + batch - 1) / batch, [&](std::size_t task) {
    setup.progress.check();
    const std::size_t end = std::min(program.size(), (task + 1) * batch);
    for (std::size_t i = std::max<std::size_t>(task * batch, 1); i < end; ++i) {
      visit(task, program[i - 1].to, program[i]);
    }
  });
}

/// Calls `visit(task, from, to, block)` for each chord of the program, on all threads.
template <class Visit>
void for_each_move(const Setup& setup, const nc::Program& program, double sag, const Visit& visit) {
  for_each_block(setup, program, [&](std::size_t task, Vec3 from, const nc::Block& block) {
    nc::for_each_chord(from, block, sag,
                       [&](Vec3 to) { visit(task, std::exchange(from, to), to, block); });
  });
}

/// Sweeps the tool along blocks.
class Sweep {
 public:
  Sweep(const Setup& setup, double sag_share)
      : sag_(sag_share * setup.options.tolerance),
        surface_(setup.exact.with(
            setup.exact.cutter().grown(sag_ + setup.budget.meshing - setup.options.tolerance))) {}

  /// A place where the block may gouge. The start of a straight one is left to the block before.
  std::optional<Vec3> fault(Vec3 from, const nc::Block& block) const {
    std::optional<Vec3> found;
    if (block.turns != 0 && !surface_.is_clear(from)) {
      return from;
    }
    nc::for_each_chord(from, block, sag_, [&](Vec3 to) {
      if (const auto share = found ? std::nullopt : surface_.obstacle(from, to)) {
        found = lerp(from, to, *share);
      }
      from = to;
    });
    return found;
  }

 private:
  double sag_;
  CutterSurface surface_;
};

/// Whether the stock of `rough` lies over a point by more than `depth`, in every direction.
bool is_buried(const Box& stock, Vec3 point, double depth) {
  Box core = stock.grown(-depth);
  core.low.z = stock.low.z;
  return core.meets({point, point});
}

/// The most by which the part stands above a tip, within `radius` of its axis.
double depth_within(const Setup& setup, double radius, const nc::Program& program,
                    std::span<const Vec3> tips) {
  const double margin = std::max(setup.options.leave, 0.0) + setup.options.tool_clearance;
  const CutterSurface disc = setup.exact.with(Cutter(Body{radius, 0, 0}.widened(margin)));
  const auto deepen = [&](double& depth, Vec3 tip) {
    depth = disc.drop(xy(tip), {}, tip.z + depth).z - tip.z;
  };
  // A wall may be highest beside the middle of a move. The narrower disc finds where.
  const double step = setup.options.tolerance;
  const CutterSurface within = disc.with(disc.cutter().grown(-step));
  std::vector<double> depths(program.size() / batch + 1);
  for_each_move(setup, program, step, [&](std::size_t task, Vec3 from, Vec3 to, const nc::Block&) {
    double& depth = depths[task];
    deepen(depth, from);
    while (const auto share = within.obstacle(from + Vec3{0, 0, depth}, to + Vec3{0, 0, depth})) {
      deepen(depth, lerp(from, to, *share));
    }
  });
  double depth = std::ranges::max(depths);
  for (const Vec3& tip : tips) {
    deepen(depth, tip);
  }
  return depth;
}

}  // namespace

std::vector<Group> cuts_of(const Setup& setup, const nc::Program& program) {
  // A long move that lies askew would have a large box.
  const double longest = setup.options.tool.radius();
  std::vector<Group> cuts(program.size() / batch + 1);
  for_each_move(setup, program, setup.options.tolerance / 20,
                [&](std::size_t task, Vec3 from, Vec3 to, const nc::Block& block) {
                  if (block.motion == nc::Motion::rapid) {
                    return;
                  }
                  std::vector<Pass>& passes = cuts[task].passes;
                  if (passes.empty() || passes.back().back() != from) {
                    passes.push_back({from});
                  }
                  const int pieces = static_cast<int>(distance(from, to) / longest) + 1;
                  for (int k = 1; k < pieces; ++k) {
                    passes.back().push_back(lerp(from, to, 1.0 * k / pieces));
                  }
                  passes.back().push_back(to);
                });
  return cuts;
}

void require_no_gouge(const Setup& setup, const nc::Program& program) {
  setup.progress.report("checking", 0);
  const Sweep coarse(setup, coarse_sag);
  const Sweep fine(setup, fine_sag);
  std::vector<std::optional<Vec3>> faults(program.size() / batch + 1);
  for_each_block(setup, program, [&](std::size_t task, Vec3 from, const nc::Block& block) {
    if (!faults[task] && (block.turns == 0 || coarse.fault(from, block))) {
      faults[task] = fine.fault(from, block);
    }
  });
  for (const std::optional<Vec3>& at : faults) {
    if (at) {
      throw GeometryError(fmt::format(
          "a move would enter the part by more than --tolerance at ({:.3f}, {:.3f}, {:.3f}), so no "
          "program is written; try another --tolerance or spacing, and please report this",
          at->x, at->y, at->z));
    }
  }
}

std::vector<double> measure_leftover(const Setup& setup, const nc::Program& program,
                                     const Survey& survey, Report& report, const Remains* remains) {
  setup.progress.report("measuring", 0);
  const Options& options = setup.options;
  const bool is_rough = options.strategy == Strategy::rough;
  // Roughing leaves steps, with the cutter's own corner in them.
  const double far =
      is_rough ? 1.1 * *report.stepdown + options.tool.corner_radius : options.tool.radius();
  const double negligible = is_rough ? far / 2 : options.tolerance / 10;
  std::vector<double> left =
      leftover_at(setup, cuts_of(setup, program), survey.reached, negligible, far);
  for (std::size_t i = 0; remains != nullptr && i < left.size(); ++i) {
    const Spot& spot = survey.reached[i];
    left[i] = Remains::Probe(*remains).depth(spot.point + options.leave * spot.normal, negligible,
                                             left[i]);
  }
  // The other strategies leave walls or floors alone by design.
  if (is_rough || options.strategy == Strategy::finish || options.strategy == Strategy::flow) {
    const Box stock = options.stock.value_or(nc::Stock{}).around(setup.bounds);
    for (std::size_t i = 0; i < left.size(); ++i) {
      const Vec3 point = survey.reached[i].point;
      if (left[i] > far - options.tolerance &&
          (!is_rough || is_buried(stock, point, far + options.leave))) {
        Missed& missed = report.missed ? *report.missed : report.missed.emplace(Missed{0, point});
        missed.area += survey.areas.reached / static_cast<double>(left.size());
        missed.place = point.z > missed.place.z ? point : missed.place;
      }
    }
  }
  std::ranges::sort(left);
  if (!is_rough && !left.empty()) {
    report.leftover = {left[left.size() / 2], left[left.size() * 99 / 100], left.back()};
  }
  return left;
}

void measure_reach(const Setup& setup, const nc::Program& program, const Survey& survey,
                   Report& report) {
  const Options& options = setup.options;
  const nc::Tool& tool = options.tool;
  // The holder may have stopped the program above what the cutter could reach.
  std::vector<Vec3> tips = survey.held_off;
  for (std::size_t i = 0; i < survey.reached.size() && (tool.reach || tool.flute_length); ++i) {
    tips.push_back(survey.reached[i].tip);
  }
  const bool is_rough = options.strategy == Strategy::rough;
  const Box stock = options.stock.value_or(nc::Stock{}).around(setup.bounds);
  double lowest = report.totals.bounds.low.z;
  for (const Vec3& tip : tips) {
    lowest = std::min(lowest, is_rough ? std::max(tip.z, stock.low.z) : tip.z);
  }
  const double top = std::max(setup.bounds.high.z, is_rough ? stock.high.z : -infinity);
  const double over_all = top + std::max(options.leave, 0.0) + options.tool_clearance - lowest;
  // While roughing, stock may stand anywhere.
  const auto needed = [&](std::optional<double> diameter) {
    const double length =
        diameter && !is_rough ? depth_within(setup, *diameter / 2, program, tips) : over_all;
    return std::max(std::ceil((length - options.tolerance) / length_step) * length_step,
                    tool.corner_radius);
  };
  report.reach_needed = needed(tool.holder);
  const double shank = tool.shank.value_or(tool.diameter);
  if (tool.flute_length &&
      shank / 2 + options.tool_clearance > tool.radius() + std::min(options.leave, 0.0)) {
    report.flute_length_needed = needed(shank);
  }
}

}  // namespace moldwright::mill::detail
