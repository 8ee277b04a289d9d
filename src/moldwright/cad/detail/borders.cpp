#include "moldwright/cad/detail/borders.hpp"

#include <map>
#include <numeric>

#include "moldwright/cad/detail/cubic.hpp"
#include "moldwright/cad/detail/limits.hpp"
#include "moldwright/core/parallel.hpp"

namespace moldwright::cad::detail {
namespace {

constexpr int first_marks = 24;
/// Halving stops here at a kink, where the turn never gets smaller.
constexpr int deepest_mark = 14;
constexpr double mark_turn = radians(5);

/// How far the lines of a surface's parameters may turn along one segment.
constexpr double most_spin = radians(46);

/// A segment that is this many times as long as the one beside it is halved.
constexpr double steepest_grade = 3.5;

}  // namespace

Ruler::Ruler(const Curve& curve) : curve_(&curve) {
  marks_.push_back(mark_at(0, {}));
  for (int i = 1; i <= first_marks; ++i) {
    add_marks(1.0 * i / first_marks, 0);
  }
}

Ruler::Mark Ruler::mark_at(double t, const Mark& before) const {
  const auto speed = [&](double share) {
    return norm(curve_->at(std::lerp(before.t, t, share)).velocity);
  };
  constexpr double gauss_point = 0.21132486540518713;
  const double length = (t - before.t) * (speed(gauss_point) + speed(1 - gauss_point)) / 2;
  const CurvePoint at = curve_->at(t);
  return {before.along + length, t, at.point, normalized(at.velocity)};
}

void Ruler::add_marks(double t, int depth) {
  const Mark last = marks_.back();
  const Mark end = mark_at(t, last);
  const Mark middle = mark_at((last.t + t) / 2, last);
  const double length = end.along - last.along;
  const double turn =
      distance(last.tangent, middle.tangent) + distance(middle.tangent, end.tangent);
  const bool uneven = std::abs(middle.along - last.along - length / 2) > 0.03 * length ||
                      std::abs(distance(last.point, end.point) - length) > 1e-3 * length;
  // Where the curve all but stands still, its tangent is noise.
  if (depth < deepest_mark && length > 1e-6 && (turn > mark_turn || uneven)) {
    add_marks(middle.t, depth + 1);
    add_marks(t, depth + 1);
  } else {
    marks_.push_back(end);
  }
}

Ruler::Mark Ruler::at(double along) const {
  const auto after = std::ranges::upper_bound(marks_, along, {}, &Mark::along);
  if (after == marks_.end()) {
    return marks_.back();
  }
  const Mark& before = *(after - 1);
  const double slope = (after->t - before.t) / (after->along - before.along);
  Mark mark = before;
  for (int step = 0; step < 6 && std::abs(along - mark.along) > 1e-12 * length(); ++step) {
    mark = mark_at(std::clamp(mark.t + slope * (along - mark.along), before.t, after->t), before);
  }
  return mark;
}

Borders::Borders(const Model& model, const Sizing& sizing)
    : model_(model), sizing_(sizing), stations_(model.edges.size()) {
  std::map<std::pair<Index, Index>, int> parallels;
  for (const Edge& edge : model.edges) {
    rulers_.emplace_back(edge.curve);
    ++parallels[std::minmax(edge.corners[0], edge.corners[1])];
  }
  const auto demand = demands();
  double count = 0;
  for (const auto& pieces : demand) {
    count = std::accumulate(pieces.begin(), pieces.end(), count);
  }
  require_room(2 * count, sizing);
  parallel_for(model.edges.size(), [&](std::size_t e) {
    // Two segments must never join the same two vertices.
    const auto [a, b] = model.edges[e].corners;
    divide(e, demand[e], a == b ? 3 : std::min(2, parallels.at(std::minmax(a, b))));
  });
  if (sizing.style == Style::curved) {
    grade();
  }
}

/// For each edge, how many segments the piece after each mark needs, for itself and its faces.
std::vector<std::vector<double>> Borders::demands() const {
  std::vector<std::vector<double>> demand(rulers_.size());
  for (std::size_t e = 0; e < rulers_.size(); ++e) {
    const auto& marks = rulers_[e].marks();
    for (std::size_t i = 0; i + 1 < marks.size(); ++i) {
      const Vec3 step = marks[i + 1].point - marks[i].point;
      const double sag = norm(step) * distance(marks[i].tangent, marks[i + 1].tangent) / 8;
      demand[e].push_back(
          std::max((marks[i + 1].along - marks[i].along) / sizing_.spacing,
                   sizing_.bend(step, marks[i].tangent, marks[i + 1].tangent, sag)));
    }
  }
  const auto add_use = [&](const Surface& surface, const Use& use) {
    const auto& marks = rulers_[use.edge].marks();
    const auto uv = [&](double t) { return surface.turned(use.trace.at(t)); };
    for (std::size_t i = 0; i + 1 < marks.size(); ++i) {
      // The inner half of the piece keeps clear of poles.
      const SurfacePoint a = surface.at(uv(std::lerp(marks[i].t, marks[i + 1].t, 0.25)));
      const SurfacePoint b = surface.at(uv(std::lerp(marks[i].t, marks[i + 1].t, 0.75)));
      const double curvature = sizing_.style == Style::curved ? surface.curvature(a.uv) : 0;
      // Near a pole, a segment that is straight on the chart is far from straight on the surface.
      const double spin = std::max(angle_between(a.du, b.du), angle_between(a.dv, b.dv));
      demand[use.edge][i] = std::max(
          {demand[use.edge][i], 2 * sizing_.bend(b.point - a.point, a.normal(), b.normal()),
           2 * std::min(spin / most_spin, distance(a.point, b.point) / sizing_.shortest),
           (marks[i + 1].along - marks[i].along) / sizing_.size(curvature)});
    }
  };
  for (std::size_t f = 0; f < model_.faces.size(); ++f) {
    const Face& face = model_.faces[f];
    for (std::size_t l = 0; l < face.loops.size() && !face.surface.is_plane(); ++l) {
      for (const Use& use : face.loops[l]) {
        on_face(f, [&] { add_use(face.surface, use); });
      }
    }
  }
  return demand;
}

void Borders::divide(Index edge, const std::vector<double>& demand, int least) {
  const auto& marks = rulers_[edge].marks();
  const double total = std::accumulate(demand.begin(), demand.end(), 0.0);
  // Rounding down a little keeps a length of just over a whole number of segments at that number.
  const int count = std::max(least, static_cast<int>(std::ceil(total - 0.13)));
  std::vector<double> pending{rulers_[edge].length()};
  double rest = total;
  std::size_t piece = demand.size();
  for (int i = count - 1; i > 0; --i) {
    const double goal = total * i / count;
    while (rest > goal && piece > 0) {
      rest -= demand[--piece];
    }
    pending.push_back(
        std::lerp(marks[piece].along, marks[piece + 1].along, (goal - rest) / demand[piece]));
  }
  // A cubic leaves half of the tolerance to the face.
  const double allowed = (sizing_.style == Style::curved ? 0.5 : 0.9) * sizing_.tolerance;
  std::vector<double> places{0};
  while (!pending.empty()) {
    const double from = places.back();
    if (pending.back() - from > 1.5 * sizing_.tolerance &&
        misfit(edge, from, pending.back()) > allowed) {
      pending.push_back((from + pending.back()) / 2);
    } else {
      places.push_back(pending.back());
      pending.pop_back();
    }
  }
  place(edge, places);
}

/// The distance between the curve and the straight or cubic segment that stands for it.
double Borders::misfit(Index edge, double from, double to) const {
  const auto at = [&](double share) { return rulers_[edge].at(std::lerp(from, to, share)); };
  const Vec3 a = at(0).point;
  const Vec3 b = at(1).point;
  const bool curved = sizing_.style == Style::curved;
  const SideNodes side =
      curved ? SideNodes{a, at(1.0 / 3).point, at(2.0 / 3).point, b} : SideNodes{};
  double worst = 0;
  for (const double share : {worst_share, 0.3, 0.5, 0.7, 1 - worst_share}) {
    const Ruler::Mark mark = at(share);
    const Vec3 offset = (curved ? side_point(side, share) : lerp(a, b, share)) - mark.point;
    worst = std::max(worst, norm(cross(offset, curved ? mark.tangent : normalized(b - a))));
  }
  return worst;
}

void Borders::grade() {
  const double least = sizing_.spacing / 8;
  for (bool changed = true; changed;) {
    const auto length = [&](Index edge, std::size_t i) {
      return stations_[edge][i + 1].along - stations_[edge][i].along;
    };
    std::vector<double> at_corner(model_.corners.size(), infinity);
    for (Index e = 0; e < stations_.size(); ++e) {
      const auto [a, b] = model_.edges[e].corners;
      at_corner[a] = std::min(at_corner[a], length(e, 0));
      at_corner[b] = std::min(at_corner[b], length(e, stations_[e].size() - 2));
    }
    std::vector<Cut> cuts;
    for (Index e = 0; e < stations_.size(); ++e) {
      // A corner allows more, so that a fillet's short end does not crowd its long sides.
      const auto [a, b] = model_.edges[e].corners;
      for (Index i = 0; i + 1 < stations_[e].size(); ++i) {
        const double before = i == 0 ? 1.6 * at_corner[a] : length(e, i - 1);
        const double after = i + 2 == stations_[e].size() ? 1.6 * at_corner[b] : length(e, i + 1);
        if (length(e, i) > std::max(least, steepest_grade * std::min(before, after))) {
          cuts.push_back({e, i});
        }
      }
    }
    changed = !cuts.empty();
    apply(std::move(cuts));
  }
}

/// A curve may end a little way from its corner. The gap is closed gently.
Station Borders::station(Index edge, double along) const {
  const Ruler& ruler = rulers_[edge];
  const Ruler::Mark mark = ruler.at(along);
  Station result{along, mark.t, mark.point, {}};
  for (int end = 0; end < 2; ++end) {
    const Vec3 corner = model_.corners[model_.edges[edge].corners[end]];
    const Vec3 gap = corner - (end == 0 ? ruler.marks().front() : ruler.marks().back()).point;
    const double away = end == 0 ? along : ruler.length() - along;
    if (away <= 0) {
      return {along, 1.0 * end, corner, {}};
    }
    const double reach = std::min(ruler.length(), norm(gap) / gap_slope);
    result.point += away < reach ? (1 - away / reach) * gap : Vec3{};
  }
  return result;
}

void Borders::place(Index edge, const std::vector<double>& places) {
  std::vector<Station> stations;
  for (std::size_t i = 0; i < places.size(); ++i) {
    stations.push_back(station(edge, places[i]));
    for (int k = 0; k < 2 && sizing_.style == Style::curved && i + 1 < places.size(); ++k) {
      stations[i].thirds[k] =
          station(edge, std::lerp(places[i], places[i + 1], (k + 1) / 3.0)).point;
    }
  }
  stations_[edge] = std::move(stations);
}

std::vector<bool> Borders::apply(std::vector<Cut> cuts) {
  std::ranges::stable_sort(cuts, {}, [](const Cut& c) { return std::pair(c.edge, c.segment); });
  std::vector<bool> changed(stations_.size());
  for (auto cut = cuts.begin(); cut != cuts.end();) {
    const Index edge = cut->edge;
    const auto& stations = stations_[edge];
    std::vector<double> places;
    for (Index i = 0; i < stations.size(); ++i) {
      places.push_back(stations[i].along);
      const auto is_here = [&](const Cut& c) { return c.edge == edge && c.segment == i; };
      if (cut != cuts.end() && is_here(*cut)) {
        places.push_back(std::lerp(stations[i].along, stations[i + 1].along, cut->share));
        cut = std::find_if_not(cut, cuts.end(), is_here);
      }
    }
    place(edge, places);
    changed[edge] = true;
  }
  return changed;
}

}  // namespace moldwright::cad::detail
