#include "moldwright/language/detail/verify_stage.hpp"

#include <fmt/core.h>

#include "moldwright/core/place.hpp"
#include "moldwright/verify/stages.hpp"

namespace moldwright::language::detail {
namespace {

/// The block that the program was planned for, if it was planned for one.
std::optional<nc::Stock> stock_of(std::span<const mill::Options> operations) {
  if (operations[0].stock || operations[0].strategy != mill::Strategy::rough) {
    return operations[0].stock;
  }
  return nc::Stock{};
}

double deepest_gouge(const verify::Report& report) {
  return report.cutter.deepest().value_or(verify::Gouge{}).depth;
}

void describe_hits(const verify::Report& report, const std::string& name, Step& step) {
  const auto hits = [&](std::string_view what, const verify::Gouges& gouges) {
    if (gouges.lines > 0) {
      const verify::Gouge gouge = *gouges.deepest();
      step.lines.push_back(
          fmt::format("{}: the {} enters the part on {} lines; by {:.4f} mm on line {}, at {}",
                      name, what, gouges.lines, gouge.depth, gouge.line, place(gouge.place)));
    }
  };
  hits("cutter", report.cutter);
  hits("shank", report.shank);
  hits("holder", report.holder);
  if (report.cutter.lines == 0) {
    step.lines.push_back(
        fmt::format("{}: the deepest gouge is {:.4f} mm", name, deepest_gouge(report)));
  }
}

void describe_stock(const verify::StockHits& hits, const std::string& name, Step& step) {
  for (const auto& [what, hit] :
       {std::pair{"a rapid", hits.rapid}, {"the shank", hits.shank}, {"the holder", hits.holder}}) {
    if (hit) {
      step.lines.push_back(fmt::format("{}: {} hits the stock on line {}, {:.3f} mm deep at {}",
                                       name, what, hit->line, hit->depth, place(hit->place)));
    }
  }
  if (hits.plunge) {
    step.lines.push_back(
        fmt::format("note: {}: line {} plunges straight into the stock, {:.3f} mm deep", name,
                    hits.plunge->line, hits.plunge->depth));
  }
}

void describe_material(const verify::Report& last, Step& step) {
  step.figures.emplace_back("volume_left", last.volume_left);
  std::string line = fmt::format("{:.1f} mm³ of stock is left", last.volume_left);
  if (const verify::Leftover& left = last.leftover; left.area > 0) {
    step.figures.emplace_back("leftover_p99", left.percentile_99);
    line += fmt::format(", at most {:.4f} mm thick on 99% of the surface", left.percentile_99);
  }
  step.lines.push_back(line);
}

}  // namespace

VerifyStage::VerifyStage(Given a)
    : PartStage(a),
      program_(dynamic_cast<const ProgramStage&>(*a["program"].stage())),
      part_(a.has("part") ? part_for(*this, a) : program_.part()) {
  inputs.push_back(&program_);
  for (const mill::Options& operation : program_.operations()) {
    verify::Options& options = options_.emplace_back();
    options.tool = operation.tool;
    options.leave = operation.leave;
    options.tolerance = operation.tolerance;
    options.up = operation.up;
    options.stock = stock_of(program_.operations());
    options.faces = faces_of(a);
    read(a, "tolerance", options.tolerance);
    read(a, "resolution", options.resolution);
    verify::check(options);
  }
}

void VerifyStage::run(const Workshop& shop, Step& step) {
  const std::vector<ToolPass> passes = program_.read_back(shop.progress);
  std::vector<verify::Stage> stages;
  for (const ToolPass& pass : passes) {
    const std::size_t deepest = std::ranges::min(pass.operations, {}, [&](std::size_t i) {
      return options_[i].leave - options_[i].tolerance;
    });
    stages.push_back({pass.moves, options_[deepest]});
  }
  mesh::Collector stock;
  const std::vector<verify::Report> reports =
      verify::check_stages(part_.part(), stages, shop.progress, &stock);
  keep(std::move(stock.mesh));

  step.passed = std::ranges::all_of(reports, &verify::Report::passed);
  step.lines = {fmt::format("{}; rapids were {}checked against the stock",
                            step.passed ? "passed" : "FAILED", options_[0].stock ? "" : "not ")};
  double gouge = 0;
  for (std::size_t i = 0; i < passes.size(); ++i) {
    const std::string name =
        fmt::format("T{} {}", passes[i].tool, nc::cutter_name(stages[i].options.tool));
    describe_hits(reports[i], name, step);
    describe_stock(reports[i].stock_hits, name, step);
    gouge = std::max(gouge, deepest_gouge(reports[i]));
  }
  step.figures = {{"gouge", gouge}};
  describe_material(reports.back(), step);
}

}  // namespace moldwright::language::detail
