#include "moldwright/core/atomic_file.hpp"
#include "moldwright/core/parallel.hpp"
#include "moldwright/nc/detail/arc.hpp"
#include "moldwright/nc/detail/framing.hpp"
#include "moldwright/nc/post.hpp"

namespace moldwright::nc {
namespace {

/// Blocks that one task turns into text.
constexpr std::size_t task_size = 16384;

/// What a controller remembers from one block to the next, and so need not be told again.
struct Modes {
  Vec3 at;
  int motion = 0;  ///< The number of the G word.
  Plane plane = Plane::xy;
  float feed = 0;

  Modes after(const Block& block) const {
    if (block.motion == Motion::rapid) {
      return {block.to, 0, plane, feed};
    }
    if (block.turns == 0) {
      return {block.to, 1, plane, block.feed};
    }
    return {block.to, block.turns < 0 ? 2 : 3, block.plane, block.feed};
  }
};

/// Appends the line of `block`, and returns the modes after it.
Modes append(std::string& text, const Modes& before, const Block& block,
             const detail::Numbers& numbers) {
  const Modes now = before.after(block);
  const auto word = [&](char letter, const detail::Grid& grid, double value) {
    text += letter;
    grid.append(text, value);
    text += ' ';
  };
  if (now.plane != before.plane) {
    text += {'G', '1', static_cast<char>('7' + static_cast<int>(now.plane)), ' '};
  }
  if (now.motion != before.motion || now.plane != before.plane) {
    text += {'G', static_cast<char>('0' + now.motion), ' '};
  }
  for (int axis = 0; axis < 3; ++axis) {
    if (now.at[axis] != before.at[axis]) {
      word("XYZ"[axis], numbers.lengths, now.at[axis]);
    }
  }
  if (block.turns != 0) {
    const Vec3 center = detail::out_of_plane({block.center.x, block.center.y, 0}, block.plane);
    const Vec3 normal = detail::out_of_plane({0, 0, 1}, block.plane);
    for (int axis = 0; axis < 3; ++axis) {
      if (normal[axis] == 0) {
        word("IJK"[axis], numbers.lengths, center[axis] - before.at[axis]);
      }
    }
  }
  if (now.feed != before.feed) {
    word('F', numbers.feeds, now.feed);
  }
  if (!text.empty()) {
    text.back() = '\n';
  }
  return now;
}

}  // namespace

std::size_t write_program(const std::filesystem::path& path, const Program& program,
                          const PostOptions& options, double tolerance,
                          const std::vector<std::string>& comments, Progress& progress) {
  check(options, tolerance);
  if (program.empty()) {
    throw InputError("the program for " + path.string() + " has no moves");
  }
  const detail::Numbers numbers = detail::choose_numbers(options, tolerance);
  std::vector<Modes> starts;
  Modes modes{program[0].to};
  for (std::size_t i = 1; i < program.size(); ++i) {
    if ((i - 1) % task_size == 0) {
      starts.push_back(modes);
    }
    modes = modes.after(program[i]);
  }

  AtomicFile file(path);
  std::size_t lines = 0;
  const auto write = [&](const std::string& text) {
    file.write(text);
    lines += std::ranges::count(text, '\n');
  };
  write(detail::opening(program[0].to, options, numbers, comments));
  parallel_in_order(starts.size(), [&](std::size_t task) {
    const std::size_t first = 1 + task * task_size;
    std::string text;
    Modes now = starts[task];
    for (std::size_t i = first; i < std::min(first + task_size, program.size()); ++i) {
      now = append(text, now, program[i], numbers);
    }
    return [&, task, text = std::move(text)] {
      write(text);
      progress.report("writing",
                      static_cast<double>(task + 1) / static_cast<double>(starts.size()));
    };
  });
  write(detail::closing(options));
  file.commit();
  return lines;
}

}  // namespace moldwright::nc
