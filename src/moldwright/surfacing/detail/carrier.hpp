#pragma once

#include <vector>

#include "moldwright/surfacing/detail/rails.hpp"
#include "moldwright/surfacing/sweep.hpp"

namespace moldwright::surfacing::detail {

/// The maps that carry a sweep's sections along its guides. None depends on u.
class Carrier {
 public:
  /// Both must outlive it.
  /// @throws InputError if the options do not suit the guides.
  Carrier(const Rails& rails, const SweepOptions& options);

  /// Takes a section from where it stands to `v`, with its ends on the guides.
  Transform map(std::size_t section, double v) const;

 private:
  Vec3 chord(double v) const;
  Vec3 heading(double v) const;
  /// The direction that the rotation follows.
  Vec3 leader(double v) const;
  /// The rotation from x, y and z to the frame at `v`.
  Transform frame(double v) const;
  /// A vector square to the leader, carried to `v` without twisting.
  Vec3 untwisted(double v) const;

  const Rails& rails_;
  const SweepOptions& options_;
  bool follows_chord_;
  std::vector<std::array<Vec3, 2>> table_;  ///< The leader and the untwisted vector, at even steps.
  double twist_ = 0;                        ///< Radians in all, so that a closed sweep closes.
  std::vector<Transform> to_frames_;        ///< The inverse of the frame at each section.
};

}  // namespace moldwright::surfacing::detail
