#include "moldwright/mill/detail/spacing.hpp"

namespace moldwright::mill::detail {
namespace {

// The widest spacing that a scallop may give, as a share of the diameter.
constexpr double widest_share = 0.8;

// The share of the spots that may be left with more than the scallop. It keeps a small chamfer
// from setting the stepover of a whole part.
constexpr double neglected_share = 0.005;

// Levels that held the scallop on gentler slopes would be too many to be of use, degrees.
constexpr double least_served_slope = 20;

// A flat gets its own level if its area is at least this share of the square of the diameter.
constexpr double least_flat_share = 0.04;

/// How far to one side of its contact the tool stays within `scallop` of a plane, if its profile
/// runs straight once it has turned by `angle`.
double half_width(double corner, double angle, double scallop) {
  const double risen = corner * (1 - std::cos(angle));
  if (risen >= scallop) {
    return std::sqrt(scallop * (2 * corner - scallop));
  }
  return corner * std::sin(angle) + (scallop - risen) / std::tan(angle);
}

}  // namespace

double scallop_of(const Options& options) {
  return options.scallop.value_or(default_scallop(options.tool));
}

// The part of the tool that is within the scallop of the plane is taken as an ellipse, with one
// axis up the slope and one level.
double spacing_on(const Options& options, Vec3 normal, Vec3 across) {
  const double scallop = scallop_of(options);
  const double corner = options.tool.corner_radius;
  const double flat = options.tool.radius() - corner;
  constexpr double off_limit = 1e-9;
  const double slope =
      std::clamp(std::acos(std::min(std::abs(normal.z), 1.0)), off_limit, radians(90) - off_limit);
  const double round = corner > scallop ? std::sqrt(scallop * (2 * corner - scallop)) : corner;
  // The side of a sharp cutter finishes a wall. That of a rounded one is not counted on.
  const double uphill = corner > scallop ? round : half_width(corner, radians(90) - slope, scallop);
  const double downhill = std::min(half_width(corner, slope, scallop), 2 * flat + round);
  const double level_radius = corner + flat / std::sin(slope);
  const double sideways =
      std::min(std::sqrt(scallop * std::max(2 * level_radius - scallop, 0.0)), flat + round);
  const Vec3 level = normalized(cross(normal, {0, 0, 1}));
  const double share = std::min(std::abs(dot(across, level)), 1.0);
  return std::min(
      std::hypot((uphill + downhill) * std::sqrt(1 - share * share), 2 * sideways * share),
      widest_share * options.tool.diameter);
}

double raster_stepover(const Options& options, std::span<const Spot> spots, Vec2 across) {
  if (options.stepover) {
    return *options.stepover;
  }
  const Vec3 side = at_height(across, 0);
  std::vector<double> allowed;
  for (const Spot& spot : spots) {
    if (spot.normal.z >= std::cos(radians(options.steep_angle))) {
      const Vec3 in_plane = side - dot(side, spot.normal) * spot.normal;
      allowed.push_back(norm(in_plane) * spacing_on(options, spot.normal, normalized(in_plane)));
    }
  }
  if (allowed.empty()) {
    return spacing_on(options, {0, 0, 1}, side);
  }
  const auto served = allowed.begin() + static_cast<std::ptrdiff_t>(
                                            neglected_share * static_cast<double>(allowed.size()));
  std::ranges::nth_element(allowed, served);
  return *served;
}

std::vector<double> flat_levels(const Setup& setup) {
  // Just above a flat, so that the tool is free there.
  const double lift = setup.budget.jump / 2;
  std::vector<std::pair<double, double>> flats;
  for (std::size_t t = 0; t < setup.wanted().triangles.size(); ++t) {
    const std::array<Vec3, 3> corners = setup.wanted().corners(t);
    const Box box = mesh::bounds(corners);
    const double area = mesh::area_vector(corners).z;
    if (box.size().z < lift && (area > 0 || setup.is_open)) {
      flats.emplace_back(box.high.z, std::abs(area));
    }
  }
  std::ranges::sort(flats, std::greater<>());
  const double least_area = least_flat_share * std::pow(setup.options.tool.diameter, 2);
  std::vector<double> levels;
  for (std::size_t i = 0; i < flats.size();) {
    const double top = flats[i].first;
    double area = 0;
    for (; i < flats.size() && flats[i].first > top - setup.budget.slack; ++i) {
      area += flats[i].second;
    }
    if (area >= least_area && top + setup.options.leave + lift >= setup.floor) {
      levels.push_back(top + setup.options.leave + lift);
    }
  }
  return levels;
}

Levels levels_down_from(double top, std::span<const double> stops, const Options& options,
                        const Budget& budget, std::span<const Spot> spots) {
  const double least_slope =
      options.strategy == Strategy::finish ? options.steep_angle : least_served_slope;
  const auto step_on = [&](Vec3 normal) {
    const Vec3 uphill = normalized(Vec3{0, 0, 1} - normal.z * normal);
    return std::min(uphill.z * spacing_on(options, normal, uphill), options.tool.radius());
  };
  const std::optional<double> fixed = options.stepdown ? options.stepdown : options.stepover;
  const double widest =
      std::min(fixed.value_or(step_on({1, 0, 0})), options.tool.flute_length.value_or(infinity));
  std::vector<std::pair<double, double>> needs;
  for (const Spot& spot : spots) {
    if (!fixed && spot.normal.z <= std::cos(radians(least_slope))) {
      needs.emplace_back(spot.tip.z, step_on(spot.normal));
    }
  }
  std::ranges::sort(needs, std::greater<>());

  const double lowest = stops.back();
  Levels levels{{std::max(top, lowest)}};
  auto need = needs.begin();
  for (const double stop : stops) {
    for (double z = levels.heights.back(); z > stop + budget.slack;) {
      double step = widest;
      need = std::find_if(need, needs.end(), [z](const auto& n) { return n.first <= z; });
      for (auto in = need; in != needs.end() && z - in->first < step; ++in) {
        step = std::min(step, std::max(in->second, z - in->first));
      }
      levels.least_step = std::min(levels.least_step, step);
      Setup::require_points((top - lowest) / step * options.tool.diameter / budget.cell,
                            "--stepdown", step);
      z = z - step < stop + budget.slack ? stop : z - step;
      levels.heights.push_back(z);
    }
  }
  return levels;
}

Levels waterline_levels(const Setup& setup, std::span<const Spot> spots) {
  const Options& options = setup.options;
  const double top = setup.wanted_bounds.high.z + options.leave + setup.budget.jump;
  const double lowest =
      std::max(setup.floor, setup.wanted_bounds.low.z + std::min(options.leave, 0.0) -
                                options.tool.corner_radius);
  std::vector<double> stops = flat_levels(setup);
  stops.push_back(lowest);
  if (setup.window == nullptr || setup.window->levels == nullptr) {
    return levels_down_from(top, stops, options, setup.budget, spots);
  }
  Levels levels{stops, setup.window->levels->least_step};
  levels.heights.push_back(top);
  for (const double z : setup.window->levels->heights) {
    const auto is_apart = [&](double stop) { return std::abs(z - stop) > setup.budget.slack; };
    if (z > lowest && z < top && std::ranges::all_of(stops, is_apart)) {
      levels.heights.push_back(z);
    }
  }
  std::erase_if(levels.heights, [&](double z) { return z < lowest; });
  std::ranges::sort(levels.heights, std::greater<>());
  return levels;
}

}  // namespace moldwright::mill::detail
