#include "moldwright/tooling/detail/skin.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <atomic>

#include "moldwright/tooling/detail/farthest.hpp"
#include "moldwright/tooling/detail/refusal.hpp"

namespace moldwright::tooling::detail {
namespace {

using mesh::Index;
using mesh::no_index;

/// A triangle whose normal has less z than this is upright.
constexpr double upright_sine = 1e-4;
/// The facets of an upright wall that is curved may lean this much.
constexpr double facet_sine = 0.1;

enum class Verdict : std::uint8_t { unknown, free, blocked };

}  // namespace

Skin::Skin(const mesh::Mesh& mesh, const mesh::Topology& topology, std::vector<Index> line,
           double allowed, Progress& progress)
    : mesh_(mesh),
      topology_(topology),
      line_(std::move(line)),
      allowed_(allowed),
      sight_(mesh),
      holds_(mesh.triangles.size()) {
  std::ranges::sort(line_);
  spread(progress);
  require_formable();
  // The allowance lets the skin run a little past the narrowest place of a hole.
  retreat([&](Index side) {
    const Vec3 own = normal(side / 3);
    return own.z < -upright_sine &&
           angle_between(own, normal(topology_.twin(side) / 3)) < radians(mesh::sharp_angle);
  });
}

Vec3 Skin::normal(Index triangle) const {
  return normalized(mesh::area_vector(mesh_.corners(triangle)));
}

std::vector<Vec3> Skin::overhung(Index triangle) const {
  return normal(triangle).z < -upright_sine ? points_under(mesh_.corners(triangle))
                                            : std::vector<Vec3>();
}

void Skin::spread(Progress& progress) {
  std::vector<std::atomic<Verdict>> verdicts(mesh_.vertices.size());
  const auto is_free = [&](Vec3 point) { return sight_.is_free(point, Half::cavity, allowed_); };
  const auto vertex_is_free = [&](Index vertex) {
    if (verdicts[vertex] == Verdict::unknown) {
      verdicts[vertex] = is_free(mesh_.vertices[vertex]) ? Verdict::free : Verdict::blocked;
    }
    return verdicts[vertex] == Verdict::free;
  };
  std::vector<bool> met(holds_.size());
  std::vector<Index> next;
  const auto meet = [&](Index side) {
    if (side != no_index && !met[side / 3]) {
      met[side / 3] = true;
      next.push_back(side / 3);
    }
  };
  std::ranges::for_each(line_, meet);
  for (double done = 0; !next.empty();) {
    progress.report("finding the visible side", done / static_cast<double>(holds_.size()));
    const std::vector<Index> wave = std::exchange(next, {});
    std::vector<std::uint8_t> passed(wave.size());
    parallel_for(wave.size(), [&](std::size_t i) {
      const bool leaves =
          std::ranges::all_of(mesh_.triangles[wave[i]], vertex_is_free) &&
          (normal(wave[i]).z > 0 || is_free(mesh::centroid(mesh_.corners(wave[i])))) &&
          std::ranges::all_of(overhung(wave[i]), [&](Vec3 point) {
            return sight_.is_free(point, Half::cavity, allowed_, Start::in_air);
          });
      passed[i] = leaves ? 1 : 0;
    });
    for (std::size_t i = 0; i < wave.size(); ++i) {
      holds_[wave[i]] = passed[i] != 0;
      for (Index side = 3 * wave[i]; side < 3 * wave[i] + 3 && passed[i] != 0; ++side) {
        meet(std::ranges::binary_search(line_, side) ? no_index : topology_.twin(side));
      }
    }
    done += static_cast<double>(wave.size());
  }
}

void Skin::require_formable() const {
  for (const Index side : line_) {
    if (!holds_[side / 3]) {
      refuse_undercut(side / 3);
    }
  }
  for (const Index side : border()) {
    const Index twin = topology_.twin(side);
    if (twin != no_index &&
        !sight_.is_free(mesh::centroid(mesh_.corners(twin / 3)), Half::core, allowed_)) {
      refuse_undercut(twin / 3);
    }
  }
}

void Skin::refuse_undercut(Index triangle) const {
  const auto [a, b, c] = mesh_.corners(triangle);
  // The deepest point lies farther in, where a shift would also lead out through the part's back.
  const Vec3 place = std::ranges::max({(a + b + c) / 3, a, b, c}, {},
                                      [&](Vec3 point) { return sight_.undercut(point, 0); });
  throw Refusal(fmt::format("the part has an undercut of over {:g} mm", allowed_), place,
                "; add draft, grain it with this --pull, try another --pull, or allow more "
                "--undercut; a side hole needs a slide, so leave it out of the part");
}

std::vector<Index> Skin::border() const {
  std::vector<Index> sides;
  for (Index side = 0; side < 3 * holds_.size(); ++side) {
    const Index twin = topology_.twin(side);
    if (holds_[side / 3] && (twin == no_index || !holds_[twin / 3]) &&
        !std::ranges::binary_search(line_, side)) {
      sides.push_back(side);
    }
  }
  return sides;
}

void Skin::retreat(const std::function<bool(Index)>& test) {
  const auto on_line = [&](Index triangle) {
    const auto next = std::ranges::lower_bound(line_, 3 * triangle);
    return next != line_.end() && *next / 3 == triangle;
  };
  for (std::vector<Index> open = border(); !open.empty();) {
    const Index side = open.back();
    open.pop_back();
    if (side != no_index && holds_[side / 3] && topology_.twin(side) != no_index &&
        !on_line(side / 3) && test(side)) {
      holds_[side / 3] = false;
      open.push_back(topology_.twin(mesh::next_corner(side)));
      open.push_back(topology_.twin(mesh::previous_corner(side)));
    }
  }
}

void Skin::yield_upright_walls() {
  retreat([&](Index side) {
    return normal(side / 3).z < facet_sine &&
           std::ranges::all_of(mesh_.corners(side / 3), [&](Vec3 corner) {
             return sight_.is_free(corner, Half::core, allowed_);
           });
  });
}

std::vector<Loop> Skin::holes() const {
  return loops_of(mesh_, border());
}

std::vector<mesh::Triangle> Skin::triangles() const {
  std::vector<mesh::Triangle> result;
  for (std::size_t t = 0; t < holds_.size(); ++t) {
    if (holds_[t]) {
      result.push_back(mesh_.triangles[t]);
    }
  }
  return result;
}

std::vector<bool> Skin::vertices() const {
  std::vector<bool> result(mesh_.vertices.size());
  for (const auto& [a, b, c] : triangles()) {
    result[a] = result[b] = result[c] = true;
  }
  return result;
}

double Skin::undercut() const {
  const std::vector<bool> own = vertices();
  const auto measure = [&](std::size_t vertex, double known) {
    return own[vertex] ? sight_.undercut(mesh_.vertices[vertex], known) : 0;
  };
  const auto measure_under = [&](std::size_t triangle, double known) {
    if (holds_[triangle]) {
      for (const Vec3 point : overhung(static_cast<Index>(triangle))) {
        known = std::max(known, sight_.undercut(point, known, Start::in_air));
      }
    }
    return known;
  };
  return std::min(
      std::max(farthest(own.size(), measure).first, farthest(holds_.size(), measure_under).first),
      allowed_);
}

void Skin::require_whole() const {
  const mesh::Mesh own{mesh_.vertices, triangles(), {}};
  const Sight cover(own);
  const auto [area, triangle] = farthest(holds_.size(), [&](std::size_t t, double known) {
    const auto corners = mesh_.corners(t);
    const double seen = holds_[t] ? 0 : std::abs(mesh::area_vector(corners).z);
    if (seen <= known) {
      return 0.0;
    }
    const double lean = normal(static_cast<Index>(t)).z;
    const Vec3 center = mesh::centroid(corners);
    // Of a sheet that leans over the steel, it is the back that is seen.
    const bool shows =
        lean > facet_sine || (lean < -upright_sine && sight_.is_free(center, Half::cavity, 0));
    return shows && !cover.is_covered(center, allowed_) ? seen : 0;
  });
  if (area == 0) {
    return;
  }
  // What leans over a sheet ends the skin as a hole would, since the core reaches all of its back.
  if (normal(static_cast<Index>(triangle)).z < 0) {
    refuse_undercut(static_cast<Index>(triangle));
  }
  for (const Index side : border()) {
    const Index twin = topology_.twin(side);
    if (twin != no_index && normal(twin / 3).z > facet_sine) {
      refuse_undercut(twin / 3);
    }
  }
  throw Refusal("a surface is seen through a hole that would have to be shut off",
                mesh::centroid(mesh_.corners(triangle)),
                "; make a cavity for each body, or close the hole");
}

}  // namespace moldwright::tooling::detail
