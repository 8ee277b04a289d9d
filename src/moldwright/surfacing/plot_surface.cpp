#include "moldwright/core/place.hpp"
#include "moldwright/spline/approximate.hpp"
#include "moldwright/surfacing/detail/plot_basis.hpp"

namespace moldwright::surfacing {
namespace {

using namespace detail;

constexpr std::size_t most_values = spline::highest_degree + 1;

// One polynomial through many values swings, so a spline of this degree takes over.
constexpr int through_degree = 5;

// mm. The basis across takes a share of the aim, and the one along the spine the rest.
constexpr double aimed_across = 5e-6;
constexpr double aimed_distance = 2e-5;
constexpr double allowed_distance = 1e-4;

// Sections from which the basis across is chosen, for each plot or angle.
constexpr std::size_t samples_for_a_value = 16;
constexpr std::size_t most_points = 200'000;
constexpr std::size_t most_points_along = 1000;

// The spine must cross the sections' planes at an angle with at least this sine, and each point of
// a section must go forward by this share of what the spine does.
constexpr double least_crossing = 0.01;

/// Rows of numbers, spread evenly from 0 to 1.
class Interpolant {
 public:
  using Row = std::vector<double>;

  Interpolant(std::vector<Row> rows, bool through) : rows_(std::move(rows)) {
    const int last = static_cast<int>(rows_.size()) - 1;
    basis_ = spline::Basis::bezier(through ? std::min(last, through_degree) : last);
    for (int k = 1; k <= last - basis_.degree; ++k) {
      basis_.knots.insert(basis_.knots.end() - basis_.degree - 1,
                          (k + (basis_.degree - 1) / 2.0) / last);
    }
    if (through && last > 1) {
      solve_for_controls();
    }
  }

  Row at(double v) const {
    const spline::Blend blend = basis_.at(v, 0);
    Row sum(rows_[0].size());
    for (int i = 0; i <= basis_.degree; ++i) {
      add(sum, blend.weights[0][i], rows_[blend.first + i]);
    }
    return sum;
  }

  void add_joints(std::vector<spline::Joint>& joints) const {
    for (const double knot : basis_.breaks()) {
      joints.push_back({knot, basis_.degree - 1});
    }
  }

 private:
  static void add(Row& sum, double weight, const Row& row) {
    for (std::size_t k = 0; k < sum.size(); ++k) {
      sum[k] += weight * row[k];
    }
  }

  // The matrix is totally positive, so elimination needs no pivoting.
  void solve_for_controls() {
    const std::size_t count = rows_.size();
    std::vector<Row> matrix(count, Row(count));
    for (std::size_t i = 0; i < count; ++i) {
      const spline::Blend blend = basis_.at(i / (count - 1.0), 0);
      std::copy_n(blend.weights[0].begin(), basis_.degree + 1, &matrix[i][blend.first]);
    }
    for (std::size_t pivot = 0; pivot < count; ++pivot) {
      for (std::size_t i = 0; i < count; ++i) {
        const double factor = ((i == pivot ? 1 : 0) - matrix[i][pivot]) / matrix[pivot][pivot];
        add(matrix[i], factor, matrix[pivot]);
        add(rows_[i], factor, rows_[pivot]);
      }
    }
  }

  std::vector<Row> rows_;
  spline::Basis basis_;
};

std::vector<Interpolant::Row> rows_of(std::span<const Plot> plots) {
  std::vector<Interpolant::Row> rows;
  for (const Plot& plot : plots) {
    try {
      check(plot);
    } catch (const InputError& error) {
      throw InputError(fmt::format("plot {}: {}", rows.size() + 1, error.what()));
    }
    if (plot.size() != plots[0].size() || plot.size() > 7) {
      throw InputError(
          "the plots must all have four points, or all seven; make a surface of each "
          "stretch, and sew them");
    }
    Interpolant::Row& row = rows.emplace_back();
    for (const Vec2 p : plot) {
      row.insert(row.end(), {p.x - plot[0].x, p.y});
    }
  }
  return rows;
}

std::vector<Interpolant::Row> rows_of(const std::vector<double>& angles) {
  std::vector<Interpolant::Row> rows;
  for (const double angle : angles) {
    if (!(std::abs(angle) <= 3600)) {
      throw InputError(fmt::format("angle: {} is out of range; give up to 3600 either way", angle));
    }
    rows.push_back({radians(angle)});
  }
  return rows;
}

/// The exact section at each share of the spine.
class Sections {
 public:
  Sections(std::span<const Plot> plots, const spline::Path& spine,
           const PlotSurfaceOptions& options)
      : plots_(rows_of(plots), options.through),
        angles_(rows_of(options.angle), options.through),
        spine_(spine),
        follows_(options.follow),
        way_(spine_.at(0).tangent.y < 0 ? -1 : 1) {}

  double length() const { return spine_.length(); }
  Vec3 start(double v) const { return spine_.at(v).point; }

  /// The normal of the section's plane, the way that the spine runs.
  Vec3 forward(double v) const { return follows_ ? spine_.at(v).tangent : Vec3{0, way_, 0}; }

  PlacedTrace at(double v) const {
    const auto [point, tangent] = spine_.at(v);
    Transform frame = upright_frame(point);
    const Vec3 right = cross(tangent, {0, 0, 1});
    if (follows_ ? norm(right) < least_crossing : way_ * tangent.y < least_crossing) {
      throw InputError(fmt::format(
          follows_ ? fmt::runtime("at {} the spine is upright, so no x is level; turn it, and "
                                  "turn the surface back")
                   : fmt::runtime("at {} the spine runs along the x-z planes of the sections; lead "
                                  "it along y, or set follow to true"),
          place(point)));
    }
    if (follows_) {
      frame.axes = {normalized(right), cross(normalized(right), tangent), -tangent};
    }
    return {{plot_at(v), {{}, angles_.at(v)[0]}}, frame};
  }

  std::vector<spline::Joint> joints() const {
    std::vector<spline::Joint> all = spine_.joints();
    for (spline::Joint& joint : all) {
      if (follows_ && joint.continuity-- == 0) {
        throw InputError(
            fmt::format("the spine has a corner at {}, which a section cannot follow; "
                        "round it, or set follow to false",
                        place(start(joint.at))));
      }
    }
    plots_.add_joints(all);
    angles_.add_joints(all);
    return all;
  }

 private:
  Plot plot_at(double v) const {
    const Interpolant::Row row = plots_.at(v);
    Plot plot;
    for (std::size_t k = 0; k < row.size(); k += 2) {
      plot.push_back({row[k], row[k + 1]});
    }
    try {
      check(plot);
    } catch (const InputError&) {
      throw GeometryError(fmt::format(
          "between the given plots, at {}, the length would not rise; make their lengths more "
          "alike, or set through to false",
          place(start(v))));
    }
    return plot;
  }

  Interpolant plots_;
  Interpolant angles_;
  spline::Ruler spine_;
  bool follows_;
  double way_;
};

void require_close(const Departure& departure, Vec3 where) {
  if (departure.distance > allowed_distance || departure.curvature > allowed_curvature) {
    throw GeometryError(
        fmt::format("no B-spline follows the plots beside {}: the best is off by {:.2g}% of the "
                    "peak and {:.2g} "
                    "mm; make them less steep and more alike, or the spine smoother",
                    place(where), 100 * departure.curvature, departure.distance));
  }
}

PlotBasis basis_across(const Sections& sections, std::size_t steps) {
  std::vector<PlacedTrace> samples;
  std::vector<const PlacedTrace*> pointers;
  samples.reserve(steps + 1);
  for (std::size_t k = 0; k <= steps; ++k) {
    pointers.push_back(&samples.emplace_back(sections.at(1.0 * k / steps)));
  }
  PlotBasis across(pointers, aimed_across);
  // No fit along the spine would mend a single section.
  for (const PlacedTrace& sample : samples) {
    require_close(across.measure(across.curve(sample), sample).departure, sample.frame.origin);
  }
  return across;
}

void require_no_fold(const spline::Surface& surface, const Sections& sections) {
  constexpr int steps = 4;
  const std::vector<double> us = surface.u.breaks();
  const std::vector<double> vs = surface.v.breaks();
  const auto sample = [](const std::vector<double>& breaks, std::size_t k) {
    const std::size_t span = std::min(k / steps, breaks.size() - 2);
    return std::lerp(breaks[span], breaks[span + 1], 1.0 * k / steps - span);
  };
  for (std::size_t j = 0; j <= steps * (vs.size() - 1); ++j) {
    const Vec3 forward = sections.forward(sample(vs, j));
    for (std::size_t i = 0; i <= steps * (us.size() - 1); ++i) {
      const spline::SurfacePoint p = surface.at({sample(us, i), sample(vs, j)});
      if (dot(p.dv, forward) < least_crossing / 2 * sections.length()) {
        throw GeometryError(
            fmt::format("the surface would fold at {}; ease the spine's bend, or shorten the plots",
                        place(p.point)));
      }
    }
  }
}

}  // namespace

PlotSurface curvature_surface(std::span<const Plot> plots, const spline::Path& spine,
                              const PlotSurfaceOptions& options, Progress& progress) {
  const auto [fewest, most] = std::minmax({plots.size(), options.angle.size()});
  if (fewest == 0 || most > most_values || spine.empty()) {
    throw InputError(
        fmt::format("give a spine, from 1 to {0} plots and from 1 to {0} angles, not "
                    "{1} and {2}",
                    most_values, plots.size(), options.angle.size()));
  }
  const Sections sections(plots, spine, options);
  const std::vector<spline::Joint> joints = sections.joints();
  const PlotBasis across = basis_across(sections, samples_for_a_value * most);
  Departure departure;
  const auto error = [&](const spline::Bundle& bundle, double v, const std::vector<Vec3>&) {
    progress.check();
    const Departure here =
        across.measure({across.basis(), bundle.at(v), {}}, sections.at(v)).departure;
    departure = {std::max(departure.distance, here.distance),
                 std::max(departure.curvature, here.curvature)};
    return std::max(here.distance / aimed_distance, here.curvature / allowed_curvature);
  };
  const spline::Bundle bundle =
      spline::approximate({[&](double v) { return across.curve(sections.at(v)).points; },
                           error,
                           joints,
                           {},
                           std::min(most_points / across.basis().size(), most_points_along)});
  departure = {};
  const std::vector<double> breaks = bundle.basis.breaks();
  for (std::size_t i = 1; i < breaks.size(); ++i) {
    for (const double share : {0.0, 0.1, 0.3, 0.5, 0.7, 0.9, 1.0}) {
      error(bundle, std::lerp(breaks[i - 1], breaks[i], share), {});
    }
  }
  require_close(departure, sections.start(bundle.worst));
  PlotSurface result{{across.basis(), bundle.basis, bundle.points}, departure};
  require_no_fold(result.surface, sections);
  return result;
}

}  // namespace moldwright::surfacing
