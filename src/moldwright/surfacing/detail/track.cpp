#include "moldwright/surfacing/detail/track.hpp"

#include "moldwright/core/place.hpp"
#include "moldwright/surfacing/detail/crossing.hpp"

namespace moldwright::surfacing::detail {
namespace {

// Far more than any edge takes. It ends a gauge that goes back and forth over a border.
constexpr std::size_t most_steps = 50000;

// A center that has moved by less adds nothing to a track, mm.
constexpr double least_move = 1e-4;

Station ahead_of(const Section& section, double by) {
  return {section.center + by * section.tangent(), section.tangent(), section.radius};
}

/// Whether the step from `from` to `to` has passed through `start`, going its way.
bool passes(const Roller& roller, const Section& start, const Section& from, const Section& to,
            double sign) {
  const Vec3 way = sign * start.tangent();
  if (dot(from.center - start.center, way) >= -least_move ||
      dot(to.center - start.center, way) < -least_move ||
      distance(from.center, start.center) > 2 * distance(from.center, to.center) + least_move) {
    return false;
  }
  // Its faces may be the neighbors of those at the start, a little beyond their border.
  const std::optional<Section> there = roller.solve(from, ahead_of(start, 0));
  return there && distance(there->center, start.center) < 10 * least_move;
}

/// Appends the sections from the last one on, in the direction `sign`.
void march(const Roller& roller, double sign, Track& track) {
  const Section start = track.sections.back();
  Section at = start;
  double length = roller.size();
  for (std::size_t count = 0; count < most_steps; ++count) {
    const auto course_of = [&](double by) {
      return [&at, by, sign](double share) { return ahead_of(at, sign * share * by); };
    };
    const Step step = roller.step(at, course_of, length);
    length *= 1.5;
    if (passes(roller, start, at, step.section, sign)) {
      track.sections.push_back(start);
      track.is_closed = true;
      return;
    }
    at = step.beyond.value_or(step.section);
    if (distance(at.center, track.sections.back().center) > least_move) {
      track.sections.push_back(at);
    }
    if (step.leaves && !step.beyond) {
      if (step.at_sharp_edge && at.radius == 0) {
        throw Misfit(fmt::format(
            "their edge turns a sharp corner at {}; round that corner first, or pick one face",
            place(at.center)));
      }
      return;
    }
  }
  throw Misfit(fmt::format("the edge does not end near {}", place(at.center)));
}

Track track_through(const Roller& roller, const Section& start) {
  Track track{{start}};
  march(roller, -1, track);
  std::ranges::reverse(track.sections);
  if (!track.is_closed) {
    march(roller, 1, track);
  }
  if (track.sections.size() < 2) {
    throw Misfit(fmt::format("it has no room to run at {}", place(start.center)));
  }
  return track;
}

/// -1 if `near` lies behind the face of `contact`.
double side_of(const Patch& patch, const Contact& contact, Vec3 near) {
  const std::optional<Foot> foot = patch.project(near, contact.foot.uv);
  const Foot& below = foot && patch.depth_inside(foot->uv) >= 0 ? *foot : contact.foot;
  const double height = dot(near - below.point, below.normal);
  if (std::abs(height) < least_move) {
    throw InputError(fmt::format(
        "near: {} lies on one of the shapes; move it into the corner that is to be rounded",
        place(near)));
  }
  return (height < 0 ? -1 : 1) * contact.side;
}

}  // namespace

std::vector<double> Track::lengths() const {
  std::vector<double> result(sections.size());
  for (std::size_t i = 1; i < sections.size(); ++i) {
    // An arc is longer than its chord.
    const double turn = angle_between(sections[i - 1].tangent(), sections[i].tangent());
    result[i] = result[i - 1] +
                distance(sections[i - 1].center, sections[i].center) * (1 + turn * turn / 24);
  }
  return result;
}

std::pair<double, Vec3> Track::nearest(Vec3 point) const {
  const std::vector<double> along = lengths();
  std::pair best{0.0, sections[0].center};
  for (std::size_t i = 1; i < sections.size(); ++i) {
    const Vec3 from = sections[i - 1].center;
    const Vec3 to = sections[i].center;
    // Between the normal planes of the two ends, as on an arc.
    const double before = std::max(dot(point - from, sections[i - 1].tangent()), 0.0);
    const double after = std::max(dot(to - point, sections[i].tangent()), 0.0);
    const double share = before > 0 ? before / (before + after) : 0;
    const bool is_end = (before == 0 && i > 1) || (after == 0 && i + 1 < sections.size());
    const Vec3 sag = share * (1 - share) / 2 * distance(from, to) *
                     (sections[i - 1].tangent() - sections[i].tangent());
    const Vec3 here = lerp(from, to, share) + sag;
    if (distance(here, point) < distance(best.second, point) - (is_end ? least_move : 0)) {
      best = {std::lerp(along[i - 1], along[i], share), here};
    }
  }
  return best;
}

Track find_edge(const Roller& roller, Vec3 near, std::string_view wanted) {
  try {
    const auto start = nearest_crossing(roller, near, [](const Section&) { return true; });
    if (!start) {
      throw Misfit("the two shapes do not cross; extend them until they do");
    }
    Track edge = track_through(roller, *start);
    const Section beside = std::ranges::min(
        edge.sections, {}, [&](const Section& section) { return distance(section.center, near); });
    std::array<double, 2> flips{};
    for (int k = 0; k < 2; ++k) {
      flips[k] = side_of(roller.skin(k)[beside.contacts[k].face], beside.contacts[k], near);
    }
    for (Section& section : edge.sections) {
      section.contacts[0].side *= flips[0];
      section.contacts[1].side *= flips[1];
    }
    if (flips[0] != flips[1]) {
      std::ranges::reverse(edge.sections);
    }
    return edge;
  } catch (const Misfit& misfit) {
    throw GeometryError(fmt::format("no {} can be made: {}", wanted, misfit.what()));
  }
}

Section grown(const Roller& roller, Section section, Station goal, bool keeps_plane) {
  double length = goal.radius;
  for (std::size_t count = 0; count < most_steps; ++count) {
    const double left = goal.radius - section.radius;
    if (!keeps_plane) {
      goal.origin = section.center;
      goal.normal = section.tangent();
    }
    const auto course_of = [&](double by) {
      return [&, by](double share) {
        Station station = goal;
        station.radius =
            by >= left && share == 1 ? goal.radius : section.radius + share * std::min(by, left);
        station.grown = station.radius / goal.radius;
        return station;
      };
    };
    const Step step = roller.step(section, course_of, length);
    length *= 1.5;
    if (step.leaves && !step.beyond) {
      throw Misfit(fmt::format("it runs off a face beside {}", place(step.section.on_arc(0.5))));
    }
    section = step.beyond.value_or(step.section);
    if (section.radius == goal.radius) {
      return section;
    }
  }
  throw Misfit(fmt::format("it finds no hold at {}", place(section.center)));
}

Section somewhere(const std::function<Section(double share)>& attempt) {
  std::string first;
  for (const double share : {0.5, 0.37, 0.63, 0.25, 0.75, 0.1, 0.9}) {
    try {
      return attempt(share);
    } catch (const Misfit& misfit) {
      first = first.empty() ? misfit.what() : first;
    }
  }
  throw Misfit(first);
}

Track roll_beside(const Roller& roller, const Track& edge, double radius) {
  const std::vector<double> lengths = edge.lengths();
  return track_through(roller, somewhere([&](double share) {
                         const auto at = std::ranges::lower_bound(lengths, share * lengths.back()) -
                                         lengths.begin();
                         return grown(roller, edge.sections[at], {{}, {}, radius}, false);
                       }));
}

}  // namespace moldwright::surfacing::detail
