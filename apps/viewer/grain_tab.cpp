#include <numbers>

#include "cli/grain_options.hpp"
#include "moldwright/grain/preview.hpp"
#include "moldwright/grain/textures.hpp"
#include "stamp.hpp"
#include "tabs.hpp"

namespace moldwright::viewer {
namespace {

constexpr int swatch_pixels = 128;
/// A coarse relief is steep, so only facets that meet at more than this form an edge, degrees.
constexpr double relief_crease = 70;
/// A sketch has about this many triangles over the whole part.
constexpr double sketch_triangles = 300e3;

/// Options that are laid out several times sooner: a pitch that follows from the part alone, so
/// that its coarse mesh serves every size, and no search for seams. The pattern lies elsewhere.
grain::Options sketch_of(grain::Options options, const part::Part& part) {
  const double pitch = std::sqrt(part.area() / sketch_triangles / (std::numbers::sqrt3 / 4));
  options.pitch = std::max(options.pitch.value_or(0), pitch);
  if (options.mapping == grain::Mapping::patches) {
    options.mapping = grain::Mapping::march;
  }
  return options;
}

/// A `grain::Preview` for any thread, which starts over when the part has changed.
class SharedPreview {
 public:
  grain::Look look(const std::shared_ptr<const PartSource::Loaded>& loaded,
                   const io::HeightImage& image, const grain::Options& options,
                   const grain::PreviewOptions& detail, Progress& progress) {
    const std::scoped_lock lock(mutex_);
    if (!preview_ || loaded != loaded_) {
      preview_.emplace(loaded->whole());
      loaded_ = loaded;
    }
    return preview_->look(image, options, detail, progress);
  }

 private:
  std::mutex mutex_;
  std::shared_ptr<const PartSource::Loaded> loaded_;
  std::optional<grain::Preview> preview_;
};

Query grain_options(const Query& query) {
  return query.only(
      {"tile", "depth", "mapping", "plane", "uv-repeats", "pull", "fade", "faces", "pitch"});
}

class GrainTab : public Tab {
 public:
  GrainTab(const Setup& setup, SharedPart source, Textures& textures)
      : setup_(setup), source_(std::move(source)), textures_(textures) {}

  Json::Object describe() const override {
    return {{"kind", "grain"},
            {"title", source_->path().filename().string()},
            {"most_upload_bytes", most_upload_bytes}};
  }

  Reply answer(const std::string& action, const Query& query, Progress& progress) override {
    if (action == "textures") {
      return Frame({{"textures", textures_.list()}});
    }
    if (action == "swatch") {
      Frame head;
      add_gray(head, *image(query), swatch_pixels);
      return head;
    }
    if (action == "preview" || action == "sketch") {
      return preview(query, action == "sketch", progress);
    }
    refuse_action(action);
  }

  Recipe recipe(const Query& query) const override {
    Recipe result = setup_.recipe("grain", {source_->path()});
    result.add_options(source_->settings(query));
    result.add_options({{{"texture", texture_of(query)}}});
    result.add_options(grain_options(query));
    if (query.find("invert")) {
      result.words.emplace_back("--invert");
    }
    result.name_output(source_->path(), "-grain", query, {"stl", "ply", "obj", "3mf"});
    return result;
  }

  void record(const Recorder& /*keep*/, Progress& /*progress*/) override {}

 private:
  std::string texture_of(const Query& query) const {
    std::uint64_t number = 0;
    query.read("texture", number);
    return textures_.argument(number);
  }

  std::shared_ptr<const io::HeightImage> image(const Query& query) {
    const std::string texture = texture_of(query);
    const std::scoped_lock lock(reading_);
    if (std::string key = stamp_of(texture) + texture; key != image_for_) {
      image_ = std::make_shared<const io::HeightImage>(grain::load_texture(texture, setup_.seed));
      image_for_ = std::move(key);
    }
    return image_;
  }

  /// As the command line reads them.
  grain::Options options_for(const Query& query, const part::Part& part, Progress& progress) const {
    cli::GrainOptions given;
    cli::Options declared;
    given.declare(declared);
    grain_options(query).apply(declared);
    query.only({"invert"}).apply(declared);
    const std::vector<cli::FileUse> no_files;
    grain::Options options = given.complete({progress, setup_.unit, setup_.seed, no_files});
    if (const auto built_in = grain::built_in_unless_file(texture_of(query))) {
      options = built_in->options(options);
      options.mapping = given.mapping().value_or(options.mapping);
    }
    query.read("tile", options.tile);
    query.read("depth", options.depth);
    options.faces = given.faces(part, progress);
    return options;
  }

  static grain::PreviewOptions detail_for(const Query& query) {
    grain::PreviewOptions detail;
    if (query.find("focus")) {
      Vec3 center;
      double reach = 0;
      query.read("focus", center);
      query.read("reach", reach);
      require_positive("the reach of the focus", reach);
      detail.focus = Box{center, center}.grown(reach);
    }
    return detail;
  }

  Reply preview(const Query& query, bool is_sketch, Progress& progress) {
    const auto loaded = source_->load(query, progress);
    const grain::Options options = options_for(query, loaded->whole(), progress);
    const auto heights = image(query);
    grain::Look look =
        is_sketch
            ? sketch_.look(loaded, *heights, sketch_of(options, loaded->whole()), {}, progress)
            : preview_.look(loaded, *heights, options, detail_for(query), progress);
    Reply reply(Frame({{"pitch", look.report.pitch},
                       {"stretch", look.report.stretch.p95},
                       {"closed", look.report.edges.closed()},
                       {"face_count", loaded->whole().face_count()},
                       {"notes", look.report.notes}}));
    reply.head.add_array("chosen",
                         std::vector<std::uint8_t>(options.faces.begin(), options.faces.end()));
    add_shape(reply, drawing::display_of(std::move(look.mesh), relief_crease), false);
    return reply;
  }

  const Setup& setup_;
  SharedPart source_;
  Textures& textures_;

  std::mutex reading_;
  std::shared_ptr<const io::HeightImage> image_;
  std::string image_for_;

  SharedPreview preview_;
  SharedPreview sketch_;
};

}  // namespace

std::unique_ptr<Tab> grain_tab(const Setup& setup, SharedPart part, Textures& textures) {
  return std::make_unique<GrainTab>(setup, std::move(part), textures);
}

}  // namespace moldwright::viewer
