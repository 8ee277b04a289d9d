#include "moldwright/language/detail/program_stage.hpp"

#include <fmt/core.h>

#include <cstdlib>

#include "moldwright/core/atomic_file.hpp"
#include "moldwright/core/text_file.hpp"
#include "moldwright/nc/read_program.hpp"
#include "moldwright/part/choose_faces.hpp"

namespace moldwright::language::detail {
namespace {

namespace fs = std::filesystem;

/// A hidden folder of a new name, which goes with this object.
class WorkFolder {
 public:
  explicit WorkFolder(const fs::path& parent) : path_((parent / ".moldwright-XXXXXX").string()) {
    if (mkdtemp(path_.data()) == nullptr) {
      throw OutputError(fmt::format("cannot make a working file in {}: {}", parent.string(),
                                    std::generic_category().message(errno)));
    }
  }
  ~WorkFolder() {
    std::error_code ignored;
    fs::remove_all(path_, ignored);
  }
  WorkFolder(const WorkFolder&) = delete;
  WorkFolder& operator=(const WorkFolder&) = delete;

  fs::path path() const { return path_; }

 private:
  std::string path_;
};

/// Where the spindle starts for an operation, and with what tool.
struct Start {
  std::uint32_t line = 0;
  int tool = 0;
};

/// The reader follows one tool, so each T and H word names the first. No line moves.
std::string with_one_tool(std::string_view text, std::vector<Start>& starts) {
  std::string result;
  Start now;
  while (!text.empty()) {
    const std::string_view line = text.substr(0, text.find('\n'));
    text.remove_prefix(std::min(line.size() + 1, text.size()));
    ++now.line;
    const std::size_t word = line.starts_with('(') ? line.size() : line.find_first_of("TH");
    if (word < line.size()) {
      const std::size_t end = std::min(line.find(' ', word), line.size());
      const int number = std::stoi(std::string(line.substr(word + 1)));
      if (line[word] == 'H' && number != now.tool) {
        throw GeometryError(fmt::format("line {} takes the length of another tool", now.line));
      }
      now.tool = number;
      const int first = starts.empty() ? number : starts[0].tool;
      result += fmt::format("{}{}{}\n", line.substr(0, word + 1), first, line.substr(end));
      continue;
    }
    if (line.starts_with('S') && line.ends_with(" M3")) {
      starts.push_back(now);
    }
    (result += line) += '\n';
  }
  return result;
}

void describe(const mill::Options& options, const mill::Result& result, int number, Step& step) {
  const mill::Report& report = result.report;
  std::string line = fmt::format("T{} {}, {}: {:.0f} mm at the feed, about {:.1f} min", number,
                                 nc::cutter_name(options.tool), name_of(options.strategy),
                                 report.totals.feed_length, report.totals.minutes);
  if (!result.program.empty()) {
    line += fmt::format("; needs {:.1f} mm to the holder", report.reach_needed);
  }
  step.lines.push_back(line);
  add_notes(report.notes, step);
}

}  // namespace

ProgramStage::ProgramStage(Given a, const std::vector<Cut>& cuts)
    : Stage(takes::program, a.call()), part_(part_for(*this, a)) {
  for (const Cut& cut : cuts) {
    if (cut.options.strategy == mill::Strategy::flow && !part_.is_cad()) {
      a.refuse("part",
               "the strategy \"flow\" follows CAD faces, and 'part' is a mesh; use another");
    }
    operations_.push_back(cut.options);
    faces_.push_back(cut.faces);
  }
  mill::check(operations_);
}

void ProgramStage::run(const Workshop& shop, Step& step) {
  const part::Part& part = part_.part();
  for (std::size_t i = 0; i < operations_.size(); ++i) {
    if (faces_[i]) {
      const Vec3 up = operations_[i].up.value_or(Vec3{0, 0, 1});
      operations_[i].faces = part::choose_faces(part, *faces_[i], up, shop.progress);
    }
  }
  result_ = mill::plan_sequence(part, operations_, shop.progress);

  // The text is kept, so that it can be checked before any file is replaced.
  const WorkFolder work(shop.folder);
  const fs::path file = work.path() / "program.nc";
  const std::size_t lines =
      mill::write_sequence(file, result_, operations_, shop.progress, {"Model " + shop.model});
  text_ = read_bytes(file, nc::most_program_bytes);

  double minutes = 0;
  double length = 0;
  for (std::size_t i = 0; i < operations_.size(); ++i) {
    describe(operations_[i], result_.operations[i], result_.tool_numbers[i], step);
    minutes += result_.operations[i].report.totals.minutes;
    length += result_.operations[i].report.totals.feed_length;
  }
  step.lines.insert(step.lines.begin(),
                    fmt::format("{} lines for {}, about {:.1f} min", lines,
                                name_of(operations_[0].post.controller), minutes));
  step.figures = {{"operations", operations_.size()},
                  {"lines", lines},
                  {"feed_length", length},
                  {"minutes", minutes}};
}

void ProgramStage::write(const fs::path& path) const {
  write_file(path, text_);
}

nc::Program ProgramStage::moves() const {
  nc::Program all;
  for (const mill::Result& operation : result_.operations) {
    const std::size_t first = all.size();
    all.insert(all.end(), operation.program.begin(), operation.program.end());
    if (first < all.size()) {
      all[first].motion = nc::Motion::rapid;
    }
  }
  return all;
}

std::vector<nc::Program> ProgramStage::read_back(Progress& progress) const {
  std::vector<Start> starts;
  const nc::Program all = nc::parse_program(with_one_tool(text_, starts), progress);
  std::vector<nc::Program> programs(operations_.size());
  std::size_t section = 0;
  auto from = all.begin() + 1;
  for (std::size_t i = 0; i < programs.size(); ++i) {
    if (result_.operations[i].program.empty()) {
      continue;
    }
    // A program for GRBL does not name the tool that it starts with.
    if (section == starts.size() ||
        (starts[section].tool != result_.tool_numbers[i] && starts[section].tool != 0)) {
      throw GeometryError(fmt::format("the program does not call the tool of operation {}", i + 1));
    }
    ++section;
    const auto to = std::find_if(from, all.end(), [&](const nc::Block& block) {
      return section < starts.size() && block.line >= starts[section].line;
    });
    programs[i].assign(from - 1, to);
    from = to;
  }
  if (from != all.end()) {
    throw GeometryError(fmt::format("the moves from line {} belong to no operation", from->line));
  }
  return programs;
}

}  // namespace moldwright::language::detail
