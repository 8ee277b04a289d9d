#include "moldwright/grain/tiles.hpp"

#include <gmock/gmock.h>

#include <algorithm>
#include <barrier>
#include <fstream>
#include <future>

#include "moldwright/io/mesh_file.hpp"
#include "moldwright/io/tile_folder.hpp"
#include "support/folders.hpp"
#include "support/scratch.hpp"
#include "support/shapes.hpp"

namespace moldwright::grain {
namespace {

namespace fs = std::filesystem;
using test::files_in;
using testing::HasSubstr;
using testing::ThrowsMessage;

/// One of several threads that act as a team.
class Member : public Team {
 public:
  struct Table {
    explicit Table(int size) : slots(size), meeting(size) {}
    std::vector<std::string> slots;
    std::barrier<> meeting;
  };

  Member(Table& table, int rank) : table_(table), rank_(rank) {}
  int rank() const override { return rank_; }
  int size() const override { return static_cast<int>(table_.slots.size()); }
  std::vector<std::string> exchange(std::string own) override {
    table_.slots[rank_] = std::move(own);
    table_.meeting.arrive_and_wait();
    std::vector<std::string> all = table_.slots;
    table_.meeting.arrive_and_wait();
    return all;
  }

 private:
  Table& table_;
  int rank_;
};

/// Each triangle as its nine coordinates, sorted.
std::vector<std::array<double, 9>> soup_of(const mesh::Mesh& mesh) {
  std::vector<std::array<double, 9>> soup;
  for (std::size_t t = 0; t < mesh.triangles.size(); ++t) {
    const auto [a, b, c] = mesh.corners(t);
    soup.push_back({a.x, a.y, a.z, b.x, b.y, b.z, c.x, c.y, c.z});
  }
  std::ranges::sort(soup);
  return soup;
}

io::HeightImage waves() {
  constexpr int side = 32;
  io::HeightImage image{side, side, {}};
  for (int i = 0; i < side * side; ++i) {
    const double step = 4 * std::numbers::pi / side;
    image.values.push_back(static_cast<float>(0.5 + 0.5 * std::sin(step * i) *
                                                        std::cos(step * (i - i % side) / side)));
  }
  return image;
}

class Tiles : public testing::Test {
 protected:
  Tiles() {
    options.tile = 4;
    options.pitch = 0.2;
    options.pull = Vec3{0, 0, 1};
  }

  Report run(const std::string& name, Progress& progress, Team* team = nullptr) const {
    const Coat coat{image, options};
    return apply_in_tiles(part, {&coat, 1}, {scratch / name, size, team}, {}, progress);
  }
  Report run(const std::string& name) const {
    Progress progress;
    return run(name, progress);
  }

  /// Cancels a run once `stage` has been reported so often.
  void stop(const std::string& name, std::string_view stage, int count) const {
    Progress progress([&](std::string_view now, double) {
      if (now == stage && --count == 0) {
        throw Cancelled();
      }
    });
    EXPECT_THROW(run(name, progress), Cancelled);
  }

  test::Scratch scratch;
  part::Part part{test::cylinder(4, 6, 48)};
  io::HeightImage image = waves();
  Options options;
  double size = 3;
};

TEST_F(Tiles, JoinedTheyAreClosedAndAreTheSingleMesh) {
  Progress progress;
  const Report report = run("tiles");
  const io::Manifest manifest = io::read_finished_manifest(scratch / "tiles", progress);
  ASSERT_GT(manifest.tiles.size(), 10);
  EXPECT_EQ(report.tiles, manifest.tiles.size());
  EXPECT_TRUE(manifest.closed);
  const mesh::Mesh single = apply(part, image, options, progress).mesh;
  const mesh::Mesh joined =
      io::join_tiles(scratch / "tiles", manifest.tiles, manifest.triangles(), {}, progress);
  EXPECT_TRUE(mesh::count_edges(joined).closed());
  EXPECT_EQ(joined.vertices.size(), single.vertices.size());
  EXPECT_TRUE(soup_of(joined) == soup_of(single));

  mesh::Mesh apart;
  std::uint64_t bytes = 0;
  for (const io::Tile& tile : manifest.tiles) {
    const mesh::Mesh own = io::read_mesh(scratch / "tiles" / tile.file);
    EXPECT_EQ(mesh::bounds(own).low, tile.bounds.low);
    EXPECT_EQ(mesh::bounds(own).high, tile.bounds.high);
    apart = test::joined(apart, own);
    bytes += fs::file_size(scratch / "tiles" / tile.file);
  }
  EXPECT_TRUE(soup_of(apart) == soup_of(single));
  const Coat coat{image, options};
  const TileForecast foreseen = forecast_tiles(part, {&coat, 1}, {scratch / "no", size}, progress);
  EXPECT_EQ(foreseen.size.bytes, bytes);
  EXPECT_EQ(foreseen.size.vertices, apart.vertices.size());
  EXPECT_EQ(foreseen.obstacle, "");
  EXPECT_FALSE(fs::exists(scratch / "no"));
}

TEST_F(Tiles, ARunStoppedAtAnyStageResumesToTheSameBytes) {
  const Report plain = run("plain");
  stop("resumed", "measuring undercut", 1);
  const fs::path journal = scratch / "resumed/progress/journal";
  ASSERT_GT(fs::file_size(journal), 0);
  stop("resumed", "writing", 3);
  // As if it had been killed in the middle of a record.
  fs::resize_file(journal, fs::file_size(journal) - 5);
  stop("resumed", "writing", 4);
  const Report resumed = run("resumed");
  EXPECT_EQ(resumed.tiles_kept, 5);
  EXPECT_EQ(resumed.undercut.value().depth, plain.undercut.value().depth);
  EXPECT_TRUE(files_in(scratch / "resumed") == files_in(scratch / "plain"));
}

TEST_F(Tiles, WithAToleranceTheyResumeTooAndAreTheSingleMesh) {
  options.pitch.reset();
  options.tolerance = 0.02;
  run("plain");
  stop("resumed", "writing", 3);
  EXPECT_EQ(run("resumed").tiles_kept, 2);
  EXPECT_TRUE(files_in(scratch / "resumed") == files_in(scratch / "plain"));
  Progress progress;
  const io::Manifest manifest = io::read_manifest(scratch / "plain");
  EXPECT_TRUE(soup_of(io::join_tiles(scratch / "plain", manifest.tiles, manifest.triangles(), {},
                                     progress)) ==
              soup_of(apply(part, image, options, progress).mesh));
}

TEST_F(Tiles, OnlyTheDamagedAreMadeAgain) {
  const std::size_t count = run("tiles").tiles;
  const auto whole = files_in(scratch / "tiles");
  const std::vector<io::Tile> tiles = io::read_manifest(scratch / "tiles").tiles;
  Progress progress;
  std::fstream(scratch / "tiles" / tiles[0].file).seekp(300) << "changed";
  EXPECT_THAT([&] { io::read_finished_manifest(scratch / "tiles", progress); },
              ThrowsMessage<InputError>(HasSubstr(tiles[0].file)));
  fs::resize_file(scratch / "tiles" / tiles[1].file, 400);
  fs::remove(scratch / "tiles" / tiles[2].file);
  scratch.write("tiles/.moldwright-0123.tmp", "half a tile");
  EXPECT_EQ(run("tiles").tiles_kept, count - 3);
  EXPECT_TRUE(files_in(scratch / "tiles") == whole);
}

TEST_F(Tiles, AnotherJobIsRefusedAndTheFolderStaysAsItWas) {
  stop("tiles", "writing", 3);
  const auto before = files_in(scratch / "tiles");
  const Options same = options;
  for (const auto& change : std::vector<std::function<void()>>{
           [&] { options.depth += 1e-9; }, [&] { options.fade.clearance = 0.01; },
           [&] { options.pull.reset(); }, [&] { size = 3.001; }, [&] { image.values[7] = 0.25; },
           [&] { part = part::Part(test::cylinder(4, 6.001, 48)); }}) {
    options = same;
    size = 3;
    image = waves();
    change();
    EXPECT_THAT([&] { run("tiles"); }, ThrowsMessage<InputError>(HasSubstr("another job")));
  }
  EXPECT_TRUE(files_in(scratch / "tiles") == before);
}

TEST_F(Tiles, ASecondRunIsRefusedWhileTheFirstWrites) {
  int refused = 0;
  Progress progress([&](std::string_view stage, double) {
    if (stage == "release" && refused++ == 0) {
      EXPECT_THAT([&] { run("tiles"); }, ThrowsMessage<InputError>(HasSubstr("another run")));
    }
  });
  run("tiles", progress);
  EXPECT_GT(refused, 0);
  EXPECT_TRUE(io::read_finished_manifest(scratch / "tiles", progress).complete);
}

TEST_F(Tiles, ATeamGivesTheSameBytesAndFailsAsOne) {
  const auto together = [&](const std::string& name) {
    Member::Table table(3);
    std::vector<std::future<Report>> members(3);
    for (int rank = 0; rank < 3; ++rank) {
      members[rank] = std::async(std::launch::async, [&, rank] {
        Member member(table, rank);
        Progress progress;
        return run(name, progress, &member);
      });
    }
    std::ranges::for_each(members, &std::future<Report>::wait);
    return members;
  };
  run("plain");
  stop("team", "writing", 3);
  // One member cannot write its tile.
  const fs::path last = scratch / "team" / io::read_manifest(scratch / "plain").tiles.back().file;
  fs::create_directory(last);
  for (auto& member : together("team")) {
    EXPECT_THROW(member.get(), OutputError);
  }
  fs::remove(last);
  for (auto& member : together("team")) {
    EXPECT_GT(member.get().tiles_kept, 2);
  }
  EXPECT_TRUE(files_in(scratch / "team") == files_in(scratch / "plain"));
}

TEST_F(Tiles, ADamagedManifestIsRefused) {
  run("tiles");
  const std::string text = test::file_bytes(scratch / "tiles/manifest.json");
  const std::size_t line = text.find("    {");
  for (const auto& [from, to, message] : std::vector<std::array<std::string, 3>>{
           {"\"version\": 1", "\"version\": 2", "version 2"},
           {"moldwright-tiles", "other", "not the manifest"},
           {"tile_000", "../tile_000", "not the name"},
           {"\"vertices\": ", "\"vertices\": -", "'vertices'"},
           {text.substr(line, text.find('\n', line) - line), "", "do not add up"},
           {"]\n}", "", "not a whole JSON"}}) {
    scratch.write("tiles/manifest.json",
                  std::string(text).replace(text.find(from), from.size(), to));
    EXPECT_THAT([&] { io::read_manifest(scratch / "tiles"); },
                ThrowsMessage<InputError>(HasSubstr(message)));
  }
}

}  // namespace
}  // namespace moldwright::grain
