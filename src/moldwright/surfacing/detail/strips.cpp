#include "moldwright/surfacing/detail/strips.hpp"

#include <complex>

#include "moldwright/core/place.hpp"
#include "moldwright/surfacing/detail/sides.hpp"

namespace moldwright::surfacing::detail {
namespace {

// The aims, in mm and degrees. They are well under the promise, so that a later fillet finds these
// faces tangent. Where they would take too many points, they are eased by `ease`.
constexpr double aimed_step = 2e-5;
constexpr double aimed_angle = 0.002;
constexpr double ease = 4.25;

// Control points that the aims may take: for each mm, and for any strip.
constexpr double points_for_a_mm = 0.45;
constexpr double points_for_a_strip = 24;

// And those that the eased aims should take, and may take.
constexpr double sparing_points_for_a_mm = 0.58;
constexpr std::size_t most_points = 1000;

// An arc's polynomial strays by at most this, mm, if the highest degree allows.
constexpr double arc_error = 1e-5;
constexpr int highest_arc_degree = 11;

/// The polynomial of odd degree that has the arc's derivatives at both ends. Unlike a rational
/// curve, it makes every error of the surface shrink with the radius.
std::vector<Vec3> arc_points(const Section& section, int degree) {
  const Vec3 hub = section.hub();
  const std::complex<double> rate(0, section.angle());
  std::vector<Vec3> points(degree + 1);
  for (int k = 0; k <= degree / 2; ++k) {
    std::complex<double> sum = 0;
    std::complex<double> term = 1;
    for (int j = 1; j <= k; ++j) {
      term *= rate * (k - j + 1.0) / (j * (degree - j + 1.0));
      sum += term;
    }
    for (const int side : {0, 1}) {
      const Vec3 end = section.contacts[side].foot.point;
      const Vec3 onward = (side == 0 ? 1 : -1) * cross(section.axis, end - hub);
      points[side == 0 ? k : degree - k] = end + sum.real() * (end - hub) + sum.imag() * onward;
    }
  }
  return points;
}

int arc_degree(const Layout& layout) {
  int degree = 5;
  for (const Stretch& stretch : layout.stretches()) {
    for (const auto& [t, section] : stretch) {
      while (degree < highest_arc_degree &&
             section.radius * std::pow(section.angle() / 2, degree + 1) / std::tgamma(degree + 2) >
                 arc_error) {
        degree += 2;
      }
    }
  }
  return degree;
}

class Strip {
 public:
  /// It starts with the section `before`, which is that of the strip before it.
  Strip(const Roller& roller, const Layout& layout, const Stretch& stretch, const Section& before,
        int degree)
      : roller_(roller),
        layout_(layout),
        from_(stretch.begin()->first),
        to_(stretch.rbegin()->first),
        known_(stretch),
        across_(spline::Basis::bezier(degree)),
        start_(arc_points(before, degree)),
        own_start_(arc_points(stretch.begin()->second, degree)) {
    // Faces that are not quite tangent, or not quite joined, cannot both be met exactly.
    for (int k = 0; k < 2; ++k) {
      const Foot& own = stretch.begin()->second.contacts[k].foot;
      const Foot& shared = before.contacts[k].foot;
      given_step_ = std::max(given_step_, std::abs(dot(shared.point - own.point, own.normal)));
      given_angle_ = std::max(given_angle_, tilt(shared.normal, own.normal));
    }
  }

  spline::Surface fit(Fillet& measures) {
    spline::Approximation what{[this](double s) { return exact(s); }, {}};
    for (const double t : layout_.knots_between(from_, to_)) {
      what.joints.push_back({(t - from_) / (to_ - from_), 2});
    }
    what.most_points =
        static_cast<std::size_t>(std::max(points_for_a_mm * (to_ - from_), points_for_a_strip));
    double eased = 1;
    what.error = [&](const spline::Bundle& bundle, double s, const std::vector<Vec3>& wanted) {
      const Errors errors = measure(bundle, s);
      return std::max({errors.step / (eased * aimed_step + 1.2 * given_step_),
                       errors.angle / (eased * aimed_angle + 1.2 * given_angle_),
                       stray(bundle, s, wanted) / (eased * aimed_step + given_step_)});
    };
    spline::Bundle bundle = spline::approximate(what);
    if (bundle.error > ease) {
      eased = ease;
      bundle = sparing_fit(what, bundle);
    }
    for (const auto& [t, section] : known_) {
      const Errors errors = measure(bundle, (t - from_) / (to_ - from_), section);
      measures.step = std::max(measures.step, errors.step);
      measures.angle = std::max(measures.angle, errors.angle);
    }
    return {across_, bundle.basis, bundle.points};
  }

 private:
  struct Errors {
    double step = 0;
    double angle = 0;
  };

  /// Where the faces are wavy, their normals are not smooth enough for a high degree to pay.
  spline::Bundle sparing_fit(spline::Approximation what, const spline::Bundle& start) {
    const double points = std::max(sparing_points_for_a_mm * (to_ - from_), 2 * points_for_a_strip);
    for (const int degree : {4, 3}) {
      spline::Bundle bundle = respaced(what, start, static_cast<std::size_t>(points), degree);
      if (bundle.error <= 1) {
        return bundle;
      }
    }
    what.most_points = most_points;
    const spline::Bundle bundle = spline::approximate(what);
    if (bundle.error > 1) {
      throw Misfit(fmt::format("at {} no smooth surface follows the faces closely enough",
                               place(section_at(bundle.worst).on_arc(0.5))));
    }
    const spline::Bundle fewer = respaced(what, bundle, 3 * bundle.basis.size() / 4, 4);
    return fewer.error <= 1 ? fewer : bundle;
  }

  const Section& section_at(double s) {
    return layout_.section_at(std::lerp(from_, to_, s), known_);
  }

  std::vector<Vec3> exact(double s) {
    if (s == 0) {
      return start_;
    }
    std::vector<Vec3> points = arc_points(section_at(s), across_.degree);
    // The shared start differs by a slide along the faces, which fades out as a quintic.
    const double fade = std::pow(1 - s, 5);
    for (std::size_t k = 0; k < points.size(); ++k) {
      points[k] += fade * (start_[k] - own_start_[k]);
    }
    return points;
  }

  Errors measure(const spline::Bundle& bundle, double s) {
    return measure(bundle, s, section_at(s));
  }

  Errors measure(const spline::Bundle& bundle, double s, const Section& section) const {
    Errors errors;
    for (int k = 0; k < 2; ++k) {
      const SidePoint side = side_at(bundle, k, s);
      const Contact& contact = section.contacts[k];
      const auto foot = roller_.skin(k)[contact.face].project(side.point, contact.foot.uv);
      errors.step = std::max(errors.step, foot ? distance(foot->point, side.point) : infinity);
      errors.angle = std::max(errors.angle, foot ? tilt(foot->normal, side.normal) : infinity);
    }
    return errors;
  }

  /// How far the inside of the surface is from the gauge, mm. A slide along it hardly counts.
  double stray(const spline::Bundle& bundle, double s, const std::vector<Vec3>& wanted) {
    const std::vector<Vec3> found = bundle.at(s);
    const Section& section = section_at(s);
    double largest = 0;
    for (const double share : {0.25, 0.5, 0.75}) {
      const spline::Blend blend = across_.at(share, 0);
      Vec3 off;
      for (std::size_t k = 0; k < found.size(); ++k) {
        off += blend.weights[0][k] * (found[k] - wanted[k]);
      }
      const Vec3 outward = (section.on_arc(share) - section.center) / section.radius;
      largest =
          std::max(largest, std::abs(dot(off, outward)) + dot(off, off) / (2 * section.radius));
    }
    return largest;
  }

  const Roller& roller_;
  const Layout& layout_;
  double from_;
  double to_;
  Stretch known_;
  spline::Basis across_;
  std::vector<Vec3> start_;
  std::vector<Vec3> own_start_;
  double given_step_ = 0;
  double given_angle_ = 0;
};

}  // namespace

Fillet fit_strips(const Roller& roller, const Layout& layout) {
  const std::vector<Stretch>& stretches = layout.stretches();
  const int degree = arc_degree(layout);
  const Section* before =
      layout.is_closed() ? &stretches.back().rbegin()->second : &stretches[0].begin()->second;
  Fillet fillet;
  for (const Stretch& stretch : stretches) {
    fillet.surfaces.push_back(Strip(roller, layout, stretch, *before, degree).fit(fillet));
    before = &stretch.rbegin()->second;
  }
  face_the_corner(fillet.surfaces);
  return fillet;
}

void face_the_corner(std::vector<spline::Surface>& strips) {
  for (spline::Surface& surface : strips) {
    const spline::Basis along = surface.v;
    for (std::vector<Vec3>& row : surface.points) {
      spline::Curve curve = spline::reversed({{along, std::move(row), {}}})[0];
      row = std::move(curve.points);
      surface.v = std::move(curve.basis);
    }
  }
  std::ranges::reverse(strips);
}

void note_faces(const Track& edge, const Layout& layout, Fillet& fillet) {
  const auto note = [&](const Section& section) {
    fillet.faces[0].insert(section.contacts[0].face);
    fillet.faces[1].insert(section.contacts[1].face);
  };
  for (const Stretch& stretch : layout.stretches()) {
    note(stretch.begin()->second);
  }
  std::ranges::for_each(edge.sections, note);
}

}  // namespace moldwright::surfacing::detail
