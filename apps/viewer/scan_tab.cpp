#include "moldwright/fit/fit.hpp"
#include "moldwright/fit/inspect.hpp"
#include "moldwright/io/point_file.hpp"
#include "tabs.hpp"

namespace moldwright::viewer {
namespace {

/// Of a larger scan, every so many points are drawn. The figures count them all.
constexpr std::size_t most_drawn = 1'000'000;

template <class Drawn, class T>
std::vector<Drawn> drawn(const std::vector<T>& all) {
  std::vector<Drawn> result;
  for (std::size_t i = 0; i < all.size(); i += 1 + (all.size() - 1) / most_drawn) {
    result.push_back(static_cast<Drawn>(all[i]));
  }
  return result;
}

Box bounds_of(const std::vector<Vec3>& points) {
  Box bounds;
  for (const Vec3 point : points) {
    bounds.add(point);
  }
  return bounds;
}

Json json_of(const fit::Profile& profile) {
  return Json::Object{{"length", profile.length},
                      {"knots", profile.knots},
                      {"places", profile.places},
                      {"curvature", profile.curvature}};
}

class ScanTab : public Tab {
 public:
  ScanTab(const Setup& setup, std::filesystem::path path, SharedPart surface)
      : setup_(setup), path_(std::move(path)), surface_(std::move(surface)) {}

  Json::Object describe() const override {
    return {{"kind", "scan"},
            {"title", path_.filename().string()},
            {"partner", surface_ ? Json(surface_->path().filename().string()) : Json()}};
  }

  Reply answer(const std::string& action, const Query& query, Progress& progress) override {
    if (action == "points") {
      const std::vector<Vec3>& all = points(progress);
      const Box bounds = bounds_of(all);
      Frame head({{"count", all.size()}, {"bounds", bounds}});
      head.add_points("points", drawn<Vec3>(all), bounds.center());
      return head;
    }
    if (action == "fit") {
      return compare(query, progress);
    }
    refuse_action(action);
  }

  Recipe recipe(const Query& query) const override {
    if (surface_) {
      Recipe result = setup_.recipe("view", {path_, surface_->path()});
      result.add_options(surface_->settings({}));
      return result;
    }
    Recipe result = setup_.recipe("fit", {path_});
    result.add_options(query.only({"control", "knots"}));
    result.name_output(path_, "-fit", query, {"step", "iges", "stl"});
    return result;
  }

  void record(const Recorder& keep, Progress& progress) override {
    keep("points", answer("points", {}, progress));
    try {
      keep("fit", answer("fit", {}, progress));
    } catch (const GeometryError& error) {
      // A scan that no single patch fits is still worth seeing.
      keep("fit", Frame(Json::Object{{"error", error.what()}}));
    }
  }

 private:
  const std::vector<Vec3>& points(Progress& progress) {
    const std::scoped_lock lock(reading_);
    if (points_.empty()) {
      progress.report("reading", 0);
      points_ = io::read_points(path_, setup_.unit).points;
    }
    return points_;
  }

  static fit::Options options_for(const Query& query) {
    fit::Options options;
    if (const auto net = query.find("control")) {
      options.control = fit::parse_net(*net);
    }
    options.knots = fit::parse_knots(query.find("knots").value_or("auto"));
    return options;
  }

  Reply compare(const Query& query, Progress& progress) {
    const std::vector<Vec3>& all = points(progress);
    Reply reply;
    const part::Part surface = [&] {
      if (surface_) {
        return surface_->load({}, progress)->whole();
      }
      const fit::Result fitted = fit::fit(all, options_for(query), progress);
      reply.head.add("notes", fitted.notes);
      return part::Part(fitted.face());
    }();
    const fit::Inspection found = fit::inspect(all, *surface.shape(), progress);
    reply.head.add("rms", found.rms);
    reply.head.add("largest", found.largest);
    reply.head.add("farthest", all[found.farthest]);
    if (const auto& profiles = found.profiles) {
      reply.head.add("profiles", Json::Array{json_of((*profiles)[0]), json_of((*profiles)[1])});
    }
    reply.head.add_array("distances", drawn<float>(found.distances));
    reply.head.add_points("knot_lines", found.knot_lines, bounds_of(all).center());
    add_shape(reply, display_of(surface, progress), true);
    return reply;
  }

  const Setup& setup_;
  std::filesystem::path path_;
  SharedPart surface_;
  std::mutex reading_;
  std::vector<Vec3> points_;
};

}  // namespace

std::unique_ptr<Tab> scan_tab(const Setup& setup, const std::filesystem::path& scan,
                              SharedPart surface) {
  return std::make_unique<ScanTab>(setup, scan, std::move(surface));
}

}  // namespace moldwright::viewer
