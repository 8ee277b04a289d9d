#pragma once

#include <map>
#include <vector>

#include "moldwright/surfacing/detail/guide.hpp"
#include "moldwright/surfacing/detail/radius_law.hpp"
#include "moldwright/surfacing/fillet.hpp"

namespace moldwright::surfacing::detail {

/// Sections on one pair of faces, by the guide's parameter.
using Stretch = std::map<double, Section>;

/// Where a fillet runs, and with which radius: all but its surfaces.
class Layout {
 public:
  /// @throws Misfit if the radius does not fit.
  Layout(const Roller& roller, const Track& edge, const FilletOptions& options);

  /// In order, with the parameter rising along the sections' tangents.
  const std::vector<Stretch>& stretches() const { return stretches_; }
  bool is_closed() const { return track_.is_closed; }

  Station station(double t) const;

  /// The section at a parameter within a copy of a stretch, to which it is added.
  /// @throws Misfit
  const Section& section_at(double t, Stretch& known) const;

  /// The parameters from `from` to `to` at which the radius takes one of its given values.
  std::vector<double> knots_between(double from, double to) const;

 private:
  void place_law();
  Section seed(double& t) const;
  /// From `start` at `from` toward `to`, until it is there or leaves the faces.
  std::vector<Stretch> walk(const Section& start, double from, double to) const;
  void lay_closed();
  void lay_open(const Track& edge);
  void require_sound() const;

  const Roller& roller_;
  const FilletOptions& options_;
  Track track_;
  Guide guide_;
  RadiusLaw law_;
  /// The parameters of the law's start and end. They fall if it runs against the guide.
  double first_ = 0;
  double last_ = 0;
  std::vector<Stretch> stretches_;
};

}  // namespace moldwright::surfacing::detail
