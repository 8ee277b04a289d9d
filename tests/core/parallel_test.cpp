#include "moldwright/core/parallel.hpp"

#include <gtest/gtest.h>

#include <numeric>
#include <vector>

#include "moldwright/core/error.hpp"

namespace moldwright {
namespace {

TEST(Parallel, ResultsArriveInOrder) {
  std::vector<std::size_t> seen;
  parallel_in_order(1000, [&](std::size_t i) { return [&seen, i] { seen.push_back(i); }; });
  std::vector<std::size_t> expected(1000);
  std::iota(expected.begin(), expected.end(), 0);
  EXPECT_EQ(seen, expected);
}

TEST(Parallel, AnErrorKeepsItsType) {
  const auto fail = [](std::size_t i) {
    if (i == 77) {
      throw GeometryError("no solution");
    }
  };
  EXPECT_THROW(parallel_for(100, fail), GeometryError);
  EXPECT_THROW(parallel_in_order(100, [&](std::size_t i) { return [&fail, i] { fail(i); }; }),
               GeometryError);
}

}  // namespace
}  // namespace moldwright
