#include <gtest/gtest.h>

#include <numeric>
#include <random>

#include "moldwright/grain/detail/graph_cut.hpp"
#include "moldwright/grain/detail/lattice.hpp"
#include "moldwright/grain/detail/offset_search.hpp"
#include "moldwright/grain/detail/release.hpp"
#include "moldwright/mesh/curved_mesh.hpp"
#include "moldwright/mesh/topology.hpp"

namespace moldwright::grain::detail {
namespace {

CutProblem random_problem(int width, int height, std::mt19937& random) {
  CutProblem problem{
      width + 2, std::vector<int>((width + 2) * (height + 2), CutProblem::absent), {}};
  problem.bias.resize(problem.seam.size());
  for (int i = 0; i < width * height; ++i) {
    const int cell = (i / width + 1) * problem.width + i % width + 1;
    problem.seam[cell] = static_cast<int>(random() % 12);
    problem.bias[cell] = static_cast<int>(random() % 81) - 40;
  }
  return problem;
}

std::int64_t cost_of(const CutProblem& problem, const std::vector<std::uint8_t>& is_new) {
  std::int64_t cost = 0;
  for (std::size_t cell = 0; cell < is_new.size(); ++cell) {
    if (problem.seam[cell] == CutProblem::absent) {
      continue;
    }
    cost += std::max(is_new[cell] != 0 ? -problem.bias[cell] : problem.bias[cell], 0);
    for (const std::size_t next : {cell + 1, cell + problem.width}) {
      if (problem.seam[next] != CutProblem::absent && is_new[next] != is_new[cell]) {
        cost += problem.seam[cell] + problem.seam[next];
      }
    }
  }
  return cost;
}

TEST(GraphCut, MatchesBruteForce) {
  std::mt19937 random(1);
  for (int trial = 0; trial < 40; ++trial) {
    const CutProblem problem = random_problem(4, 3, random);
    std::int64_t least = std::numeric_limits<std::int64_t>::max();
    std::vector<std::uint8_t> is_new(problem.seam.size());
    for (unsigned choice = 0; choice < 1U << 12U; ++choice) {
      for (unsigned i = 0; i < 12; ++i) {
        is_new[(i / 4 + 1) * 6 + i % 4 + 1] = (choice >> i) & 1U;
      }
      least = std::min(least, cost_of(problem, is_new));
    }
    const Cut cut = cheapest_cut(problem);
    EXPECT_EQ(cut.cost, least);
    EXPECT_EQ(cost_of(problem, cut.is_new), least);
  }
}

TEST(GraphCut, TheFlowEqualsTheCutOnLargeGrids) {
  std::mt19937 random(2);
  for (int trial = 0; trial < 10; ++trial) {
    const CutProblem problem = random_problem(61, 40, random);
    const Cut exact = cheapest_cut(problem);
    EXPECT_EQ(cost_of(problem, exact.is_new), exact.cost);
    const Cut quick = refined_cut(problem, cheapest_cut(halved(problem)));
    EXPECT_EQ(cost_of(problem, quick.is_new), quick.cost);
    EXPECT_GE(quick.cost, exact.cost);
  }
}

TEST(Lattice, EachFillsItsTriangleExactlyOnce) {
  std::vector<std::array<int, 3>> kinds{{40, 1, 1}, {1, 90, 80}, {64, 57, 72}};
  for (int i = 0; i < 9 * 9 * 9; ++i) {
    kinds.push_back({i % 9 + 1, i / 9 % 9 + 1, i / 81 + 1});
  }
  const auto lattices = make_lattices(kinds);
  for (std::size_t i = 0; i < kinds.size(); ++i) {
    mesh::Mesh flat{{}, lattices[i].triangles, {}};
    for (mesh::Index side = 0; side < 3; ++side) {
      for (int k = 0; k < kinds[i][side]; ++k) {
        const Vec2 at = on_side(side, 1.0 * k / kinds[i][side]);
        flat.vertices.push_back({at.x, at.y, 0});
      }
    }
    const std::size_t border = flat.vertices.size();
    for (std::size_t k = 0; k < lattices[i].inside.count; ++k) {
      flat.vertices.push_back({lattices[i].inside.u[k], lattices[i].inside.v[k], 0});
    }
    ASSERT_NEAR(mesh::area(flat), 0.5, 1e-9) << i;
    ASSERT_EQ(mesh::count_edges(flat).open, border) << i;
    for (std::size_t t = 0; t < flat.triangles.size(); ++t) {
      ASSERT_GT(mesh::area_vector(flat.corners(t)).z, 1e-6) << i;
    }
  }
}

TEST(Kernels, TheCubicMatchesItsNodeWeights) {
  std::mt19937 random(3);
  std::uniform_real_distribution<double> any(0, 0.5);
  std::array<double, 10> nodes{};
  std::ranges::generate(nodes, [&] { return any(random); });
  std::vector<Vec2> places(37);
  std::ranges::generate(places, [&] { return Vec2{any(random), any(random)}; });
  Lanes values;
  interpolate(Spots(places), nodes, values);
  for (std::size_t i = 0; i < places.size(); ++i) {
    const auto weights = mesh::cubic_weights(places[i].x, places[i].y);
    EXPECT_NEAR(values[i], std::inner_product(nodes.begin(), nodes.end(), weights.begin(), 0.0),
                1e-5);
  }
}

Field random_field(std::mt19937& random) {
  Field field{45, 31, std::vector<float>(45 * 31), {}, {1, 1}, true, true};
  std::ranges::generate(field.values, [&] { return static_cast<float>(random() % 256) / 255; });
  return field;
}

TEST(Kernels, SamplingMatchesTheScalarFormPastTheBorders) {
  std::mt19937 random(4);
  Field field = random_field(random);
  field.repeats_y = false;
  std::uniform_real_distribution<float> any(-100, 100);
  Lanes x(400);
  Lanes y(400);
  std::ranges::generate(x, [&] { return any(random); });
  std::ranges::generate(y, [&] { return any(random) / 2; });
  Lanes values;
  sample(field, x, y, values);
  for (std::size_t i = 0; i < x.size(); ++i) {
    EXPECT_NEAR(values[i], field.sample({x[i], y[i]}), 1e-4);
  }
}

TEST(OffsetSearch, FindsAPlantedOffset) {
  std::mt19937 random(5);
  const Field field = random_field(random);
  const Vec2 planted{-13, 9};
  std::vector<Wish> wishes;
  for (int i = 0; i < 60; ++i) {
    const Vec2 at{static_cast<double>(random() % 90), static_cast<double>(random() % 90)};
    wishes.push_back({at, field.sample(at + planted)});
  }
  EXPECT_EQ(best_offsets(field, wishes, 3).at(0), planted);
}

TEST(Trimming, AWallThatCatchesLeavesNoNickInTheRimAboveIt) {
  // The wall faces +x with a draft of 1 in 5, and sinks under a rim that rises almost straight up.
  const Vec3 up{1e-4, 0, 1};
  Swatch swatch;
  swatch.points = {{{0, 0.1, 0}, up, {0.2F, 0.2F}},
                   {{0, -0.1, 0}, up, {0.2F, 0.2F}},
                   {{0.02, 0, -0.1}, -normalized({5, 0, 1}), {0.1F, 0.1F}}};
  swatch.triangles = {{0, 1, 2}};
  trim_for_release(swatch, {0, 0, 1});
  const auto at = [&](int k) {
    return swatch.points[k].base + swatch.points[k].rise.released * swatch.points[k].direction;
  };
  EXPECT_GT(mesh::area_vector({at(0), at(1), at(2)}).z, 0);
  EXPECT_NEAR(at(0).z, 0.2, 1e-6);
  EXPECT_NEAR(at(1).z, 0.2, 1e-6);
  EXPECT_NEAR(swatch.points[2].rise.released, 0.02, 0.002);
}

}  // namespace
}  // namespace moldwright::grain::detail
