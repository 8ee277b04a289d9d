#pragma once

#include <optional>
#include <string>
#include <vector>

#include "moldwright/drawing/detail/profile.hpp"
#include "moldwright/drawing/draw.hpp"

namespace moldwright::drawing::detail {

/// A curve, or the outlines of one section.
struct Study {
  std::string label;
  std::vector<Profile> profiles;
};

/// All the combs of a drawing have one scale, so that they can be compared.
class Combs {
 public:
  /// `size` is the diagonal of what is drawn.
  /// @throws InputError if a given `scale` would make the teeth dwarf it.
  Combs(const std::vector<Study>& studies, double size, std::optional<double> scale);

  /// A tooth's length over the curvature, mm².
  double scale() const { return scale_; }

  /// What a reader needs to measure the teeth.
  std::string note() const;

  /// Teeth that point away from the center of curvature, and the line through their tips.
  std::vector<Curve> of(const Study& study) const;

 private:
  Vec3 tip(const Station& station) const;

  double size_;
  double scale_ = 1;
  double peak_ = 0;
  double cut_ = infinity;  ///< The teeth of a greater curvature are no longer than those of this.
};

/// The profiles end to end.
Plot plot_of(const Study& study);

}  // namespace moldwright::drawing::detail
