#include "moldwright/core/place.hpp"
#include "moldwright/surfacing/detail/blend_rules.hpp"
#include "moldwright/surfacing/detail/curve_corner.hpp"
#include "moldwright/surfacing/detail/plot_solver.hpp"
#include "moldwright/surfacing/detail/roller.hpp"

namespace moldwright::surfacing {
namespace {

using namespace detail;
using spline::same_point;

// Trials are cheap, so even a narrow range is found, and a narrow gap in one.
constexpr Strides search_strides{1.02, 1.02, 10};

// Below this sine, two directions span no plane.
constexpr double least_sine = 1e-3;

// Where a design's jet is read, it is cut to no more than this, mm.
constexpr double jet_stretch = 1;

/// The plane of the corner, seen so that the blend turns left.
Transform plane_of(const CurveCorner& corner) {
  const spline::Ruler::Point a = corner.legs[0].at(0);
  const spline::Ruler::Point b = corner.legs[1].at(0);
  const Vec3 turn = cross(-a.tangent, b.tangent);
  const Vec3 aside = cross(-a.tangent, normalized(b.point - a.point));
  // Between ends, the blend bends toward the other end, even if that takes over half a turn.
  Vec3 normal = norm(turn) > least_sine ? turn : aside;
  if (!corner.crosses && dot(a.tangent, b.tangent) > 0 && dot(normal, aside) < 0) {
    normal = -normal;
  }
  if (norm(normal) <= least_sine) {
    throw GeometryError(fmt::format(
        "the curves run in line at {}, so a blend has no peak; join them with a plot of one piece",
        place(a.point)));
  }
  normal = normalized(normal);
  if (std::abs(dot(b.point - a.point, normal)) > same_point) {
    throw InputError(fmt::format("the curves are not in one plane at {} and {}; draw them in one",
                                 place(a.point), place(b.point)));
  }
  return {{-a.tangent, cross(normal, -a.tangent), normal}, a.point};
}

/// Both tangents run forward, on one side of the chord.
bool needs_an_s(const Poses& ends) {
  const Vec2 chord = ends[1].point - ends[0].point;
  const std::array ways{unit_at_angle(ends[0].angle), unit_at_angle(ends[1].angle)};
  return dot(ways[0], chord) > 0 && dot(ways[1], chord) > 0 &&
         cross(ways[0], chord) * cross(chord, ways[1]) < 0;
}

/// One attempt at a blend.
class Blender {
 public:
  Blender(const CurveCorner& corner, const Transform& plane) : corner_(corner), plane_(plane) {}

  /// @throws Misfit
  CurveBlend blend(const BlendOptions& options) {
    const PlacedTrace exact{solve(options), plane_};
    const PlotBasis basis(std::array{&exact}, section_slack * options.radius[0]);
    CurveBlend result{basis.curve(exact), reversed(kept(0)), exact.trace.plot(), {}, {}};
    result.whole.push_back(result.curve);
    std::ranges::copy(kept(1), std::back_inserter(result.whole));
    const std::array jets{jet(0), jet(1)};
    const Vec3 axis = plane_.axes[2];
    // A design that leaves the plane shows in the second of these.
    result.continuity =
        worst_of(measure_section(result.curve, basis, exact, jets,
                                 {cross(axis, jets[0].tangent), cross(axis, jets[1].tangent)}),
                 measure_section(result.curve, basis, exact, jets, {axis, axis}));
    if (share_of_promise(result.continuity) > 1) {
      throw Misfit(fmt::format("at {} or {} a curve leaves the plane, or is not smooth",
                               place(jets[0].point), place(jets[1].point)));
    }
    for (int which = 0; which < 2; ++which) {
      result.setback[which] = distance(jets[which].point, corner_.legs[which].at(0).point);
    }
    return result;
  }

 private:
  /// From the side that is kept, and heading as the blend does.
  Jet jet(int which) const {
    const spline::Ruler& leg = corner_.legs[which];
    const double from = along_[which] / leg.length();
    const double stretch = jet_stretch / leg.length();
    const bool at_end = leg.length() - along_[which] < same_point;
    const spline::Curve piece = at_end ? leg.between(std::max(from - stretch, 0.0), from).back()
                                       : leg.between(from, std::min(from + stretch, 1.0)).front();
    // The cut only finds the parameter. Derivatives from so short a piece would be rough.
    const double t = at_end ? piece.basis.end() : piece.basis.start();
    const Vec3 point = piece.at(t).point;
    const spline::Curve& whole =
        *std::ranges::min_element(leg.path(), {}, [&](const spline::Curve& c) {
          const bool holds =
              t >= c.basis.start() && (at_end ? t <= c.basis.end() : t < c.basis.end());
          return holds ? distance(c.at(t).point, point) : infinity;
        });
    return which == 0 ? jet_of(whole, t).reversed() : jet_of(whole, t);
  }

  spline::Path kept(int which) const {
    const spline::Ruler& leg = corner_.legs[which];
    return leg.length() - along_[which] < same_point ? spline::Path{}
                                                     : leg.between(along_[which] / leg.length(), 1);
  }

  Designs from_corner() {
    along_ = {};
    const auto slide = [this](int which, double by) -> std::optional<Pose> {
      const double wanted = along_[which] + (which == 0 ? -by : by);
      const double next = std::clamp(wanted, 0.0, corner_.legs[which].length());
      if (next == along_[which] && std::abs(wanted - next) > same_point) {
        runs_off_ = which;
        return std::nullopt;
      }
      along_[which] = next;
      return pose_in(plane_, jet(which));
    };
    return {{pose_in(plane_, jet(0)), pose_in(plane_, jet(1))}, slide};
  }

  Trace solve(const BlendOptions& options) {
    const double radius = options.radius[0];
    std::optional<Trace> trace = options.setback ? std::nullopt : from_corner().free_blend(radius);
    if (!trace && (options.setback || !corner_.crosses)) {
      runs_off_.reset();
      Designs designs = from_corner();
      if (designs.set_back({designs.ends[0].point, designs.ends[1].point},
                           options.setback.value_or(std::array<double, 2>{}))) {
        trace = designs.fixed_blend(radius);
      }
    }
    if (trace) {
      return *trace;
    }
    if (!corner_.crosses && !runs_off_ && needs_an_s(from_corner().ends)) {
      throw Misfit(fmt::format("only an S joins the ends at {} and {}, which takes curvature_plot",
                               place(jet(0).point), place(jet(1).point)));
    }
    throw Misfit(runs_off_ ? fmt::format("it runs off a curve at {}", place(jet(*runs_off_).point))
                           : fmt::format("no plot with that peak joins the curves beside {}",
                                         place(plane_.origin)));
  }

  const CurveCorner& corner_;
  const Transform& plane_;
  std::array<double, 2> along_{};  ///< Where the blend meets each leg, mm.
  std::optional<int> runs_off_;
};

}  // namespace

CurveBlend blend(const spline::Path& a, const spline::Path& b, const BlendOptions& options) {
  check(options);
  if (a.empty() || b.empty() || options.radius.size() > 1 || options.direction) {
    throw InputError("a blend of curves takes two curves, one radius and no direction");
  }
  const CurveCorner corner = corner_between(a, b, options.near);
  const Transform plane = plane_of(corner);
  try {
    return Blender(corner, plane).blend(options);
  } catch (const Misfit& misfit) {
    const auto works = [&](const BlendOptions& trial) {
      try {
        Blender(corner, plane).blend(trial);
        return true;
      } catch (const Misfit&) {
        return false;
      }
    };
    refuse_blend(options, misfit.what(), works, search_strides);
  }
}

}  // namespace moldwright::surfacing
