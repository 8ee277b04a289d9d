#include "moldwright/core/text_file.hpp"
#include "moldwright/part/choose_faces.hpp"
#include "moldwright/part/draft.hpp"
#include "moldwright/part/measure.hpp"
#include "tabs.hpp"

namespace moldwright::viewer {
namespace {

/// Far over what the language takes.
constexpr std::uint64_t most_source_bytes = 100'000'000;
/// A mesh with more faces than this is a grain or a scan, and its faces are not described.
constexpr std::size_t most_described = 50'000;
constexpr int segments_in_span = 24;

Json json_of(const language::Datum& datum) {
  if (const auto* list = std::get_if<std::vector<language::Datum>>(&datum.value)) {
    Json::Array items(list->size());
    std::ranges::transform(*list, items.begin(), json_of);
    return items;
  }
  if (const auto* text = std::get_if<std::string>(&datum.value)) {
    return *text;
  }
  const auto* truth = std::get_if<bool>(&datum.value);
  return truth != nullptr ? Json(*truth) : Json(std::get<double>(datum.value));
}

void add_curves(const std::vector<spline::Path>& paths, Frame& head) {
  std::vector<Vec3> ends;
  Box bounds;
  for (const spline::Path& path : paths) {
    for (const spline::Curve& curve : path) {
      const std::vector<double> breaks = curve.basis.breaks();
      for (std::size_t span = 1; span < breaks.size(); ++span) {
        for (int end = 1; end <= 2 * segments_in_span; ++end) {
          const int step = end / 2;
          const double at =
              std::lerp(breaks[span - 1], breaks[span], 1.0 * step / segments_in_span);
          ends.push_back(curve.at(at).point);
          bounds.add(ends.back());
        }
      }
    }
  }
  if (!ends.empty()) {
    head.add("curve_bounds", bounds);
    head.add_points("curves", ends, bounds.center());
  }
}

void add_model(const language::Sketch& sketch, Frame& head) {
  Json::Array parameters;
  if (sketch.model) {
    for (const language::Parameter& parameter : sketch.model->parameters) {
      parameters.emplace_back(Json::Object{
          {"name", parameter.name}, {"value", json_of(parameter.value)}, {"text", parameter.text}});
    }
    head.add("printed", sketch.model->printed);
  }
  head.add("parameters", parameters);
  add_curves(sketch.curves, head);
}

void add_facts(const part::Part& part, Frame& head, Progress& progress) {
  Json::Array faces;
  if (part.face_count() <= most_described) {
    for (const part::FaceInfo& face : part.faces()) {
      faces.emplace_back(Json::Object{{"kind", face.kind}, {"area", face.area}});
    }
  }
  const part::Enclosure enclosure = part::measure_enclosure(part, progress);
  head.add("part", Json::Object{{"cad", part.is_cad()},
                                {"size", part.bounds().size()},
                                {"area", part.area()},
                                {"volume", enclosure.volume},
                                {"closed", enclosure.edges.closed()},
                                {"face_count", part.face_count()},
                                {"faces", faces},
                                {"repairs", part.repairs()}});
}

class PartTab : public Tab {
 public:
  PartTab(const Setup& setup, SharedPart source) : setup_(setup), source_(std::move(source)) {}

  Json::Object describe() const override {
    return {{"kind", source_->is_model() ? "model" : "part"},
            {"title", source_->path().filename().string()}};
  }

  Reply answer(const std::string& action, const Query& query, Progress& progress) override {
    if (action == "shape") {
      return shape(*source_->load(query, progress), progress);
    }
    if (action == "faces") {
      return faces(source_->load(query, progress)->whole(), query, progress);
    }
    if (action == "undercut") {
      return undercut(source_->load(query, progress)->whole(), query, progress);
    }
    if (action == "source" && source_->is_model()) {
      return text(query);
    }
    refuse_action(action);
  }

  Recipe recipe(const Query& query) const override {
    Recipe result = setup_.recipe(source_->is_model() ? "build" : "view", {source_->path()});
    result.add_options(source_->settings(query));
    if (source_->is_model()) {
      result.name_output(source_->path(), "", query, {"step", "iges", "stl", "ply", "obj", "3mf"});
    } else {
      result.add_options(query.only({"shade", "pull", "section", "faces", "from"}));
    }
    return result;
  }

  /// A model's text is left out: it is its maker's know-how.
  void record(const Recorder& keep, Progress& progress) override {
    keep("shape", answer("shape", {}, progress));
    if (setup_.start.find("faces")) {
      keep("faces", answer("faces", setup_.start, progress));
    }
  }

 private:
  Reply shape(const PartSource::Loaded& loaded, Progress& progress) const {
    Reply reply;
    if (loaded.part) {
      add_shape(reply, display_of(*loaded.part, progress), true);
      add_facts(*loaded.part, reply.head, progress);
    }
    if (source_->is_model()) {
      add_model(loaded.sketch, reply.head);
    }
    return reply;
  }

  static Reply faces(const part::Part& part, const Query& query, Progress& progress) {
    std::optional<Vec3> pull;
    query.read("pull", pull);
    const std::vector<bool> chosen =
        part::choose_faces(part, query.find("faces").value_or(""), pull, progress);
    Frame head;
    head.add_array("chosen", std::vector<std::uint8_t>(chosen.begin(), chosen.end()));
    return head;
  }

  static Reply undercut(const part::Part& part, const Query& query, Progress& progress) {
    Vec3 pull{0, 0, 1};
    query.read("pull", pull);
    const part::DraftAnalysis analysis = part::analyze_draft(part, pull, progress);
    std::vector<std::size_t> ids;
    for (std::size_t face = 0; face < analysis.faces.size(); ++face) {
      if (analysis.faces[face].undercut_area > 0) {
        ids.push_back(face + 1);
      }
    }
    return Frame({{"area", analysis.undercut_area}, {"ids", ids}});
  }

  /// The page asks several times a second, and gets the text only when its stamp is old.
  Reply text(const Query& query) const {
    const std::string stamp = source_->stamp();
    Frame head({{"stamp", stamp}, {"path", source_->path().string()}});
    if (query.find("stamp") != stamp) {
      try {
        head.add("text", decode_text(read_bytes(source_->path(), most_source_bytes)));
      } catch (const InputError&) {
        // An editor may be halfway through saving. If not, the build says what is wrong.
        head.add("text", "");
      }
    }
    return head;
  }

  const Setup& setup_;
  SharedPart source_;
};

}  // namespace

std::unique_ptr<Tab> part_tab(const Setup& setup, SharedPart part) {
  return std::make_unique<PartTab>(setup, std::move(part));
}

}  // namespace moldwright::viewer
