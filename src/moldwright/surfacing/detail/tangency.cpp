#include "moldwright/surfacing/detail/tangency.hpp"

#include "moldwright/core/place.hpp"

namespace moldwright::surfacing::detail {
namespace {

// A guide lies on a neighbor if it is this near, mm.
constexpr double widest_gap = 1e-3;

// A section may miss its neighbor by this much, degrees. The rest of the promise is for the fit.
constexpr double largest_miss = 0.005;

constexpr int steps = 64;

// Keeps two conditions that say the same from dividing by zero.
constexpr double damping = 1e-12;

std::optional<Vec3> normal_at(const Skin& skin, Vec3 point) {
  const std::vector<Place> found = skin.places(point, widest_gap, widest_gap);
  return found.empty() ? std::nullopt : std::optional(found[0].foot.normal);
}

}  // namespace

Tangency::Tangency(const Rails& rails, std::span<const cad::Shape> neighbors) : rails_(rails) {
  for (const cad::Shape& neighbor : neighbors) {
    skins_.emplace_back(neighbor);
    const bool first = attach(skins_.size() - 1, 0);
    if (!(rails.guides.size() == 2 && attach(skins_.size() - 1, 1)) && !first) {
      throw InputError(
          fmt::format("no guide lies all along neighbor {}, within {} mm; take the guide from its "
                      "edge, or from an intersection with it",
                      skins_.size(), widest_gap));
    }
  }
  for (std::size_t i = 0; i < rails.sections.size(); ++i) {
    const spline::Ruler section(rails.sections[i]);
    tangents_.push_back({section.at(0).tangent, section.at(1).tangent});
    misses_.emplace_back();
    for (int side = 0; side < 2; ++side) {
      const double miss = dot(normal(side, rails.places[i]).value_or(Vec3{}), tangents_[i][side]);
      if (std::abs(miss) > std::sin(radians(largest_miss))) {
        throw GeometryError(fmt::format(
            "at {} a section meets the neighbor at {:.3g} degrees, so no surface holds both; give "
            "the section a tangent that lies in the neighbor",
            place(section.at(side).point), degrees(std::asin(std::min(std::abs(miss), 1.0)))));
      }
      misses_[i][side] = miss;
    }
  }
}

bool Tangency::attach(std::size_t skin, int guide) {
  Side side{skin, guide, {}};
  for (int i = 0; i <= steps; ++i) {
    const std::optional<Vec3> normal =
        normal_at(skins_[skin], rails_.at(guide, 1.0 * i / steps).point);
    if (!normal) {
      return false;
    }
    side.normals.push_back(i > 0 && dot(*normal, side.normals.back()) < 0 ? -*normal : *normal);
  }
  // A single guide may hold either end of a section.
  const Vec3 held = rails_.at(guide, rails_.places[0]).point;
  const bool at_start = distance(start_of(rails_.sections[0]), held) < widest_gap;
  if (!at_start && distance(end_of(rails_.sections[0]), held) >= widest_gap) {
    throw InputError(
        "the section does not end on the guide, so it has no side on the neighbor; start it there");
  }
  sides_[at_start ? 0 : 1] = std::move(side);
  return true;
}

std::optional<Vec3> Tangency::normal(int side, double v) const {
  if (!sides_[side]) {
    return std::nullopt;
  }
  const Vec3 point = rails_.at(sides_[side]->guide, v).point;
  const std::optional<Vec3> found = normal_at(skins_[sides_[side]->skin], point);
  if (!found) {
    throw InputError(
        fmt::format("at {} the guide leaves its neighbor; keep it on that surface", place(point)));
  }
  return dot(*found, sides_[side]->normals[std::lround(v * steps)]) < 0 ? -*found : *found;
}

// The change is a sum of maps x -> normal (lever . x), where a lever is the part of an end's
// tangent that is square to the section's chord. Those leave the chord alone.
Transform Tangency::corrected(Transform map, std::size_t section, double v) const {
  if (skins_.empty()) {
    return map;
  }
  const spline::Path& path = rails_.sections[section];
  const Vec3 chord = rails_.has_two() ? normalized(end_of(path) - start_of(path)) : Vec3{};
  std::array<Vec3, 2> normals;
  std::array<Vec3, 2> levers;
  std::array<double, 2> missing{};
  for (int k = 0; k < 2; ++k) {
    const Vec3 tangent = tangents_[section][k];
    normals[k] = normal(k, v).value_or(Vec3{});
    levers[k] = sides_[k] ? tangent - dot(tangent, chord) * chord : Vec3{};
    missing[k] = misses_[section][k] * norm(map.of_vector(tangent)) -
                 dot(normals[k], map.of_vector(tangent));
  }
  const double a = dot(levers[0], levers[0]) + damping;
  const double b = dot(levers[0], levers[1]) * dot(normals[0], normals[1]);
  const double c = dot(levers[1], levers[1]) + damping;
  const std::array amounts{(c * missing[0] - b * missing[1]) / (a * c - b * b),
                           (a * missing[1] - b * missing[0]) / (a * c - b * b)};
  const Vec3 held = sides_[0] ? start_of(path) : end_of(path);
  for (int k = 0; k < 2; ++k) {
    for (int axis = 0; axis < 3; ++axis) {
      map.axes[axis] += amounts[k] * levers[k][axis] * normals[k];
    }
    map.origin -= amounts[k] * dot(levers[k], held) * normals[k];
  }
  return map;
}

}  // namespace moldwright::surfacing::detail
