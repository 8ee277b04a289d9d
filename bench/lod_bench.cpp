#include <benchmark/benchmark.h>

#include <cstdlib>
#include <ctime>

#include "decimater.hpp"
#include "moldwright/io/mesh_file.hpp"
#include "moldwright/lod/extract.hpp"
#include "moldwright/lod/simplify.hpp"
#include "moldwright/mesh/repair.hpp"
#include "process.hpp"
#include "support/featured_part.hpp"
#include "support/scratch.hpp"

namespace moldwright {
namespace {

/// The mesh that MOLDWRIGHT_BENCH_PART names, or else a million even triangles with 15 features.
const mesh::Mesh& part() {
  static const mesh::Mesh mesh = [] {
    if (const char* const path = secure_getenv("MOLDWRIGHT_BENCH_PART")) {
      mesh::Mesh read = io::read_mesh(path);
      mesh::repair(read);
      return read;
    }
    return test::featured_part({.pitch = 0.25}).mesh;
  }();
  return mesh;
}

lod::SimplifyOptions options_of(const benchmark::State& state) {
  lod::SimplifyOptions options;
  options.purpose = state.range(0) != 0 ? lod::Purpose::fem : lod::Purpose::display;
  return options;
}

/// From the mesh in memory to the written file, beside OpenMesh's decimation to 1%.
void preparing(benchmark::State& state) {
  const test::Scratch folder;
  static const double peer_seconds =
      bench::decimating_seconds(part(), part().triangles.size() / 100);
  Progress progress;
  while (state.KeepRunning()) {
    const std::clock_t start = std::clock();
    const std::size_t bytes =
        write_model(folder / "part.mlod", simplify(part(), options_of(state), progress).model);
    state.counters["cpu_seconds"] = static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC;
    state.counters["file_bytes"] = static_cast<double>(bytes);
  }
  state.SetLabel(peer_seconds > bench::most_peer_seconds ? "the peer was stopped unfinished" : "");
  state.counters["peer_cpu_seconds"] = peer_seconds;
  state.counters["times_peer"] = peer_seconds / state.counters["cpu_seconds"];
}

/// The program, with reading and repair.
void whole_command(benchmark::State& state) {
  const test::Scratch folder;
  mesh::send(part(), *io::mesh_writer(folder / "part.stl"));
  while (state.KeepRunning()) {
    const auto usage =
        bench::run({"simplify", folder / "part.stl", "-o", folder / "part.mlod", "--quiet", "--for",
                    std::string(name_of(options_of(state).purpose))});
    if (!usage) {
      state.SkipWithError("simplify failed");
      return;
    }
    state.counters["cpu_seconds"] = bench::cpu_seconds(*usage);
    state.counters["peak_bytes"] = bench::peak_bytes(*usage);
  }
}

void extracting(benchmark::State& state) {
  Progress progress;
  const lod::Model model = simplify(part(), options_of(state), progress).model;
  lod::ExtractOptions options;
  options.triangles = 50'000;
  while (state.KeepRunning()) {
    state.counters["error"] = extract(model, options, progress).error;
  }
}

void for_both_purposes(benchmark::internal::Benchmark* run) {
  run->ArgName("fem")->Arg(0)->Arg(1)->UseRealTime();
}

// A child's peak memory counts its parent's, so the program is measured while this one is small.
BENCHMARK(whole_command)->Apply(for_both_purposes)->Iterations(1)->Unit(benchmark::kSecond);
BENCHMARK(preparing)->Apply(for_both_purposes)->Iterations(1)->Unit(benchmark::kSecond);
BENCHMARK(extracting)->Apply(for_both_purposes)->Iterations(40)->Unit(benchmark::kMillisecond);

}  // namespace
}  // namespace moldwright
