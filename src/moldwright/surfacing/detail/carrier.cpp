#include "moldwright/surfacing/detail/carrier.hpp"

#include "moldwright/core/place.hpp"

namespace moldwright::surfacing::detail {
namespace {

// Between two steps the shortest rotation is used, and its error goes with the cube of the step.
constexpr std::size_t table_steps = 2048;

// At a tip the chord has no direction, so it is taken this far before, as a share of the guides.
constexpr double off_tip = 1e-5;

}  // namespace

Carrier::Carrier(const Rails& rails, const SweepOptions& options)
    : rails_(rails), options_(options), follows_chord_(rails.has_two() && options.turn) {
  for (const spline::Joint& joint : rails.joints()) {
    if (joint.continuity == 0 && options.follow) {
      throw InputError(
          fmt::format("a guide has a corner beside {}, which a section cannot follow; round the "
                      "corner, or set follow to false",
                      place(rails.at(0, joint.at).point)));
    }
  }
  if (rails.has_two() && !options.scale &&
      std::min(norm(chord(0)), norm(chord(1))) < spline::same_point) {
    throw InputError("the guides meet, so the section must shrink to a point; set scale to true");
  }
  if (follows_chord_ != options.follow) {
    table_.push_back({leader(0), perpendicular(leader(0))});
    for (std::size_t i = 1; i <= table_steps; ++i) {
      const Vec3 next = leader(1.0 * i / table_steps);
      table_.push_back({next, rotated(table_.back()[1], table_.back()[0], next)});
    }
    if (rails.is_closed()) {
      const auto [axis, start] = table_.front();
      twist_ = std::atan2(dot(cross(table_.back()[1], start), axis), dot(table_.back()[1], start));
    }
  }
  for (const double v : rails.places) {
    to_frames_.push_back(frame(v).inverse());
  }
}

Vec3 Carrier::chord(double v) const {
  return rails_.at(1, v).point - rails_.at(0, v).point;
}

Vec3 Carrier::heading(double v) const {
  return rails_.at(0, v).tangent + (rails_.has_two() ? rails_.at(1, v).tangent : Vec3{});
}

Vec3 Carrier::leader(double v) const {
  return normalized(follows_chord_ ? chord(v) : heading(v));
}

Vec3 Carrier::untwisted(double v) const {
  const auto& [before, across] = table_[static_cast<std::size_t>(v * table_steps)];
  return turned(rotated(across, before, leader(v)), leader(v), v * twist_);
}

Transform Carrier::frame(double v) const {
  if (!follows_chord_ && !options_.follow) {
    return {};
  }
  if (rails_.has_two() && norm(chord(v)) < spline::same_point) {
    v = std::clamp(v, off_tip, 1 - off_tip);
  }
  const Vec3 x = leader(v);
  const Vec3 y = table_.empty() ? cross(heading(v), x) : untwisted(v);
  if (!(norm(cross(x, y)) > off_tip / 100)) {
    throw GeometryError(
        fmt::format("at {} the guides cross, or run along the chord between them; move them apart, "
                    "or set follow to false",
                    place(rails_.at(0, v).point)));
  }
  return {{x, normalized(y), normalized(cross(x, y))}, {}};
}

Transform Carrier::map(std::size_t section, double v) const {
  Transform map = frame(v) * to_frames_[section];
  const spline::Path& path = rails_.sections[section];
  Vec3 anchor = rails_.at(0, rails_.places[section]).point;
  if (rails_.has_two()) {
    anchor = start_of(path);
    const Vec3 own = end_of(path) - anchor;
    const Vec3 wanted = chord(v);
    const double scale = options_.scale ? norm(wanted) / norm(own) : 1;
    const Vec3 missing = wanted - scale * map.of_vector(own);
    for (int axis = 0; axis < 3; ++axis) {
      map.axes[axis] = scale * map.axes[axis] + own[axis] / dot(own, own) * missing;
    }
  }
  map.origin = rails_.at(0, v).point - map.of_vector(anchor);
  return map;
}

}  // namespace moldwright::surfacing::detail
