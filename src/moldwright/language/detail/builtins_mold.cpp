#include <fmt/core.h>

#include "moldwright/core/decimals.hpp"
#include "moldwright/core/place.hpp"
#include "moldwright/grain/estimate.hpp"
#include "moldwright/grain/grain.hpp"
#include "moldwright/grain/request.hpp"
#include "moldwright/io/mesh_file.hpp"
#include "moldwright/language/detail/part_stage.hpp"
#include "moldwright/part/choose_faces.hpp"
#include "moldwright/tooling/cavity.hpp"

namespace moldwright::language::detail {
namespace {

grain::FadeOptions fade_of(Given a) {
  grain::FadeRequest fade;
  if (a.has("fade_table")) {
    auto& table = fade.table.emplace();
    for (const Value& row : a.list("fade_table")) {
      const Value::Items* pair = row.list();
      if (pair == nullptr || pair->size() != 2 || !std::ranges::all_of(*pair, &Value::number)) {
        a.refuse("fade_table",
                 "'fade_table' takes pairs of a draft and a percent, such as [[0, 10], [25, 100]]");
      }
      table.push_back({*(*pair)[0].number(), *(*pair)[1].number() / 100});
    }
  }
  if (a.has("fade")) {
    fade.law = grain::parse_fade(a.text("fade"));
  }
  read(a, "fade_floor", fade.floor_percent);
  read(a, "clearance", fade.clearance);
  read(a, "fade_angle", fade.full_draft);
  read(a, "fade_steps", fade.steps);
  read(a, "rule_angle", fade.rule_draft);
  return grain::fade_for(fade, a.has("pull"));
}

/// A mesh file, as the input of a job.
class MeshStage : public PartStage {
 public:
  explicit MeshStage(Given a)
      : PartStage(a), file_(path_from(a.place, a.text("path"))), unit_(unit_of(a)) {
    if (!io::is_mesh_file(file_)) {
      a.refuse("path", fmt::format("{}: give an STL, PLY, OBJ or 3MF file; import reads a CAD file",
                                   file_.string()));
    }
    a.journal.imported.push_back(file_);
  }

  void run(const Workshop& shop, Step& step) override {
    part::Part read = part::read_part(file_, unit_, shop.progress);
    step.lines = {fmt::format("{}: {} triangles", file_.filename().string(),
                              read.facets()->triangles.size())};
    add_notes(read.repairs(), step);
    keep(*read.facets());
    keep(std::move(read));
  }

 private:
  std::filesystem::path file_;
  Unit unit_;
};

void require_room(double triangles, double pitch) {
  if (triangles > part::most_triangles) {
    throw InputError(fmt::format(
        "about {:.3g} triangles are over the limit of {:.0f} for a mesh in a model; give --pitch "
        "{:.2g} or more, or export the shape for moldwright grain --tiles",
        triangles, part::most_triangles,
        1.2 * pitch * std::sqrt(triangles / part::most_triangles)));
  }
}

class GrainStage : public PartStage {
 public:
  explicit GrainStage(Given a) : PartStage(a), part_(part_for(*this, a)), faces_(faces_of(a)) {
    read_texture(a);
    read_relief(a);
    options_.fade = fade_of(a);
    read(a, "seed", seed_);
    options_ = grain::with_texture(options_, texture_, built_in_);
  }

  void run(const Workshop& shop, Step& step) override {
    grain::Options options = options_;
    options.seed = seed_.value_or(shop.seed.value_or(options.seed));
    if (faces_) {
      options.faces = part::choose_faces(part_.part(), *faces_, options.pull, shop.progress);
    }
    const io::HeightImage image =
        built_in_ ? built_in_->image(options.seed) : grain::read_texture(file_, texture_, options);
    const grain::Coat coat{image, options};
    if (const double estimate = grain::estimate_triangles(part_.part(), {&coat, 1});
        grain::estimate_share * estimate > part::most_triangles) {
      require_room(estimate, options.pitch.value_or(0));
    }
    const auto announce = [](const grain::Forecast& size) {
      require_room(static_cast<double>(size.triangles), size.pitch);
    };
    mesh::Collector sink;
    describe(grain::apply(part_.part(), {&coat, 1}, sink, {shop.folder, announce}, shop.progress),
             step);
    keep(std::move(sink.mesh));
  }

 private:
  void read_texture(Given a) {
    file_ = path_from(a.place, a.text("texture"));
    std::error_code ignored;
    if (!is_regular_file(file_, ignored)) {
      built_in_ = grain::find_built_in(a.text("texture"));
    }
    if (!built_in_) {
      // It throws for a missing file, with the names of the built-ins.
      built_in_ = grain::built_in_unless_file((file_.has_parent_path() ? file_ : "." / file_));
      a.journal.imported.push_back(file_);
    }
    if (a.has("channel")) {
      texture_.channel = grain::parse_channel(a.text("channel"));
    }
    if (a.has("mapping")) {
      texture_.mapping = grain::parse_mapping(a.text("mapping"));
    }
    if (texture_.mapping == grain::Mapping::uv) {
      a.refuse("mapping", "a model's parts have no texture coordinates; choose another 'mapping'");
    }
    read(a, "tile", texture_.tile);
    read(a, "depth", texture_.depth);
    read(a, "roughness", texture_.micrometers_ra);
  }

  void read_relief(Given a) {
    read(a, "pitch", options_.pitch);
    read(a, "pull", options_.pull);
    read(a, "border", options_.border);
    read(a, "tolerance", options_.tolerance);
    read(a, "invert", options_.invert);
    read(a, "mid_level", options_.mid_level);
    read(a, "displace", options_.displace);
    read(a, "origin", options_.origin);
    read(a, "direction", options_.direction);
    read(a, "plane", options_.plane);
    options_.round_facets =
        a.has("keep_facets") ? !a.boolean("keep_facets") : options_.round_facets;
  }

  static void describe(const grain::Report& report, Step& step) {
    step.lines = {fmt::format("{} triangles at a pitch of {:.3g} mm, 95% stretched under {:.1f}%",
                              report.triangles, report.pitch, 100 * report.stretch.p95)};
    step.figures = {{"triangles", report.triangles},
                    {"pitch", report.pitch},
                    {"stretch_p95", report.stretch.p95}};
    if (const auto& undercut = report.undercut) {
      step.figures.emplace_back("undercut", undercut->depth);
      step.lines.push_back(undercut->depth > 0
                               ? fmt::format("adds an undercut of {:.4f} mm, at {}",
                                             undercut->depth, place(undercut->place))
                               : "adds no undercut");
    }
    if (!report.limited.empty()) {
      step.lines.push_back(
          fmt::format("areas with no room for the whole depth: {}, the largest at {}",
                      report.limited.size(), place(report.limited[0].place)));
    }
    add_notes(report.notes, step);
  }

  const PartStage& part_;
  std::optional<std::string> faces_;
  std::filesystem::path file_;
  std::optional<grain::BuiltIn> built_in_;
  grain::TextureRequest texture_;
  std::optional<std::size_t> seed_;
  grain::Options options_;
};

class CavityStage : public PartStage {
 public:
  explicit CavityStage(Given a) : PartStage(a), part_(part_for(*this, a)) {
    read(a, "pull", options_.pull);
    read(a, "shrinkage", options_.shrinkage);
    read(a, "margin", options_.margin);
    read(a, "undercut", options_.undercut);
    read(a, "parting", options_.parting);
    read(a, "tolerance", options_.tolerance);
    read(a, "electrode", options_.electrode);
    tooling::check(options_);
  }

  void run(const Workshop& shop, Step& step) override {
    tooling::Result result = tooling::cavity(part_.part(), options_, shop.progress);
    const tooling::Report& report = result.report;
    const Vec3 size = mesh::bounds(result.mesh).size();
    step.lines = {fmt::format("a block of {:.2f} x {:.2f} x {:.2f} mm, {} triangles", size.x,
                              size.y, size.z, result.mesh.triangles.size()),
                  fmt::format("scale {:.5f}, parted at {:.3f} mm, {} shut-offs, undercut {:.4f} mm",
                              report.scale, to_decimals(report.parting, 3), report.shut_offs,
                              report.undercut)};
    step.figures = {{"triangles", result.mesh.triangles.size()},
                    {"scale", report.scale},
                    {"parting", report.parting},
                    {"depth", report.depth},
                    {"shut_offs", report.shut_offs},
                    {"undercut", report.undercut}};
    keep(std::move(result.mesh));
  }

 private:
  const PartStage& part_;
  tooling::Options options_;
};

}  // namespace

Chapter mold_builtins() {
  return {
      "Grain and molds",
      {{"mesh",
        {{"path", takes::text}, {"units", takes::text, R"("mm")"}},
        "The repaired mesh of an STL, PLY, OBJ or 3MF file, for a job. The path and `units` are "
        "as in `import`.",
        R"(cover = mesh("cover.stl"))",
        "",
        job<MeshStage>,
        costly},
       {"grain",
        {part_slot,
         {"texture", takes::text, R"("leather")"},
         option("tile"),
         option("depth"),
         option("pitch"),
         option("pull", takes::direction),
         option("faces", takes::text | takes::count | takes::numbers),
         option("border"),
         option("tolerance"),
         option("roughness"),
         option("invert", takes::boolean),
         option("mid_level"),
         option("channel", takes::text),
         option("displace", takes::direction),
         option("keep_facets", takes::boolean),
         option("mapping", takes::text),
         option("origin", takes::point),
         option("direction", takes::direction),
         option("plane", takes::direction),
         option("fade", takes::text),
         option("clearance"),
         option("fade_floor"),
         option("fade_angle"),
         option("fade_steps", takes::count),
         option("fade_table", takes::list),
         option("rule_angle"),
         option("seed")},
        "The mesh of a part with relief. The arguments and their defaults are the options of "
        "[`moldwright grain`](grain.md). An image's path starts at the folder of the file that "
        "holds the call, and `fade_table` is a list of `[draft, percent]`.",
        R"(rough = grain(sphere([0, 0, 0], 9), "sand", depth: 0.1, pull: [0, 0, 1]))",
        "",
        job<GrainStage>,
        costly},
       {"cavity",
        {part_slot, option("pull", takes::direction), option("shrinkage"), option("margin"),
         option("undercut"), option("parting"), option("tolerance"),
         option("electrode", takes::boolean)},
        "The mesh of the mold half that forms the side that is seen from the pull, or of its "
        "electrode. The arguments and their defaults are the options of "
        "[`moldwright cavity`](cavity.md).",
        "block = cavity(sphere([0, 0, 0], 9), shrinkage: 0.5, margin: 6)",
        "",
        job<CavityStage>,
        costly}}};
}

}  // namespace moldwright::language::detail
