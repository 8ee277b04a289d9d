#include <gmock/gmock.h>

#include <ctime>

#include "io/refusal.hpp"
#include "moldwright/io/mesh_file.hpp"
#include "moldwright/io/point_file.hpp"
#include "support/scratch.hpp"

namespace moldwright::io {
namespace {

/// Loading gigabytes, or quadratic work on a million items, takes several times as long.
template <class Read>
void expect_quick_refusal(const Read& read, const std::filesystem::path& file, const char* cause) {
  const std::clock_t start = std::clock();
  EXPECT_THAT([&] { read(file, Unit::mm); }, test::refuses(file.filename().string(), cause));
  EXPECT_LT(std::clock() - start, 2 * CLOCKS_PER_SEC) << file;
}

TEST(ReadingLimits, AHeaderRefusesALargeFileBeforeItIsLoaded) {
  const test::Scratch folder;
  // The count is 0x08000000. Neither file takes up any disk.
  const auto stl = folder.write("a.stl", std::string(83, '\0') + '\x08');
  std::filesystem::resize_file(stl, 84 + 50 * std::uint64_t{0x08000000});
  expect_quick_refusal(read_mesh, stl, "134217728 triangles are over the limit");
  const auto ply = folder.write(
      "a.ply", "ply\nformat binary_little_endian 1.0\nelement vertex 300000001\nend_header\n");
  std::filesystem::resize_file(ply, 7'200'000'000);
  expect_quick_refusal(read_mesh, ply, "300000001 vertices are over the limit");
  expect_quick_refusal(read_points, ply, "300000001 vertices are over the limit");
}

TEST(ReadingLimits, AnEndlessFieldIsNoNumber) {
  const test::Scratch folder;
  for (const char* piece : {".000", "\u2212"}) {
    std::string text = "1 2 3\n4 5 1";
    for (int i = 0; i < 1'000'000; ++i) {
      text += piece;
    }
    expect_quick_refusal(read_points, folder.write("a.xyz", text + "\n"), "expected a number");
  }
}

}  // namespace
}  // namespace moldwright::io
