// A whole raster job on leather grain, and ball drops on one thread beside OpenCAMLib's.

#include <benchmark/benchmark.h>

#include <random>

#include "moldwright/core/parallel.hpp"
#include "moldwright/io/mesh_file.hpp"
#include "moldwright/mill/cutter_surface.hpp"
#include "peer.hpp"
#include "process.hpp"
#include "support/scratch.hpp"

namespace moldwright {
namespace {

/// Points along each side of the grid of drops.
constexpr int grid_side = 1000;

/// The peer gets this many runs of consecutive points, evenly spread, so that it too finds its
/// last triangles in the cache.
constexpr std::size_t peer_runs = 199;
constexpr std::size_t peer_run_length = 10;

/// Both programs are exact but for rounding, mm.
constexpr double agreement = 1e-5;

/// A square of `side` mm in 2 cells² triangles, with each vertex moved by `place`.
mesh::Mesh sheet(double side, mesh::Index cells, const std::function<Vec3(Vec2)>& place) {
  mesh::Mesh mesh;
  for (mesh::Index row = 0; row <= cells; ++row) {
    for (mesh::Index column = 0; column <= cells; ++column) {
      mesh.vertices.push_back(place({side * column / cells, side * row / cells}));
      if (row < cells && column < cells) {
        const mesh::Index corner = row * (cells + 1) + column;
        mesh.triangles.push_back({corner, corner + 1, corner + cells + 2});
        mesh.triangles.push_back({corner, corner + cells + 2, corner + cells + 1});
      }
    }
  }
  return mesh;
}

void raster_on_grain(benchmark::State& state) {
  constexpr double side = 100;
  constexpr double wanted = 2e6;
  const test::Scratch folder;
  mesh::send(sheet(side, 1,
                   [](Vec2 p) {
                     return Vec3{p.x, p.y, 0};
                   }),
             *io::mesh_writer(folder / "sheet.stl"));
  const double pitch = side * std::sqrt(4 / std::sqrt(3.0) / wanted);
  if (!bench::run({"grain", folder / "sheet.stl", "-o", folder / "grain.stl", "--quiet",
                   "--texture", "leather", "--pitch", std::to_string(pitch)})) {
    state.SkipWithError("the grain failed");
    return;
  }
  while (state.KeepRunning()) {
    const auto usage =
        bench::run({"mill", folder / "grain.stl", "-o", folder / "out.nc", "--quiet", "--tool",
                    "ball:1", "--strategy", "raster", "--stepover", "0.1"});
    if (!usage) {
      state.SkipWithError("the program failed");
      return;
    }
    state.counters["triangles"] = bench::stl_triangles(folder / "grain.stl");
    state.counters["cpu_seconds"] = bench::cpu_seconds(*usage);
    state.counters["peak_bytes"] = bench::peak_bytes(*usage);
    state.counters["program_bytes"] = static_cast<double>(file_size(folder / "out.nc"));
  }
}

// It comes first, because a child's peak memory counts that of this process up to then.
BENCHMARK(raster_on_grain)->Iterations(1)->UseRealTime()->Unit(benchmark::kSecond);

mesh::Mesh real_part() {
  mesh::Mesh mesh = io::read_mesh(test::sample_part("TR12J_OCC64K.stl"));
  for (Vec3& vertex : mesh.vertices) {
    vertex = 0.2 * vertex;
  }
  return mesh;
}

/// A million triangles over 100 x 100 mm, with bumps 0.3 mm high on a gentle swell.
mesh::Mesh bumps() {
  // The vertices are off their grid, on which the peer's tree would be five times slower.
  std::mt19937 random(1);
  std::uniform_real_distribution shift(-0.03, 0.03);
  return sheet(100, 708, [&](Vec2 p) {
    p += Vec2{shift(random), shift(random)};
    const double swell = 2 * std::sin(p.x / 9) * std::cos(p.y / 7);
    const double bump =
        std::sin(3.1 * p.x + std::sin(1.3 * p.y)) * std::sin(2.7 * p.y + std::sin(p.x));
    return Vec3{p.x, p.y, swell + 0.15 * bump};
  });
}

std::vector<Vec2> grid_over(const Box& box, bool shuffled) {
  std::vector<Vec2> points;
  for (int row = 0; row < grid_side; ++row) {
    for (int column = 0; column < grid_side; ++column) {
      points.push_back({std::lerp(box.low.x, box.high.x, (column + 0.5) / grid_side),
                        std::lerp(box.low.y, box.high.y, (row + 0.5) / grid_side)});
    }
  }
  if (shuffled) {
    std::ranges::shuffle(points, std::mt19937(1));
  }
  return points;
}

void compare_with_peer(benchmark::State& state, const mesh::Mesh& mesh, double diameter,
                       const std::vector<Vec2>& points, const std::vector<double>& heights) {
  const double floor = bounds(mesh).low.z - diameter;
  std::vector<Vec2> chosen;
  std::vector<double> ours;
  for (std::size_t run = 0; run < peer_runs; ++run) {
    const std::size_t first = (2 * run + 1) * points.size() / (2 * peer_runs);
    for (std::size_t i = first; i < first + peer_run_length; ++i) {
      chosen.push_back(points[i]);
      ours.push_back(std::max(heights[i], floor));
    }
  }
  const auto peer = bench::peer_drops(mesh, diameter, floor, chosen);
  if (!peer) {
    return;
  }
  double gap = 0;
  for (std::size_t i = 0; i < ours.size(); ++i) {
    gap = std::max(gap, std::abs(ours[i] - peer->heights[i]));
  }
  state.counters["peer_per_second"] = peer->per_second;
  state.counters["peer_bucket"] = peer->bucket;
  state.counters["times_peer"] = state.counters["per_second"] / peer->per_second;
  state.counters["largest_gap"] = gap;
  if (gap > agreement) {
    state.SkipWithError(("the heights differ by " + std::to_string(gap) + " mm").c_str());
  }
}

void ball_drops(benchmark::State& state, mesh::Mesh (*make)(), double diameter) {
  const ThreadLimit one(1);
  const mesh::Mesh mesh = make();
  const std::vector<Vec2> points = grid_over(bounds(mesh), state.range(0) != 0);
  const mill::CutterSurface surface(mesh, mill::Cutter(mill::Body{.corner = diameter / 2}));
  std::vector<double> heights;
  while (state.KeepRunning()) {
    const std::clock_t start = std::clock();
    heights = surface.heights(points);
    state.counters["per_second"] = bench::per_cpu_second(points.size(), start);
  }
  compare_with_peer(state, mesh, diameter, points, heights);
}

void in_both_orders(benchmark::internal::Benchmark* drops) {
  drops->ArgName("shuffled")->Arg(0)->Arg(1)->Iterations(1)->Unit(benchmark::kSecond);
}

BENCHMARK_CAPTURE(ball_drops, real_part, real_part, 6)->Apply(in_both_orders);
BENCHMARK_CAPTURE(ball_drops, bumps, bumps, 1)->Apply(in_both_orders);

}  // namespace
}  // namespace moldwright
