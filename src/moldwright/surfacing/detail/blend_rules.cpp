#include "moldwright/surfacing/detail/blend_rules.hpp"

#include <fmt/format.h>
#include "moldwright/surfacing/detail/radius_law.hpp"

namespace moldwright::surfacing {
namespace detail {
namespace {

constexpr Continuity promise{1e-4, 1e-3, 0.01, 0.01, 1e-3};

constexpr std::array measures{&Continuity::gap, &Continuity::angle, &Continuity::curvature,
                              &Continuity::rate, &Continuity::peak};

// Without a setback, every small radius works, so long strides miss nothing.
constexpr double free_stride = 2;
constexpr double setback_stride = 1.15;

/// With the radii in the same proportions.
BlendOptions with_largest(BlendOptions options, double largest) {
  const double scale = largest / std::ranges::max(options.radius);
  for (double& radius : options.radius) {
    radius = std::max(three_digits(scale * radius), least_peak_radius);
  }
  return options;
}

std::optional<std::string> radius_range(const BlendOptions& options,
                                        const std::function<bool(const BlendOptions&)>& works,
                                        const Strides& strides, bool is_refused) {
  const double given = std::ranges::max(options.radius);
  const double guess = options.setback ? std::ranges::min(*options.setback) / 2 : 0;
  const auto range = working_range([&](double r) { return works(with_largest(options, r)); },
                                   guess > 0 ? guess : given, strides,
                                   is_refused ? std::optional(given) : std::nullopt);
  if (!range) {
    return std::nullopt;
  }
  return fmt::format("the radius may be from {} to {}",
                     radii_text(with_largest(options, (*range)[0]).radius),
                     radii_text(with_largest(options, (*range)[1]).radius));
}

}  // namespace

Continuity worst_of(const Continuity& a, const Continuity& b) {
  Continuity worst;
  for (const auto measure : measures) {
    worst.*measure = std::isnan(b.*measure) ? infinity : std::max(a.*measure, b.*measure);
  }
  return worst;
}

double share_of_promise(const Continuity& found) {
  double largest = 0;
  for (const auto measure : measures) {
    largest = std::max(largest, found.*measure / promise.*measure);
  }
  return largest;
}

Continuity measure_section(const spline::Curve& section, const PlotBasis& basis,
                           const PlacedTrace& exact, const std::array<Jet, 2>& designs,
                           const std::array<Vec3, 2>& normals) {
  const double peak = exact.trace.peak();
  const double peak_rate = exact.trace.rates().greatest;
  const auto [departure, greatest] = basis.measure(section, exact);
  const Jet top = jet_of(section, basis.joint(1));
  // Between its ends the curvature has a tighter bound, which counts against that of the ends.
  Continuity found = worst_of({}, {0, 0, departure.curvature > allowed_curvature ? infinity : 0,
                                   std::abs(dot(top.change, normalized(top.bend))) / peak_rate,
                                   std::max(greatest / peak - 1, 1 - norm(top.bend) / peak)});
  for (int side = 0; side < 2; ++side) {
    const Jet own = jet_of(section, side);
    const Jet& design = designs[side];
    found = worst_of(found, {distance(own.point, design.point),
                             degrees(angle_between(own.tangent, design.tangent)),
                             std::abs(dot(own.bend - design.bend, normals[side])) / peak,
                             std::abs(dot(own.change - design.change, normals[side])) / peak_rate});
  }
  return found;
}

void refuse_blend(const BlendOptions& options, const std::string& cause,
                  const std::function<bool(const BlendOptions&)>& works, const Strides& strides) {
  const auto refuse = [&](const std::string& remedy) {
    return GeometryError(fmt::format("no blend has a peak radius of {}: {}; {}",
                                     radii_text(options.radius), cause, remedy));
  };
  if (const auto range = radius_range(options, works, strides, true)) {
    throw refuse(*range);
  }
  if (options.setback) {
    const auto with_stride = [&](double outside) {
      return Strides{outside, strides.inside, strides.reach};
    };
    const std::array<std::pair<const char*, std::array<bool, 2>>, 3> choices{
        {{"the second setback", {false, true}},
         {"the first setback", {true, false}},
         {"one setback for both", {true, true}}}};
    for (const auto& choice : choices) {
      const auto works_at = [&](double setback) {
        BlendOptions trial = options;
        for (int which = 0; which < 2; ++which) {
          (*trial.setback)[which] = choice.second[which] ? setback : (*options.setback)[which];
        }
        return works(trial);
      };
      if (const auto range =
              working_range(works_at, 2 * options.radius[0], with_stride(setback_stride))) {
        throw refuse(fmt::format("no other radius has one, but {} may be from {} to {}",
                                 choice.first, (*range)[0], (*range)[1]));
      }
    }
    BlendOptions free = options;
    free.setback.reset();
    if (const auto range = radius_range(free, works, with_stride(free_stride), false)) {
      throw refuse("no other radius has one, but if the setback is left out, " + *range);
    }
  }
  throw refuse("no other radius has one, so check that near is in the right corner");
}

}  // namespace detail

void check(const BlendOptions& options) {
  for (const double radius : options.radius) {
    if (!(radius >= detail::least_peak_radius && radius <= detail::largest_peak_radius)) {
      throw InputError(fmt::format("radius: {} is out of range; give from {} to {} mm", radius,
                                   detail::least_peak_radius, detail::largest_peak_radius));
    }
  }
  check(
      FilletOptions{options.radius, options.near.value_or(Vec3{}), Gauge::disc, options.direction});
  for (const double setback : options.setback.value_or(std::array<double, 2>{})) {
    if (!(setback >= 0 && setback <= detail::largest_peak_radius)) {
      throw InputError(fmt::format("setback: {} is out of range; give from 0 to {} mm", setback,
                                   detail::largest_peak_radius));
    }
  }
}

}  // namespace moldwright::surfacing
