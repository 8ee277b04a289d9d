#include <gtest/gtest.h>

#include "fuzz/targets.hpp"

namespace moldwright::fuzz {
namespace {

/// A seed is accepted, unless its name says that it is refused. Its beginnings are replayed too.
void replay(const char* name, bool (*target)(std::string_view)) {
  int seeds = 0;
  for (const auto& entry :
       std::filesystem::directory_iterator(MOLDWRIGHT_SEEDS + std::string(name))) {
    SCOPED_TRACE(entry.path().string());
    const std::string bytes = test::file_bytes(entry.path());
    const bool refused = entry.path().filename().string().starts_with("refused-");
    EXPECT_NO_THROW(EXPECT_EQ(target(bytes), !refused));
    for (std::size_t size = 0; size < bytes.size(); size += 1 + bytes.size() / 16) {
      EXPECT_NO_THROW(target(bytes.substr(0, size))) << "cut to " << size << " bytes";
    }
    ++seeds;
  }
  EXPECT_GT(seeds, 0);
}

TEST(FuzzSeeds, OfMeshesKeepEveryPromise) {
  replay("meshes", meshes);
}

TEST(FuzzSeeds, OfPointsKeepEveryPromise) {
  replay("points", points);
}

TEST(FuzzSeeds, OfImagesKeepEveryPromise) {
  replay("images", images);
}

TEST(FuzzSeeds, OfProgramsKeepEveryPromise) {
  replay("gcode", gcode);
}

TEST(FuzzSeeds, OfModelsKeepEveryPromise) {
  replay("mold", mold);
}

TEST(FuzzSeeds, OfPreparedPartsKeepEveryPromise) {
  replay("mlod", mlod);
}

}  // namespace
}  // namespace moldwright::fuzz
