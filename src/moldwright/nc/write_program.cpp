#include <optional>
#include <span>

#include "moldwright/core/atomic_file.hpp"
#include "moldwright/core/parallel.hpp"
#include "moldwright/nc/detail/arc.hpp"
#include "moldwright/nc/detail/framing.hpp"
#include "moldwright/nc/program_writer.hpp"
#include "moldwright/nc/sections.hpp"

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

/// Gives `write` the lines of `blocks`, in order, and returns the modes after them.
Modes write_blocks(std::span<const Block> blocks, Modes modes, const detail::Numbers& numbers,
                   const std::function<void(const std::string& text, double done)>& write) {
  std::vector<Modes> starts;
  for (std::size_t i = 0; i < blocks.size(); ++i) {
    if (i % task_size == 0) {
      starts.push_back(modes);
    }
    modes = modes.after(blocks[i]);
  }
  parallel_in_order(starts.size(), [&](std::size_t task) {
    const std::size_t first = task * task_size;
    std::string text;
    Modes now = starts[task];
    for (std::size_t i = first; i < std::min(first + task_size, blocks.size()); ++i) {
      now = append(text, now, blocks[i], numbers);
    }
    return [&, task, text = std::move(text)] {
      write(text, static_cast<double>(task + 1) / static_cast<double>(starts.size()));
    };
  });
  return modes;
}

[[noreturn]] void fail_no_moves(const std::filesystem::path& path) {
  throw InputError("the program for " + path.string() + " has no moves");
}

}  // namespace

void check_same_program(const PostOptions& first, const PostOptions& later) {
  if (first.controller != later.controller || first.inches != later.inches ||
      first.work_offset != later.work_offset) {
    throw InputError("--post, --inches and --work-offset must be the same throughout a program");
  }
}

std::size_t write_sections(const std::filesystem::path& path, std::span<const Section> sections,
                           Progress& progress) {
  if (sections.empty()) {
    fail_no_moves(path);
  }
  for (const Section& section : sections) {
    check(section.options, section.tolerance);
    check_same_program(sections[0].options, section.options);
    if (section.moves.empty()) {
      fail_no_moves(path);
    }
  }
  AtomicFile file(path);
  std::size_t lines = 0;
  const auto write = [&](const std::string& text) {
    file.write(text);
    lines += std::ranges::count(text, '\n');
  };
  for (std::size_t i = 0; i < sections.size(); ++i) {
    const auto& [moves, options, tolerance, comments] = sections[i];
    const detail::Numbers numbers = detail::choose_numbers(options, tolerance);
    write(i == 0
              ? detail::opening(moves[0].to, options, numbers, comments)
              : detail::change(sections[i - 1].options, moves[0].to, options, numbers, comments));
    write_blocks(
        moves.subspan(1), {moves[0].to}, numbers, [&](const std::string& text, double done) {
          write(text);
          progress.report("writing",
                          (static_cast<double>(i) + done) / static_cast<double>(sections.size()));
        });
  }
  write(detail::closing(sections.back().options));
  file.commit();
  return lines;
}

std::size_t write_program(const std::filesystem::path& path, const Program& program,
                          const PostOptions& options, double tolerance,
                          const std::vector<std::string>& comments, Progress& progress) {
  const Section section{program, options, tolerance, comments};
  return write_sections(path, {&section, 1}, progress);
}

struct ProgramWriter::State {
  PostOptions options;
  detail::Numbers numbers;
  Progress& progress;
  AtomicFile file;
  std::optional<Vec3> start{};
  Modes modes{};
  std::size_t lines = 0;
};

ProgramWriter::ProgramWriter(const std::filesystem::path& path, const PostOptions& options,
                             double tolerance, Progress& progress) {
  check(options, tolerance);
  state_.reset(
      new State{options, detail::choose_numbers(options, tolerance), progress, AtomicFile(path)});
}

ProgramWriter::~ProgramWriter() = default;

// The head tells of all the moves, so they wait on the disk until it is known.
void ProgramWriter::add(const Program& part) {
  State& state = *state_;
  if (part.empty()) {
    return;
  }
  if (!state.start) {
    state.start = state.modes.at = part[0].to;
  }
  state.modes = write_blocks(std::span(part).subspan(part[0].to == state.modes.at ? 1 : 0),
                             state.modes, state.numbers, [&](const std::string& text, double) {
                               state.progress.check();
                               state.file.defer(text);
                               state.lines += std::ranges::count(text, '\n');
                             });
}

std::size_t ProgramWriter::finish(const std::vector<std::string>& comments) {
  State& state = *state_;
  if (!state.start) {
    fail_no_moves(state.file.path());
  }
  state.progress.report("writing", 0);
  const std::string opening = detail::opening(*state.start, state.options, state.numbers, comments);
  const std::string closing = detail::closing(state.options);
  state.file.write(opening);
  state.file.write_deferred();
  state.file.write(closing);
  state.file.commit();
  return state.lines + std::ranges::count(opening + closing, '\n');
}

}  // namespace moldwright::nc
