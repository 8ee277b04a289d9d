#include "moldwright/fit/detail/stiffness.hpp"

namespace moldwright::fit::detail {

namespace {

/// In an empty place, a turn of one radian across a cell costs as much as this many times the
/// points that it lacks.
constexpr double empty_bending = 0.2;

/// One cell outside the outline, the slope dies away over about this many cells. It does so ever
/// faster up to `farthest_cells` out.
constexpr double leveling_cells = 0.35;
constexpr double farthest_cells = 1.5;

/// Of `empty_bending`: enough to settle a control point that nothing else holds.
constexpr double least_bending = 1e-5;

/// A place is empty from this many usual gaps, or this share of its cell, to the nearest point.
constexpr double empty_gaps = 1.5;
constexpr double empty_cell_share = 0.6;

/// The least bending assumed of any shape, for each point.
constexpr double flattest = 1e-6;

/// For each unit of area.
struct Energy {
  double bending = 0;
  double tension = 0;
};

/// Gauss and Legendre's four points from 0 to 1, and their weights.
constexpr std::array<std::array<double, 2>, 4> quadrature{
    {{0.0694318442029737, 0.1739274225687269},
     {0.3300094782075719, 0.3260725774312731},
     {0.6699905217924281, 0.3260725774312731},
     {0.9305681557970263, 0.1739274225687269}}};

/// The B-splines and their first two derivatives at a point of the quadrature.
struct Station {
  int span = 0;
  double at = 0;
  double weight = 0;
  std::array<Weights, 3> values{};
};

std::vector<Station> stations(const Spans& spans) {
  // Above the cubic, the span is halved so that no wave slips between the points.
  const int parts = spans.degree() > 3 ? 2 : 1;
  std::vector<Station> result;
  for (int span = 0; span < spans.count(); ++span) {
    const double width = spans.width(span) / parts;
    for (int part = 0; part < parts; ++part) {
      for (const auto& [share, weight] : quadrature) {
        const double x = (part + share) * width;
        Station& station =
            result.emplace_back(Station{span, spans.breaks()[span] + x, weight * width});
        evaluate(spans.values(span), spans.order(), x, station.values[0]);
        evaluate(spans.slopes(span), spans.order(), x, station.values[1]);
        evaluate(derivative(spans.slopes(span)), spans.order(), x, station.values[2]);
      }
    }
  }
  return result;
}

/// For each derivative along v, the weighted products of each two B-splines of a span.
using Products = std::array<std::array<Weights, highest_order>, 3>;

void add_cell(const Sheet& sheet, const Station& u, int column, const Products& products,
              Band& band) {
  const int order = sheet.u.order();
  for (int i = 0; i < order; ++i) {
    for (int k = 0; k <= i; ++k) {
      const Vec3 by{u.values[0][i] * u.values[0][k], u.values[1][i] * u.values[1][k],
                    u.values[2][i] * u.values[2][k]};
      for (int j = 0; j < order; ++j) {
        for (int l = 0; l < (k < i ? order : j + 1); ++l) {
          band.at(sheet.index(u.span + i, column + j), sheet.index(u.span + k, column + l)) +=
              by.x * products[0][j][l] + by.y * products[1][j][l] + by.z * products[2][j][l];
        }
      }
    }
  }
}

/// The integral of bending (Suu² + 2 Suv² + Svv²) and of tension (Su² + Sv²).
template <class EnergyAt>
Band integrate(const Sheet& sheet, const EnergyAt& energy_at) {
  Band band = band_for(sheet);
  const std::vector<Station> along_v = stations(sheet.v);
  const int order = sheet.u.order();
  for (const Station& u : stations(sheet.u)) {
    for (auto v = along_v.begin(); v != along_v.end();) {
      const int column = v->span;
      Products products{};
      for (; v != along_v.end() && v->span == column; ++v) {
        const Energy energy = energy_at(Vec2{u.at, v->at}, u.span, column);
        const double bending = u.weight * v->weight * energy.bending;
        const double tension = u.weight * v->weight * energy.tension;
        for (int j = 0; j < order; ++j) {
          for (int l = 0; l < order; ++l) {
            const double value = v->values[0][j] * v->values[0][l];
            const double slope = v->values[1][j] * v->values[1][l];
            products[0][j][l] += bending * v->values[2][j] * v->values[2][l] + tension * slope;
            products[1][j][l] += 2 * bending * slope + tension * value;
            products[2][j][l] += bending * value;
          }
        }
      }
      add_cell(sheet, u, column, products, band);
    }
  }
  return band;
}

double full_bending(const Sheet& sheet, double density) {
  return density * empty_bending * sheet.size().x * sheet.size().y / sheet.cells();
}

}  // namespace

std::vector<Vec3> Stiffness::departure(const Sheet& sheet) const {
  std::vector<Vec3> result = sheet.net;
  for (std::size_t i = 0; i < rest.size(); ++i) {
    result[i] -= rest[i];
  }
  return result;
}

double Stiffness::energy(const Sheet& sheet) const {
  const std::vector<Vec3> moves = departure(sheet);
  const std::vector<Vec3> forces = matrix.times(moves);
  double sum = 0;
  for (std::size_t i = 0; i < moves.size(); ++i) {
    sum += dot(moves[i], forces[i]);
  }
  for (const Vec2 probe : probes) {
    const double lack = std::max(0.0, crowded_spread - spread_at(sheet.at(probe), view));
    sum += crowding * lack * lack;
  }
  return sum;
}

int nodes_to_calm(const Sheet& sheet) {
  return std::clamp(36 * sheet.cells(), 10'000, 400'000);
}

Band band_for(const Sheet& sheet) {
  return {sheet.control_points(), sheet.index(sheet.u.degree(), sheet.v.degree())};
}

std::vector<Vec3> rest_net(const Sheet& sheet, const Chart& chart) {
  std::vector<Vec3> net;
  for (int i = 0; i < sheet.u.control_points(); ++i) {
    for (int j = 0; j < sheet.v.control_points(); ++j) {
      net.push_back(chart.on_plane({sheet.u.greville(i), sheet.v.greville(j)}));
    }
  }
  return net;
}

Band calming(const Sheet& sheet, const Chart& chart, const Coverage& coverage, double fairness) {
  const double cell_area = sheet.size().x * sheet.size().y / sheet.cells();
  const double full = full_bending(sheet, coverage.density());
  const double leveling = 1 / (leveling_cells * leveling_cells * cell_area);
  // A linear sheet has no bending to weigh, so tension does its work.
  const bool linear = sheet.u.degree() == 1;
  return integrate(sheet, [&](Vec2 uv, int row, int column) {
    const double cell =
        std::max(std::min(sheet.u.width(row), sheet.v.width(column)), std::sqrt(cell_area) / 2);
    const double near = std::min(empty_gaps * coverage.gap(), empty_cell_share * cell);
    // The calming sets in gently, so that it does not drag on the outermost points.
    const double away = std::min(farthest_cells * farthest_cells,
                                 coverage.distance(uv) * coverage.distance(uv) / cell_area);
    const double empty = std::clamp(coverage.distance(uv) / near - 1, 0.0, 1.0);
    const double share = std::max(least_bending, empty * std::min(away, 1.0));
    const double levels = chart.view && coverage.outside(uv) ? away * away : 0;
    const double tension = full * leveling * (linear ? share : levels);
    return Energy{full * (share + fairness), tension};
  });
}

double telling_points(const Sheet& sheet, std::span<const Vec2> uv) {
  const auto third = [](const Spans& spans, double t) {
    const int span = spans.find(t);
    return 3 * span +
           std::min(2, static_cast<int>(3 * (t - spans.breaks()[span]) / spans.width(span)));
  };
  std::vector<int> counts(std::size_t{9} * sheet.cells());
  double sum = 0;
  for (const Vec2 at : uv) {
    sum += counts[third(sheet.u, at.x) * 3 * sheet.v.count() + third(sheet.v, at.y)]++ < 4 ? 1 : 0;
  }
  return sum;
}

double scarce_fairness(const Sheet& sheet, const Chart& chart, double unknowns,
                       std::span<const Vec2> uv) {
  const auto points = static_cast<double>(uv.size());
  const double density = points / (sheet.size().x * sheet.size().y);
  const Energy energy{full_bending(sheet, density), 0};
  const Band bending =
      integrate(sheet, [&](Vec2 /*uv*/, int /*row*/, int /*column*/) { return energy; });
  const double cost = Stiffness{bending, rest_net(sheet, chart), {}, 0, {}}.energy(sheet);
  const double scarcity = unknowns / telling_points(sheet, uv);
  return points * scarcity * std::min(1.0, 2 * scarcity) / std::max(cost, flattest * points);
}

Band smoothing(const Sheet& sheet, double density, double wave) {
  const Energy energy{density * std::pow(wave / (2 * std::numbers::pi), 4), 0};
  return integrate(sheet, [&](Vec2 /*uv*/, int /*row*/, int /*column*/) { return energy; });
}

}  // namespace moldwright::fit::detail
