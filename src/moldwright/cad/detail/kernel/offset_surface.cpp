#include "moldwright/cad/detail/kernel/offset_surface.hpp"

#include <fmt/core.h>

#include <Adaptor3d_Curve.hxx>
#include <BSplCLib.hxx>
#include <Geom_OffsetSurface.hxx>
#include <numeric>
#include <set>

namespace moldwright::cad::kernel {
namespace {

constexpr int degree = 5;

/// Of one surface, which then takes about 5 MB.
constexpr std::size_t most_points = 200'000;

/// A fit that can get no finer is still taken if it is this near, mm.
constexpr double loosest_fit = 2e-4;

/// Each knot, with how often it is repeated.
using Knots = std::map<double, int>;

/// The larger principal curvature toward `sign` times the way that the face looks, 1/mm.
double curvature_toward(const Region& region, Vec2 uv, double sign) {
  const Jet jet = region.carrier().at(uv);
  const Vec2 size = region.high() - region.low();
  const Vec3 across = cross(jet.du, jet.dv);
  // Beside a pole the formula divides noise by noise.
  if (norm(across) * size.x * size.y <=
      1e-4 * (squared_norm(size.x * jet.du) + squared_norm(size.y * jet.dv))) {
    return 0;
  }
  const Vec3 normal = sign * region.sense() * normalized(across);
  const double l = dot(jet.duu, normal);
  const double m = dot(jet.duv, normal);
  const double n = dot(jet.dvv, normal);
  const double gauss = (l * n - m * m) / dot(across, across);
  const double mean =
      (l * dot(jet.dv, jet.dv) - 2 * m * dot(jet.du, jet.dv) + n * dot(jet.du, jet.du)) /
      (2 * dot(across, across));
  return mean + std::sqrt(std::max(0.0, mean * mean - gauss));
}

/// How many derivatives of the surface are continuous at a knot.
int continuity_at(const GeomAdaptor_Surface& surface, int axis, double knot) {
  const auto of = [&](int order, const TColStd_Array1OfReal& knots,
                      const TColStd_Array1OfInteger& counts) {
    const auto near = std::min_element(knots.begin(), knots.end(), [&](double a, double b) {
      return std::abs(a - knot) < std::abs(b - knot);
    });
    return order - std::min(order, counts(counts.Lower() + static_cast<int>(near - knots.begin())));
  };
  if (surface.GetType() != GeomAbs_BSplineSurface) {
    const Handle(Geom_BSplineCurve) curve = surface.BasisCurve()->BSpline();
    return of(curve->Degree(), curve->Knots(), curve->Multiplicities());
  }
  const Handle(Geom_BSplineSurface) net = surface.BSpline();
  return axis == 0 ? of(net->UDegree(), net->UKnots(), net->UMultiplicities())
                   : of(net->VDegree(), net->VKnots(), net->VMultiplicities());
}

/// An offset is one order less smooth than its surface.
Knots first_knots(const Carrier& carrier, int axis, double from, double to) {
  Knots knots{{from, degree + 1}, {to, degree + 1}};
  for (const double knot : carrier.breaks(axis, from, to)) {
    if (std::min(knot - from, to - knot) > 1e-4 * (to - from)) {
      knots[knot] =
          std::clamp(degree + 1 - continuity_at(carrier.adaptor(), axis, knot), 1, degree);
    }
  }
  return knots;
}

spline::Basis basis_of(const Knots& knots) {
  spline::Basis basis{degree, {}};
  for (const auto& [knot, count] : knots) {
    basis.knots.insert(basis.knots.end(), count, knot);
  }
  return basis;
}

/// Through the exact points at the averages of the knots, after de Boor.
spline::Surface interpolated(const std::function<Vec3(Vec2)>& exact,
                             const std::array<Knots, 2>& knots) {
  spline::Surface surface{basis_of(knots[0]), basis_of(knots[1]), {}};
  const auto flat = [](const spline::Basis& basis) {
    return TColStd_Array1OfReal(basis.knots[0], 1, static_cast<int>(basis.knots.size()));
  };
  const int rows = static_cast<int>(surface.u.size());
  const int columns = static_cast<int>(surface.v.size());
  TColStd_Array1OfReal us(1, rows);
  TColStd_Array1OfReal vs(1, columns);
  BSplCLib::BuildSchoenbergPoints(degree, flat(surface.u), us);
  BSplCLib::BuildSchoenbergPoints(degree, flat(surface.v), vs);
  std::vector<Vec3> points;
  for (const double u : us) {
    for (const double v : vs) {
      points.push_back(exact({u, v}));
    }
  }
  const auto solve = [&](const spline::Basis& basis, const TColStd_Array1OfReal& at, int width,
                         Vec3& first) {
    TColStd_Array1OfInteger orders(1, at.Size());
    orders.Init(0);
    int fault = 0;
    BSplCLib::Interpolate(degree, flat(basis), at, orders, 3 * width, first.x, fault);
    if (fault != 0) {
      throw Standard_Failure();
    }
  };
  solve(surface.u, us, columns, points[0]);
  for (auto row = points.begin(); row != points.end(); row += columns) {
    solve(surface.v, vs, 1, *row);
    surface.points.emplace_back(row, row + columns);
  }
  return surface;
}

struct Misfit {
  double worst = 0;
  Vec2 at;
  std::array<std::set<double>, 2> halves;  ///< The middles of the spans that are too long.
};

/// Along one parameter, on the lines on which the other is interpolated and so adds no error.
void measure_along(int axis, const spline::Surface& surface, const std::function<Vec3(Vec2)>& exact,
                   const std::function<bool(Vec2)>& matters, Misfit& misfit) {
  const std::vector<double> breaks = (axis == 0 ? surface.u : surface.v).breaks();
  const spline::Basis& other = axis == 0 ? surface.v : surface.u;
  std::vector<double> errors(breaks.size(), 0);
  for (std::size_t line = 0; line < other.size(); ++line) {
    Vec2 uv;
    const auto first = other.knots.begin() + static_cast<std::ptrdiff_t>(line) + 1;
    part(uv, 1 - axis) = std::accumulate(first, first + degree, 0.0) / degree;
    for (std::size_t span = 1; span < breaks.size(); ++span) {
      for (const double share : {0.1, 0.5, 0.9}) {
        part(uv, axis) = std::lerp(breaks[span - 1], breaks[span], share);
        const double error = distance(surface.at(uv).point, exact(uv));
        if (error > errors[span] && matters(uv)) {
          errors[span] = error;
          misfit.at = error > misfit.worst ? uv : misfit.at;
          misfit.worst = std::max(misfit.worst, error);
        }
      }
    }
  }
  // An error spills into the spans beside it, so only the worst are halved.
  const double allowed = std::max(fit_tolerance, std::ranges::max(errors) / 8);
  for (std::size_t span = 1; span < breaks.size(); ++span) {
    if (errors[span] > allowed &&
        breaks[span] - breaks[span - 1] > 1e-5 * (breaks.back() - breaks[0])) {
      misfit.halves[axis].insert((breaks[span - 1] + breaks[span]) / 2);
    }
  }
}

/// The exact offset of a plane, cylinder, cone, sphere or torus, if it has the same parameters.
Handle(Geom_Surface) exact_offset(const Region& region, double height) {
  if (region.carrier().adaptor().GetType() > GeomAbs_Torus) {
    return {};
  }
  Handle(Geom_Surface) surface =
      Geom_OffsetSurface(region.carrier().adaptor().Surface(), region.sense() * height).Surface();
  for (const double share : {0.2, 0.45, 0.9}) {
    const Vec2 uv = region.low() + share * (region.high() - region.low());
    if (surface.IsNull() ||
        distance(to_vec(surface->Value(uv.x, uv.y)), raised(region, uv, height)) > 1e-8) {
      return {};
    }
  }
  return surface;
}

}  // namespace

Bend tightest_bend(const Region& region, double height) {
  const std::vector<double> us = region.samples(0, 24, 4);
  const std::vector<double> vs = region.samples(1, 24, 4);
  double most = 0;
  Vec2 best;
  const auto attempt = [&](Vec2 uv) {
    const double curvature = curvature_toward(region, uv, std::copysign(1, height));
    if (curvature > most && region.depth(uv) > -model_tolerance) {
      most = curvature;
      best = uv;
    }
  };
  for (const double u : us) {
    for (const double v : vs) {
      attempt({u, v});
    }
  }
  for (int i = 8; most > 0 && i < 32; ++i) {
    const Vec2 step = std::exp2(-i / 2.0) * (region.high() - region.low());
    for (const Vec2 way : {Vec2{step.x, 0}, {-step.x, 0}, {0, step.y}, {0, -step.y}}) {
      attempt(best + way);
    }
  }
  return most > 0 ? Bend{1 / most, region.carrier().at(best).point} : Bend{};
}

Handle(Geom_Surface) offset_surface(const Region& region, double height, Vec2 low, Vec2 high) {
  if (Handle(Geom_Surface) surface = exact_offset(region, height)) {
    return surface;
  }
  for (const int axis : {0, 1}) {
    // A closed face stays closed at its own seam.
    const double period = part(region.carrier().period(), axis);
    if (period > 0 && part(high - low, axis) > period) {
      part(low, axis) = part(region.low(), axis);
      part(high, axis) = part(low, axis) + period;
    }
  }
  const auto exact = [&](Vec2 uv) { return raised(region, uv, height); };
  // Beside the face too, as a sharp edge can move that far out, and no sample may be on a thin
  // face.
  const auto matters = [&](Vec2 uv) {
    const Jet jet = region.carrier().at(uv);
    const double cell = (norm(jet.du) * (high.x - low.x) + norm(jet.dv) * (high.y - low.y)) / 10;
    return region.depth(uv) > -2 * std::abs(height) - cell;
  };
  std::array knots{first_knots(region.carrier(), 0, low.x, high.x),
                   first_knots(region.carrier(), 1, low.y, high.y)};
  while (true) {
    const spline::Surface surface = interpolated(exact, knots);
    Misfit misfit;
    measure_along(0, surface, exact, matters, misfit);
    measure_along(1, surface, exact, matters, misfit);
    const bool last = surface.u.size() * surface.v.size() > most_points / 4 ||
                      misfit.halves[0].size() + misfit.halves[1].size() == 0;

    if (misfit.worst <= (last ? loosest_fit : 2 * fit_tolerance)) {
      return to_spline(with_sides_snapped(surface, model_tolerance / 2));
    }
    if (last) {
      throw GeometryError(
          fmt::format("the surface has a crease or a sharp tip near {}, where it has no offset; "
                      "round it or trim it away",
                      place(region.carrier().at(misfit.at).point)));
    }
    for (const int axis : {0, 1}) {
      for (const double knot : misfit.halves[axis]) {
        knots[axis][knot] = 1;
      }
    }
  }
}

}  // namespace moldwright::cad::kernel
