#include "moldwright/mesh/welder.hpp"

#include <bit>
#include <cstdint>

namespace moldwright::mesh {
namespace {

std::uint64_t hash(Vec3 point) {
  constexpr std::uint64_t golden_ratio = 0x9e3779b97f4a7c15;
  std::uint64_t sum = 0;
  for (const double coordinate : {point.x, point.y, point.z}) {
    // Adding zero turns -0 into 0. Round numbers differ only in their high bits, so fold those.
    sum ^= std::bit_cast<std::uint64_t>(coordinate + 0.0);
    sum = (sum ^ (sum >> 32)) * golden_ratio;
  }
  return sum >> 32;
}

}  // namespace

Welder::Welder(std::size_t expected) : slots_(std::bit_ceil(2 * expected + 2), no_index) {
  points_.reserve(expected);
}

std::size_t Welder::slot_of(Vec3 point) const {
  const std::size_t mask = slots_.size() - 1;
  std::size_t at = hash(point) & mask;
  while (slots_[at] != no_index && points_[slots_[at]] != point) {
    at = (at + 1) & mask;
  }
  return at;
}

void Welder::foresee(Vec3 point) const {
  __builtin_prefetch(&slots_[hash(point) & (slots_.size() - 1)]);
}

Index Welder::add(Vec3 point) {
  if (2 * (points_.size() + 1) > slots_.size()) {
    slots_.assign(2 * slots_.size(), no_index);
    for (Index i = 0; i < points_.size(); ++i) {
      slots_[slot_of(points_[i])] = i;
    }
  }
  Index& slot = slots_[slot_of(point)];
  if (slot == no_index) {
    slot = static_cast<Index>(points_.size());
    points_.push_back(point);
  }
  return slot;
}

}  // namespace moldwright::mesh
