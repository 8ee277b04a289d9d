#include <benchmark/benchmark.h>
#include <fmt/core.h>

#include <chrono>
#include <fstream>
#include <random>

#include "moldwright/fit/fit.hpp"
#include "process.hpp"
#include "support/scratch.hpp"

namespace moldwright {
namespace {

constexpr double noise = 0.01;

/// Waves and a bump on 100 x 80 mm: in rows of `columns`, or scattered if that is 0.
std::vector<Vec3> scan(int count, int columns) {
  std::mt19937 random(1);
  std::uniform_real_distribution<double> share;
  std::normal_distribution<double> error(0, noise);
  std::vector<Vec3> points;
  for (int i = 0; i < count; ++i) {
    const std::div_t place = std::div(i, std::max(columns, 1));
    const double x = 100 * (columns > 0 ? place.rem / (columns - 1.0) : share(random));
    const double y = 80 * (columns > 0 ? place.quot / (1.0 * count / columns - 1) : share(random));
    const double bump = 6 * std::exp(-((x - 30) * (x - 30) + (y - 40) * (y - 40)) / 30);
    points.push_back({x, y, 8 * std::sin(x / 9) * std::cos(y / 7) + bump + error(random)});
  }
  return points;
}

/// The whole job: the surface, its outline and the true distances. Returns the least seconds.
double time_fit(benchmark::State& state, const std::vector<Vec3>& points,
                const fit::Options& options) {
  Progress progress;
  double least = infinity;
  while (state.KeepRunning()) {
    const auto start = std::chrono::steady_clock::now();
    state.counters["rms"] = fit::fit(points, options, progress).rms;
    least = std::min(
        least, std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count());
  }
  state.counters["least_seconds"] = least;
  return least;
}

void uniform_beside_fitpack(benchmark::State& state, int count, int columns) {
  const std::vector<Vec3> points = scan(count, columns);
  const test::Scratch folder;
  const auto file = folder.write(
      "points", {reinterpret_cast<const char*>(points.data()), points.size() * sizeof(Vec3)});
  bench::run({MOLDWRIGHT_FITPACK, file, std::to_string(columns), folder / "answer"},
             "/usr/bin/python3");
  std::ifstream answer(folder / "answer");
  double seconds = 0;
  fit::Net net;
  if (!(answer >> seconds >> net.u >> net.v)) {
    state.SkipWithError("FITPACK did not run; install python3-scipy");
    return;
  }
  fit::Options options;
  options.control = net;
  options.knots = fit::Knots::uniform;
  state.counters["times_peer"] = seconds / time_fit(state, points, options);
  state.counters["peer_seconds"] = seconds;
  state.SetLabel(fmt::format("{}x{}", net.u, net.v));
}

void automatic(benchmark::State& state) {
  fit::Options options;
  options.control = {static_cast<int>(state.range(0)), static_cast<int>(state.range(0))};
  time_fit(state, scan(100'000, 0), options);
}

BENCHMARK_CAPTURE(uniform_beside_fitpack, gridded, 1'000'000, 1000)
    ->Iterations(3)
    ->Unit(benchmark::kSecond);
BENCHMARK_CAPTURE(uniform_beside_fitpack, scattered, 100'000, 0)
    ->Iterations(3)
    ->Unit(benchmark::kSecond);
BENCHMARK(automatic)->ArgName("net")->Arg(15)->Arg(30)->Iterations(1)->Unit(benchmark::kSecond);

}  // namespace
}  // namespace moldwright
