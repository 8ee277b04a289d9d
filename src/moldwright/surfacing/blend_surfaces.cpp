#include "moldwright/core/place.hpp"
#include "moldwright/surfacing/detail/blend_rules.hpp"
#include "moldwright/surfacing/detail/blend_strips.hpp"
#include "moldwright/surfacing/detail/plot_solver.hpp"
#include "moldwright/surfacing/detail/rounding.hpp"
#include "moldwright/surfacing/detail/strips.hpp"

namespace moldwright::surfacing {
namespace {

using namespace detail;

// The factors between trials in the search for a range: with a setback, and without.
constexpr double fixed_stride = 1.08;
constexpr double free_stride = 2;

// Within a range, a blend may fail where it starts on a face's knot. That matters less with the
// square of the radius, so only the nearer values are tried closely.
constexpr double inside_stride = 1.25;
constexpr double inside_reach = 1.5;

// A station's origin is on a smoothed copy of the edge, and no farther from the true one, mm.
constexpr double off_edge = 0.1;

/// A blend's section in the plane of one station.
class Cut {
 public:
  Cut(const Roller& roller, const Section& near, const Station& station)
      : roller_(roller), station_(station), section_(near) {
    section_.radius = station.radius;
    section_.axis = dot(station.normal, near.tangent()) < 0 ? -station.normal : station.normal;
    section_.plot.reset();
    const Vec3 x = perpendicular(section_.axis);
    frame_ = {{x, cross(section_.axis, x), section_.axis}, station.origin};
  }

  std::optional<Section> solve(const std::optional<std::array<double, 2>>& setback) {
    const std::optional<Pose> first = slide(0, 0);
    const std::optional<Pose> second = slide(1, 0);
    if (!first || !second) {
      return std::nullopt;
    }
    Designs designs{{*first, *second}, [this](int which, double by) { return slide(which, by); }};
    if (!setback) {
      return with(designs.free_blend(station_.radius));
    }
    const Vec2 corner = edge();
    if (!designs.set_back({corner, corner},
                          {station_.grown * (*setback)[0], station_.grown * (*setback)[1]})) {
      return std::nullopt;
    }
    // On the way out from the edge, only the contacts count.
    if (station_.grown < 1) {
      return section_;
    }
    std::optional<Section> found = with(designs.fixed_blend(station_.radius));
    // No shorter step would help, unless this one has gone past the faces' end.
    if (!found && is_on_face(0) && is_on_face(1)) {
      throw roller_.misfit_at(station_.origin);
    }
    return found;
  }

 private:
  const Patch& patch(int which) const { return roller_.skin(which)[section_.contacts[which].face]; }

  bool is_on_face(int which) const {
    return patch(which).depth_inside(section_.contacts[which].foot.uv) >= 0;
  }

  std::optional<Pose> slide(int which, double by) {
    Contact& contact = section_.contacts[which];
    const Vec3 axis = section_.axis;
    const Vec3 target = contact.foot.point + by * normalized(cross(contact.normal(), axis)) +
                        dot(station_.origin - contact.foot.point, axis) * axis;
    const std::optional<Foot> foot = patch(which).project_in_plane(target, axis, contact.foot.uv);
    if (!foot) {
      return std::nullopt;
    }
    contact.foot = *foot;
    return pose_in(
        frame_, patch(which).cut_at(foot->uv, contact.side * axis, rate_reach * station_.radius));
  }

  Vec2 edge() const {
    Section start = section_;
    start.center = station_.origin;
    const auto found = roller_.solve(start, {station_.origin, station_.normal, 0, true});
    const bool is_there = found && distance(found->center, station_.origin) < off_edge;
    return is_there ? pose_in(frame_, {found->center, {}, {}, {}}).point : Vec2{};
  }

  std::optional<Section> with(std::optional<Trace> trace) {
    if (!trace) {
      return std::nullopt;
    }
    const Pose peak = trace->at(trace->length_to(1));
    section_.plot = std::make_shared<const PlacedTrace>(PlacedTrace{std::move(*trace), frame_});
    section_.center = section_.plot->point(
        peak.point + station_.radius * unit_at_angle(peak.angle + std::numbers::pi / 2));
    return section_;
  }

  const Roller& roller_;
  const Station& station_;
  Section section_;
  Transform frame_;
};

/// @throws Misfit
SurfaceBlend attempt(Roller& roller, const Track& edge, const BlendOptions& options,
                     Progress& progress) {
  roller.use(
      [&roller, &progress, setback = options.setback](const Section& near, const Station& station) {
        progress.check();
        return Cut(roller, near, station).solve(setback);
      });
  const FilletOptions planes{options.radius, *options.near, Gauge::disc, options.direction};
  const Layout layout(roller, edge, planes);
  SurfaceBlend result = fit_blend_strips(roller, layout);
  note_faces(edge, layout, result.strips);
  return result;
}

void check_for_surfaces(const BlendOptions& options) {
  check(options);
  if (!options.near) {
    throw InputError("near: surfaces have four corners; give a point in the one to be blended");
  }
}

}  // namespace

SurfaceBlend blend(const cad::Shape& a, const cad::Shape& b, const BlendOptions& options,
                   Progress& progress) {
  check_for_surfaces(options);
  Roller roller(a, b, progress);
  const Track edge = find_edge(roller, *options.near, "blend");
  try {
    return attempt(roller, edge, options, progress);
  } catch (const Misfit& misfit) {
    const auto works = [&](const BlendOptions& trial) {
      try {
        attempt(roller, edge, trial, progress);
        return true;
      } catch (const Misfit&) {
        return false;
      }
    };
    refuse_blend(options, misfit.what(), works,
                 {options.setback ? fixed_stride : free_stride, inside_stride, inside_reach,
                  !options.setback});
  }
}

cad::Shape round_blend(const cad::Shape& a, const cad::Shape& b, const BlendOptions& options,
                       Progress& progress) {
  check_for_surfaces(options);
  const auto make = [&](const cad::Shape& first, const cad::Shape& second, Vec3 near) {
    BlendOptions there = options;
    there.near = near;
    return blend(first, second, there, progress).strips;
  };
  return rounded(a, b, *options.near, {"blend", make}, progress);
}

}  // namespace moldwright::surfacing
