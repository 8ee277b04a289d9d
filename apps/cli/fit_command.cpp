#include <fmt/core.h>

#include "command.hpp"
#include "memory.hpp"
#include "mesh_output.hpp"
#include "moldwright/cad/write.hpp"
#include "moldwright/core/place.hpp"
#include "moldwright/drawing/deviation_map.hpp"
#include "moldwright/fit/fit.hpp"
#include "moldwright/io/point_file.hpp"
#include "moldwright/part/convert.hpp"

namespace moldwright::cli {
namespace {

void describe(const io::PointCloud& cloud, const fit::Result& result, const fit::Options& options,
              Report& report) {
  const std::size_t used = cloud.points.size() - result.rejected.size();
  const Vec3 farthest = cloud.points[result.farthest];
  report.add("points", used);
  report.add("missed", cloud.missed);
  report.add("outliers", result.rejected.size());
  report.add("layout", std::string(name_of(result.layout)));
  report.add("control", std::vector{result.net().u, result.net().v});
  report.add("degree", options.degree);
  report.add("knots", std::string(name_of(options.knots)));
  report.add("u_knots", result.surface.u.breaks());
  report.add("v_knots", result.surface.v.breaks());
  report.add("holes", result.outline.size() - 1);
  report.add("rms", result.rms);
  report.add("std", result.deviation);
  report.add("max", result.largest);
  report.add("farthest", farthest);
  report.add("notes", result.notes);
  std::string points = fmt::format(
      "{}, {}", used, result.layout == fit::Layout::grid ? "in a grid" : name_of(result.layout));
  if (cloud.missed > 0) {
    points += fmt::format("; {} missed in the scan", cloud.missed);
  }
  if (options.outliers) {
    points += fmt::format("; {} rejected as outliers", result.rejected.size());
  }
  report.say("Points", points);
  report.say("Net", fmt::format("{}x{} of degree {}, with {} knots", result.net().u, result.net().v,
                                options.degree, name_of(options.knots)));
  if (options.holes) {
    report.say("Holes", fmt::format("{}", result.outline.size() - 1));
  }
  report.say("RMS", fmt::format("{:.4g} mm", result.rms));
  report.say("Deviation", fmt::format("{:.4g} mm (standard)", result.deviation));
  report.say("Largest", fmt::format("{:.4g} mm, at {}", result.largest, place(farthest)));
  for (const std::string& note : result.notes) {
    report.say("Note", note);
  }
}

class Fit : public Command {
 public:
  Help help() const override {
    return {"fit", "Fit a B-spline surface to a scan",
            "fit scan.xyz -o surface.step --tolerance 0.1 --outliers 4 --deviation map.png"};
  }

  void declare(Options& options) override {
    memory_ = options.memory();
    options
        .input("POINTS", "FILE", "An XYZ, CSV, PTS or PLY file, or a mesh for its vertices", input_)
        .required = true;
    output_.declare_optional(options, "The surface to write; with none, the fit is only measured",
                             {".step", ".stp", ".iges", ".igs", ".brep"});
    options.add("--control", "NxM", "Control points along the longer side and the shorter",
                fmt::format("{}x{}", fit::default_net.u, fit::default_net.v),
                [this](std::string_view text) { options_.control = fit::parse_net(text); });
    options.add("--tolerance", "MM", "Find the smallest net that brings every point this near",
                options_.tolerance);
    options.add("--knots", "auto|curvature|uniform", "How the knots are placed",
                std::string(name_of(options_.knots)),
                [this](std::string_view text) { options_.knots = fit::parse_knots(text); });
    options.add("--degree", "N", "Of the surface, both ways", fmt::format("{}", options_.degree),
                [this](std::string_view text) { parse("--degree", text, options_.degree); });
    options.add("--smooth", "MM", "Halve waves of this length, and flatten shorter ones",
                options_.smooth);
    options.add(
        "--outliers", "SIGMAS",
        "Reject points this many standard deviations off their neighbors; 4 suits most scans",
        options_.outliers);
    options.add("--holes", "MM", "Cut out gaps at least this wide; by default they are bridged",
                options_.holes);
    options.flag("--no-trim", "Keep the whole patch, beyond the outline of the points", untrimmed_);
    options.output("--deviation", "Also write the points, colored by their distance",
                   {".png", ".ply"}, map_);
  }

  Report run(const Context& context) override {
    options_.trim = !untrimmed_;
    fit::check(options_);
    const bool exact = cad::is_cad_file(output_.path);
    MeshOutput meshed = output_;
    meshed.path = exact ? "" : output_.path;
    const auto sink = meshed.wanted() ? meshed.open(context.progress) : nullptr;
    context.progress.report("reading", 0);
    const io::PointCloud cloud = memory_ != nullptr && memory_->given.points
                                     ? io::PointCloud{std::move(*memory_->given.points)}
                                     : io::read_points(input_, context.unit);
    const fit::Result result = fit::fit(cloud.points, options_, context.progress);

    Report report;
    report.is_product = !output_.wanted() && map_.empty();
    const cad::Shape face = result.face();
    if (exact) {
      context.progress.report("writing", 0);
      cad::write_shape(output_.path, face);
      report.add("output", output_.path.string());
      report.say("Output", output_.path.string());
    }
    if (sink) {
      mesh::send(part::convert(part::Part(face), {}, context.progress), *sink);
    }
    meshed.describe(report);
    if (!map_.empty()) {
      const double scale = drawing::write_deviation_map(
          map_, {cloud.points, result.distances, result.right, result.up});
      report.add("deviation", map_.string());
      report.say("Map", fmt::format("{}; blue is {:g} mm below the surface, and red above",
                                    map_.string(), scale));
    }
    if (memory_ != nullptr) {
      memory_->made.fit = result;
      memory_->made.part.emplace(face);
    }
    describe(cloud, result, options_, report);
    report.add("seconds", context.seconds());
    report.say("Time", fmt::format("{:.2f} s", context.seconds()));
    return report;
  }

 private:
  std::filesystem::path input_;
  std::filesystem::path map_;
  fit::Options options_;
  bool untrimmed_ = false;
  MeshOutput output_;
  Memory* memory_ = nullptr;
};

const Registration<Fit> registration;

}  // namespace
}  // namespace moldwright::cli
