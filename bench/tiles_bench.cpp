// Leather in tiles on a sphere, measured on the whole process. The larger case has ten times the
// area at the same pitch, and needs 6 GB of free disk among the temporary files.

#include <benchmark/benchmark.h>

#include <string>
#include <vector>

#include "moldwright/io/mesh_file.hpp"
#include "moldwright/io/tile_folder.hpp"
#include "process.hpp"
#include "support/scratch.hpp"
#include "support/shapes.hpp"

namespace moldwright {
namespace {

/// That of a dashboard at full detail, mm.
constexpr double pitch = 0.02;

void grain_tiles(benchmark::State& state) {
  const test::Scratch folder;
  const double wanted = 1e6 * static_cast<double>(state.range(0));
  const double radius = pitch * std::sqrt(wanted * std::sqrt(3.0) / (16 * std::numbers::pi));
  mesh::send(test::sphere(radius, 200), *io::mesh_writer(folder / "sphere.stl"));
  std::vector<std::string> words{"grain", folder / "sphere.stl", "-o", folder / "tiles", "--quiet"};
  words.insert(words.end(), {"--tiles", "20", "--pitch", std::to_string(pitch), "--threads", "2"});
  if (state.range(1) != 0) {
    words.insert(words.end(), {"--pull", "+z"});
  }
  while (state.KeepRunning()) {
    const auto usage = bench::run(words);
    if (!usage) {
      state.SkipWithError("the program failed");
      return;
    }
    const auto triangles = static_cast<double>(io::read_manifest(folder / "tiles").triangles());
    state.counters["triangles"] = triangles;
    state.counters["per_second"] = {triangles, benchmark::Counter::kIsRate};
    state.counters["per_cpu_second"] = triangles / bench::cpu_seconds(*usage);
    state.counters["peak_bytes"] = bench::peak_bytes(*usage);
  }
}

BENCHMARK(grain_tiles)
    ->ArgNames({"millions", "pull"})
    ->ArgsProduct({{20, 200}, {0, 1}})
    ->Iterations(1)
    ->UseRealTime()
    ->Unit(benchmark::kSecond);

}  // namespace
}  // namespace moldwright
