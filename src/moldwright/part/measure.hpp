#pragma once

#include <optional>

#include "moldwright/mesh/topology.hpp"
#include "moldwright/part/part.hpp"

namespace moldwright::part {

struct Enclosure {
  mesh::EdgeCounts edges;        ///< Of the part's mesh; they tell whether it is closed.
  std::size_t solids = 0;        ///< Closed bodies. A void inside one is not counted.
  std::optional<double> volume;  ///< mm³; only a closed part has one.
};

/// Whether the part is closed, and what it encloses.
Enclosure measure_enclosure(const Part& part, Progress& progress);

}  // namespace moldwright::part
