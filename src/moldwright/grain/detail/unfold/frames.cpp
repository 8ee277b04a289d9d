#include "moldwright/grain/detail/unfold/frames.hpp"

namespace moldwright::grain::detail {
namespace {

using mesh::next_corner;
using mesh::previous_corner;

constexpr double half_turn = std::numbers::pi;
constexpr double full_turn = 2 * half_turn;

/// The corners around each node, opened or closed to fill its own plane.
struct Fans {
  std::vector<double> headings;  ///< Of each side, in the plane of the node that it leaves.
  std::vector<double> angles;

  explicit Fans(const Sheet& sheet) : headings(sheet.side_count()), angles(sheet.side_count()) {
    for (Index node = 0; node < sheet.first_corners.size(); ++node) {
      const double scale = sheet.on_border(node) ? 1 : full_turn / sheet.angle_sums[node];
      double heading = 0;
      for (Index corner = sheet.first_corners[node]; corner != no_index;) {
        headings[corner] = heading;
        heading += angles[corner] = scale * sheet.angle(corner);
        corner = sheet.twins[previous_corner(corner)];
        corner = corner == sheet.first_corners[node] ? no_index : corner;
      }
    }
  }

  /// What the angle of a direction gains when it is carried along a side without turning.
  double carry(Index side) const {
    return headings[next_corner(side)] + angles[next_corner(side)] + half_turn - headings[side];
  }
};

}  // namespace

std::vector<Springs::Spring> springs_of(const Sheet& sheet) {
  std::vector<Springs::Spring> springs;
  for (Index side = 0; side < sheet.side_count(); ++side) {
    const double opposite =
        -dot(sheet.along(next_corner(side)), sheet.along(previous_corner(side)));
    springs.push_back(
        {sheet.nodes[side], sheet.head(side), opposite / (4 * sheet.area_of(side / 3))});
  }
  return springs;
}

Frames::Frames(const Sheet& sheet, const Springs& springs, const Rims& rims)
    : sheet_(sheet), springs_(springs), rims_(rims) {
  grow_trees();
  if (rims.size() == 1) {
    return;
  }
  laps_.resize(sheet.side_count());
  std::vector<Vec2> sums(cells_.size());
  if (rims.empty()) {
    for (const Index k : {0, 1}) {
      laps_[closing_[k]] = {1.0 - k, 1.0 * k};
      laps_[sheet.twins[closing_[k]]] = -1 * laps_[closing_[k]];
    }
  } else {
    sums[sheet.triangles.size() + rims[1]] = {1, 0};
  }
  balance(laps_, sums);
  even_laps_ = less_gradient(laps_);
}

void Frames::grow_trees() {
  const auto triangles = static_cast<Index>(sheet_.triangles.size());
  std::vector<Index> across(sheet_.side_count());
  std::ranges::transform(sheet_.twins, across.begin(), [](Index twin) { return twin / 3; });
  for (Index loop = 0; loop < sheet_.loops.size(); ++loop) {
    for (const Index side : sheet_.loops[loop].sides) {
      across[side] = triangles + loop;
    }
  }
  std::vector<bool> reached(triangles + sheet_.loops.size());
  std::vector<bool> used(sheet_.side_count());
  const auto use = [&](Index side) {
    used[side] = used[sheet_.twins[side] == no_index ? side : sheet_.twins[side]] = true;
  };
  const auto reach = [&](Index cell, Index side) {
    if (!reached[cell]) {
      reached[cell] = true;
      cells_.emplace_back(cell, side);
      use(side);
    }
  };
  cells_.emplace_back(rims_.empty() ? 0 : triangles + rims_[0], no_index);
  reached[cells_[0].first] = true;
  for (std::size_t done = 0; done < cells_.size();) {
    const Index cell = cells_[done++].first;
    for (Index side = 3 * cell; cell < triangles && side < 3 * cell + 3; ++side) {
      reach(across[side], across[side] < triangles ? sheet_.twins[side] : side);
    }
    for (std::size_t k = 0; cell >= triangles && k < sheet_.loops[cell - triangles].sides.size();) {
      const Index side = sheet_.loops[cell - triangles].sides[k++];
      reach(side / 3, side);
    }
  }

  std::vector<Index> order{0};
  reached.assign(sheet_.first_corners.size(), false);
  reached[0] = true;
  const auto branch = [&](Index side, bool backward) {
    const Index to = backward ? sheet_.nodes[side] : sheet_.head(side);
    if (!used[side] && reached[to]) {
      closing_.push_back(side);
    } else if (!used[side]) {
      reached[to] = true;
      order.push_back(to);
      branches_.emplace_back(side, backward);
    }
    use(side);
  };
  for (std::size_t done = 0; done < order.size();) {
    const Index first = sheet_.first_corners[order[done++]];
    for (Index corner = first; corner != no_index;) {
      branch(corner, false);
      branch(previous_corner(corner), true);
      corner = sheet_.twins[previous_corner(corner)];
      corner = corner == first ? no_index : corner;
    }
  }
}

// From the leaves up, each cell gets its sum through the side toward its parent.
void Frames::balance(Form& form, const std::vector<Vec2>& sums) const {
  const std::size_t triangles = sheet_.triangles.size();
  for (std::size_t i = cells_.size(); i-- > 1;) {
    const auto [cell, toward] = cells_[i];
    const std::array own{3 * cell, 3 * cell + 1, 3 * cell + 2};
    Vec2 sum;
    for (const Index side : cell < triangles
                                ? std::span<const Index>(own)
                                : std::span<const Index>(sheet_.loops[cell - triangles].sides)) {
      sum += form[side];
    }
    form[toward] += sums[cell] - sum;
    if (sheet_.twins[toward] != no_index) {
      form[sheet_.twins[toward]] = -1 * form[toward];
    }
  }
}

Frames::Form Frames::less_gradient(Form form) const {
  const std::vector<Vec2> values = springs_.fit(form);
  for (Index side = 0; side < form.size(); ++side) {
    form[side] += values[sheet_.nodes[side]] - values[sheet_.head(side)];
  }
  return form;
}

// The multiples of the even laps that come nearest to the form.
std::array<Vec2, 2> Frames::periods_in(const Form& form) const {
  Vec2 first;
  Vec2 second;
  double xx = 0;
  double xy = 0;
  double yy = rims_.empty() ? 0 : 1;
  for (Index side = 0; side < even_laps_.size(); ++side) {
    const Vec2 weighted = springs_.list()[side].stiffness * even_laps_[side];
    first += weighted.x * form[side];
    second += weighted.y * form[side];
    xx += weighted.x * even_laps_[side].x;
    xy += weighted.x * even_laps_[side].y;
    yy += weighted.y * even_laps_[side].y;
  }
  const double determinant = xx * yy - xy * xy;
  return {(yy * first - xy * second) / determinant, (xx * second - xy * first) / determinant};
}

std::vector<double> Frames::sum_from_root(const std::vector<double>& steps) const {
  std::vector<double> sums(sheet_.first_corners.size());
  for (const auto& [side, backward] : branches_) {
    if (backward) {
      sums[sheet_.nodes[side]] = sums[sheet_.head(side)] - steps[side];
    } else {
      sums[sheet_.head(side)] = sums[sheet_.nodes[side]] + steps[side];
    }
  }
  return sums;
}

std::vector<Vec2> Frames::smoothest() const {
  // The directions turn along each side by as much as takes back the curvature of each cell.
  const Fans fans(sheet_);
  std::vector<Vec2> sums(sheet_.triangles.size(), {half_turn, 0});
  for (Index corner = 0; corner < sheet_.side_count(); ++corner) {
    sums[corner / 3].x -= fans.angles[corner];
  }
  for (Index loop = 0; loop < sheet_.loops.size(); ++loop) {
    const bool is_hole = std::ranges::count(rims_, loop) == 0;
    sums.push_back({sheet_.loops[loop].turning + (is_hole ? full_turn : 0), 0});
  }
  Form turns(sheet_.side_count());
  balance(turns, sums);
  const auto walk = [&] {
    std::vector<double> steps(turns.size());
    for (Index side = 0; side < turns.size(); ++side) {
      steps[side] = fans.carry(side) + turns[side].x;
    }
    return sum_from_root(steps);
  };
  if (rims_.empty()) {
    // Around a torus they must also come back to themselves, with the fewest turns on the way.
    const auto angles = walk();
    const auto periods = periods_in(turns);
    const auto lack = [&](Index k) {
      const Index side = closing_[k];
      const double gap = angles[sheet_.head(side)] - angles[sheet_.nodes[side]] - fans.carry(side);
      return std::remainder(gap + periods[k].x, full_turn) - periods[k].x;
    };
    const Vec2 lacking{lack(0), lack(1)};
    for (Index side = 0; side < turns.size(); ++side) {
      turns[side].x += dot(lacking, laps_[side]);
    }
  }
  turns = less_gradient(std::move(turns));
  const auto angles = walk();
  std::vector<Vec2> rows(sheet_.triangles.size());
  for (Index corner = 0; corner < sheet_.side_count(); ++corner) {
    const double from_side = angles[sheet_.nodes[corner]] - fans.headings[corner] +
                             (sheet_.angle(corner) - fans.angles[corner]) / 2;
    rows[corner / 3] += turned(unit(sheet_.along(corner)), unit_at_angle(from_side));
  }
  std::ranges::transform(rows, rows.begin(), unit);
  return rows;
}

FlatMap Frames::integrate(const std::vector<Vec2>& rows) const {
  Form wanted(sheet_.side_count());
  for (Index side = 0; side < wanted.size(); ++side) {
    wanted[side] = turned(sheet_.along(side), reversed(rows[side / 3]));
  }
  FlatMap map;
  if (!laps_.empty()) {
    map.period_count = rims_.empty() ? 2 : 1;
    map.periods = periods_in(wanted);
    map.laps.resize(wanted.size());
    for (Index side = 0; side < wanted.size(); ++side) {
      wanted[side] = wanted[side] - laps_[side].x * map.periods[0] - laps_[side].y * map.periods[1];
      map.laps[side] = side % 3 == 0 ? Vec2{} : map.laps[side - 1] + laps_[side - 1];
    }
  }
  map.places = springs_.fit(wanted);
  return map;
}

}  // namespace moldwright::grain::detail
