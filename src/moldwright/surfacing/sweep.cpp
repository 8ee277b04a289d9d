#include "moldwright/surfacing/sweep.hpp"

#include "moldwright/core/place.hpp"
#include "moldwright/surfacing/detail/align.hpp"
#include "moldwright/surfacing/detail/carrier.hpp"
#include "moldwright/surfacing/detail/profiles.hpp"
#include "moldwright/surfacing/detail/sides.hpp"
#include "moldwright/surfacing/detail/tangency.hpp"

namespace moldwright::surfacing {
namespace {

using namespace detail;

// Across the surface and along it, mm. Both, and the gap at a corner, add up to the promise.
constexpr double fit_tolerance = 2e-5;

// To a neighbor, degrees.
constexpr double fit_angle = 0.009;

// A computed guide has slight ripples in its tangent, which a wide section magnifies. Following
// them would take more than `usual_points`, so the inside then keeps only to this, mm.
constexpr double inner_tolerance = 2e-3;
constexpr std::size_t usual_points = 150;

/// Parameters inside each span, and for each whether the surface may be creased just before it.
std::vector<std::pair<double, bool>> probes_of(const spline::Basis& basis) {
  constexpr int in_a_span = 4;
  const std::vector<double> breaks = basis.breaks();
  std::vector<std::pair<double, bool>> probes;
  for (std::size_t span = 1; span < breaks.size(); ++span) {
    const bool is_creased = std::ranges::count(basis.knots, breaks[span - 1]) >= basis.degree;
    for (int i = 0; i < in_a_span; ++i) {
      probes.emplace_back(std::lerp(breaks[span - 1], breaks[span], (i + 0.5) / in_a_span),
                          i == 0 && is_creased);
    }
  }
  return probes;
}

void require_no_fold(const spline::Surface& surface) {
  const auto across = probes_of(surface.u);
  std::vector<Vec3> normals(across.size());
  for (const auto& [v, starts_along] : probes_of(surface.v)) {
    for (std::size_t i = 0; i < across.size(); ++i) {
      const spline::SurfacePoint p = surface.at({across[i].first, v});
      const Vec3 normal = p.normal();
      if (!(norm(cross(p.du, p.dv)) > 1e-6 * norm(p.du) * norm(p.dv)) ||
          (!starts_along && dot(normal, normals[i]) < 0) ||
          (!across[i].second && dot(normal, normals[i - 1]) < 0)) {
        throw GeometryError(fmt::format(
            "the sweep folds over at {}: the section runs along the guide there, or reaches past "
            "the center of its bend; ease the guide, shorten the section, or set follow to false",
            place(p.point)));
      }
      normals[i] = normal;
    }
  }
}

class Sweeper {
 public:
  Sweeper(const Rails& rails, const SweepOptions& options, Progress& progress)
      : rails_(rails),
        options_(options),
        progress_(progress),
        carrier_(rails, options),
        tangency_(rails, options.neighbors),
        profiles_(common_profiles(rails.sections, fit_tolerance)) {}

  spline::Surface surface() const {
    double inner = fit_tolerance;
    spline::Approximation what{
        [this](double v) { return section_at(v); },
        [&](const spline::Bundle& bundle, double v, const std::vector<Vec3>& wanted) {
          return error_at(bundle, v, wanted, inner);
        },
        notable(rails_.joints())};
    // A map that depends on tangents is one degree less smooth than the guides.
    for (spline::Joint& joint : what.joints) {
      const bool by_tangents = options_.follow || !options_.neighbors.empty();
      joint.continuity = std::max(joint.continuity - (by_tangents ? 1 : 0), 0);
    }
    what.most_points = usual_points;
    spline::Bundle bundle = spline::approximate(what);
    if (bundle.error > 1) {
      inner = inner_tolerance;
      what.most_points = 5 * usual_points;
      bundle = spline::approximate(what);
    }
    if (bundle.error > 1) {
      throw GeometryError(
          fmt::format("beside {} no smooth surface follows the guides{}",
                      place(rails_.at(0, bundle.worst).point),
                      options_.neighbors.empty()
                          ? "; ease their bend there"
                          : " and stays tangent; give the sections more bend, or fewer neighbors"));
    }
    return {profiles_.basis, bundle.basis, bundle.points};
  }

 private:
  /// The control points across the surface. The maps are linear, so they act on these alone.
  std::vector<Vec3> section_at(double v) const {
    progress_.check();
    v = v == 1 && rails_.is_closed() && rails_.sections.size() == 1 ? 0 : v;
    const double blend =
        rails_.sections.size() == 1 ? 0 : (options_.ease ? v * v * (3 - 2 * v) : v);
    std::vector<Vec3> points(profiles_.basis.size());
    for (std::size_t k = 0; k < rails_.sections.size(); ++k) {
      const Transform map = tangency_.corrected(carrier_.map(k, v), k, v);
      for (std::size_t i = 0; i < points.size(); ++i) {
        points[i] += (k == 0 ? 1 - blend : blend) * map.of_point(profiles_.points[k][i]);
      }
    }
    return points;
  }

  double error_at(const spline::Bundle& bundle, double v, const std::vector<Vec3>& wanted,
                  double inner) const {
    const std::vector<Vec3> found = bundle.at(v);
    double error = 0;
    for (std::size_t i = 0; i < found.size(); ++i) {
      const bool is_side = rails_.has_two()
                               ? i == 0 || i + 1 == found.size()
                               : distance(wanted[i], rails_.at(0, v).point) < spline::same_point;
      error = std::max(distance(found[i], wanted[i]) / (is_side ? fit_tolerance : inner), error);
    }
    for (int side = 0; side < 2; ++side) {
      const std::optional<Vec3> normal = tangency_.normal(side, v);
      // A tip has no normal.
      if (normal && distance(wanted[0], wanted[wanted.size() / 2]) > spline::same_point) {
        error = std::max(tilt(side_at(bundle, side, v).normal, *normal) / fit_angle, error);
      }
    }
    return error;
  }

  const Rails& rails_;
  const SweepOptions& options_;
  Progress& progress_;
  Carrier carrier_;
  Tangency tangency_;
  spline::Bundle profiles_;
};

}  // namespace

spline::Surface sweep(std::span<const spline::Path> guides, std::span<const spline::Path> sections,
                      const SweepOptions& options, Progress& progress) {
  Rails rails(guides, sections);
  align_sections(rails, options);
  spline::Surface surface = Sweeper(rails, options, progress).surface();
  require_no_fold(surface);
  return surface;
}

}  // namespace moldwright::surfacing
