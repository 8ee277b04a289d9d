#include "moldwright/surfacing/detail/roller.hpp"

#include "moldwright/core/place.hpp"
#include "moldwright/core/transform.hpp"
#include "moldwright/surfacing/detail/plot_basis.hpp"

namespace moldwright::surfacing::detail {
namespace {

// A gauge is found to this, mm.
constexpr double precision = 2e-8;

// A contact has left its face when it is this far out, mm. A point of the edge itself has more
// slack, since it runs along the outline where two faces already meet.
constexpr double contact_slack = 1e-5;
constexpr double edge_slack = 2e-3;

// Faces are tangent within this angle and this gap, radians and mm.
constexpr double tangent_angle = radians(0.05);
constexpr double widest_gap = 1e-3;

// How far beyond a border the next face is looked for, mm.
constexpr double look_ahead = 0.01;

// No direction turns by more in one step, radians.
constexpr double largest_turn = radians(6);

// Shapes that meet at less than this angle are tangent, radians.
constexpr double least_corner = radians(0.5);

// As a gauge nears the size of a hollow, its contact races ahead. See `Foot::room`.
constexpr double least_room = 0.01;

// As shares of the shapes' size: the shortest step, and one that may pass over a gap in a face.
constexpr double shortest_step = 1e-8;
constexpr double blind_step = 0.005;

/// The vector that has the three `products` with the three `rows`.
Vec3 with_products(const std::array<Vec3, 3>& rows, Vec3 products) {
  const Vec3 first = cross(rows[1], rows[2]);
  return (products.x * first + products.y * cross(rows[2], rows[0]) +
          products.z * cross(rows[0], rows[1])) /
         dot(rows[0], first);
}

// A growing ball touches its fillet in a small circle, square to the way that its center moves.
Vec3 axis_of(const Section& section, const Station& station) {
  Vec3 axis = station.is_disc ? station.normal : section.tangent();
  if (!station.is_disc && station.growth != 0) {
    const double advance = 1 - dot(section.center - station.origin, station.bend);
    axis = normalized(
        with_products({section.contacts[0].normal(), section.contacts[1].normal(), station.normal},
                      {station.growth, station.growth, advance}));
  }
  return dot(axis, section.tangent()) < 0 ? -axis : axis;
}

double slack_of(const Section& section) {
  return section.radius > 0 ? contact_slack : edge_slack;
}

}  // namespace

double Section::angle() const {
  const Vec3 from = contacts[0].foot.point - hub();
  const Vec3 to = contacts[1].foot.point - hub();
  return std::numbers::pi - std::atan2(dot(cross(from, to), axis), -dot(from, to));
}

Vec3 Section::on_arc(double share) const {
  if (plot) {
    return plot->point(plot->trace.at(share * plot->trace.length()).point);
  }
  return hub() + turned(contacts[0].foot.point - hub(), axis, share * angle());
}

Roller::Roller(const cad::Shape& a, const cad::Shape& b, Progress& progress)
    : skins_{Skin(a), Skin(b)}, progress_(progress) {}

Misfit Roller::misfit_at(Vec3 point) const {
  return Misfit(fmt::format(
      "at {} {}", place(point),
      solver_ ? "no plot with that peak joins the faces" : "a face curves too tightly for it"));
}

// Newton's method on the center: its distance from each shape changes along that shape's normal.
std::optional<Section> Roller::solve(const Section& near, const Station& station) const {
  if (solver_ && station.radius > 0) {
    return solver_(near, station);
  }
  Section section = near;
  section.radius = station.radius;
  std::array<Vec3, 3> rows{Vec3{}, Vec3{}, station.normal};
  std::array<double, 2> missing{};
  for (int count = 0; count < 15; ++count) {
    for (int k = 0; k < 2; ++k) {
      Contact& contact = section.contacts[k];
      if (count > 0) {
        const Patch& patch = skins_[k][contact.face];
        const std::optional<Foot> foot =
            station.is_disc
                ? patch.project_in_plane(section.center, station.normal, contact.foot.uv)
                : patch.project(section.center, contact.foot.uv);
        if (!foot) {
          return std::nullopt;
        }
        contact.foot = *foot;
      }
      rows[k] = contact.normal();
      const double lean = station.is_disc ? norm(cross(rows[k], station.normal)) : 1;
      missing[k] = lean * station.radius - dot(section.center - contact.foot.point, rows[k]);
    }
    const Vec3 change = with_products(
        rows, {missing[0], missing[1], dot(station.origin - section.center, station.normal)});
    if (!(norm(change) < size())) {
      return std::nullopt;
    }
    if (count > 0 && std::max(std::abs(missing[0]), std::abs(missing[1])) < precision) {
      section.axis = axis_of(section, station);
      return section;
    }
    section.center += change;
  }
  return std::nullopt;
}

double Roller::depth(const Section& section, int which) const {
  const Contact& contact = section.contacts[which];
  return skins_[which][contact.face].depth_inside(contact.foot.uv) + slack_of(section);
}

bool Roller::is_gentle(const Section& from, const Section& to) const {
  for (int k = 0; k < 2; ++k) {
    const Contact& a = from.contacts[k];
    const Contact& b = to.contacts[k];
    const double moved = distance(a.foot.point, b.foot.point);
    const double blind = blind_step * size();
    if (angle_between(a.normal(), b.normal()) > largest_turn || moved > skins_[k][a.face].cell() ||
        (moved > blind && moved > blind + std::abs(depth(from, k)) + std::abs(depth(to, k)))) {
      return false;
    }
  }
  return angle_between(from.tangent(), to.tangent()) <= largest_turn;
}

Step Roller::step(const Section& from, const std::function<Course(double)>& course_of,
                  double& length) const {
  progress_.check();
  for (; length > shortest_step * size(); length /= 2) {
    const Course course = course_of(length);
    const std::optional<Section> to = solve(from, course(1));
    if (!to || !is_gentle(from, *to)) {
      continue;
    }
    Step step =
        std::min(depth(*to, 0), depth(*to, 1)) < 0 ? find_exit(from, *to, course) : Step{*to};
    const auto& [a, b] = step.section.contacts;
    if (norm(cross(a.normal(), b.normal())) < least_corner) {
      throw Misfit(fmt::format("the two shapes are tangent at {}", place(a.foot.point)));
    }
    if (std::min(a.foot.room, b.foot.room) < least_room) {
      break;
    }
    return step;
  }
  const auto& [a, b] = from.contacts;
  throw misfit_at((a.foot.room < b.foot.room ? a : b).foot.point);
}

Step Roller::find_exit(const Section& from, const Section& to, const Course& course) const {
  const auto least = [&](const Section& s) { return std::min(depth(s, 0), depth(s, 1)); };
  Step inside{from, 0, true};
  Step outside{to, 1};
  for (int count = 0; count < 60; ++count) {
    const double above = std::max(least(inside.section), 0.0);
    const double below = least(outside.section);
    // The line through two depths is quick, and halving is sure.
    const double guess = count % 3 == 2 ? 0.5 : std::clamp(above / (above - below), 1e-3, 1 - 1e-3);
    const double share = std::lerp(inside.share, outside.share, guess);
    const std::optional<Section> middle = solve(inside.section, course(share));
    if (!middle) {
      break;
    }
    const double here = least(*middle);
    const bool is_there = std::abs(here) < contact_slack / 20;
    Step& end = here >= 0 || is_there ? inside : outside;
    end.section = *middle;
    end.share = share;
    if (is_there || outside.share - inside.share < 1e-12) {
      break;
    }
  }
  const auto urgency = [&](int k) {
    return depth(outside.section, k) < 0 ? depth(inside.section, k) : infinity;
  };
  const int which = urgency(0) <= urgency(1) ? 0 : 1;
  const Vec3 heading = to.contacts[which].foot.point - from.contacts[which].foot.point;
  cross_border(inside, which, normalized(heading), course(inside.share));
  return inside;
}

void Roller::cross_border(Step& step, int which, Vec3 heading, const Station& station) const {
  const Contact& old = step.section.contacts[which];
  const Vec3 at = old.foot.point;
  const double slack = slack_of(step.section);
  double deepest = -slack;
  std::optional<Section> onward;
  for (const Place& next :
       skins_[which].places(at, widest_gap + 2 * slack, widest_gap + 2 * slack)) {
    const Patch& patch = skins_[which][next.face];
    if (next.face == old.face && norm(cross(next.foot.normal, old.foot.normal)) < tangent_angle) {
      continue;
    }
    // Beyond its outline, a face has run on by the slack with its own curvature.
    const double allowed = tangent_angle + (step.section.radius > 0 ? 0 : radians(0.5));
    if (norm(cross(next.foot.normal, old.foot.normal)) > allowed) {
      step.at_sharp_edge = depth(step.section, 1 - which) > look_ahead;
      continue;
    }
    const std::optional<Foot> ahead = patch.project(at + look_ahead * heading, next.foot.uv);
    if (ahead && patch.depth_inside(ahead->uv) > deepest) {
      Section moved = step.section;
      moved.contacts[which] = {next, dot(next.foot.normal, old.normal()) < 0 ? -1.0 : 1.0};
      deepest = patch.depth_inside(ahead->uv);
      onward = moved;
    }
  }
  step.beyond = onward ? solve(*onward, station) : std::nullopt;
  if (onward && !step.beyond) {
    throw misfit_at(at);
  }
}

}  // namespace moldwright::surfacing::detail
