#include "moldwright/drawing/detail/profile.hpp"

#include "moldwright/drawing/detail/sections.hpp"
#include "moldwright/mesh/queries.hpp"

namespace moldwright::drawing::detail {
namespace {

// A curve's span is cut into this many pieces before any is judged, and each halved so often.
constexpr int first_pieces = 3;
constexpr int most_halvings = 10;

// Between two stations the curvature is straight within this share of itself.
constexpr double plot_error = 0.002;

// Between two stations of a section, unless that takes more halvings of a chord.
constexpr double most_turn = radians(3);
constexpr int most_section_halvings = 4;

// The share of a section's stations at which the plane may only touch the faces.
constexpr double most_misses = 0.05;

// A plane that meets a face at a smaller sine touches it, and their curvature is 0 over 0.
constexpr double grazing_sine = 1e-3;

// Each step toward the plane squares the error.
constexpr int most_steps = 6;

// The curvature on a mesh is the mean over so many crossings of its edges to either side.
constexpr std::size_t mean_reach = 4;

// Normals that differ by less are those of one plane, but for single precision, radians.
constexpr double flat_angle = 2e-3;

/// An arc is longer than its chord by a 24th of the square of its turn.
void measure(Profile& profile) {
  for (std::size_t i = 1; i < profile.size(); ++i) {
    const Station& before = profile[i - 1];
    const double turn = angle_between(before.tangent, profile[i].tangent);
    profile[i].length =
        before.length + distance(before.point, profile[i].point) * (1 + turn * turn / 24);
  }
}

class CurveSampler {
 public:
  CurveSampler(double step, double tolerance) : step_(step), tolerance_(tolerance) {}

  /// Both ends are taken from within, as the curvature may jump at a knot.
  void add_span(const spline::Curve& curve, double from, double to, Profile& profile) const {
    const double last = std::nextafter(to, from);
    profile.push_back(at(curve, from, to));
    for (int i = 1; i <= first_pieces; ++i) {
      const double start = std::lerp(from, last, (i - 1.0) / first_pieces);
      const double end = std::lerp(from, last, 1.0 * i / first_pieces);
      follow(curve, start, end, at(curve, end, from), 0, profile);
    }
  }

 private:
  /// Where the curve stands still, it is taken a little toward `inside`.
  static Station at(const spline::Curve& curve, double t, double inside) {
    constexpr double nudge = 1e-4;
    spline::CurvePoint here = curve.at(t);
    const Vec3 point = here.point;
    if (norm(here.first) <= nudge * nudge * std::abs(inside - t) * norm(here.second)) {
      here = curve.at(std::lerp(t, inside, nudge));
    }
    const Vec3 tangent = normalized(here.first);
    const Vec3 across = here.second - dot(here.second, tangent) * tangent;
    return {point, tangent, normalized(across),
            norm(here.first) > 0 ? norm(across) / squared_norm(here.first) : 0};
  }

  void follow(const spline::Curve& curve, double from, double to, const Station& end, int halvings,
              Profile& profile) const {
    const Station start = profile.back();
    const Station middle = at(curve, (from + to) / 2, to);
    const double chord = distance(start.point, end.point);
    const double most = std::max({start.curvature, middle.curvature, end.curvature});
    const bool coarse =
        chord > step_ || most * chord * chord / 8 > tolerance_ ||
        (most * chord > plot_error * plot_error &&
         std::abs(middle.curvature - (start.curvature + end.curvature) / 2) > plot_error * most);
    if (coarse && halvings < most_halvings) {
      follow(curve, from, (from + to) / 2, middle, halvings + 1, profile);
      follow(curve, (from + to) / 2, to, end, halvings + 1, profile);
    } else {
      profile.push_back(end);
    }
  }

  double step_;
  double tolerance_;
};

/// Gives the curvature its sign, if the line lies in a plane.
void sign_in_plane(Profile& profile, double tolerance) {
  const Vec3 origin = profile[0].point;
  const auto reach = [&](const Station& s) { return squared_norm(s.point - origin); };
  const Vec3 way = std::ranges::max(profile, {}, reach).point - origin;
  const auto spread = [&](const Station& s) { return squared_norm(cross(way, s.point - origin)); };
  Vec3 normal = normalized(cross(way, std::ranges::max(profile, {}, spread).point - origin));
  const auto off = [&](const Station& s) { return std::abs(dot(s.point - origin, normal)); };
  if (off(std::ranges::max(profile, {}, off)) > tolerance) {
    return;
  }
  const int axis = std::ranges::max({2, 1, 0}, {}, [&](int k) { return std::abs(normal[k]); });
  normal = dot(normal, eye_on_axis(axis)) < 0 ? -normal : normal;
  for (Station& station : profile) {
    const Vec3 left = cross(normal, station.tangent);
    station.curvature *= dot(station.side, left);
    station.side = left;
  }
}

/// The plane of a section.
struct Plane {
  Vec3 eye;
  double level = 0;  ///< Along `eye`.

  /// Where the surface has `normal`. An outline runs counterclockwise around the material.
  Station station(Vec3 point, Vec3 normal) const {
    const Vec3 tangent = normalized(cross(eye, normal));
    return {point, tangent, cross(eye, tangent)};
  }
};

/// Where the true face crosses the plane near a point of a chord; nothing if it only touches it.
/// The curvature is the surface's own over the sine between the two (Meusnier's theorem).
std::optional<Station> on_face(Probe& probe, mesh::Index triangle, Vec3 point, const Plane& plane,
                               double tolerance) {
  for (int i = 0; i < most_steps; ++i) {
    const Probe::Place place = probe.at(triangle, point);
    const Vec3 uphill = plane.eye - dot(plane.eye, place.normal) * place.normal;
    const double sine = norm(uphill);
    if (sine < grazing_sine) {
      break;
    }
    const double slide = (plane.level - dot(place.jet.point, plane.eye)) / sine;
    point = place.jet.point + slide / sine * uphill;
    if (std::abs(slide) < tolerance / 1000) {
      Station station = plane.station(point, place.normal);
      station.curvature = -place.curvature(station.tangent) / sine;
      return station;
    }
  }
  return std::nullopt;
}

/// Follows the true faces along an outline of their chords.
class SectionSampler {
 public:
  SectionSampler(const Skin& skin, const Plane& plane) : skin_(skin), plane_(plane), probe_(skin) {}

  /// Empty if the plane only touches the faces along much of the outline.
  Profile sample(const Curve& outline, double step) && {
    for (std::size_t i = 0; i < outline.triangles.size(); ++i) {
      const mesh::Index triangle = outline.triangles[i];
      if (i == 0 || skin_.mesh.faces[triangle] != skin_.mesh.faces[outline.triangles[i - 1]]) {
        add(triangle, outline.points[i], most_section_halvings);
      }
      const int pieces =
          1 + static_cast<int>(distance(outline.points[i], outline.points[i + 1]) / step);
      for (int k = 1; k <= pieces; ++k) {
        add(triangle, lerp(outline.points[i], outline.points[i + 1], 1.0 * k / pieces), 0);
      }
    }
    const bool enough = profile_.size() > 1 && misses_ < most_misses * std::ssize(profile_);
    return enough ? std::move(profile_) : Profile{};
  }

 private:
  /// The chords of a small fillet are too few to show its curvature, so they are halved.
  void add(mesh::Index triangle, Vec3 point, int halvings) {
    const auto station = on_face(probe_, triangle, point, plane_, skin_.tolerance);
    misses_ += station ? 0 : 1;
    if (!station || !std::isfinite(station->curvature)) {
      return;
    }
    if (halvings < most_section_halvings && !profile_.empty() &&
        angle_between(profile_.back().tangent, station->tangent) > most_turn) {
      add(triangle, lerp(profile_.back().point, station->point, 0.5), halvings + 1);
      add(triangle, station->point, halvings + 1);
    } else {
      profile_.push_back(*station);
    }
  }

  const Skin& skin_;
  Plane plane_;
  Probe probe_;
  Profile profile_;
  int misses_ = 0;
};

/// A stretch of an outline with no crease: its crossings, and how far it has turned at each.
struct Run {
  Profile crossings;
  std::vector<double> turns;

  void add(Station station) {
    double turn = 0;
    if (!crossings.empty()) {
      const Station& last = crossings.back();
      station.length = last.length + distance(last.point, station.point);
      turn = turns.back() +
             std::atan2(dot(last.side, station.tangent), dot(last.tangent, station.tangent));
    }
    crossings.push_back(station);
    turns.push_back(turn);
  }

  double turn_at(double length) const {
    const auto above = std::lower_bound(crossings.begin() + 1, crossings.end() - 1, length,
                                        [](const Station& s, double l) { return s.length < l; });
    const auto i = above - crossings.begin();
    const double span = above->length - above[-1].length;
    return span > 0 ? std::lerp(turns[i - 1], turns[i], (length - above[-1].length) / span)
                    : turns[i];
  }

  /// Of the piece that follows crossing `i`.
  double curvature(std::size_t i, double step) const {
    const double total = crossings.back().length;
    const double middle = (crossings[i].length + crossings[i + 1].length) / 2;
    const std::size_t last = crossings.size() - 1;
    const double back = i >= mean_reach ? middle - crossings[i - mean_reach].length : total;
    const double ahead =
        i + mean_reach < last ? crossings[i + 1 + mean_reach].length - middle : total;
    const double half = std::max(step, std::min(back, ahead));
    const double from = std::max(0.0, middle - half);
    const double to = std::min(total, middle + half);
    return to > from ? (turn_at(to) - turn_at(from)) / (to - from) : 0;
  }

  void add_to(Profile& profile, double step) const {
    for (std::size_t i = 0; i + 1 < crossings.size(); ++i) {
      const Station& a = crossings[i];
      const Station& b = crossings[i + 1];
      const double length = b.length - a.length;
      const double mean = curvature(i, step);
      // The mean would spread a fillet's turn over the long flat beside it.
      const double own = std::abs(turns[i + 1] - turns[i]);
      const bool flat =
          length > 4 * step && own < std::max(flat_angle, std::abs(mean) * length / 3);
      const auto add_at = [&](double share) {
        profile.push_back({lerp(a.point, b.point, share),
                           normalized(lerp(a.tangent, b.tangent, share)),
                           normalized(lerp(a.side, b.side, share)),
                           flat ? (turns[i + 1] - turns[i]) / length : mean});
      };
      if (flat || i == 0) {
        add_at(0);
      }
      add_at(0.5);
      if (flat || i + 2 == crossings.size()) {
        add_at(1);
      }
    }
  }
};

Profile estimated_profile(const Curve& outline, const Skin& skin, const Plane& plane, double step) {
  Profile profile;
  Run run;
  for (std::size_t i = 0; i < outline.triangles.size(); ++i) {
    const mesh::Index triangle = outline.triangles[i];
    const std::array<Vec3, 3> normals = skin.corner_normals(triangle);
    const auto crossing = [&](Vec3 point) {
      const Vec3 weights = mesh::nearest_weights(skin.mesh.corners(triangle), point);
      return plane.station(point, mesh::mix(normals, weights));
    };
    const Station start = crossing(outline.points[i]);
    if (i == 0 || angle_between(start.tangent, run.crossings.back().tangent) >
                      radians(mesh::sharp_angle) / 2) {
      run.add_to(profile, step);
      run = {};
      run.add(start);
    }
    run.add(crossing(outline.points[i + 1]));
  }
  run.add_to(profile, step);
  return profile;
}

}  // namespace

Profile profile_of(const spline::Path& path, double step, double tolerance) {
  const CurveSampler sampler(step, tolerance);
  Profile profile;
  for (const spline::Curve& curve : path) {
    const std::vector<double> breaks = curve.basis.breaks();
    for (std::size_t i = 1; i < breaks.size(); ++i) {
      sampler.add_span(curve, breaks[i - 1], breaks[i], profile);
    }
  }
  sign_in_plane(profile, tolerance);
  measure(profile);
  return profile;
}

Profile profile_of(const Curve& outline, const Skin& skin, int axis, double position, double step) {
  const Plane plane{eye_on_axis(axis), position * eye_on_axis(axis)[axis]};
  Profile profile =
      skin.shape != nullptr ? SectionSampler(skin, plane).sample(outline, step) : Profile{};
  if (profile.empty()) {
    profile = estimated_profile(outline, skin, plane, step);
  }
  measure(profile);
  return profile;
}

}  // namespace moldwright::drawing::detail
