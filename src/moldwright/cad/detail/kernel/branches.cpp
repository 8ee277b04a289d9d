#include "moldwright/cad/detail/kernel/branches.hpp"

namespace moldwright::cad::kernel {
namespace {

/// Faces that meet at a smaller angle only touch, radians.
constexpr double least_angle = 2e-3;

/// The most by which a branch turns from one station to the next, radians.
constexpr double most_turn = 0.05;

Station settled_at(Vec3 point, Station near) {
  near.point = settled(point, near.feet);
  return near;
}

bool is_on_both(const Station& station) {
  return std::ranges::all_of(station.feet, [&](const Footing& foot) {
    return distance(foot.region->carrier().at(foot.uv).point, station.point) < fit_tolerance / 4;
  });
}

double depth_of(const Station& station) {
  const auto& [a, b] = station.feet;
  return std::min(a.region->depth(a.uv), b.region->depth(b.uv));
}

/// A point of one surface, with its height over the other.
struct Probe {
  Station station;
  double height = 0;
};

Probe probe_at(const Region& own, Vec2 uv, const Region& other, const Probe* near) {
  const Vec3 point = own.carrier().at(uv).point;
  const Vec2 foot = near != nullptr ? other.carrier().project(point, near->station.feet[1].uv)
                                    : other.foot_of(point);
  return {{point, {{{&own, uv}, {&other, foot}}}},
          dot(point - other.carrier().at(foot).point, other.normal(foot))};
}

Probe probe_near(const Probe& near, Vec2 uv) {
  return probe_at(*near.station.feet[0].region, uv, *near.station.feet[1].region, &near);
}

/// Goes toward the other surface by ever smaller steps, and stops once it is through.
Probe descended(Probe probe, Vec2 cell) {
  const double side = std::copysign(1, probe.height);
  for (int i = 0, halvings = 0; i < 60 && halvings < 10 && side * probe.height > -model_tolerance;
       ++i) {
    const Vec2 from = probe.station.feet[0].uv;
    double spread = 0;
    const double before = probe.height;
    for (const Vec2 step : {Vec2{cell.x, 0}, {-cell.x, 0}, {0, cell.y}, {0, -cell.y}}) {
      const Probe next = probe_near(probe, from + step);
      spread = std::max(spread, std::abs(next.height - before));
      probe = side * next.height < side * probe.height ? next : probe;
    }
    if (side * probe.height > 4 * spread) {
      break;
    }
    if (probe.station.feet[0].uv == from) {
      cell = cell / 2;
      ++halvings;
    }
  }
  return probe;
}

void add_between(Probe a, Probe b, std::vector<Station>& found) {
  if (!(a.height * b.height < 0) || std::abs(a.height - b.height) < 2 * fit_tolerance) {
    return;
  }
  for (int i = 0; i < 8; ++i) {
    const Probe middle = probe_near(a, 0.5 * (a.station.feet[0].uv + b.station.feet[0].uv));
    (middle.height * a.height > 0 ? a : b) = middle;
  }
  const Station station = settled_at(a.station.point, a.station);
  if (is_on_both(station) && norm(station.way()) > least_angle &&
      depth_of(station) > 4 * station.doubt()) {
    found.push_back(station);
  }
}

/// Where the height changes sign on a grid, and in each dip of it that goes through.
void search_grid(const Region& own, const Region& other, const Box& box,
                 std::vector<Station>& found) {
  const std::vector<double> us = own.samples(0, 16, 3);
  const std::vector<double> vs = own.samples(1, 16, 3);
  const std::size_t width = vs.size();
  std::vector<std::optional<Probe>> grid;
  for (std::size_t k = 0; k < us.size() * width; ++k) {
    const auto [i, j] = std::pair(k / width, k % width);
    const Vec3 point = own.carrier().at({us[i], vs[j]}).point;
    const Vec3 beside = own.carrier().at({us[i > 0 ? i - 1 : 1], vs[j > 0 ? j - 1 : 1]}).point;
    grid.emplace_back();
    if (box.grown(2 * distance(point, beside)).meets({point, point})) {
      grid.back() = probe_at(own, {us[i], vs[j]}, other, nullptr);
    }
  }
  for (std::size_t k = 0; k < grid.size(); ++k) {
    const auto [i, j] = std::pair(k / width, k % width);
    const std::optional<Probe>& probe = grid[k];
    if (!probe) {
      continue;
    }
    bool dip = true;
    for (const std::size_t n : {i > 0 ? k - width : k, j > 0 ? k - 1 : k,
                                i + 1 < us.size() ? k + width : k, j + 1 < width ? k + 1 : k}) {
      if (const std::optional<Probe>& next = grid[n]; next && n != k) {
        dip = dip && next->height / probe->height >= 1;
        if (n > k) {
          add_between(*probe, *next, found);
        }
      }
    }
    if (dip) {
      const Vec2 cell{us[i] - us[i > 0 ? i - 1 : 1], vs[j] - vs[j > 0 ? j - 1 : 1]};
      add_between(*probe, descended(*probe, cell / 2), found);
    }
  }
}

/// The last station inside both faces on the way to one that is outside.
Station at_outline(Station inside, Station outside) {
  for (int i = 0; i < 32; ++i) {
    const Station middle = settled_at(lerp(inside.point, outside.point, 0.5), inside);
    (depth_of(middle) >= 0 ? inside : outside) = middle;
  }
  return inside;
}

}  // namespace

std::vector<Station> crossing_points(const Region& a, const Box& a_box, const Region& b,
                                     const Box& b_box) {
  std::vector<Station> found;
  // Open CASCADE solves planes, cylinders, cones and spheres with each other in closed form.
  if (std::max(a.carrier().adaptor().GetType(), b.carrier().adaptor().GetType()) > GeomAbs_Sphere) {
    search_grid(a, b, b_box, found);
    search_grid(b, a, a_box, found);
  }
  return found;
}

std::vector<Station> marched(const Station& seed, double sign) {
  constexpr std::size_t most_steps = 50'000;
  double longest = infinity;
  for (const auto& [region, uv] : seed.feet) {
    const Jet jet = region->carrier().at(region->middle());
    const Vec2 size = region->high() - region->low();
    longest = std::min(longest, std::max(norm(jet.du) * size.x, norm(jet.dv) * size.y) / 64);
  }
  std::vector<Station> stations{seed};
  double step = longest / 64;
  while (step > 1e-6 && stations.size() < most_steps) {
    const Station last = stations.back();
    const Vec3 way = sign * normalized(last.way());
    const Station next = settled_at(last.point + step * way, last);
    if (!is_on_both(next) || angle_between(next.way(), last.way()) > most_turn ||
        distance(next.point, last.point + step * way) > most_turn * step) {
      step /= 2;
      continue;
    }
    const double ahead = dot(seed.point - last.point, way);
    if (stations.size() > 8 && ahead > 0 && ahead < 1.5 * step &&
        distance(seed.point, last.point + ahead * way) < 3 * most_turn * step) {
      stations.push_back(settled_at(seed.point, last));
      stations.back().point = seed.point;
      return stations;
    }
    if (depth_of(next) < 0) {
      stations.push_back(at_outline(last, next));
      return stations;
    }
    stations.push_back(next);
    step = std::min(1.3 * step, longest);
  }
  return {};
}

std::vector<Station> branch_through(const Station& seed) {
  std::vector<Station> ahead = marched(seed, 1);
  if (ahead.empty() || ahead.back().point == seed.point) {
    return ahead;
  }
  const std::vector<Station> behind = marched(seed, -1);
  if (behind.empty()) {
    return {};
  }
  ahead.insert(ahead.begin(), behind.rbegin(), behind.rend() - 1);
  return ahead;
}

std::optional<spline::Curve> curve_through(const std::vector<Station>& stations) {
  if (stations.size() < 2) {
    return std::nullopt;
  }
  std::vector<double> lengths{0};
  for (std::size_t i = 1; i < stations.size(); ++i) {
    lengths.push_back(lengths.back() + distance(stations[i - 1].point, stations[i].point));
  }
  const auto station_at = [&](double t) {
    const double length = t * lengths.back();
    const auto i =
        std::upper_bound(lengths.begin() + 1, lengths.end() - 1, length) - lengths.begin();
    const double share = (length - lengths[i - 1]) / std::max(lengths[i] - lengths[i - 1], 1e-300);
    return settled_at(lerp(stations[i - 1].point, stations[i].point, share),
                      stations[share < 0.5 ? i - 1 : i]);
  };
  // Sliding along the crossing is no error, so the curve is measured against the surfaces.
  const auto error = [&](const spline::Bundle& bundle, double t, const std::vector<Vec3>& wanted) {
    const Vec3 point = bundle.at(t)[0];
    double worst = distance(point, wanted[0]) / 100;
    for (const auto& [region, uv] : station_at(t).feet) {
      const Carrier& carrier = region->carrier();
      worst = std::max(worst, distance(carrier.at(carrier.project(point, uv)).point, point));
    }
    return worst / fit_tolerance;
  };
  const spline::Bundle bundle =
      spline::approximate({.exact = [&](double t) { return std::vector{station_at(t).point}; },
                           .error = error,
                           .most_points = 2000});
  if (!(bundle.error <= 4)) {
    return std::nullopt;
  }
  return spline::Curve{bundle.basis, bundle.points[0], {}};
}

}  // namespace moldwright::cad::kernel
