#include <algorithm>
#include <numeric>

#include "moldwright/lod/detail/editor.hpp"

namespace moldwright::lod::detail {
namespace {

/// The squared cosine of the most that a collapse may turn a triangle: 60 degrees.
constexpr double turn_cosine_squared = 0.25;

/// The squared sine of the angle within which the triangles around a vertex count as one plane.
constexpr double flat_sine_squared = 1e-6;

/// On a plane any neighbor will do, so few are tried.
constexpr std::size_t tried_on_a_plane = 3;
constexpr std::size_t tried_elsewhere = 10;

/// A collapse may not gather more triangles at a vertex: a fan is slow to search and to check.
constexpr Index most_valence = 24;

/// A triangle's stretch is at least this share of its `shape`.
constexpr double stretch_by_shape = 0.7;

/// A triangle whose squared shape is below this has no normal to speak of.
constexpr double flat_shape_squared = 1e-8;

}  // namespace

void Editor::gather(Index vertex) {
  ring_.clear();
  spokes_.clear();
  blades_.clear();
  const Vec3 center = complex_->point(vertex);
  const auto place_of = [&](Index neighbor) {
    Index& place = places_[neighbor];
    if (place >= ring_.size() || ring_[place] != neighbor) {
      place = static_cast<Index>(ring_.size());
      ring_.push_back(neighbor);
      spokes_.push_back(complex_->point(neighbor) - center);
    }
    return place;
  };
  Vec3 front;
  complex_->for_each_wedge(vertex, [&](const Wedge& wedge) {
    const Index next = place_of(wedge.next);
    const Index last = place_of(wedge.last);
    blades_.push_back({next, last, cross(spokes_[next], spokes_[last]),
                       squared_norm(spokes_[next] - spokes_[last])});
    front += blades_.back().normal;
  });
  is_flat_ = true;
  is_knife_ = false;
  for (const Blade& blade : blades_) {
    const double along = dot(blade.normal, front);
    const double both = squared_norm(blade.normal) * squared_norm(front);
    is_flat_ &= along > 0 && along * along >= (1 - flat_sine_squared) * both;
    is_knife_ |= along <= 0 || along * along < turn_cosine_squared * both;
  }
}

bool Editor::keeps_the_floor(Index place) const {
  double worst_before = 1;
  double worst_after = 1;
  int more_below = 0;
  for (const Blade& blade : blades_) {
    const double before = stretch({Vec3{}, spokes_[blade.next], spokes_[blade.last]});
    const bool goes = blade.next == place || blade.last == place;
    const double after =
        goes ? 1 : stretch({spokes_[place], spokes_[blade.next], spokes_[blade.last]});
    worst_before = std::min(worst_before, before);
    worst_after = std::min(worst_after, after);
    more_below += (after < least_stretch_ ? 1 : 0) - (before < least_stretch_ ? 1 : 0);
  }
  return worst_after >= least_stretch_ || (worst_after >= worst_before && more_below <= 0);
}

// The error is the distance of the vertex from the planes of the new triangles. It needs no memory
// of the input, after Lindstrom and Turk; the true errors are measured afterward.
std::optional<Collapse> Editor::judge(Index place) const {
  const Vec3 target = spokes_[place];
  double error = 0;
  double size = 0;
  double shape = 1;
  double off = infinity;
  for (const Blade& blade : blades_) {
    if (blade.next == place || blade.last == place) {
      continue;
    }
    const Vec3 a = spokes_[blade.next] - target;
    const Vec3 b = spokes_[blade.last] - target;
    const Vec3 normal = cross(a, b);
    const double area = squared_norm(normal);
    const double was = squared_norm(blade.normal);
    const double along = dot(normal, blade.normal);
    const bool turns = along <= 0 || along * along < turn_cosine_squared * area * was;
    if (!(area > 0) || (turns && was > flat_shape_squared * blade.rim * blade.rim)) {
      return std::nullopt;
    }
    const double sides = squared_norm(a) + squared_norm(b) + blade.rim;
    const double height = dot(normal, target);
    error = std::max(error, height * height / area);
    shape = std::min(shape, 12 * area / (sides * sides));
    size = std::max({size, squared_norm(a), squared_norm(b)});
    if (is_knife_) {
      off = std::min(off, squared_distance({}, {target, spokes_[blade.next], spokes_[blade.last]}));
    }
  }
  // The tip of a thin blade can go without leaving any plane.
  error = off < infinity ? std::max(error, off) : error;
  const Collapse collapse{ring_[place], std::sqrt(error), std::sqrt(size), norm(target),
                          std::sqrt(shape)};
  if (stretch_by_shape * collapse.shape < least_stretch_ && !keeps_the_floor(place)) {
    return std::nullopt;
  }
  return collapse;
}

std::span<Collapse> Editor::collapses_of(Index vertex) {
  collapses_.clear();
  const Link link = links_[vertex];
  gather(vertex);
  double strays = 0;
  if (link.loop == no_index) {
    nearest_.resize(ring_.size());
    std::iota(nearest_.begin(), nearest_.end(), 0);
    std::ranges::sort(nearest_, {}, [&](Index place) { return squared_norm(spokes_[place]); });
  } else {
    // The tip of a lone triangle would leave nothing behind to carry its error.
    if (link.loop == pinned || blades_.size() == 1 || loops_[link.loop].size <= 3 ||
        links_[link.before].loop == pinned || links_[link.after].loop == pinned) {
      return {};
    }
    strays = straying(vertex);
    if (strays + std::max(link.strayed, links_[link.before].strayed) >
        loops_[link.loop].tolerance) {
      return {};
    }
    nearest_ = {places_[link.before], places_[link.after]};
  }
  std::size_t tried = 0;
  for (const Index place : nearest_) {
    if (++tried > tried_elsewhere || (is_flat_ && collapses_.size() >= tried_on_a_plane)) {
      break;
    }
    const Index there = complex_->valence(ring_[place]);
    if (there + blades_.size() >
        std::max<std::size_t>({most_valence, there + 1, blades_.size() + 1}) + 4) {
      continue;
    }
    if (std::optional<Collapse> collapse = judge(place)) {
      collapse->error = std::max(collapse->error, strays);
      collapses_.push_back(*collapse);
    }
  }
  return collapses_;
}

// The link condition of Dey and others, which holds for the three sheets at an outline too.
bool Editor::stays_manifold(Index target) const {
  const Index place = places_[target];
  std::array<Index, 3> apexes{no_index, no_index, no_index};
  std::size_t count = 0;
  for (const Blade& blade : blades_) {
    if (blade.next == place || blade.last == place) {
      if (count == apexes.size()) {
        return false;
      }
      apexes[count++] = blade.next + blade.last - place;
    }
  }
  const auto is_apex = [&](Index other) {
    return std::ranges::find(apexes, other) != apexes.end();
  };
  for (Index other = 0; other < ring_.size(); ++other) {
    if (other != place && !is_apex(other) && complex_->has_edge(target, ring_[other])) {
      return false;
    }
  }
  return count < complex_->valence(target) + blades_.size() - count &&
         std::ranges::none_of(blades_, [&](const Blade& blade) {
           return is_apex(blade.next) && is_apex(blade.last) &&
                  complex_->has_triangle(target, ring_[blade.next], ring_[blade.last]);
         });
}

}  // namespace moldwright::lod::detail
