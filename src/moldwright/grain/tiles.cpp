#include "moldwright/grain/tiles.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <atomic>
#include <utility>

#include "moldwright/grain/detail/cache_sweeper.hpp"
#include "moldwright/grain/detail/digest.hpp"
#include "moldwright/grain/detail/packed.hpp"
#include "moldwright/grain/detail/tile_list.hpp"
#include "moldwright/grain/detail/work_folder.hpp"
#include "moldwright/io/mesh_file.hpp"

namespace moldwright::grain {
namespace {

using namespace detail;

/// The most tiles along a part. It keeps their numbers in range.
constexpr double most_across = 1e6;

/// Writes one tile, and then its receipt.
class TileSink : public mesh::Sink {
 public:
  TileSink(const std::filesystem::path& folder, const WorkFolder& work, io::Tile& tile)
      : path_(folder / tile.file), work_(work), tile_(tile), writer_(io::mesh_writer(path_)) {}

  void begin(const mesh::Extent& extent) override { writer_->begin(extent); }

  void write(const mesh::Piece& piece) override {
    tile_.bounds.add(mesh::bounds(piece.mesh));
    writer_->write(piece);
  }

  void finish() override {
    writer_->finish();
    tile_.checksum = io::file_checksum(path_);
    work_.record(tile_);
  }

 private:
  std::filesystem::path path_;
  const WorkFolder& work_;
  io::Tile& tile_;
  std::unique_ptr<mesh::Sink> writer_;
};

/// Runs `work` on every member. If it throws on one, this throws on all.
void on_all(Ledger& ledger, const std::function<void()>& work) {
  ledger.gather([&] {
    work();
    return std::string();
  });
}

void check_size(const TileOptions& options, const part::Part& part) {
  require_positive("--tiles", options.size);
  if (const double size = part.bounds().diagonal(); size > most_across * options.size) {
    throw InputError(fmt::format(
        "--tiles {:g} mm is out of all proportion to the part's size, {:.3g} mm; use larger tiles",
        options.size, size));
  }
}

/// Plans the job on every member, and returns the digest that all agree on.
std::string plan_together(std::optional<Job>& job, const part::Part& part,
                          std::span<const Coat> coats, const Job::Setting& setting) {
  const std::vector<std::string> digests = setting.ledger.gather([&] {
    return digest_of(part, coats, job.emplace(part, coats, setting).plan(), *setting.tile_size);
  });
  if (std::ranges::count(digests, digests[0]) != std::ssize(digests)) {
    throw InputError(
        "the ranks do not have the same job; give each the same program, files and options");
  }
  return digests[0];
}

/// A tile's bounds and checksum, for the other members.
std::string told(const io::Tile& tile) {
  return Packer().put(tile.bounds).put_text(tile.checksum).bytes;
}

void hear(std::string_view bytes, io::Tile& tile) {
  Unpacker reader(bytes);
  tile.bounds = reader.get<Box>();
  tile.checksum = reader.get_text();
}

/// Completes the tiles that an earlier run left intact, and returns the others.
std::vector<std::size_t> find_missing(std::vector<io::Tile>& tiles, const TileOptions& options,
                                      const WorkFolder& work, Ledger& ledger, Progress& progress) {
  std::atomic<std::size_t> done = 0;
  const std::vector<std::string> found = ledger.share(tiles.size(), [&](std::size_t i) {
    const std::optional<io::Tile> earlier = work.receipt(tiles[i]);
    const auto share = static_cast<double>(ledger.size() * done++);
    if (earlier) {
      progress.report("checking the tiles", share / static_cast<double>(tiles.size()));
    }
    return earlier && io::is_intact(options.folder, *earlier) ? told(*earlier) : "";
  });
  std::vector<std::size_t> missing;
  for (std::size_t i = 0; i < tiles.size(); ++i) {
    found[i].empty() ? missing.push_back(i) : hear(found[i], tiles[i]);
  }
  return missing;
}

/// Each member writes its share, and then all know of all.
void write_missing(Job& job, TileList& list, const std::vector<std::size_t>& missing,
                   const TileOptions& options, const WorkFolder& work, Ledger& ledger) {
  const std::vector<std::string> shares = ledger.gather([&] {
    const std::vector<std::size_t> own = list.share_of(missing, ledger.rank(), ledger.size());
    std::optional<TileSink> sink;
    CacheSweeper sweeper;
    std::optional<std::size_t> last;
    job.write(own, [&](std::size_t tile) -> mesh::Sink& {
      if (const auto finished = std::exchange(last, tile)) {
        sweeper.add(options.folder / list.tiles[*finished].file, list.bytes[*finished]);
      }
      sink.emplace(options.folder, work, list.tiles[tile]).begin(job.extent(tile));
      return *sink;
    });
    Packer written;
    for (const std::size_t tile : own) {
      written.put(tile).put_text(told(list.tiles[tile]));
    }
    return std::move(written.bytes);
  });
  for (const std::string& share : shares) {
    for (Unpacker reader(share); !reader.done();) {
      const auto tile = reader.get<std::size_t>();
      hear(reader.get_text(), list.tiles[tile]);
    }
  }
}

}  // namespace

void check(const TileOptions& options) {
  require_positive("--tiles", options.size);
  earlier_run(options.folder);
}

Report apply_in_tiles(const part::Part& part, std::span<const Coat> coats,
                      const TileOptions& options, const RunOptions& run, Progress& progress) {
  check_size(options, part);
  Ledger ledger(options.team);
  ledger.on_first([&] { check(options); });
  std::optional<Job> job;
  const std::string digest = plan_together(
      job, part, coats,
      {options.size, run.scratch.empty() ? options.folder : run.scratch, ledger, progress});
  WorkFolder work(options.folder, {digest, options.size, false, false, {}}, ledger);

  std::optional<TileList> list;
  std::vector<std::size_t> missing;
  try {
    list.emplace(*job);
    on_all(ledger, [&] { run.announce ? run.announce(list->forecast) : void(); });
    if (const std::string reason = list->over_limit(options.size); !reason.empty()) {
      throw InputError(reason);
    }
    missing = find_missing(list->tiles, options, work, ledger, progress);
    ledger.on_first([&] {
      if (auto reason = list->over_disk(options.folder, missing); !reason.empty()) {
        throw OutputError(reason);
      }
    });
  } catch (const Cancelled&) {
    throw;
  } catch (...) {
    work.abandon();
    throw;
  }

  Report report = job->settle();
  write_missing(*job, *list, missing, options, work, ledger);
  report.tiles_kept = list->tiles.size() - missing.size();
  work.finish(std::move(list->tiles), report.edges.closed());
  return report;
}

TileForecast forecast_tiles(const part::Part& part, std::span<const Coat> coats,
                            const TileOptions& options, Progress& progress) {
  check_size(options, part);
  Ledger ledger(options.team);
  Job job(part, coats, {options.size, place_of(options.folder), ledger, progress});
  const TileList list(job);
  TileForecast result{list.forecast, list.over_limit(options.size)};
  try {
    // The mapping is solved only if there is an earlier run to compare it with.
    if (earlier_run(options.folder)) {
      earlier_run(options.folder, digest_of(part, coats, job.plan(), options.size));
    }
  } catch (const InputError& error) {
    result.obstacle = error.what();
  }
  std::vector<std::size_t> missing;
  for (std::size_t i = 0; i < list.tiles.size(); ++i) {
    if (!io::whole_tile(options.folder / list.tiles[i].file)) {
      missing.push_back(i);
    }
  }
  if (result.obstacle.empty()) {
    result.obstacle = list.over_disk(options.folder, missing);
  }
  return result;
}

}  // namespace moldwright::grain
