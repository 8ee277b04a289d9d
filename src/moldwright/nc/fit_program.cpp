#include <fmt/core.h>

#include "moldwright/core/parallel.hpp"
#include "moldwright/nc/detail/fitting.hpp"
#include "moldwright/nc/post.hpp"

namespace moldwright::nc {
namespace {

using detail::Numbers;
using Moves = std::span<const Move>;

/// Moves that one task fits. No block spans two tasks, so the cost of a move is bounded.
constexpr std::size_t task_size = 8192;

/// Two moves are a corner, not a curve.
constexpr std::size_t least_arc_moves = 3;

/// A high count up to `most` that `fits`, starting from `known`, which does. The luck of rounding
/// can fail one count and pass a higher one, so the doubling goes on past a first failure.
template <class Fits>
std::size_t farthest(std::size_t known, std::size_t most, const Fits& fits) {
  std::size_t failed = most + 1;
  for (std::size_t count = known, misses = 0; count < most && misses < 2;) {
    count = std::min(2 * count, most);
    if (fits(count)) {
      known = count;
      failed = most + 1;
      misses = 0;
    } else {
      failed = std::min(failed, count);
      ++misses;
    }
  }
  while (failed - known > 1) {
    const std::size_t count = (known + failed) / 2;
    (fits(count) ? known : failed) = count;
  }
  return known;
}

/// Turns moves into blocks. In each `Moves`, the first only says where the others start.
class Fitter {
 public:
  Fitter(const PostOptions& options, const Numbers& numbers)
      : options_(options), numbers_(numbers) {}

  Program fit(Moves moves) {
    at_ = numbers_.lengths.rounded(moves[0].to);
    while (moves.size() > 1) {
      const std::size_t count = run_length(moves);
      if (moves[1].motion == Motion::rapid) {
        add_rapid(numbers_.lengths.rounded(moves[1].to));
      } else {
        add_run(moves.first(count + 1));
      }
      moves = moves.subspan(count);
    }
    return std::move(blocks_);
  }

 private:
  /// How many moves may share blocks: feeds of one kind that are all upright, or none of them.
  static std::size_t run_length(Moves moves) {
    std::optional<bool> upright;
    std::size_t count = 0;
    for (; count + 1 < moves.size() && moves[count + 1].motion == moves[1].motion; ++count) {
      if (moves[1].motion == Motion::rapid) {
        return 1;
      }
      const Vec3 step = moves[count + 1].to - moves[count].to;
      if (step != Vec3{}) {
        const bool is_upright = step.x == 0 && step.y == 0;
        if (upright == !is_upright) {
          break;
        }
        upright = is_upright;
      }
    }
    return count;
  }

  void add(Block block, Motion motion) {
    if (block.to == at_) {
      return;
    }
    block.motion = motion;
    if (motion != Motion::rapid) {
      const double plunge = options_.plunge_feed.value_or(options_.feed / 3);
      block.feed = static_cast<float>(
          numbers_.feeds.rounded(motion == Motion::plunge ? plunge : options_.feed));
    }
    blocks_.push_back(block);
    at_ = block.to;
  }

  void add_line(Vec3 to, Motion motion) { add({.to = to, .center = {}}, motion); }

  void add_rapid(Vec3 to) {
    add_line(to.z > at_.z ? Vec3{at_.x, at_.y, to.z} : Vec3{to.x, to.y, at_.z}, Motion::rapid);
    add_line(to, Motion::rapid);
  }

  std::size_t line_length(Moves moves) const {
    const auto fits = [&](std::size_t n) { return line_fits(moves.first(n + 1), numbers_); };
    return moves.size() > 1 ? farthest(1, moves.size() - 1, fits) : 0;
  }

  /// Adds an arc over at least `least` moves, if there is one, and returns their number.
  std::size_t add_arc(Moves moves, std::size_t least) {
    std::optional<Block> longest;
    const auto fits = [&](std::size_t n) {
      const auto arc = fit_arc(moves.first(n + 1), numbers_);
      longest = arc ? arc : longest;
      return arc.has_value();
    };
    if (least >= moves.size() || !fits(least)) {
      return 0;
    }
    const std::size_t count = farthest(least, moves.size() - 1, fits);
    add(*longest, moves[1].motion);
    return count;
  }

  /// Takes the longest block each time. An arc must stand for at least two lines.
  void add_run(Moves moves) {
    std::size_t line = line_length(moves);
    while (line > 0) {
      const std::size_t next = line_length(moves.subspan(line));
      const std::size_t arc =
          options_.arcs && next > 0 ? add_arc(moves, std::max(line + next, least_arc_moves)) : 0;
      if (arc == 0) {
        add_line(numbers_.lengths.rounded(moves[line].to), moves[1].motion);
      }
      moves = moves.subspan(arc > 0 ? arc : line);
      line = arc > 0 ? line_length(moves) : next;
    }
  }

  const PostOptions& options_;
  const Numbers& numbers_;
  Vec3 at_;
  Program blocks_;
};

void require_in_range(const Toolpath& path, const PostOptions& options, double largest) {
  for (const Move& move : path) {
    for (int axis = 0; axis < 3; ++axis) {
      if (!(std::abs(move.to[axis]) <= largest)) {
        throw InputError(fmt::format(
            "the tool goes to {}{:.3f} mm, and the numbers of --post {} end at {:.0f} mm at this "
            "tolerance; move the part nearer to the origin",
            "XYZ"[axis], move.to[axis], name_of(options.controller), std::floor(largest)));
      }
    }
  }
}

}  // namespace

Program fit_program(const Toolpath& path, const PostOptions& options, double tolerance,
                    Progress& progress) {
  check(options, tolerance);
  const Numbers numbers = detail::choose_numbers(options, tolerance);
  require_in_range(path, options, numbers.largest);
  Program program;
  if (path.empty()) {
    return program;
  }
  program.reserve(path.size());
  program.push_back(
      {.to = numbers.lengths.rounded(path[0].to), .center = {}, .motion = Motion::rapid});
  const std::size_t tasks = (path.size() - 1 + task_size - 1) / task_size;
  parallel_in_order(tasks, [&](std::size_t task) {
    const Moves rest = Moves(path).subspan(task * task_size);
    Program blocks = Fitter(options, numbers).fit(rest.first(std::min(task_size + 1, rest.size())));
    return [&, task, blocks = std::move(blocks)] {
      program.insert(program.end(), blocks.begin(), blocks.end());
      progress.report("fitting", static_cast<double>(task + 1) / static_cast<double>(tasks));
    };
  });
  return program;
}

}  // namespace moldwright::nc
