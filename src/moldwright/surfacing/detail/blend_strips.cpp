#include "moldwright/surfacing/detail/blend_strips.hpp"

#include "moldwright/core/place.hpp"
#include "moldwright/surfacing/detail/blend_rules.hpp"
#include "moldwright/surfacing/detail/sides.hpp"
#include "moldwright/surfacing/detail/strips.hpp"

namespace moldwright::surfacing::detail {
namespace {

// Shares of the promise: the aim, and the most that is accepted at the samples.
constexpr double aimed_share = 0.3;
constexpr double accepted_share = 0.8;

// The result is measured against rates over twice this, mm. Rounding and the next derivative then
// both stay far below the rate of any blend.
constexpr double true_rate_reach = 1e-3;

// The inside may stray by this share of the radius. Only its curvature is promised.
constexpr double aimed_stray = 5e-4;

// Sections on two faces that meet may differ by this much, and still be joined, mm.
constexpr double widest_seam = 0.01;

// Control points along the edge.
constexpr double points_for_a_strip = 150;
constexpr double points_for_a_mm = 0.75;
constexpr double most_points = 2000;

// So many rows of control points settle a side's three derivatives.
constexpr std::size_t rows_of_a_side = 4;

// Sections that the basis across is chosen from, in each step of the layout.
constexpr int samples_in_a_step = 2;

class BlendStrip {
 public:
  /// It starts and ends with the sections `shared`, which its neighbors have too.
  BlendStrip(const Roller& roller, const Layout& layout, const PlotBasis& across, Stretch& stretch,
             const std::array<const Section*, 2>& shared)
      : roller_(roller),
        layout_(layout),
        across_(across),
        known_(stretch),
        from_(stretch.begin()->first),
        to_(stretch.rbegin()->first) {
    for (int end = 0; end < 2; ++end) {
      const std::vector<Vec3> own = across.curve(*section_at(end).plot).points;
      seams_[end] = across.curve(*shared[end]->plot).points;
      for (std::size_t k = 0; k < own.size(); ++k) {
        seams_[end][k] -= own[k];
        if (norm(seams_[end][k]) > widest_seam) {
          throw Misfit(fmt::format("beside {} the curvature jumps from one face to the next",
                                   place(shared[end]->on_arc(0.5))));
        }
      }
    }
  }

  spline::Surface fit(Continuity& measures) {
    spline::Approximation what{[this](double s) { return exact(s); }, {}};
    for (const double t : layout_.knots_between(from_, to_)) {
      what.joints.push_back({(t - from_) / (to_ - from_), 2});
    }
    what.most_points = static_cast<std::size_t>(
        std::min(points_for_a_strip + points_for_a_mm * (to_ - from_), most_points));
    what.error = [&](const spline::Bundle& bundle, double s, const std::vector<Vec3>& wanted) {
      const Section& section = section_at(s);
      return std::max(
          share_of_promise(measure(bundle, s, section, rate_reach * section.radius)) / aimed_share,
          spline::within(aimed_stray * section.radius)(bundle, s, wanted));
    };
    const spline::Bundle bundle = spline::approximate(what);
    if (aimed_share * bundle.error > accepted_share) {
      throw Misfit(fmt::format("at {} no smooth surface follows the faces closely enough",
                               place(section_at(bundle.worst).on_arc(0.5))));
    }
    for (const auto& [t, section] : known_) {
      measures = worst_of(measures,
                          measure(bundle, (t - from_) / (to_ - from_), section, true_rate_reach));
      if (share_of_promise(measures) > accepted_share) {
        throw Misfit(fmt::format(
            "beside {} a face's own curvature rate jumps by too much for so wide a blend",
            place(section.on_arc(0.5))));
      }
    }
    return {across_.basis(), bundle.basis, bundle.points};
  }

 private:
  const Section& section_at(double s) {
    return layout_.section_at(std::lerp(from_, to_, s), known_);
  }

  std::optional<Foot> foot_of(Vec3 point, const Section& section, int side) const {
    const Contact& contact = section.contacts[side];
    return roller_.skin(side)[contact.face].project(point, contact.foot.uv);
  }

  std::vector<Vec3> exact(double s) {
    const Section& section = section_at(s);
    std::vector<Vec3> points = across_.curve(*section.plot).points;
    for (std::size_t k = 0; k < points.size(); ++k) {
      points[k] += std::pow(1 - s, 5) * seams_[0][k] + std::pow(s, 5) * seams_[1][k];
    }
    // That shift lifts a side off a curved face. Its point and its tangent are put back.
    for (int side = 0; side < 2 && s > 0 && s < 1; ++side) {
      const auto row = [&](std::size_t k) -> Vec3& {
        return points[side == 0 ? k : points.size() - 1 - k];
      };
      const std::optional<Foot> foot = foot_of(row(0), section, side);
      for (std::size_t first = 0; foot && first < 2; ++first) {
        const Vec3 lift = dot(row(first) - foot->point, foot->normal) * foot->normal;
        for (std::size_t k = first; k < rows_of_a_side; ++k) {
          row(k) -= lift;
        }
      }
    }
    return points;
  }

  /// If every cut across meets a face to the third order, so does the surface.
  Continuity measure(const spline::Bundle& bundle, double s, const Section& section,
                     double reach) const {
    const spline::Curve cut{across_.basis(), bundle.at(s), {}};
    std::array<Jet, 2> designs;
    std::array<Vec3, 2> normals;
    Continuity sides;
    for (int k = 0; k < 2; ++k) {
      const Jet own = jet_of(cut, k);
      const Patch& patch = roller_.skin(k)[section.contacts[k].face];
      const std::optional<Foot> foot = foot_of(own.point, section, k);
      if (!foot) {
        return {infinity};
      }
      normals[k] = foot->normal;
      const Vec3 across = normalized(section.axis - dot(section.axis, own.tangent) * own.tangent);
      designs[k] = patch.cut_at(foot->uv, across, reach);
      designs[k] = dot(designs[k].tangent, own.tangent) < 0 ? designs[k].reversed() : designs[k];
      sides = worst_of(sides, {0, tilt(foot->normal, side_at(bundle, k, s).normal)});
    }
    return worst_of(sides, measure_section(cut, across_, *section.plot, designs, normals));
  }

  const Roller& roller_;
  const Layout& layout_;
  const PlotBasis& across_;
  Stretch& known_;
  double from_;
  double to_;
  /// From its own end sections to the shared ones. They fade out.
  std::array<std::vector<Vec3>, 2> seams_;
};

/// Of the two sections in one plane at a change of faces, the one whose contacts are nearer to the
/// border. Only there do both faces have the same normal.
const Section* on_border(const Roller& roller, const Stretch& before, const Stretch& after) {
  const Section& last = before.rbegin()->second;
  const Section& first = after.begin()->second;
  const auto away = [&](const Section* section) {
    double sum = 0;
    for (int k = 0; k < 2; ++k) {
      const Contact& contact = section->contacts[k];
      if (last.contacts[k].face != first.contacts[k].face) {
        sum += std::abs(roller.skin(k)[contact.face].depth_inside(contact.foot.uv));
      }
    }
    return sum;
  };
  return std::ranges::min({&last, &first}, {}, away);
}

}  // namespace

SurfaceBlend fit_blend_strips(const Roller& roller, const Layout& layout) {
  std::vector<Stretch> stretches = layout.stretches();
  std::vector<const PlacedTrace*> samples;
  double least_radius = infinity;
  for (std::size_t i = 0; i < stretches.size(); ++i) {
    const Stretch& given = layout.stretches()[i];
    for (auto at = given.begin(), next = std::next(at); next != given.end(); at = next++) {
      for (int k = 1; k < samples_in_a_step; ++k) {
        layout.section_at(std::lerp(at->first, next->first, 1.0 * k / samples_in_a_step),
                          stretches[i]);
      }
    }
    for (const auto& [t, section] : stretches[i]) {
      samples.push_back(section.plot.get());
      least_radius = std::min(least_radius, section.radius);
    }
  }
  const PlotBasis across(samples, section_slack * least_radius);
  std::vector<const Section*> shared{layout.is_closed()
                                         ? on_border(roller, stretches.back(), stretches[0])
                                         : &stretches[0].begin()->second};
  for (std::size_t i = 1; i < stretches.size(); ++i) {
    shared.push_back(on_border(roller, stretches[i - 1], stretches[i]));
  }
  shared.push_back(layout.is_closed() ? shared[0] : &stretches.back().rbegin()->second);
  SurfaceBlend result;
  for (std::size_t i = 0; i < stretches.size(); ++i) {
    result.strips.surfaces.push_back(
        BlendStrip(roller, layout, across, stretches[i], {shared[i], shared[i + 1]})
            .fit(result.continuity));
  }
  face_the_corner(result.strips.surfaces);
  result.strips.step = result.continuity.gap;
  result.strips.angle = result.continuity.angle;
  return result;
}

}  // namespace moldwright::surfacing::detail
