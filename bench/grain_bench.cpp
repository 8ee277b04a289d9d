// Leather on a sphere of radius 30 mm, from STL to STL, measured on the whole process.

#include <benchmark/benchmark.h>

#include <string>
#include <vector>

#include "moldwright/core/atomic_file.hpp"
#include "moldwright/grain/textures.hpp"
#include "moldwright/io/mesh_file.hpp"
#include "process.hpp"
#include "support/scratch.hpp"
#include "support/shapes.hpp"

namespace moldwright {
namespace {

constexpr double radius = 30;

void grain_sphere(benchmark::State& state) {
  const test::Scratch folder;
  const auto output = folder / "grained.stl";
  mesh::send(test::sphere(radius, 200), *io::mesh_writer(folder / "sphere.stl"));
  io::write_png(folder / "leather.png", grain::leather());
  const double wanted = 1e6 * static_cast<double>(state.range(0));
  const double pitch = radius * std::sqrt(16 * std::numbers::pi / std::sqrt(3.0) / wanted);
  std::vector<std::string> words{"grain", folder / "sphere.stl", "-o", output, "--quiet"};
  words.insert(words.end(), {"--texture", folder / "leather.png", "--depth", "0.3", "--pitch",
                             std::to_string(pitch), "--threads", std::to_string(state.range(1))});
  if (state.range(2) != 0) {
    words.insert(words.end(), {"--pull", "+z"});
  }
  while (state.KeepRunning()) {
    const auto usage = bench::run(words);
    if (!usage) {
      state.SkipWithError("the program failed");
      return;
    }
    const double triangles = bench::stl_triangles(output);
    state.counters["triangles"] = triangles;
    state.counters["per_second"] = {triangles, benchmark::Counter::kIsRate};
    state.counters["per_cpu_second"] = triangles / bench::cpu_seconds(*usage);
    state.counters["memory_per_triangle"] = bench::peak_bytes(*usage) / triangles;
  }
}

BENCHMARK(grain_sphere)
    ->ArgNames({"millions", "threads", "pull"})
    ->Args({8, 1, 0})
    ->Args({8, 2, 0})
    ->Args({8, 2, 1})
    ->Args({80, 2, 0})
    ->Iterations(1)
    ->Repetitions(3)
    ->ReportAggregatesOnly()
    ->UseRealTime()
    ->Unit(benchmark::kSecond);

/// The least that such a run can take: as many bytes, written to the same disk.
void write_alone(benchmark::State& state) {
  constexpr std::int64_t triangle_bytes = 50;
  const std::string block(std::size_t{1} << 18U, 'x');
  const test::Scratch folder;
  while (state.KeepRunning()) {
    AtomicFile file(folder / "bytes.stl");
    for (std::int64_t left = 1'000'000 * triangle_bytes * state.range(0); left > 0;
         left -= std::ssize(block)) {
      file.write(block);
    }
    file.commit();
  }
}

BENCHMARK(write_alone)
    ->ArgName("millions")
    ->Arg(8)
    ->Iterations(1)
    ->Repetitions(3)
    ->ReportAggregatesOnly()
    ->UseRealTime()
    ->Unit(benchmark::kSecond);

}  // namespace
}  // namespace moldwright
