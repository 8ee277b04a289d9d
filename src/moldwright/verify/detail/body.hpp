#pragma once

#include <optional>

#include "moldwright/core/vec.hpp"
#include "moldwright/nc/tool.hpp"

namespace moldwright::verify::detail {

/// A piece of a tool: an upright cylinder with no top, whose lower rim may be rounded. Places are
/// measured from the tool's tip. Depth is the distance to its surface, below 0 outside. Because
/// the body is convex, depth is a concave function of place.
struct Body {
  double radius = 0;
  double corner = 0;
  double lift = 0;  ///< The height of its bottom.

  /// `rho` is the distance from the axis.
  double depth(double rho, double z) const {
    const double out = rho - (radius - corner);
    const double down = lift + corner - z;
    return corner -
           (out > 0 && down > 0 ? std::sqrt(out * out + down * down) : std::max(out, down));
  }

  /// Also gives the unit vector along which depth grows fastest.
  double depth(Vec3 p, Vec3& inward) const {
    const double rho = std::sqrt(p.x * p.x + p.y * p.y);
    Vec2 away{rho - (radius - corner), lift + corner - p.z};
    double gap = std::max(away.x, away.y);
    if (away.x > 0 && away.y > 0) {
      gap = norm(away);
      away = (1 / gap) * away;
    } else {
      away = away.x > away.y ? Vec2{1, 0} : Vec2{0, 1};
    }
    inward =
        rho > 0 ? Vec3{-away.x / rho * p.x, -away.x / rho * p.y, away.y} : Vec3{away.x, 0, away.y};
    return corner - gap;
  }

  /// For a unit vector that does not point down, no depth at p is over `dot(inward, p)` plus this.
  double offset(Vec3 inward) const {
    return corner + (radius - corner) * std::sqrt(inward.x * inward.x + inward.y * inward.y) -
           (lift + corner) * inward.z;
  }

  /// The height of its underside, `rho` from the axis.
  double underside(double rho) const {
    const double out = rho - (radius - corner);
    return out <= 0 ? lift : lift + corner - std::sqrt(std::max(corner * corner - out * out, 0.0));
  }
};

struct Bodies {
  Body cutter;
  std::optional<Body> shank;
  std::optional<Body> holder;

  explicit Bodies(const nc::Tool& tool) : cutter{tool.radius(), tool.corner_radius, 0} {
    if (tool.flute_length) {
      // What a necked tool leaves above its flutes would overhang, and so it counts as hit.
      shank = Body{std::max(tool.shank.value_or(0), tool.diameter) / 2, 0, *tool.flute_length};
    }
    if (tool.holder && tool.reach) {
      holder = Body{*tool.holder / 2, 0, *tool.reach};
    }
  }
};

}  // namespace moldwright::verify::detail
