// Scattered discs on a sphere of radius 30 mm: the triangles that a tolerance takes, against those
// of an even mesh. Errors are from the vertices of an even mesh of 29 million triangles.

#include <benchmark/benchmark.h>

#include "grain/relief_support.hpp"
#include "support/distances.hpp"
#include "support/shapes.hpp"

namespace moldwright {
namespace {

mesh::Mesh discs_on_sphere(std::optional<double> pitch, std::optional<double> tolerance) {
  static const io::HeightImage image = test::discs();
  const grain::Options options{.tile = 40,
                               .depth = 0.3,
                               .pitch = pitch,
                               .pull = {},
                               .fade = {},
                               .faces = {},
                               .border = {},
                               .tolerance = tolerance};
  return test::grained(test::sphere(30, 200), image, options).mesh;
}

/// The argument is a pitch in micrometers, or 0 for a tolerance of 0.01 mm.
void discs_error(benchmark::State& state) {
  static const mesh::Mesh truth = discs_on_sphere(0.03, {});
  const double pitch = 1e-3 * static_cast<double>(state.range(0));
  mesh::Mesh mesh;
  while (state.KeepRunning()) {
    mesh = pitch > 0 ? discs_on_sphere(pitch, {}) : discs_on_sphere({}, 0.01);
  }
  state.counters["triangles"] = static_cast<double>(mesh.triangles.size());
  state.counters["error"] = test::farthest_vertex(truth, mesh);
}

BENCHMARK(discs_error)
    ->ArgName("pitch")
    ->Arg(0)
    ->Arg(100)
    ->Arg(120)
    ->Iterations(1)
    ->UseRealTime()
    ->Unit(benchmark::kSecond);

}  // namespace
}  // namespace moldwright
