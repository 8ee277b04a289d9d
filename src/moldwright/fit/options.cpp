#include <fmt/core.h>

#include <charconv>

#include "moldwright/core/units.hpp"
#include "moldwright/fit/fit.hpp"

namespace moldwright::fit {
namespace {

/// Below this many standard deviations, good points go in great numbers.
constexpr double least_outlier_limit = 2;

/// Longer than any part, mm. Far beyond it, the points count for less than rounding.
constexpr double longest_smoothing = 1e5;

std::optional<int> whole_number(std::string_view text) {
  int value = 0;
  const auto [end, error] = std::from_chars(text.begin(), text.end(), value);
  return error == std::errc() && end == text.end() ? std::optional(value) : std::nullopt;
}

}  // namespace

Knots parse_knots(std::string_view name) {
  for (const Knots knots : {Knots::automatic, Knots::curvature, Knots::uniform}) {
    if (name == name_of(knots)) {
      return knots;
    }
  }
  throw InputError(fmt::format("knots '{}' are unknown; give auto, curvature or uniform", name));
}

std::string_view name_of(Knots knots) {
  if (knots == Knots::automatic) {
    return "auto";
  }
  return knots == Knots::curvature ? "curvature" : "uniform";
}

std::string_view name_of(Layout layout) {
  if (layout == Layout::grid) {
    return "grid";
  }
  return layout == Layout::projected ? "projected" : "unrolled";
}

Net parse_net(std::string_view text) {
  const std::size_t cross = text.find_first_of("xX");
  const auto u = whole_number(text.substr(0, cross));
  const auto v = cross == std::string_view::npos ? u : whole_number(text.substr(cross + 1));
  if (!u || !v) {
    throw InputError(fmt::format("control '{}' is no net; give two counts, such as 15x15", text));
  }
  return {*u, *v};
}

void check(const Options& options) {
  if (options.degree < 1 || options.degree > highest_degree) {
    throw InputError(
        fmt::format("degree must be from 1 to {}, not {}", highest_degree, options.degree));
  }
  if (options.control && options.tolerance) {
    throw InputError("give either control or tolerance; a tolerance chooses the net itself");
  }
  if (const auto net = options.control) {
    if (std::min(net->u, net->v) <= options.degree ||
        std::max(net->u, net->v) > most_control_points) {
      throw InputError(fmt::format("control is {}x{}; degree {} takes from {} to {} each way",
                                   net->u, net->v, options.degree, options.degree + 1,
                                   most_control_points));
    }
  }
  for (const auto& [name, value] :
       {std::pair{"tolerance", options.tolerance}, std::pair{"smooth", options.smooth},
        std::pair{"outliers", options.outliers}, std::pair{"holes", options.holes}}) {
    if (value) {
      require_positive(name, *value);
    }
  }
  if (options.outliers && *options.outliers < least_outlier_limit) {
    throw InputError(
        fmt::format("outliers must be at least {} standard deviations; 4 suits most scans",
                    least_outlier_limit));
  }
  if (options.smooth && *options.smooth > longest_smoothing) {
    throw InputError(fmt::format("smooth is {:g}, over the limit of {:g} mm", *options.smooth,
                                 longest_smoothing));
  }
  if (options.smooth && options.degree < 2) {
    throw InputError("smooth needs a degree of at least 2");
  }
  if (options.holes && !options.trim) {
    throw InputError("holes are cut only in a trimmed surface; leave out one of the two options");
  }
}

}  // namespace moldwright::fit
