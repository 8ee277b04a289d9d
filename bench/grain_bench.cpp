// Leather on a sphere of radius 30 mm, from STL to STL, measured on the whole process.

#include <benchmark/benchmark.h>
#include <spawn.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <optional>
#include <string>
#include <vector>

#include "moldwright/grain/textures.hpp"
#include "moldwright/io/mesh_file.hpp"
#include "support/scratch.hpp"
#include "support/shapes.hpp"

namespace moldwright {
namespace {

constexpr double radius = 30;
constexpr double stl_header_bytes = 84;
constexpr double stl_triangle_bytes = 50;

/// Runs the program to its end. Gives nothing if it failed.
std::optional<rusage> run(std::vector<std::string> words) {
  words.insert(words.begin(), MOLDWRIGHT_PROGRAM);
  std::vector<char*> pointers(words.size() + 1);
  std::ranges::transform(words, pointers.begin(), [](std::string& word) { return word.data(); });
  pid_t id = 0;
  int status = 0;
  rusage usage{};
  if (posix_spawn(&id, pointers[0], nullptr, nullptr, pointers.data(), environ) != 0 ||
      wait4(id, &status, 0, &usage) != id || status != 0) {
    return std::nullopt;
  }
  return usage;
}

double seconds(timeval time) {
  return static_cast<double>(time.tv_sec) + 1e-6 * static_cast<double>(time.tv_usec);
}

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
    const auto usage = run(words);
    if (!usage) {
      state.SkipWithError("the program failed");
      return;
    }
    const auto bytes = static_cast<double>(std::filesystem::file_size(output));
    const double triangles = (bytes - stl_header_bytes) / stl_triangle_bytes;
    state.counters["triangles"] = triangles;
    state.counters["per_second"] = {triangles, benchmark::Counter::kIsRate};
    state.counters["per_cpu_second"] =
        triangles / (seconds(usage->ru_utime) + seconds(usage->ru_stime));
    state.counters["memory_per_triangle"] =
        1024.0 * static_cast<double>(usage->ru_maxrss) / triangles;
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

}  // namespace
}  // namespace moldwright
