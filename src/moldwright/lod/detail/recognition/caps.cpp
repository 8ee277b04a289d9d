#include "moldwright/lod/detail/recognition/caps.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "moldwright/core/place.hpp"
#include "moldwright/lod/detail/recognition/chart.hpp"
#include "moldwright/lod/detail/recognition/disk.hpp"
#include "moldwright/lod/detail/recognition/growth.hpp"
#include "moldwright/lod/detail/recognition/width.hpp"
#include "moldwright/mesh/intersections.hpp"

namespace moldwright::lod::recognition {
namespace {

/// The chords of a curved cap stay within this share of the part's size.
constexpr double most_sag = 5e-5;

/// An outline moves outward by at most this many rows of triangles for each cause.
constexpr int most_rows = 8;

/// Solvers take triangles with more stretch than this.
constexpr double poor_stretch = 0.3;

/// The longest edge that keeps a cap near its surface. It is never finer than the outline.
double longest_edge(const Shell& shell, const Surface& surface, std::span<const Vec3> outline) {
  double curvature = 0;
  double length = 0;
  Vec3 last = outline.back();
  for (const Vec3 point : outline) {
    const double step = distance(point, last);
    length += step;
    if (step > 0) {
      curvature = std::max(curvature, distance(surface.normal(point), surface.normal(last)) / step);
    }
    last = point;
  }
  const double chord = curvature > 0 ? std::sqrt(8 * most_sag * shell.size / curvature) : infinity;
  return std::max(chord, length / static_cast<double>(outline.size()));
}

/// Spreads the outline's heights over a patch smoothly inward, so that the cap has no step.
void blend_into_outline(const Surface& patch, std::size_t fixed, mesh::Mesh& disk) {
  std::vector<double> heights(disk.vertices.size());
  for (std::size_t i = 0; i < fixed; ++i) {
    heights[i] = patch.height(disk.vertices[i]);
  }
  const mesh::CornerIndex corners(disk.triangles, disk.vertices.size());
  for (int pass = 0; pass < 20; ++pass) {
    for (auto i = static_cast<Index>(fixed); i < heights.size(); ++i) {
      double sum = 0;
      for (const Index corner : corners.at(i)) {
        sum += heights[mesh::vertex_at(disk, mesh::next_corner(corner))];
      }
      heights[i] = sum / static_cast<double>(corners.at(i).size());
    }
  }
  for (std::size_t i = fixed; i < heights.size(); ++i) {
    disk.vertices[i] += heights[i] * patch.axis;
  }
}

Vec2 centroid_of(std::span<const Vec2> polygon) {
  Vec2 sum;
  Vec2 last = polygon.back();
  for (const Vec2 point : polygon) {
    sum += cross(last, point) * (last + point);
    last = point;
  }
  return sum / (6 * area_of(polygon));
}

double stretch_of(const std::array<Vec3, 3>& corners) {
  const auto [a, b, c] = corners;
  const Vec2 apex = Vec2{dot(b - a, c - a), norm(cross(b - a, c - a))} / distance(a, b);
  return stretch({}, {distance(a, b), 0}, apex);
}

/// The points of the outline at which the cap has a poor triangle.
std::vector<Index> poor_points(const Cap& cap) {
  std::vector<Index> poor;
  for (std::size_t t = 0; t < cap.disk.triangles.size(); ++t) {
    if (stretch_of(cap.disk.corners(t)) < poor_stretch) {
      std::ranges::copy_if(cap.disk.triangles[t], std::back_inserter(poor),
                           [&](Index i) { return i < cap.outline.size(); });
    }
  }
  return poor;
}

class Capper {
 public:
  explicit Capper(const Shell& shell) : shell_(shell), claimed_(shell.mesh.vertices.size()) {}

  /// Fails if another outline or surface has one of the vertices, or it passes one twice.
  bool claim(const Loop& loop) {
    for (std::size_t i = 0; i < loop.size(); ++i) {
      if (claimed_[shell_.from(loop[i])] || !has_one_fan(loop[i])) {
        release(std::span(loop).first(i));
        return false;
      }
      claimed_[shell_.from(loop[i])] = true;
    }
    return true;
  }

  void release(std::span<const Index> loop) {
    for (const Index side : loop) {
      claimed_[shell_.from(side)] = false;
    }
  }

  /// The foot of a blend lies within the tolerance of its base. It shows as a lean of the whole
  /// outline to one side.
  void take_blend(Gap& gap) {
    for (int row = 0; row < most_rows; ++row) {
      const auto count = static_cast<double>(gap.sides.size());
      double mean = 0;
      for (const Index side : gap.sides) {
        mean += gap.surface.height(shell_.start(side)) / count;
      }
      const double by_chance = gap.misfit * std::max(0.5, 3 / std::sqrt(count));
      if (std::abs(mean) <= std::max(by_chance, gap.tolerance / 20)) {
        return;
      }
      const auto height = [&](std::size_t i) {
        return gap.surface.height(shell_.start(gap.sides[i % gap.sides.size()]));
      };
      std::vector<Index> off;
      for (Index i = 0; i < gap.sides.size(); ++i) {
        const double local = (2 * height(i) + height(i + 1) + height(i + gap.sides.size() - 1)) / 4;
        if (local * mean > 0 && std::abs(local) > std::max(std::abs(mean) / 2, 1.5 * gap.misfit)) {
          off.push_back(i);
        }
      }
      if (!widen(gap, off)) {
        return;
      }
    }
  }

  std::optional<Cap> cap(Gap& gap) {
    for (int row = 0; row < most_rows; ++row) {
      const Chart chart(gap.surface, shell_.points_of(gap.sides));
      if (chart.outline().empty()) {
        break;
      }
      std::vector<Index> faults = tangled_points(chart.outline());
      if (faults.empty()) {
        Cap cap = cap_in(chart, gap);
        faults = folded_points(cap);
        if (faults.empty()) {
          return cap;
        }
      }
      if (!widen(gap, faults)) {
        break;
      }
    }
    return std::nullopt;
  }

  /// Noise leaves an outline jagged. It moves out where that gives the cap better triangles.
  void round_off(Cap& best) {
    Gap gap = best.gap;
    for (int row = 0; row < most_rows / 2 && widen(gap, poor_points(best)); ++row) {
      std::optional<Cap> other = cap(gap);
      if (!other || other->least_stretch <= best.least_stretch) {
        break;
      }
      best = std::move(*other);
    }
    release(gap.sides);
    claim(best.gap.sides);
  }

 private:
  /// Whether the triangles at the start of a side close around it, once.
  bool has_one_fan(Index first) const {
    std::size_t count = 0;
    Index side = first;
    do {
      side = shell_.twin(mesh::previous_corner(side));
      ++count;
    } while (side != first && side != no_index);
    return side == first && count == shell_.topology.corners_at(shell_.from(first)).size();
  }

  Cap cap_in(const Chart& chart, const Gap& gap) const {
    const Vec3 center = chart.lifted(centroid_of(chart.outline()));
    Cap cap{gap, {}, {shell_.points_of(gap.sides), {}, {}}, center, gap.surface.normal(center)};

    for (const Index side : gap.sides) {
      cap.outline.push_back(shell_.from(side));
    }
    const auto is_edge = [&](Index a, Index b) {
      return std::ranges::any_of(shell_.topology.corners_at(cap.outline[a]), [&](Index corner) {
        return shell_.to(corner) == cap.outline[b] ||
               shell_.from(mesh::previous_corner(corner)) == cap.outline[b];
      });
    };
    Disk disk =
        filled(chart.outline(), longest_edge(shell_, gap.surface, cap.disk.vertices), is_edge);
    for (std::size_t i = cap.outline.size(); i < disk.points.size(); ++i) {
      cap.disk.vertices.push_back(chart.lifted(disk.points[i]));
    }
    cap.disk.triangles = std::move(disk.triangles);
    if (gap.surface.form == Surface::Form::patch) {
      blend_into_outline(gap.surface, cap.outline.size(), cap.disk);
    }
    if (shell_.is_single) {
      std::ranges::transform(cap.disk.vertices, cap.disk.vertices.begin(), rounded_to_single);
    }
    for (std::size_t t = 0; t < cap.disk.triangles.size(); ++t) {
      cap.least_stretch = std::min(cap.least_stretch, stretch_of(cap.disk.corners(t)));
    }
    return cap;
  }

  /// Calls `visit` for each triangle of the base at the start of side `i`.
  template <class Visit>
  void for_base_at(const Loop& loop, std::size_t i, const Visit& visit) const {
    const Index last = shell_.twin(loop[(i + loop.size() - 1) % loop.size()]);
    for (Index side = shell_.twin(loop[i]); side != no_index; side = shell_.twin(side)) {
      visit(side / 3);
      side = mesh::next_corner(side);
      if (side == last) {
        break;
      }
    }
  }

  /// The points of the outline at which the cap crosses itself or the base, or has no area.
  std::vector<Index> folded_points(const Cap& cap) const {
    std::vector<Index> folded;
    CapTester tester(cap);
    for (Index i = 0; i < cap.outline.size(); ++i) {
      for_base_at(cap.gap.sides, i, [&](Index t) {
        if (tester.crosses(shell_.mesh.corners(t), shell_.mesh.triangles[t])) {
          folded.push_back(i);
        }
      });
    }
    const auto blame = [&](Index t) {
      folded.push_back(std::ranges::min(cap.disk.triangles[t]) % cap.outline.size());
    };
    for (const auto [a, b] : mesh::self_intersections(cap.disk)) {
      blame(a);
      blame(b);
    }
    for (Index t = 0; t < cap.disk.triangles.size(); ++t) {
      if (!(squared_norm(mesh::area_vector(cap.disk.corners(t))) > 0)) {
        blame(t);
      }
    }
    return folded;
  }

  /// Gives the gap the base's triangles at some points of its outline, where they can be spared.
  bool widen(Gap& gap, const std::vector<Index>& points) {
    release(gap.sides);
    std::set<Index> moved;
    for (const Index i : points) {
      std::vector<Index> fan;
      for_base_at(gap.sides, i, [&](Index t) { fan.push_back(t); });
      if (std::ranges::all_of(fan, [&](Index t) { return can_spare(gap, t); })) {
        moved.insert(fan.begin(), fan.end());
      }
    }
    std::set<Index> sides(gap.sides.begin(), gap.sides.end());
    for (const Index t : moved) {
      for (Index side = 3 * t; side < 3 * t + 3; ++side) {
        if (sides.erase(shell_.twin(side)) == 0) {
          sides.insert(side);
        }
      }
    }
    const Loop loop = outermost(sides, Chart(gap.surface, shell_.points_of(gap.sides)));
    if (moved.empty() || loop.empty() || !claim(loop)) {
      claim(gap.sides);
      return false;
    }
    gap.sides = loop;
    return true;
  }

  bool can_spare(const Gap& gap, Index t) const {
    for (Index side = 3 * t; side < 3 * t + 3; ++side) {
      if (claimed_[shell_.from(side)] || shell_.twin(side) == no_index) {
        return false;
      }
    }
    return lies_on(shell_, t, gap.surface, least_depth * gap.tolerance);
  }

  /// The largest loop of the sides. Others go around islands of the base, which the gap takes.
  Loop outermost(const std::set<Index>& sides, const Chart& chart) const {
    std::set<Index> seen;
    Loop best;
    double most = 0;
    for (const Index first : sides) {
      Loop loop;
      std::vector<Vec2> flat;
      for (Index side = first; seen.insert(side).second;) {
        loop.push_back(side);
        flat.push_back(chart.flat(shell_.start(side)));
        // Turns through the base, which parts two loops that touch.
        do {
          if (shell_.twin(side) == no_index) {
            return {};
          }
          side = mesh::previous_corner(shell_.twin(side));
        } while (!sides.contains(shell_.twin(side)));
        side = shell_.twin(side);
      }
      if (area_of(flat) > most) {
        most = area_of(flat);
        best = loop;
      }
    }
    return best;
  }

  const Shell& shell_;
  std::vector<bool> claimed_;
};

}  // namespace

std::vector<Cap> make_caps(const Shell& shell, std::vector<Gap> gaps,
                           std::vector<std::string>& notes, Progress& progress) {
  Capper capper(shell);
  std::erase_if(gaps, [&](const Gap& gap) { return !capper.claim(gap.sides); });
  std::vector<Cap> caps;
  for (Gap& gap : gaps) {
    progress.report("capping", static_cast<double>(caps.size()) / static_cast<double>(gaps.size()));
    // Moving out by whole triangles would overstate the width.
    const std::vector<Vec3> outline = shell.points_of(gap.sides);
    capper.take_blend(gap);
    if (std::optional<Cap> cap = capper.cap(gap)) {
      if (cap->least_stretch < poor_stretch && shell.noise > shell.flatness / 10) {
        capper.round_off(*cap);
      }
      cap->width = width_of(outline, cap->axis, shell.noise);
      caps.push_back(std::move(*cap));
    } else {
      capper.release(gap.sides);
      notes.push_back(fmt::format("the opening at {} stays, as its outline folds over itself",
                                  place(shell.start(gap.sides[0]))));
    }
  }
  return caps;
}

CapTester::CapTester(const Cap& cap)
    : cap_(&cap),
      tree_(mesh::BoxTree::of_triangles(cap.disk)),
      pair_{std::vector<Vec3>(6), {{0, 1, 2}, {}}, {}} {}

bool CapTester::crosses(const std::array<Vec3, 3>& corners, const mesh::Triangle& numbers) {
  bool found = false;
  std::ranges::copy(corners, pair_.vertices.begin());
  tree_.for_each_meeting(mesh::bounds(corners), [&](Index t) {
    for (Index k = 0; k < 3; ++k) {
      const Index vertex = cap_->disk.triangles[t][k];
      const auto* const same = vertex < cap_->outline.size()
                                   ? std::ranges::find(numbers, cap_->outline[vertex])
                                   : numbers.end();
      pair_.triangles[1][k] =
          same == numbers.end() ? 3 + k : static_cast<Index>(same - numbers.begin());
      pair_.vertices[3 + k] = cap_->disk.vertices[vertex];
    }
    found = found || mesh::triangles_intersect(pair_, 0, 1);
  });
  return found;
}

}  // namespace moldwright::lod::recognition
