#include "moldwright/grain/detail/release.hpp"

#include <deque>
#include <numeric>
#include <optional>
#include <utility>

namespace moldwright::grain::detail {
namespace {

/// A triangle catches if less than this share of its base's area is left, seen along the pull.
/// It is not 0, so that rounding to single precision does not overturn it.
constexpr double least_share = 0.01;
/// Trimming leaves it this share. The gap between the two makes the trimming end.
constexpr double trimmed_share = 0.04;

constexpr int bisections = 12;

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

  /// Cuts the corners that overhang down to one level, the highest that frees the triangle.
  void trim(Index t) {
    const auto before = rises(t);
    std::array<bool, 3> overhangs{};
    auto lowest = before;
    for (int k = 0; k < 3; ++k) {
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
        result[k] = overhangs[k] ? std::min(before[k], level) : before[k];
      }
      return result;
    };
    float free = 0;
    float stuck = std::ranges::max(before);
    for (int i = 0; i < bisections; ++i) {
      const float level = (free + stuck) / 2;
      (share(t, cut_to(level)) >= trimmed_share ? free : stuck) = level;
    }
    for (int k = 0; k < 3; ++k) {
      float& rise = swatch_.points[swatch_.triangles[t][k]].rise.released;
      rise = std::min(rise, cut_to(free)[k]);
    }
  }

  /// The least change of the rises that frees the triangle, if it is near to catching.
  /// Corners before `first` stay.
  std::optional<std::array<float, 3>> easing(Index t, Index first) const {
    const auto before = rises(t);
    const double now = base_areas_[t] != 0 ? share(t, before) : 1;
    if (now >= 1.5 * least_share) {
      return std::nullopt;
    }
    std::array<double, 3> gains{};
    for (int k = 0; k < 3; ++k) {
      auto raised = before;
      raised[k] += 1;
      gains[k] = swatch_.triangles[t][k] >= first ? share(t, raised) - now : 0;
    }
    const Vec3 gradient{gains[0], gains[1], gains[2]};
    const Vec3 change = (trimmed_share - now) / std::max(squared_norm(gradient), 1e-30) * gradient;
    return std::array{static_cast<float>(change.x), static_cast<float>(change.y),
                      static_cast<float>(change.z)};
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

}  // namespace

void ease_for_release(Swatch& swatch, Vec3 pull, Index first, double most) {
  constexpr int most_sweeps = 200;
  const View view(swatch, pull);
  const std::vector<Point> start = swatch.points;
  bool moved = true;
  for (int sweep = 0; sweep < most_sweeps && std::exchange(moved, false); ++sweep) {
    for (Index t = 0; t < swatch.triangles.size(); ++t) {
      const auto change = view.easing(t, first);
      for (int k = 0; k < 3 && change; ++k) {
        const Index point = swatch.triangles[t][k];
        const Rise from = start[point].rise;
        float& rise = swatch.points[point].rise.released;
        const auto next = static_cast<float>(
            std::clamp<double>(rise + (*change)[k], std::max(from.released - most, 0.0),
                               std::min<double>(from.released + most, from.wanted)));
        moved = moved || next != rise;
        rise = next;
      }
    }
  }
}

void trim_for_release(Swatch& swatch, Vec3 pull) {
  View view(swatch, pull);
  view.flatten_parting_line();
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
  for (; !open.empty(); open.pop_front()) {
    const Index t = open.front();
    is_open[t] = false;
    if (!view.catches(t)) {
      continue;
    }
    const auto before = view.rises(t);
    view.trim(t);
    for (int k = 0; k < 3; ++k) {
      if (view.rises(t)[k] != before[k]) {
        std::ranges::for_each(corners.at(swatch.triangles[t][k]),
                              [&](Index corner) { examine(corner / 3); });
      }
    }
  }
}

}  // namespace moldwright::grain::detail
