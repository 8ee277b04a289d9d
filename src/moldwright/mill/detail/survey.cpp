#include "moldwright/mill/detail/survey.hpp"

#include "moldwright/core/parallel.hpp"
#include "moldwright/mesh/queries.hpp"

namespace moldwright::mill::detail {
namespace {

// A facet of an upright wall may lean by this much, as the z of its normal.
constexpr double upright_slack = 2e-3;

// Pushes by which the tool is eased out of the part. A tight bore takes the most.
constexpr int most_pushes = 30;

// The sine of the least angle between two facets at which the tool slides out from between them.
constexpr double least_slide = 0.1;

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
        end_(setup.inner.with(Cutter(setup.inner.cutter().end()))) {}

  Trial attempt(Vec3 point, Vec3 normal) const {
    if (normal.z < -upright_slack || !needle_.is_clear(point + 2 * tolerance_ * normal)) {
      return {};
    }
    const Body& body = setup_.exact.cutter().end();
    const Vec3 level = at_height(xy(normal), 0);
    const bool is_floor = 2 * body.flat * norm(level) < setup_.budget.gouge;
    const Vec3 touching = point + body.corner * normal +
                          (is_floor ? 0 : body.flat) * normalized(level) -
                          Vec3{0, 0, body.corner + body.base};
    const std::optional<Vec3> fitting = eased(end_, touching, point, normal);
    if (!fitting) {
      return {{}, Reach::too_tight};
    }
    if (fitting->z < setup_.floor - tolerance_) {
      return {{point, normal, {}}, Reach::below_bottom};
    }
    const std::optional<Vec3> tip = setup_.inner.cutter().bodies().size() == 1
                                        ? fitting
                                        : eased(setup_.inner, *fitting, point, normal);
    return {{point, normal, tip.value_or(*fitting)}, tip ? Reach::reached : Reach::held_off};
  }

 private:
  /// A free place near `tip` at which the cutter is still within the tolerance of `point`. The
  /// place that touches a facet squarely is seldom free where the tool fits closely.
  std::optional<Vec3> eased(const CutterSurface& surface, Vec3 tip, Vec3 point, Vec3 normal) const {
    const Body& end = setup_.exact.cutter().end();
    for (int count = 0; count < most_pushes; ++count) {
      const Contact contact = surface.drop(xy(tip), {}, tip.z);
      if (!contact.touches()) {
        return tip;
      }
      Vec3 push = push_from(surface, contact, tip);
      // Sliding along the point's own plane does as well, and keeps the tool nearer to it.
      const Vec3 along = push - dot(push, normal) * normal;
      if (norm(along) > least_slide * norm(push)) {
        push = dot(push, push) / dot(along, along) * along;
      }
      tip += push + setup_.budget.jump * normalized(push);
      if (norm(way_to_core(end, tip, point)) > end.corner + tolerance_) {
        break;
      }
    }
    return std::nullopt;
  }

  /// About the shortest move that frees the tool at `tip` from one triangle.
  static Vec3 push_from(const CutterSurface& surface, const Contact& contact, Vec3 tip) {
    const Body& body = surface.cutter().bodies()[contact.body];
    const Touch touch = surface.touch(contact, xy(tip));
    const Vec3 facet = normalized(mesh::area_vector(surface.mesh().corners(contact.triangle)));
    const Vec3 off_plane = (contact.z - tip.z) * touch.normal.z * touch.normal;
    const bool is_over_edge = norm(cross(facet, touch.normal)) > 1e-6;
    const Vec3 way = way_to_core(body, tip, touch.point);
    if (way != Vec3{} && body.corner > 0) {
      return is_over_edge && norm(way) < body.corner ? (body.corner - norm(way)) * normalized(way)
                                                     : off_plane;
    }
    // A flat underside rests on any point of a level top. A ball finds the one nearest the axis.
    const CutterSurface ball = surface.with(Cutter(Body{0, body.radius(), body.base}));
    const Contact nearest = ball.drop(xy(tip), contact, tip.z);
    const Vec3 inward =
        at_height(xy(tip - (nearest.touches() ? ball.touch(nearest, xy(tip)) : touch).point), 0);
    const Vec3 sideways = (body.radius() - norm(inward)) * normalized(inward);
    const bool is_side = contact.body > 0 || norm(sideways) < norm(off_plane) || nearest.touches();
    return is_side && norm(sideways) > 1e-9 ? sideways : off_plane;
  }

  const Setup& setup_;
  double tolerance_;
  CutterSurface needle_;
  CutterSurface end_;
};

}  // namespace

Survey survey(const Setup& setup, std::size_t count, int series) {
  const double each = mesh::area(setup.wanted()) / static_cast<double>(count);
  std::vector<Trial> trials = spread(setup.wanted(), each, count, series);
  const Window* window = setup.window;
  if (window != nullptr) {
    const Box near = window->core.grown(setup.exact.cutter().end().radius() + setup.budget.cell);
    std::erase_if(trials, [&](const Trial& trial) { return !holds(near, trial.spot.point); });
  }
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
      trials[i].spot.point = spot.point;
    }
  });
  const Box block = setup.options.stock.value_or(nc::Stock{}).around(setup.bounds);
  Survey result;
  Areas& areas = result.areas;
  const std::array by_reach{&areas.hidden, &areas.too_tight, &areas.below_bottom, &areas.held_off,
                            &areas.reached};
  for (const Trial& trial : trials) {
    // A spot counts in the region from which it is cut, and one that is not, where it lies.
    const Vec3 place = trial.reach >= Reach::held_off ? trial.spot.tip : trial.spot.point;
    if (window != nullptr && !holds(window->core, place)) {
      continue;
    }
    *by_reach[static_cast<std::size_t>(trial.reach)] += each;
    if (trial.reach == Reach::reached) {
      result.reached.push_back(trial.spot);
    } else if (trial.reach == Reach::held_off) {
      result.held_off.push_back(trial.spot.tip);
    } else if (trial.reach == Reach::below_bottom &&
               !holds(block, trial.spot.point + setup.options.tolerance * trial.spot.normal)) {
      result.bare_foot += each;
    }
  }
  return result;
}

}  // namespace moldwright::mill::detail
