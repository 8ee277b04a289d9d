#pragma once

#include <ctime>
#include <optional>
#include <vector>

#include "moldwright/mesh/mesh.hpp"

namespace moldwright::bench {

inline double per_cpu_second(std::size_t count, std::clock_t start) {
  return static_cast<double>(count) * CLOCKS_PER_SEC / static_cast<double>(std::clock() - start);
}

struct PeerDrops {
  std::vector<double> heights;  ///< Of the tip.
  double per_second = 0;        ///< Of CPU time, without the building of the tree.
  unsigned bucket = 0;          ///< The size of the tree's leaves that was fastest.
};

/// Drops a ball at `points`, down to `floor`, with OpenCAMLib on one thread.
/// Gives nothing if the build did not find OpenCAMLib.
std::optional<PeerDrops> peer_drops(const mesh::Mesh& mesh, double diameter, double floor,
                                    const std::vector<Vec2>& points);

}  // namespace moldwright::bench
