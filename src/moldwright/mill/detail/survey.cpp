#include "moldwright/mill/detail/survey.hpp"

#include "moldwright/core/parallel.hpp"
#include "moldwright/mesh/queries.hpp"

namespace moldwright::mill::detail {
namespace {

// A facet of an upright wall may lean by this much, as the z of its normal.
constexpr double upright_slack = 2e-3;

// The places around a point of a floor from which a flat underside is tried on it.
constexpr int directions = 32;

constexpr std::size_t batch = 1024;

// From worst to best.
enum class Reach : std::uint8_t { hidden, too_tight, below_bottom, held_off, reached };

struct Trial {
  Spot spot;
  Reach reach = Reach::hidden;
};

/// Points that are even in area, and within a triangle, in a sequence of low discrepancy.
std::vector<Trial> spread(const mesh::Mesh& mesh, double each, std::size_t count, int series) {
  constexpr Vec2 strides{0.7548776662466927, 0.5698402909980532};
  const double phase = std::fmod(0.5 + series * strides.x, 1.0);
  std::vector<Trial> trials;
  trials.reserve(count);
  double covered = 0;
  for (std::size_t t = 0; t < mesh.triangles.size(); ++t) {
    const std::array<Vec3, 3> p = mesh.corners(t);
    const Vec3 area = mesh::area_vector(p);
    covered += norm(area);
    while ((static_cast<double>(trials.size()) + phase) * each < covered) {
      const auto n = static_cast<double>(trials.size() + count * series);
      Vec2 w{std::fmod(0.5 + n * strides.x, 1.0), std::fmod(0.5 + n * strides.y, 1.0)};
      w = w.x + w.y > 1 ? Vec2{1, 1} - w : w;
      trials.push_back({{mesh::mix(p, {1 - w.x - w.y, w.x, w.y}), normalized(area), {}}});
    }
  }
  return trials;
}

class Tester {
 public:
  explicit Tester(const Setup& setup)
      : setup_(setup),
        tolerance_(setup.options.tolerance),
        needle_(setup.exact.with(Cutter(Body{}))),
        whole_(setup.exact.with(setup.exact.cutter().grown(-tolerance_))),
        end_(setup.exact.with(Cutter(whole_.cutter().end()))) {}

  Trial attempt(Vec3 point, Vec3 normal) const {
    if (normal.z < -upright_slack || !needle_.is_clear(point + 2 * tolerance_ * normal)) {
      return {};
    }
    const Body& body = setup_.exact.cutter().end();
    const Vec3 over = point + body.corner * normal - Vec3{0, 0, body.corner + body.base};
    const Vec3 level = at_height(xy(normal), 0);
    Trial best{{point, normal, {}}};
    const auto try_from = [&](Vec3 tip) {
      const Reach reach = reach_from(tip);
      if (reach > best.reach) {
        best = {{point, normal, tip}, reach};
      }
    };
    try_from(over + body.flat * normalized(level));
    if (body.flat > 0 && 2 * body.flat * norm(level) < tolerance_) {
      for (int k = 0; k < directions && best.reach != Reach::reached; ++k) {
        const double angle = 2 * std::numbers::pi * k / directions;
        try_from(over + body.flat * Vec3{std::cos(angle), std::sin(angle), 0});
      }
    }
    return best;
  }

 private:
  Reach reach_from(Vec3 tip) const {
    if (!end_.is_clear(tip)) {
      return Reach::too_tight;
    }
    if (tip.z < setup_.floor - tolerance_) {
      return Reach::below_bottom;
    }
    return whole_.cutter().bodies().size() == 1 || whole_.is_clear(tip) ? Reach::reached
                                                                        : Reach::held_off;
  }

  const Setup& setup_;
  double tolerance_;
  CutterSurface needle_;
  CutterSurface whole_;
  CutterSurface end_;
};

}  // namespace

Survey survey(const Setup& setup, std::size_t count, int series) {
  const double each = mesh::area(setup.wanted()) / static_cast<double>(count);
  std::vector<Trial> trials = spread(setup.wanted(), each, count, series);
  const Tester tester(setup);
  parallel_for((trials.size() + batch - 1) / batch, [&](std::size_t task) {
    setup.progress.report("surveying", 0);
    for (std::size_t i = task * batch; i < std::min(trials.size(), (task + 1) * batch); ++i) {
      const Spot spot = trials[i].spot;
      trials[i] = tester.attempt(spot.point, spot.normal);
      if (setup.is_open && trials[i].reach != Reach::reached) {
        trials[i] = std::ranges::max(trials[i], tester.attempt(spot.point, -spot.normal), {},
                                     &Trial::reach);
      }
    }
  });
  Survey result;
  Areas& areas = result.areas;
  const std::array by_reach{&areas.hidden, &areas.too_tight, &areas.below_bottom, &areas.held_off,
                            &areas.reached};
  for (const Trial& trial : trials) {
    *by_reach[static_cast<std::size_t>(trial.reach)] += each;
    if (trial.reach == Reach::reached) {
      result.reached.push_back(trial.spot);
    } else if (trial.reach == Reach::held_off) {
      result.held_off.push_back(trial.spot.tip);
    }
  }
  return result;
}

}  // namespace moldwright::mill::detail
