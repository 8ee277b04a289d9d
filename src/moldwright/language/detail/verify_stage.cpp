#include "moldwright/language/detail/verify_stage.hpp"

#include <fmt/core.h>

#include <numeric>

#include "moldwright/core/place.hpp"

namespace moldwright::language::detail {
namespace {

/// The block that the program was planned for, if it was planned for one.
std::optional<nc::Stock> stock_of(std::span<const mill::Options> operations) {
  if (operations[0].stock || operations[0].strategy != mill::Strategy::rough) {
    return operations[0].stock;
  }
  return nc::Stock{};
}

/// Both are the heights of one grid, so the stock that two cuts leave is the lower at each vertex.
void cut_further(mesh::Mesh& stock, mesh::Mesh other) {
  if (stock.vertices.empty()) {
    stock = std::move(other);
    return;
  }
  if (stock.triangles != other.triangles) {
    throw std::logic_error("the stocks of two operations have different grids");
  }
  for (std::size_t i = 0; i < stock.vertices.size(); ++i) {
    stock.vertices[i].z = std::min(stock.vertices[i].z, other.vertices[i].z);
  }
}

double deepest_gouge(const verify::Report& report) {
  return report.cutter.deepest().value_or(verify::Gouge{}).depth;
}

void describe_hits(const verify::Report& report, const std::string& name, Step& step) {
  const auto hits = [&](std::string_view what, const verify::Gouges& gouges) {
    if (gouges.lines > 0) {
      const verify::Gouge gouge = *gouges.deepest();
      step.passed = false;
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

/// Each operation meets the whole block here. For a later one, a hit may be with stock that is
/// gone.
void describe_stock(const verify::StockHits& hits, const std::string& name, bool is_first,
                    Step& step) {
  for (const auto& [what, hit] :
       {std::pair{"a rapid", hits.rapid}, {"the shank", hits.shank}, {"the holder", hits.holder}}) {
    if (hit && is_first) {
      step.passed = false;
      step.lines.push_back(fmt::format("{}: {} hits the stock on line {}, {:.3f} mm deep at {}",
                                       name, what, hit->line, hit->depth, place(hit->place)));
    } else if (hit) {
      step.lines.push_back(
          fmt::format("note: {}: {} goes into the block from line {}; it is checked against the "
                      "part, but not against the stock that earlier operations leave",
                      name, what, hit->line));
    }
  }
  if (hits.plunge && is_first) {
    step.lines.push_back(
        fmt::format("note: {}: line {} plunges straight into the stock", name, hits.plunge->line));
  }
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
  const std::vector<nc::Program> programs = program_.read_back(shop.progress);
  std::vector<std::size_t> order(programs.size());
  std::iota(order.begin(), order.end(), 0);
  std::erase_if(order, [&](std::size_t i) { return programs[i].empty(); });
  std::vector<std::size_t> by_size = order;
  // The smallest tool chooses the grid for all.
  std::ranges::stable_sort(by_size, {}, [&](std::size_t i) { return options_[i].tool.diameter; });

  std::vector<verify::Report> reports(programs.size());
  mesh::Mesh stock;
  double part_volume = 0;
  for (const std::size_t i : by_size) {
    verify::Options options = options_[i];
    options.resolution = i == by_size[0] ? options.resolution : reports[by_size[0]].resolution;
    mesh::Collector sink;
    reports[i] = verify::check(part_.part(), programs[i], options, shop.progress, &sink);
    part_volume = i == by_size[0] ? mesh::volume(sink.mesh) - reports[i].volume_left : part_volume;
    cut_further(stock, std::move(sink.mesh));
  }

  double gouge = 0;
  for (const std::size_t i : order) {
    const std::string name =
        fmt::format("operation {}, {}", i + 1, nc::cutter_name(options_[i].tool));
    describe_hits(reports[i], name, step);
    if (options_[i].stock) {
      describe_stock(reports[i].stock_hits, name, i == order[0], step);
    }
    gouge = std::max(gouge, deepest_gouge(reports[i]));
  }
  const double left = std::max(0.0, mesh::volume(stock) - part_volume);
  step.figures = {{"gouge", gouge}, {"volume_left", left}};
  step.lines.insert(step.lines.begin(), fmt::format("{}; {:.1f} mm³ of stock is left",
                                                    step.passed ? "passed" : "FAILED", left));
  if (const verify::Leftover& own = reports[order[0]].leftover; order.size() == 1 && own.area > 0) {
    step.figures.emplace_back("leftover_p99", own.percentile_99);
    step.lines.push_back(
        fmt::format("at most {:.4f} mm is left on 99% of the surface", own.percentile_99));
  }
  keep(std::move(stock));
}

}  // namespace moldwright::language::detail
