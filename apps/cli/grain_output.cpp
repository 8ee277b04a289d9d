#include "grain_output.hpp"

#include <fmt/core.h>

#include "grain_summary.hpp"
#include "moldwright/grain/estimate.hpp"
#include "moldwright/io/byte_count.hpp"
#include "moldwright/io/mesh_file.hpp"
#include "moldwright/io/text.hpp"
#include "moldwright/io/tile_folder.hpp"
#include "progress_display.hpp"
#include "ranks.hpp"

namespace moldwright::cli {
namespace {

namespace fs = std::filesystem;

/// Ends a dry run at the point where the mesh would begin.
struct Foreseen : std::exception {};

/// Shows the size of a mesh to `hear` before it passes the mesh on.
class Announcer : public mesh::Sink {
 public:
  Announcer(mesh::Sink& sink, std::function<void(const mesh::Extent&)> hear)
      : sink_(sink), hear_(std::move(hear)) {}

  void begin(const mesh::Extent& extent) override {
    hear_(extent);
    sink_.begin(extent);
  }
  void write(const mesh::Piece& piece) override { sink_.write(piece); }
  void finish() override { sink_.finish(); }

 private:
  mesh::Sink& sink_;
  std::function<void(const mesh::Extent&)> hear_;
};

/// A pipe or a device.
bool is_stream(const fs::path& path) {
  std::error_code ignored;
  return fs::is_other(path, ignored);
}

/// Why the format or the disk cannot hold one file of this size; empty if they can. The writer
/// itself is asked, and leaves nothing because it is never finished.
std::string obstacle_to(const fs::path& path, const mesh::Extent& extent) {
  if (is_stream(path)) {
    return "";
  }
  const auto writer = io::mesh_writer(path);
  try {
    writer->begin(extent);
  } catch (const OutputError& error) {
    return fmt::format(
        "{}; or add --tiles MM, which writes a folder of PLY files of any size in all, at about 25 "
        "bytes a triangle",
        error.what());
  }
  return "";
}

/// The true count is known only after the part is remeshed, which for such a job takes long.
void refuse_far_too_many(const fs::path& path, double estimate, double pitch) {
  // The library refuses so many itself, and they would overflow a count.
  constexpr double beyond_any_job = 2e10;
  const auto obstacle_at = [&](double triangles) {
    mesh::Extent extent;
    extent.triangles = static_cast<std::uint64_t>(triangles);
    extent.vertices = extent.triangles / 2;
    return obstacle_to(path, extent);
  };
  // Below this, the exact answer comes as quickly.
  constexpr double many = 1e7;
  if (estimate < many || estimate > beyond_any_job ||
      obstacle_at(grain::estimate_share * estimate).empty()) {
    return;
  }
  double fitting = estimate;
  while (fitting > 1 && !obstacle_at(fitting / grain::estimate_share).empty()) {
    fitting *= grain::estimate_share;
  }
  throw OutputError(fmt::format(
      "--pitch {:g} would give about {:.2g} triangles{}: {}", pitch, estimate,
      fitting > 1
          ? fmt::format(", and {:.2g} or more would fit", pitch * std::sqrt(estimate / fitting))
          : "",
      obstacle_at(estimate)));
}

}  // namespace

void GrainOutput::declare(Options& options) {
  mesh_.declare_unchecked(options, "The mesh to write", "; with --tiles, a folder");
  options.add("--tiles", "MM",
              "Write a folder of PLY tiles this wide. A stopped run resumes, and the ranks under "
              "mpirun share it",
              tile_size_);
  options.flag("--dry-run", "Only say how many triangles and bytes the job would make", dry_run_);
}

std::vector<FileUse> GrainOutput::prepare(const Context& context, const grain::Options& options) {
  tolerance_ = options.tolerance;
  mesh_.open(context.progress);
  std::vector<FileUse> files = context.files;
  if (!tile_size_) {
    if (const int ranks = launched_ranks().size; ranks > 1 && !mesh_.path.empty()) {
      throw InputError(fmt::format(
          "{} ranks would each write the whole of {}; add --tiles MM so that they share the work, "
          "or start one; if each has a job of its own, set MOLDWRIGHT_MPI=0",
          ranks, mesh_.path.string()));
    }
    files.push_back(mesh_.use());
    check_outputs(files);
    context.add_output(mesh_.path);
    if (options.show && mesh_.picture.empty() &&
        !io::is_keyword(mesh_.path.extension().string(), ".ply")) {
      throw InputError(
          "--show gives colors, which only a PLY file or a picture holds; end -o in .ply, or add "
          "--picture");
    }
    return files;
  }
  if (mesh_.path.empty()) {
    throw InputError("--tiles needs a folder for them; give it as -o");
  }
  if (options.show && !mesh_.picture.empty()) {
    throw InputError(
        "--picture cannot show the colors of --show from tiles; picture a run with a coarser "
        "--pitch and no --tiles, or open a tile in a viewer");
  }
  if (!mesh_.picture.empty() && destination(mesh_.picture) == destination(mesh_.path)) {
    throw InputError("--picture and -o have the same name; choose another");
  }
  team_ = join_ranks();
  if (!dry_run_ && (team_ == nullptr || team_->rank() == 0)) {
    grain::check(grain::TileOptions{mesh_.path, *tile_size_});
  }
  return files;
}

std::optional<grain::Report> GrainOutput::run(const part::Part& part,
                                              std::span<const grain::Coat> coats,
                                              Progress& progress, Report& report) {
  std::optional<grain::Report> result =
      tile_size_ ? run_in_tiles(part, coats, progress) : run_in_file(part, coats, progress);
  if (result) {
    mesh_.describe(report);
  }
  if (result && tile_size_) {
    const int ranks = team_ != nullptr ? team_->size() : 1;
    report.add("tiles", result->tiles);
    report.add("tiles_kept", result->tiles_kept);
    report.add("ranks", ranks);
    report.say("Tiles", fmt::format("{} of {:g} mm, {}{}{}", result->tiles, *tile_size_,
                                    io::byte_count(forecast_.bytes),
                                    ranks > 1 ? fmt::format(", on {} ranks", ranks) : "",
                                    result->tiles_kept > 0
                                        ? fmt::format("; {} kept from before", result->tiles_kept)
                                        : ""));
  }
  describe_forecast(report);
  return result;
}

std::optional<grain::Report> GrainOutput::run_in_file(const part::Part& part,
                                                      std::span<const grain::Coat> coats,
                                                      Progress& progress) {
  if (!dry_run_) {
    refuse_far_too_many(mesh_.path, grain::estimate_triangles(part, coats),
                        coats[0].options.pitch.value_or(0));
  }
  const auto file = mesh_.open(progress);
  Announcer sink(*file, [&](const mesh::Extent& extent) {
    if (!mesh_.path.empty()) {
      forecast_.bytes = io::mesh_file_bytes(mesh_.path, extent);
      obstacle_ = obstacle_to(mesh_.path, extent);
    }
    if (dry_run_) {
      throw Foreseen();
    }
    progress_display().notice("making " + forecast_text());
    if (!obstacle_.empty()) {
      throw OutputError(obstacle_);
    }
  });
  const bool has_folder = !mesh_.path.empty() && !is_stream(mesh_.path);
  const grain::RunOptions run{has_folder ? destination(mesh_.path).parent_path() : "",
                              [&](const grain::Forecast& size) { forecast_ = size; }};
  try {
    return grain::apply(part, coats, sink, run, progress);
  } catch (const Foreseen&) {
    return std::nullopt;
  }
}

std::optional<grain::Report> GrainOutput::run_in_tiles(const part::Part& part,
                                                       std::span<const grain::Coat> coats,
                                                       Progress& progress) {
  const grain::TileOptions tiles{mesh_.path, tile_size_.value_or(0), team_};
  if (dry_run_) {
    const grain::TileForecast result = grain::forecast_tiles(part, coats, tiles, progress);
    forecast_ = result.size;
    obstacle_ = result.obstacle;
    return std::nullopt;
  }
  const auto announce = [&](const grain::Forecast& size) {
    forecast_ = size;
    progress_display().notice("making " + forecast_text());
  };
  grain::Report result = grain::apply_in_tiles(part, coats, tiles, {{}, announce}, progress);
  if (!mesh_.picture.empty() && (team_ == nullptr || team_->rank() == 0)) {
    picture_tiles(progress);
  }
  return result;
}

/// It reads the tiles back, since other runs and other ranks may have made some.
void GrainOutput::picture_tiles(Progress& progress) const {
  const io::Manifest manifest = io::read_manifest(mesh_.path);
  mesh::Extent extent;
  for (const io::Tile& tile : manifest.tiles) {
    extent.vertices += tile.vertices;
    extent.triangles += tile.triangles;
    extent.bounds.add(tile.bounds);
  }
  const auto sink = MeshOutput{{}, mesh_.picture, mesh_.view}.open(progress);
  sink->begin(extent);
  std::uint64_t done = 0;
  for (const io::Tile& tile : manifest.tiles) {
    progress.report("picturing", static_cast<double>(done) / static_cast<double>(extent.triangles));
    sink->write({io::join_tiles(mesh_.path, {&tile, 1}, tile.triangles, {}, progress), {}});
    done += tile.triangles;
  }
  sink->finish();
}

std::string GrainOutput::forecast_text() const {
  const std::string format = extension_of(mesh_.path);
  const bool is_exact = tile_size_ || format == ".stl" || format == ".ply";
  const std::size_t tiles = forecast_.tiles;
  return fmt::format("{} triangles {}: {}{}{}", forecast_.triangles,
                     fineness_text(forecast_.pitch, tolerance_), is_exact ? "" : "about ",
                     io::byte_count(forecast_.bytes),
                     tile_size_ ? fmt::format(" in {} tile{}", tiles, tiles == 1 ? "" : "s") : "");
}

void GrainOutput::describe_forecast(Report& report) const {
  report.add("forecast", Json::Object{{"triangles", forecast_.triangles},
                                      {"vertices", forecast_.vertices},
                                      {"bytes", forecast_.bytes},
                                      {"pitch", forecast_.pitch},
                                      {"tiles", forecast_.tiles}});
  if (dry_run_) {
    report.is_product = true;
    report.add("fits", obstacle_.empty());
    report.add("obstacle", obstacle_.empty() ? Json() : Json(obstacle_));
    report.say("Forecast", forecast_text());
    report.say("Fits", obstacle_.empty() ? "yes" : "no: " + obstacle_);
  }
}

}  // namespace moldwright::cli
