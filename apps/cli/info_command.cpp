#include <fmt/core.h>

#include "command.hpp"
#include "mesh_output.hpp"
#include "moldwright/core/atomic_file.hpp"
#include "moldwright/core/decimals.hpp"
#include "moldwright/core/direction.hpp"
#include "moldwright/part/draft.hpp"
#include "moldwright/part/measure.hpp"
#include "part_input.hpp"

namespace moldwright::cli {
namespace {

std::string point_text(Vec3 p) {
  return fmt::format("{:.2f},{:.2f},{:.2f}", to_decimals(p.x, 2), to_decimals(p.y, 2),
                     to_decimals(p.z, 2));
}

void describe_whole(const part::Part& part, const std::vector<part::FaceInfo>& faces,
                    Progress& progress, Report& report) {
  const Box bounds = part.bounds();
  const Vec3 size = bounds.size();
  double area = 0;
  for (const part::FaceInfo& face : faces) {
    area += face.area;
  }
  const part::Enclosure enclosure = part::measure_enclosure(part, progress);
  report.add("type", part.is_cad() ? "cad" : "mesh");
  if (!part.is_cad()) {
    report.add("triangles", part.facets()->triangles.size());
    report.say("Triangles", fmt::format("{}", part.facets()->triangles.size()));
  }
  report.add("size", size);
  report.add("bounds", bounds);
  report.add("area", area);
  report.add("volume", enclosure.volume);
  report.add("solids", enclosure.solids);
  report.say("Size", fmt::format("{:.3f} x {:.3f} x {:.3f} mm, from {} to {}", size.x, size.y,
                                 size.z, point_text(bounds.low), point_text(bounds.high)));
  report.say("Area", fmt::format("{:.2f} mm2", area));
  if (enclosure.volume) {
    report.say("Volume", fmt::format("{:.2f} mm3", *enclosure.volume));
  }
  report.say("Solids", fmt::format("{}", enclosure.solids));
  describe_edges(enclosure.edges, report);
  report.add_repairs(part.repairs());
}

void describe_draft(const part::DraftAnalysis& draft, Vec3 pull, Report& report) {
  Json::Array bands;
  for (const part::DraftBand& band : draft.bands) {
    report.say(bands.empty() ? "Draft" : "",
               fmt::format("{:>4} to {:<3} degrees {:12.2f} mm2", band.low, band.high, band.area));
    bands.emplace_back(Json::Object{{"from", band.low}, {"to", band.high}, {"area", band.area}});
  }
  report.add("pull", pull);
  report.add("draft_bands", bands);
  report.add("undercut_area", draft.undercut_area);
  report.add("undercut_resolution", draft.resolution);
  report.say("Undercut", fmt::format("{:.2f} mm2, not counting overhangs under {:.2g} mm",
                                     draft.undercut_area, draft.resolution));
}

void describe_faces(const std::vector<part::FaceInfo>& faces,
                    const std::optional<part::DraftAnalysis>& draft, Report& report) {
  report.add("face_count", faces.size());
  report.say("Faces", fmt::format("{}", faces.size()));
  report.summary += fmt::format("\n{:>6}  {:<10} {:>11} {:>26}{}\n", "id", "kind", "area, mm2",
                                "center, mm", draft ? "   draft, degrees  undercut" : "");
  Json::Array list;
  for (std::size_t f = 0; f < faces.size(); ++f) {
    const part::FaceInfo& face = faces[f];
    Json::Object fields{
        {"id", f + 1}, {"kind", face.kind}, {"area", face.area}, {"center", face.center}};
    report.summary += fmt::format("{:6}  {:<10} {:11.2f} {:>26}", f + 1, face.kind, face.area,
                                  point_text(face.center));
    if (draft) {
      const part::FaceDraft& found = draft->faces[f];
      fields.insert(fields.end(), {{"least_draft", found.least},
                                   {"greatest_draft", found.greatest},
                                   {"undercut_area", found.undercut_area},
                                   {"undercut_bounds", found.undercut}});
      report.summary += fmt::format(" {:6.2f} to {:6.2f}", to_decimals(found.least, 2),
                                    to_decimals(found.greatest, 2));
      if (found.undercut_area > 0) {
        report.summary += fmt::format("  {:.3g} mm2 around {}", found.undercut_area,
                                      point_text(found.undercut.center()));
      }
    }
    report.summary += '\n';
    list.emplace_back(fields);
  }
  report.add("faces", list);
}

class Info : public Command {
 public:
  Help help() const override {
    return {"info", "Describe a part and list its faces", "info cover.step --pull +z"};
  }

  void declare(Options& options) override {
    input_.declare(options);
    options.add("--pull", "V", "Add draft and undercut for a mold that opens along V", pull_);
    options.output("-o,--output", "Also write the report to a file", {".txt", ".json"}, output_);
  }

  Report run(const Context& context) override {
    if (pull_) {
      pull_ = require_direction("--pull", *pull_);
    }
    const part::Part part = input_.read(context);
    const std::vector<part::FaceInfo> faces = part.faces();
    Report report;
    report.is_product = output_.empty();
    report.add("input", input_.path().string());
    report.say("Part", input_.path().string());
    describe_whole(part, faces, context.progress, report);
    std::optional<part::DraftAnalysis> draft;
    if (pull_) {
      draft = part::analyze_draft(part, *pull_, context.progress);
      describe_draft(*draft, *pull_, report);
    }
    describe_faces(faces, draft, report);
    if (!output_.empty()) {
      context.progress.check();
      write_file(output_, extension_of(output_) == ".json" ? Json(report.fields).text() + "\n"
                                                           : report.summary);
    }
    return report;
  }

 private:
  PartInput input_;
  std::filesystem::path output_;
  std::optional<Vec3> pull_;
};

const Registration<Info> registration;

}  // namespace
}  // namespace moldwright::cli
