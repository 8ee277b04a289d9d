#include "moldwright/cad/detail/kernel/region.hpp"

#include <BRepTools.hxx>
#include <BRep_Tool.hxx>
#include <TopExp_Explorer.hxx>
#include <TopoDS.hxx>
#include <TopoDS_Edge.hxx>

#include "moldwright/core/error.hpp"

namespace moldwright::cad::kernel {
namespace {

/// Gauss's five places from 0 to 1, each with its weight.
constexpr std::array<std::array<double, 2>, 5> gauss{{{0.046910077030668, 0.118463442528095},
                                                      {0.230765344947158, 0.239314335249683},
                                                      {0.5, 0.284444444444444},
                                                      {0.769234655052842, 0.239314335249683},
                                                      {0.953089922969332, 0.118463442528095}}};

Vec2 value(const Geom2dAdaptor_Curve& curve, double t) {
  const gp_Pnt2d p = curve.Value(t);
  return {p.X(), p.Y()};
}

Vec2 scaled(Vec2 p, Vec2 by) {
  return {p.x * by.x, p.y * by.y};
}

/// The share of the way from `a` to `b` that is nearest to the origin.
double nearest_share(Vec2 a, Vec2 b) {
  const double square = dot(b - a, b - a);
  return square > 0 ? std::clamp(dot(a, a - b) / square, 0.0, 1.0) : 0;
}

template <class Function>
double integral(double from, double to, const Function& f) {
  double sum = 0;
  for (const auto& [share, weight] : gauss) {
    sum += weight * f(std::lerp(from, to, share));
  }
  return sum * (to - from);
}

}  // namespace

std::vector<double> at_least(const std::vector<double>& breaks, int least, int per_span) {
  std::vector<double> result{breaks.front()};
  for (std::size_t i = 1; i < breaks.size(); ++i) {
    const double share = (breaks[i] - breaks[i - 1]) / (breaks.back() - breaks.front());
    const int parts =
        std::max(per_span, share > 0 ? static_cast<int>(std::ceil(least * share)) : 1);
    for (int k = 1; k <= parts; ++k) {
      result.push_back(std::lerp(breaks[i - 1], breaks[i], 1.0 * k / parts));
    }
  }
  return result;
}

struct Region::Touch {
  double distance = infinity;
  double side = 0;      ///< The distance from the edge's tangent, above 0 on the inner side.
  bool corner = false;  ///< It is at the end of an edge.
};

Region::Region(const TopoDS_Face& face)
    : carrier_(face),
      sense_(face.Orientation() == TopAbs_REVERSED ? -1 : 1),
      gap_(2 * BRep_Tool::MaxTolerance(face, TopAbs_VERTEX)) {
  const TopoDS_Face forward = TopoDS::Face(face.Oriented(TopAbs_FORWARD));
  Box range;
  std::vector<Box> poles;
  for (TopExp_Explorer it(forward, TopAbs_EDGE); it.More(); it.Next()) {
    const TopoDS_Edge& edge = TopoDS::Edge(it.Current());
    double first = 0;
    double last = 0;
    const auto curve = BRep_Tool::CurveOnSurface(edge, forward, first, last);
    if (curve.IsNull()) {
      throw GeometryError("an edge does not lie on its face; export the part again");
    }
    if (edge.Orientation() > TopAbs_REVERSED || !(first < last)) {
      continue;
    }
    Border& border = borders_.emplace_back();
    border.curve.Load(curve, first, last);
    border.sense = edge.Orientation() == TopAbs_REVERSED ? -1 : 1;
    TColStd_Array1OfReal knots(1, border.curve.NbIntervals(GeomAbs_CN) + 1);
    border.curve.Intervals(knots, GeomAbs_CN);
    const auto cuts =
        at_least({knots.begin(), knots.end()}, border.curve.GetType() == GeomAbs_Line ? 1 : 4);
    for (std::size_t i = 1; i < cuts.size(); ++i) {
      divide(border, cuts[i - 1], cuts[i], 0);
    }
    range.add(border.box);
    if (BRep_Tool::Degenerated(edge)) {
      border.outline = false;
      poles.push_back(border.box);
    } else if (BRepTools::IsReallyClosed(edge, forward)) {
      const Vec2 other = value(
          {BRep_Tool::CurveOnSurface(TopoDS::Edge(edge.Reversed()), forward, first, last)}, first);
      const Vec2 jump = other - value(border.curve, first);
      border.outline = part(carrier_.period(), std::abs(jump.x) > std::abs(jump.y) ? 0 : 1) == 0;
    }
  }
  if (borders_.empty()) {
    throw GeometryError("a face has no border; export the part again");
  }
  low_ = {range.low.x, range.low.y};
  high_ = {range.high.x, range.high.y};
  for (const Box& pole : poles) {
    const int axis = pole.size().x < pole.size().y ? 0 : 1;
    poles_[axis][pole.low[axis] < range.center()[axis] ? 0 : 1] = true;
  }
}

void Region::divide(Border& border, double from, double to, int halvings) {
  Side side{{from, to}, {value(border.curve, from), value(border.curve, to)}, {}};
  const Vec2 chord = side.ends[1] - side.ends[0];
  Box box;
  for (const double share : {0.25, 0.5, 0.75}) {
    const Vec2 uv = value(border.curve, std::lerp(from, to, share));
    const Vec2 off = uv - (side.ends[0] + share * chord);
    side.sag = {std::max(side.sag.x, 1.5 * std::abs(off.x)),
                std::max(side.sag.y, 1.5 * std::abs(off.y))};
    box.add(Vec3{uv.x, uv.y, 0});
  }
  if (halvings < 6 && norm(side.sag) > 0.04 * norm(chord)) {
    divide(border, from, (from + to) / 2, halvings + 1);
    divide(border, (from + to) / 2, to, halvings + 1);
    return;
  }
  Box ends;
  for (const Vec2 end : side.ends) {
    ends.add(Vec3{end.x, end.y, 0});
  }
  box.add(ends);
  // Only where the curve turns back can it reach beyond its samples.
  for (const int axis : {0, 1}) {
    const double sag = part(side.sag, axis);
    if (std::abs(part(chord, axis)) < 3 * sag) {
      const Vec3 room = axis == 0 ? Vec3{sag / 16, 0, 0} : Vec3{0, sag / 16, 0};
      box = {box.low - room, box.high + room};
    }
  }
  border.box.add(box);
  border.sides.push_back(side);
}

Vec2 Region::home(Vec2 uv) const {
  for (const int axis : {0, 1}) {
    const double period = part(carrier_.period(), 1 - axis);
    double& t = part(uv, axis);
    const int end = t < part(low_, axis) ? 0 : 1;
    const double pole = part(end == 0 ? low_ : high_, axis);
    if (period > 0 && poles_[axis][end] && (end == 0 || t > pole)) {
      t = 2 * pole - t;
      part(uv, 1 - axis) += period / 2;
    }
  }
  for (const int axis : {0, 1}) {
    if (const double period = part(carrier_.period(), axis); period > 0) {
      part(uv, axis) -= period * std::round(part(uv - middle(), axis) / period);
    }
  }
  return uv;
}

Region::Touch Region::touch(const Border& border, const Side& side, Vec2 uv, Vec2 speeds) {
  double t = std::lerp(
      side.t[0], side.t[1],
      nearest_share(scaled(side.ends[0] - uv, speeds), scaled(side.ends[1] - uv, speeds)));
  Vec2 offset;
  Vec2 tangent;
  for (int i = 0; i < 12; ++i) {
    gp_Pnt2d point;
    gp_Vec2d first;
    gp_Vec2d second;
    border.curve.D2(t, point, first, second);
    offset = scaled(uv - Vec2{point.X(), point.Y()}, speeds);
    tangent = scaled({first.X(), first.Y()}, speeds);
    const double square = dot(tangent, tangent);
    const double bend =
        std::max(square - dot(offset, scaled({second.X(), second.Y()}, speeds)), square / 10);
    const double next =
        bend > 0 ? std::clamp(t + dot(offset, tangent) / bend, side.t[0], side.t[1]) : t;
    if (std::abs(next - t) * norm(tangent) < 1e-9 + 1e-5 * norm(offset)) {
      break;
    }
    t = next;
  }
  if (norm(tangent) == 0) {
    tangent = scaled(side.ends[1] - side.ends[0], speeds);
  }
  return {norm(offset), border.sense * cross(tangent, offset) / std::max(norm(tangent), 1e-300),
          t == border.sides.front().t[0] || t == border.sides.back().t[1]};
}

void Region::search(Vec2 uv, Vec2 speeds, Touch& best) const {
  const auto to_chord = [&](const Side& side) {
    const Vec2 a = scaled(side.ends[0] - uv, speeds);
    const Vec2 b = scaled(side.ends[1] - uv, speeds);
    return norm(a + nearest_share(a, b) * (b - a));
  };
  double bound = best.distance;
  const auto for_near_sides = [&](const auto& visit) {
    for (const Border& border : borders_) {
      const Vec2 out{std::max({0.0, border.box.low.x - uv.x, uv.x - border.box.high.x}),
                     std::max({0.0, border.box.low.y - uv.y, uv.y - border.box.high.y})};
      if (border.outline && norm(scaled(out, speeds)) <= bound + gap_) {
        for (const Side& side : border.sides) {
          visit(border, side, side.sag.x * speeds.x + side.sag.y * speeds.y);
        }
      }
    }
  };
  for_near_sides([&](const Border&, const Side& side, double sag) {
    bound = std::min(bound, to_chord(side) + sag);
  });
  for_near_sides([&](const Border& border, const Side& side, double sag) {
    if (to_chord(side) - sag <= bound + gap_) {
      const Touch found = touch(border, side, uv, speeds);
      // Off a corner, the edge whose tangent passes farther away tells the side.
      const bool tied = (found.corner || best.corner) && std::abs(found.distance - best.distance) <
                                                             std::min(gap_, best.distance / 4);
      if (tied ? std::abs(found.side) > std::abs(best.side) : found.distance < best.distance) {
        best = found;
        bound = std::min(bound, best.distance);
      }
    }
  });
}

double Region::depth(Vec2 uv) const {
  uv = home(uv);
  const Jet jet = carrier_.at(uv);
  const Vec2 size = high_ - low_;
  // At a pole one speed is 0, and every point of the outline would seem to be in line.
  const double least = 1e-7 * (norm(jet.du) * size.x + norm(jet.dv) * size.y);
  const Vec2 speeds{std::max(norm(jet.du), least / size.x), std::max(norm(jet.dv), least / size.y)};
  const Vec2 period = carrier_.period();
  Touch best;
  for (const double i : {0, -1, 1}) {
    for (const double j : {0, -1, 1}) {
      if ((i == 0 || period.x > 0) && (j == 0 || period.y > 0)) {
        search(uv + scaled({i, j}, period), speeds, best);
      }
    }
  }
  // Past a pointed end, the two sides would seem to run on.
  double beyond = 0;
  for (const int axis : {0, 1}) {
    beyond = std::max({beyond, poles_[axis][0] ? part(scaled(low_ - uv, speeds), axis) : 0,
                       poles_[axis][1] ? part(scaled(uv - high_, speeds), axis) : 0});
  }
  if (best.distance == infinity) {
    return infinity;
  }
  return beyond > 0 ? -beyond : std::copysign(best.distance, best.side);
}

Foot Region::nearest_on_outline(Vec3 target) const {
  Foot best;
  for (const Border& border : borders_) {
    const auto foot = [&](double t) {
      const Vec2 uv = value(border.curve, t);
      return Foot{uv, distance(carrier_.at(uv).point, target)};
    };
    const double first = border.curve.FirstParameter();
    const double last = border.curve.LastParameter();
    const auto count = static_cast<int>(16 + 2 * border.sides.size());
    double at = first;
    Foot own;
    const auto attempt = [&](double t) {
      if (const Foot next = foot(std::clamp(t, first, last)); next.distance < own.distance) {
        own = next;
        at = std::clamp(t, first, last);
      }
    };
    for (int i = 0; i <= count; ++i) {
      attempt(std::lerp(first, last, 1.0 * i / count));
    }
    for (int halving = 1; halving < 28; ++halving) {
      const double step = std::ldexp((last - first) / count, -halving);
      const double from = at;
      attempt(from - step);
      attempt(from + step);
    }
    best = own.distance < best.distance ? own : best;
  }
  return best;
}

std::vector<double> Region::samples(int axis, int least, int per_span) const {
  return at_least(carrier_.breaks(axis, part(low_, axis), part(high_, axis)), least, per_span);
}

const std::vector<Region::Seed>& Region::seeds() const {
  if (seeds_.empty()) {
    const auto us = samples(0, 12, 1);
    const auto vs = samples(1, 12, 1);
    for (std::size_t i = 1; i < us.size(); ++i) {
      for (std::size_t j = 1; j < vs.size(); ++j) {
        const Vec2 uv{(us[i - 1] + us[i]) / 2, (vs[j - 1] + vs[j]) / 2};
        seeds_.emplace_back(uv, carrier_.at(uv).point);
      }
    }
  }
  return seeds_;
}

Vec2 Region::foot_of(Vec3 target) const {
  const auto far = [&](const Seed& seed) { return squared_norm(seed.second - target); };
  return home(carrier_.project(target, std::ranges::min_element(seeds(), {}, far)->first));
}

Foot Region::nearest(Vec3 target) const {
  std::array<Seed, 6> starts;
  const auto far = [&](const auto& seed) { return squared_norm(seed.second - target); };
  std::ranges::partial_sort_copy(seeds(), starts, {}, far, far);
  Foot best = nearest_on_outline(target);
  const auto descend = [&](Vec2 start) {
    const Vec2 uv = home(carrier_.project(target, start));
    const double away = distance(carrier_.at(uv).point, target);
    if (away < best.distance && depth(uv) >= 0) {
      best = {uv, away};
    }
  };
  descend(best.uv);
  for (const auto& start : starts) {
    descend(start.first);
  }
  return best;
}

double Region::volume_from(Vec3 apex) const {
  return sense_ / 3 *
         integral_of([&](const Jet& jet) { return dot(jet.point - apex, cross(jet.du, jet.dv)); });
}

double Region::integral_of(const std::function<double(const Jet&)>& density) const {
  // By Green's theorem: around the border, of the integral along one parameter up to it.
  const std::array<std::vector<double>, 2> breaks{carrier_.breaks(0, low_.x, high_.x),
                                                  carrier_.breaks(1, low_.y, high_.y)};
  const int axis = breaks[0].size() <= breaks[1].size() ? 0 : 1;
  const bool flat = carrier_.adaptor().GetType() == GeomAbs_Plane;
  const std::vector<double> cuts = at_least(breaks[axis], flat ? 1 : 6);
  const auto up_to = [&](Vec2 uv) {
    const double end = part(uv, axis);
    double sum = 0;
    for (std::size_t i = 1; i < cuts.size() && cuts[i - 1] < end; ++i) {
      sum += integral(cuts[i - 1], std::min(cuts[i], end), [&](double t) {
        part(uv, axis) = t;
        return density(carrier_.at(uv));
      });
    }
    return sum;
  };
  double sum = 0;
  for (const Border& border : borders_) {
    for (const Side& side : border.sides) {
      const double share =
          part(side.ends[1] - side.ends[0], 1 - axis) / part(high_ - low_, 1 - axis);
      const double spans = flat ? 0 : 6 + 2.0 * breaks[1 - axis].size();
      const auto ts =
          at_least({side.t[0], side.t[1]}, 1 + static_cast<int>(std::abs(share) * spans));
      for (std::size_t i = 1; i < ts.size(); ++i) {
        sum += border.sense * integral(ts[i - 1], ts[i], [&](double t) {
                 gp_Pnt2d point;
                 gp_Vec2d way;
                 border.curve.D1(t, point, way);
                 const double across = axis == 0 ? way.Y() : -way.X();
                 return across == 0 ? 0 : across * up_to({point.X(), point.Y()});
               });
      }
    }
  }
  return sum;
}

}  // namespace moldwright::cad::kernel
