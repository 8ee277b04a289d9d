#include "peer.hpp"

#ifdef MOLDWRIGHT_OPENCAMLIB

#include <sys/wait.h>
#include <unistd.h>

#include <fstream>
#include <iomanip>
#include <opencamlib/ballcutter.hpp>
#include <opencamlib/batchdropcutter.hpp>
#include <opencamlib/stlsurf.hpp>

#include "support/scratch.hpp"

namespace moldwright::bench {
namespace {

/// Writes the drops a second and then the heights, and ends the process.
[[noreturn]] void drop(const mesh::Mesh& mesh, double diameter, double floor,
                       const std::vector<Vec2>& points, unsigned bucket, std::ofstream out) {
  ocl::STLSurf surface;
  for (std::size_t t = 0; t < mesh.triangles.size(); ++t) {
    const auto [a, b, c] = mesh.corners(t);
    surface.addTriangle({{a.x, a.y, a.z}, {b.x, b.y, b.z}, {c.x, c.y, c.z}});
  }
  const ocl::BallCutter ball(diameter, bounds(mesh).diagonal());
  ocl::BatchDropCutter batch;
  batch.setThreads(1);
  batch.setBucketSize(bucket);
  batch.setSTL(surface);
  batch.setCutter(&ball);
  for (const Vec2 p : points) {
    ocl::CLPoint point(p.x, p.y, floor);
    batch.appendPoint(point);
  }
  const std::clock_t start = std::clock();
  batch.run();
  out << std::setprecision(17) << per_cpu_second(points.size(), start);
  for (const ocl::CLPoint& point : batch.getCLPoints()) {
    out << ' ' << point.z;
  }
  _exit(out.flush() ? 0 : 1);
}

}  // namespace

std::optional<PeerDrops> peer_drops(const mesh::Mesh& mesh, double diameter, double floor,
                                    const std::vector<Vec2>& points) {
  const test::Scratch folder;
  PeerDrops best;
  for (const unsigned bucket : {1, 4, 8, 16}) {
    // Each trial has its own process, since the heap that one leaves would slow the next.
    const pid_t child = fork();
    if (child == 0) {
      drop(mesh, diameter, floor, points, bucket, std::ofstream(folder / "drops"));
    }
    int status = 0;
    if (child < 0 || waitpid(child, &status, 0) != child || status != 0) {
      throw std::runtime_error("OpenCAMLib's drops failed");
    }
    PeerDrops drops{std::vector<double>(points.size()), 0, bucket};
    std::ifstream in(folder / "drops");
    in >> drops.per_second;
    for (double& height : drops.heights) {
      in >> height;
    }
    if (drops.per_second > best.per_second) {
      best = std::move(drops);
    }
  }
  return best;
}

}  // namespace moldwright::bench

#else

namespace moldwright::bench {

std::optional<PeerDrops> peer_drops(const mesh::Mesh&, double, double, const std::vector<Vec2>&) {
  return std::nullopt;
}

}  // namespace moldwright::bench

#endif
