#include "moldwright/grain/detail/release.hpp"

#include <deque>
#include <limits>
#include <numeric>

namespace moldwright::grain::detail {
namespace {

/// A triangle catches if less than this share of its base's area is left, seen along the pull.
/// It is not 0, so that rounding to single precision does not overturn it.
constexpr double least_share = 0.01;
/// Trimming leaves it this share. The gap between the two makes the trimming end.
constexpr double trimmed_share = 0.04;

constexpr int bisections = 12;
/// Keeps a direction along the pull from dividing by zero.
constexpr float least_lean = 1e-6F;

/// The swatch as seen along the pull.
class View {
 public:
  View(Swatch& swatch, Vec3 pull) : swatch_(swatch), base_areas_(swatch.triangles.size()) {
    const Vec3 x_axis = perpendicular(pull);
    const Vec3 y_axis = cross(pull, x_axis);
    for (const Point& point : swatch.points) {
      bases_.push_back({dot(point.base, x_axis), dot(point.base, y_axis)});
      directions_.push_back({dot(point.direction, x_axis), dot(point.direction, y_axis)});
    }
    for (Index t = 0; t < base_areas_.size(); ++t) {
      const auto& [a, b, c] = swatch.triangles[t];
      const Vec3 area =
          mesh::area_vector({swatch.points[a].base, swatch.points[b].base, swatch.points[c].base});
      base_areas_[t] = std::abs(dot(area, pull)) > upright_sine * norm(area) ? dot(area, pull) : 0;
    }
  }

  void flatten_parting_line() {
    std::vector<std::uint8_t> halves(swatch_.points.size());
    for (Index t = 0; t < base_areas_.size(); ++t) {
      for (const Index point : swatch_.triangles[t]) {
        halves[point] |= (base_areas_[t] >= 0 ? 1U : 0U) | (base_areas_[t] <= 0 ? 2U : 0U);
      }
    }
    for (Index point = 0; point < halves.size(); ++point) {
      if (halves[point] == 3) {
        float& rise = swatch_.points[point].rise.released;
        rise = std::min(rise, 0.0F);
      }
    }
  }

  bool catches(Index t) const { return base_areas_[t] != 0 && share(t, rises(t)) < least_share; }

  /// Cuts the corners that overhang down to one shift across the pull, the largest that frees the
  /// triangle. So a corner that rises nearly along the pull, as on a rim, is the last to be cut.
  void trim(Index t) {
    const auto before = rises(t);
    std::array<bool, 3> overhangs{};
    auto lowest = before;
    std::array<float, 3> leans{};
    float stuck = 0;
    for (int k = 0; k < 3; ++k) {
      leans[k] =
          std::max(static_cast<float>(norm(directions_[swatch_.triangles[t][k]])), least_lean);
      stuck = std::max(stuck, before[k] * leans[k]);
      auto without = before;
      without[k] = 0;
      overhangs[k] = share(t, without) > share(t, before);
      lowest[k] = overhangs[k] ? 0 : before[k];
    }
    if (share(t, lowest) < trimmed_share) {
      overhangs.fill(true);
    }
    const auto cut_to = [&](float level) {
      auto result = before;
      for (int k = 0; k < 3; ++k) {
        result[k] = overhangs[k] ? std::min(before[k], level / leans[k]) : before[k];
      }
      return result;
    };
    float free = 0;
    for (int i = 0; i < bisections; ++i) {
      const float level = (free + stuck) / 2;
      (share(t, cut_to(level)) >= trimmed_share ? free : stuck) = level;
    }
    for (int k = 0; k < 3; ++k) {
      float& rise = swatch_.points[swatch_.triangles[t][k]].rise.released;
      rise = std::min(rise, cut_to(free)[k]);
    }
  }

  /// Frees a triangle that is near to catching by the least change of its rises, as far as each
  /// stays in its range.
  void ease(Index t, const std::vector<std::array<float, 2>>& ranges) {
    const auto before = rises(t);
    const double now = share(t, before);
    std::array<double, 3> gains{};
    double sum = 1e-30;
    for (int k = 0; k < 3; ++k) {
      auto raised = before;
      raised[k] += 1;
      const double gain = share(t, raised) - now;
      gains[k] = before[k] != ranges[swatch_.triangles[t][k]][gain > 0 ? 1 : 0] ? gain : 0;
      sum += gains[k] * gains[k];
    }
    for (int k = 0; k < 3; ++k) {
      const Index point = swatch_.triangles[t][k];
      swatch_.points[point].rise.released = static_cast<float>(std::clamp<double>(
          before[k] + (trimmed_share - now) * gains[k] / sum, ranges[point][0], ranges[point][1]));
    }
  }

  /// A sunk vertex counts as level with the base, since nothing could be taken from it.
  std::array<float, 3> rises(Index t) const {
    const auto at = [&](int k) {
      return std::max(swatch_.points[swatch_.triangles[t][k]].rise.released, 0.0F);
    };
    return {at(0), at(1), at(2)};
  }

 private:
  /// The triangle's area with these rises, as a share of its base's.
  double share(Index t, const std::array<float, 3>& rises) const {
    const auto at = [&](int k) {
      const Index point = swatch_.triangles[t][k];
      return bases_[point] + rises[k] * directions_[point];
    };
    return cross(at(1) - at(0), at(2) - at(0)) / 2 / base_areas_[t];
  }

  Swatch& swatch_;
  std::vector<Vec2> bases_;
  std::vector<Vec2> directions_;
  std::vector<double> base_areas_;  ///< Below 0 in the other half, and 0 on an upright wall.
};

/// Calls `mend` for each triangle that catches, and again when a neighbor's mending makes it catch,
/// up to `most` times in all.
void mend_all(const Swatch& swatch, const View& view, std::size_t most,
              const std::function<void(Index)>& mend) {
  std::deque<Index> open;
  std::vector<bool> is_open(swatch.triangles.size());
  const auto examine = [&](Index t) {
    if (!is_open[t] && view.catches(t)) {
      is_open[t] = true;
      open.push_back(t);
    }
  };
  for (Index t = 0; t < swatch.triangles.size(); ++t) {
    examine(t);
  }
  if (open.empty()) {
    return;
  }
  const mesh::CornerIndex corners(swatch.triangles, swatch.points.size());
  for (; !open.empty() && most > 0; open.pop_front(), --most) {
    const Index t = open.front();
    is_open[t] = false;
    if (!view.catches(t)) {
      continue;
    }
    const auto before = view.rises(t);
    mend(t);
    for (int k = 0; k < 3; ++k) {
      if (view.rises(t)[k] != before[k]) {
        std::ranges::for_each(corners.at(swatch.triangles[t][k]),
                              [&](Index corner) { examine(corner / 3); });
      }
    }
  }
}

}  // namespace

void ease_for_release(Swatch& swatch, Vec3 pull, const std::vector<float>& most) {
  std::vector<std::array<float, 2>> ranges;
  for (std::size_t point = 0; point < most.size(); ++point) {
    const auto [released, wanted] = swatch.points[point].rise;
    ranges.push_back(
        {std::max(released - most[point], 0.0F), std::min(released + most[point], wanted)});
  }
  // Where the ranges leave no solution, the triangles would push one another back and forth.
  constexpr std::size_t turns_per_triangle = 30;
  View view(swatch, pull);
  mend_all(swatch, view, turns_per_triangle * swatch.triangles.size(),
           [&](Index t) { view.ease(t, ranges); });
}

void trim_for_release(Swatch& swatch, Vec3 pull) {
  View view(swatch, pull);
  view.flatten_parting_line();
  mend_all(swatch, view, std::numeric_limits<std::size_t>::max(), [&](Index t) { view.trim(t); });
}

}  // namespace moldwright::grain::detail
