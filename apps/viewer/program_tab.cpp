#include <fmt/core.h>

#include "cli/tool_options.hpp"
#include "moldwright/core/direction.hpp"
#include "moldwright/core/text_file.hpp"
#include "moldwright/nc/program_header.hpp"
#include "moldwright/nc/read_program.hpp"
#include "moldwright/part/convert.hpp"
#include "moldwright/verify/playback.hpp"
#include "tabs.hpp"

namespace moldwright::viewer {
namespace {

constexpr std::size_t most_listed = 100'000;
constexpr std::size_t most_waypoints = 10'000'000;
/// A page that stands alone has the stock at this many even steps along the program.
constexpr std::size_t recorded_moments = 16;
/// Of the mesh that the material left is measured from, mm.
constexpr double left_tolerance = 0.002;

Query job_of(const Query& query) {
  return query.only({"tool", "leave", "tolerance", "up", "stock"});
}

verify::Options options_for(const Query& query) {
  verify::Options options;
  cli::Options declared;
  cli::declare_tool(declared, options.tool);
  cli::declare_stock(declared, options.stock);
  job_of(query).apply(declared);
  query.read("leave", options.leave);
  query.read("tolerance", options.tolerance);
  query.read("up", options.up);
  options.listed = most_listed;
  if (!query.find("tool")) {
    throw InputError("the program's header names no tool; give one, such as ball:6");
  }
  verify::check(options);
  return options;
}

Json::Array faults_of(const verify::Report& report) {
  Json::Array faults;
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
  return faults;
}

/// The program's file.
struct Listing {
  std::string text;
  nc::Program program;
  std::vector<verify::Waypoint> waypoints;
  Query start;  ///< What the header says, and then what the command line does.
};

Listing read_listing(const std::filesystem::path& path, const Query& given, Progress& progress) {
  Listing listing;
  try {
    listing.text = decode_text(read_bytes(path, nc::most_program_bytes));
    listing.program = nc::parse_program(listing.text, progress);
    listing.waypoints = verify::waypoints(listing.program);
    if (listing.waypoints.size() > most_waypoints) {
      throw InputError(fmt::format("its {} moves are over the {} that the page draws; split it",
                                   listing.waypoints.size(), most_waypoints));
    }
  } catch (const InputError& error) {
    throw InputError(fmt::format("{}: {}", path.string(), error.what()));
  }
  const nc::Header header = nc::read_header(listing.text);
  Query::Pairs start;
  if (header.cutter) {
    start.emplace_back("tool", *header.cutter);
  }
  if (header.leave.value_or(0) != 0) {
    start.emplace_back("leave", fmt::format("{}", *header.leave));
  }
  if (header.tolerance && *header.tolerance != verify::Options().tolerance) {
    start.emplace_back("tolerance", fmt::format("{}", *header.tolerance));
  }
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
  Frame head({{"bounds", bounds},
              {"start", start},
              {"feed_length", nc::add_up(listing.program, infinity).feed_length},
              {"minutes", nc::add_up(listing.program, infinity).minutes}});
  head.add_points("tips", tips, bounds.center());
  head.add_array("lines", lines);
  head.add_array("rapids", rapids);
  head.add_array("line_starts", starts);
  head.add_bytes("text", listing.text);
  return head;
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
    result.add_options(job_of(query));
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
    const verify::Options options = options_for(query);
    const verify::Report report = verify::check(part_->load({}, progress)->whole(),
                                                listing(progress).program, options, progress);
    return Frame({{"passed", report.passed()},
                  {"gouge_lines", report.cutter.lines},
                  {"faults", faults_of(report)},
                  {"left_median", report.leftover.median},
                  {"left_p99", report.leftover.percentile_99},
                  {"left_largest", report.leftover.largest}});
  }

  /// Only heights change along the program, so the rest of the mesh goes only if it is asked for.
  Reply stock(const Query& query, Progress& progress) {
    const verify::Options options = options_for(query);
    const auto loaded = part_->load({}, progress);
    const std::scoped_lock lock(cutting_);
    if (std::pair key(loaded, job_of(query).pairs()); !playback_ || key != playback_for_) {
      playback_.emplace(part::convert(loaded->whole(), {left_tolerance, {}, options.up}, progress),
                        listing(progress).program, options, progress);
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
      head.add("radius", options.tool.radius());
      head.add("corner_radius", options.tool.corner_radius);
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
