#include "moldwright/language/detail/program_stage.hpp"

#include <fmt/core.h>

#include "moldwright/core/atomic_file.hpp"
#include "moldwright/core/output_set.hpp"
#include "moldwright/core/temporary_file.hpp"
#include "moldwright/core/text_file.hpp"
#include "moldwright/nc/tool_runs.hpp"
#include "moldwright/part/choose_faces.hpp"

namespace moldwright::language::detail {
namespace {

namespace fs = std::filesystem;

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
  const fs::path file = temporary_name(shop.folder);
  OutputSet never_committed;
  never_committed.add(file);
  const std::size_t lines =
      mill::write_sequence(file, result_, operations_, shop.progress, {"Model " + shop.model});
  text_ = read_bytes(never_committed.held(file), nc::most_program_bytes);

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
  std::vector<nc::ToolRun> runs;
  runs.reserve(result_.operations.size());
  for (const mill::Result& operation : result_.operations) {
    runs.push_back({0, operation.program});
  }
  return nc::joined(runs);
}

std::vector<ToolPass> ProgramStage::read_back(Progress& progress) const {
  const std::vector<int>& numbers = result_.tool_numbers;
  std::vector<ToolPass> passes;
  for (std::size_t i = 0; i < numbers.size(); ++i) {
    if (result_.operations[i].program.empty()) {
      continue;
    }
    if (passes.empty() || passes.back().tool != numbers[i]) {
      passes.push_back({numbers[i], {}, {}});
    }
    passes.back().operations.push_back(i);
  }
  std::vector<nc::ToolRun> runs = nc::parse_tool_runs(text_, progress);
  // A program for GRBL need not name the tool that it starts with.
  const auto is_same = [&](const nc::ToolRun& run, const ToolPass& pass) {
    return run.tool == pass.tool || (run.tool == 0 && &pass == passes.data());
  };
  if (!std::ranges::equal(runs, passes, is_same)) {
    throw GeometryError("the program does not call the tools that were planned");
  }
  for (std::size_t i = 0; i < runs.size(); ++i) {
    passes[i].moves = std::move(runs[i].moves);
  }
  return passes;
}

}  // namespace moldwright::language::detail
