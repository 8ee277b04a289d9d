#include <fmt/core.h>

#include "moldwright/core/direction.hpp"
#include "moldwright/core/text_file.hpp"
#include "moldwright/part/convert.hpp"
#include "moldwright/verify/playback.hpp"
#include "program_job.hpp"
#include "tabs.hpp"

namespace moldwright::viewer {
namespace {

constexpr std::size_t most_waypoints = 10'000'000;
/// A page that stands alone has the stock at this many even steps along the program.
constexpr std::size_t recorded_moments = 16;
/// Of the mesh that the material left is measured from, mm.
constexpr double left_tolerance = 0.002;

void add_faults(const verify::Report& report, Json::Array& faults) {
  for (const verify::Gouge& gouge : report.cutter.first) {
    faults.emplace_back(Json::Object{{"what", gouge.rapid ? "Rapid gouges" : "Gouge"},
                                     {"line", gouge.line},
                                     {"depth", gouge.depth},
                                     {"place", gouge.place},
                                     {"tip", gouge.tip}});
  }
  if (const auto& hit = report.stock_hits.rapid) {
    faults.emplace_back(Json::Object{{"what", "Rapid in stock"},
                                     {"line", hit->line},
                                     {"depth", hit->depth},
                                     {"place", hit->place}});
  }
}

/// The program's file.
struct Listing {
  std::string text;
  std::vector<nc::ToolRun> runs;
  std::vector<verify::Waypoint> waypoints;
  std::vector<std::size_t> ends;  ///< For each run, one past its last waypoint.
  Query start;                    ///< What the header says, and then what the command line does.
};

Listing read_listing(const std::filesystem::path& path, const Query& given, Progress& progress) {
  Listing listing;
  try {
    listing.text = decode_text(read_bytes(path, nc::most_program_bytes));
    listing.runs = nc::parse_tool_runs(listing.text, progress);
    for (const nc::ToolRun& run : listing.runs) {
      const std::size_t first = listing.waypoints.size();
      std::ranges::copy(verify::waypoints(run.moves), std::back_inserter(listing.waypoints));
      listing.waypoints[first].rapid = true;
      listing.ends.push_back(listing.waypoints.size());
    }
    if (listing.waypoints.size() > most_waypoints) {
      throw InputError(fmt::format("its {} moves are over the {} that the page draws; split it",
                                   listing.waypoints.size(), most_waypoints));
    }
  } catch (const InputError& error) {
    throw InputError(fmt::format("{}: {}", path.string(), error.what()));
  }
  Query::Pairs start = job_in(listing.text, listing.runs).pairs();
  std::ranges::copy(job_of(given).pairs(), std::back_inserter(start));
  listing.start = start;
  return listing;
}

Frame moves_of(const Listing& listing) {
  // Where the tool's place is unknown it is far above, and is drawn at the top of the other moves.
  double top = -infinity;
  Box bounds;
  for (const verify::Waypoint& waypoint : listing.waypoints) {
    top = std::max(top, waypoint.tip.z);
  }
  for (const verify::Waypoint& waypoint : listing.waypoints) {
    if (waypoint.tip.z < top - nc::far_above / 2) {
      bounds.add(waypoint.tip);
    }
  }
  const double ceiling = bounds.empty() ? top : bounds.high.z;
  std::vector<Vec3> tips;
  std::vector<std::uint32_t> lines;
  std::vector<std::uint8_t> rapids;
  for (const auto& [tip, line, rapid] : listing.waypoints) {
    bounds.add(tips.emplace_back(Vec3{tip.x, tip.y, std::min(tip.z, ceiling)}));
    lines.push_back(line);
    rapids.push_back(rapid ? 1 : 0);
  }
  std::vector<std::uint32_t> starts{0};
  for (std::uint32_t at = 0; at < listing.text.size(); ++at) {
    if (listing.text[at] == '\n' || at + 1 == listing.text.size()) {
      starts.push_back(at + 1);
    }
  }
  Json::Object start;
  for (const auto& [name, value] : listing.start.pairs()) {
    start.emplace_back(name, value);
  }
  const nc::Totals totals = nc::add_up(nc::joined(listing.runs), infinity);
  Frame head({{"bounds", bounds},
              {"start", start},
              {"feed_length", totals.feed_length},
              {"minutes", totals.minutes}});
  head.add_points("tips", tips, bounds.center());
  head.add_array("lines", lines);
  head.add_array("rapids", rapids);
  head.add_array("line_starts", starts);
  head.add_bytes("text", listing.text);
  return head;
}

Json::Array cutters_of(std::span<const verify::Stage> stages, std::span<const std::size_t> ends) {
  Json::Array cutters;
  for (std::size_t i = 0; i < stages.size(); ++i) {
    const nc::Tool& tool = stages[i].options.tool;
    cutters.emplace_back(Json::Object{
        {"radius", tool.radius()}, {"corner_radius", tool.corner_radius}, {"end", ends[i]}});
  }
  return cutters;
}

class ProgramTab : public Tab {
 public:
  ProgramTab(const Setup& setup, std::filesystem::path path, SharedPart part)
      : setup_(setup), path_(std::move(path)), part_(std::move(part)) {}

  Json::Object describe() const override {
    return {{"kind", "program"},
            {"title", path_.filename().string()},
            {"partner", part_ ? Json(part_->path().filename().string()) : Json()}};
  }

  Reply answer(const std::string& action, const Query& query, Progress& progress) override {
    if (action == "moves") {
      return moves_of(listing(progress));
    }
    if (action == "part" && part_) {
      return part(query, progress);
    }
    if (action == "check" && part_) {
      return check(query, progress);
    }
    if (action == "stock" && part_) {
      return stock(query, progress);
    }
    refuse_action(action);
  }

  Recipe recipe(const Query& query) const override {
    if (!part_) {
      return setup_.recipe("view", {path_});
    }
    Recipe result = setup_.recipe("verify", {part_->path(), path_});
    result.add_options(part_->settings({}));
    add_job(query, result);
    return result;
  }

  void record(const Recorder& keep, Progress& progress) override {
    const Listing& file = listing(progress);
    keep("moves", moves_of(file));
    if (part_) {
      keep("part", part(file.start, progress));
      keep("check", check(file.start, progress));
      for (std::size_t step = 0; step <= recorded_moments; ++step) {
        Query::Pairs pairs = file.start.pairs();
        const std::size_t at = (file.waypoints.size() - 1) * step / recorded_moments;
        pairs.emplace_back("at", std::to_string(at));
        if (step == 0) {
          pairs.emplace_back("whole", "");
        }
        keep(fmt::format("stock/{}", step), stock(pairs, progress));
      }
    }
  }

 private:
  const Listing& listing(Progress& progress) {
    const std::scoped_lock lock(reading_);
    if (!listing_) {
      listing_ = read_listing(path_, setup_.start, progress);
    }
    return *listing_;
  }

  Reply part(const Query& query, Progress& progress) {
    drawing::Display display = display_of(part_->load({}, progress)->whole(), progress);
    std::optional<Vec3> up;
    query.read("up", up);
    if (up) {
      const Vec3 from = require_direction("--up", *up);
      for (std::vector<Vec3>* vectors : {&display.mesh.vertices, &display.normals}) {
        for (Vec3& v : *vectors) {
          v = rotated(v, from, {0, 0, 1});
        }
      }
    }
    Reply reply;
    add_shape(reply, std::move(display), true);
    return reply;
  }

  Reply check(const Query& query, Progress& progress) {
    const std::vector<verify::Stage> stages = stages_for(query, listing(progress).runs);
    const std::vector<verify::Report> reports =
        verify::check_stages(part_->load({}, progress)->whole(), stages, progress);
    std::size_t lines = 0;
    Json::Array faults;
    for (const verify::Report& report : reports) {
      lines += report.cutter.lines;
      add_faults(report, faults);
    }
    const verify::Leftover& left = reports.back().leftover;
    return Frame({{"passed", std::ranges::all_of(reports, &verify::Report::passed)},
                  {"gouge_lines", lines},
                  {"faults", faults},
                  {"left_median", left.median},
                  {"left_p99", left.percentile_99},
                  {"left_largest", left.largest}});
  }

  /// Only heights change along the program, so the rest of the mesh goes only if it is asked for.
  Reply stock(const Query& query, Progress& progress) {
    const std::vector<verify::Stage> stages = stages_for(query, listing(progress).runs);
    const verify::Options& options = stages.back().options;
    const auto loaded = part_->load({}, progress);
    const std::scoped_lock lock(cutting_);
    if (std::pair key(loaded, job_of(query).pairs()); !playback_ || key != playback_for_) {
      playback_.emplace(part::convert(loaded->whole(), {left_tolerance, {}, options.up}, progress),
                        stages, progress);
      playback_for_ = std::move(key);
    }
    std::uint64_t at = 0;
    query.read("at", at);
    const verify::Moment moment = playback_->at(at, progress);
    Frame head({{"at", at}, {"volume_cut", moment.volume_cut}});
    const Vec3 origin = moment.stock.vertices[0];
    std::vector<float> heights;
    heights.reserve(moment.stock.vertices.size());
    for (const Vec3 vertex : moment.stock.vertices) {
      heights.push_back(static_cast<float>(vertex.z));
    }
    head.add_array("heights", heights);
    head.add_array("left", moment.left);
    if (query.find("whole")) {
      head.add("origin", Vec3{origin.x, origin.y, 0});
      head.add("resolution", playback_->resolution());
      head.add("cutters", cutters_of(stages, listing(progress).ends));
      head.add("leave", options.leave);
      head.add("tolerance", options.tolerance);
      head.add_points("points", moment.stock.vertices, {origin.x, origin.y, 0});
      head.add_array("corners", std::span(moment.stock.triangles[0].data(),
                                          3 * moment.stock.triangles.size()));
    }
    return head;
  }

  const Setup& setup_;
  std::filesystem::path path_;
  SharedPart part_;

  std::mutex reading_;
  std::optional<Listing> listing_;

  std::mutex cutting_;
  std::optional<verify::Playback> playback_;
  std::pair<std::shared_ptr<const PartSource::Loaded>, Query::Pairs> playback_for_;
};

}  // namespace

std::unique_ptr<Tab> program_tab(const Setup& setup, const std::filesystem::path& program,
                                 SharedPart part) {
  return std::make_unique<ProgramTab>(setup, program, std::move(part));
}

}  // namespace moldwright::viewer
