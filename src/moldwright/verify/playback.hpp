#pragma once

#include <memory>
#include <vector>

#include "moldwright/verify/stages.hpp"

namespace moldwright::verify {

/// The end of one straight move. An arc is several, and all have its line.
struct Waypoint {
  Vec3 tip;
  std::uint32_t line = 0;
  bool rapid = false;
};

/// The program as straight moves that are close enough to its arcs for a picture. The first only
/// says where the tool starts.
/// @throws InputError if they are too many.
std::vector<Waypoint> waypoints(const nc::Program& program);

/// The stock at one moment.
struct Moment {
  mesh::Mesh stock;  ///< Closed. Its triangles, and each vertex's x and y, never change.
  /// For each vertex, the thickness of the stock over the part's tangent plane below it, mm. Beside
  /// the part, it is the height over the block's floor. It is below 0 in a gouge.
  std::vector<float> left;
  double volume_cut = 0;  ///< mm³.
};

/// Cuts the stock up to any move, forward or back, on a grid that is coarse enough to keep up with
/// a slider. It serves one thread at a time.
class Playback {
 public:
  /// Of the options, it uses the tool, the stock and the resolution.
  /// @param part as it lies on the machine, that is, already turned by `up`.
  /// @throws InputError as `check` does.
  Playback(const mesh::Mesh& part, const nc::Program& program, const Options& options,
           Progress& progress);
  /// For several tools. The waypoints are those of each stage in turn.
  Playback(const mesh::Mesh& part, std::span<const Stage> stages, Progress& progress);
  ~Playback();
  Playback(const Playback&) = delete;
  Playback& operator=(const Playback&) = delete;

  double resolution() const;  ///< mm.

  /// When the tool has reached this one of the `waypoints`, or the last if there are fewer.
  Moment at(std::size_t waypoint, Progress& progress);

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace moldwright::verify
