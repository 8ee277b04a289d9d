#include "moldwright/surfacing/detail/layout.hpp"

#include "moldwright/core/place.hpp"
#include "moldwright/surfacing/detail/obstacles.hpp"

namespace moldwright::surfacing::detail {
namespace {

// How closely a guide follows, radians. A disc's planes must be square to the edge, while those of
// a ball only say where along it a radius belongs.
constexpr double disc_turn = radians(0.5);
constexpr double ball_turn = radians(12);

// Both contacts change faces at once if they do so within this, mm. Sewing would close a shorter
// face.
constexpr double shortest_stretch = 2e-3;

// A fillet may end before the edge does, where a border crosses it at a slant: by this many of its
// widths, or this share of the edge.
constexpr double short_widths = 2;
constexpr double short_share = 0.25;

// A disc's planes must cross the edge at an angle with at least this sine.
constexpr double least_crossing = 0.05;

// Each point of the arc must go forward by this share of the most that any does.
constexpr double least_advance = 1e-4;

constexpr int most_steps = 50000;

/// The component of `v` that is largest in size.
double main_component(Vec3 v) {
  return std::max({v.x, v.y, v.z},
                  [](double a, double b) { return std::abs(a) < std::abs(b) * (1 - 1e-6); });
}

double extent_of(const Stretch& stretch) {
  double length = 0;
  for (auto at = stretch.begin(), next = std::next(at); next != stretch.end(); at = next++) {
    length += std::max(distance(at->second.on_arc(0), next->second.on_arc(0)),
                       distance(at->second.on_arc(1), next->second.on_arc(1)));
  }
  return length;
}

void require_no_fold(const Section& from, const Section& to, const char* name) {
  constexpr int steps = 6;
  std::array<double, steps + 1> advances{};
  for (int i = 0; i <= steps; ++i) {
    advances[i] =
        dot(to.on_arc(1.0 * i / steps) - from.on_arc(1.0 * i / steps), from.axis + to.axis);
  }
  const auto [least, most] = std::ranges::minmax(advances);
  if (most - least > shortest_stretch / 100 && least < least_advance * most) {
    throw Misfit(fmt::format("at {} the edge bends so tightly that the {} would fold",
                             place(from.on_arc(0.5)), name));
  }
}

void require_near_end(const Track& edge, const Section& end, bool is_last) {
  const double length = edge.lengths().back();
  const auto [along, beside] = edge.nearest(end.center);
  const double width = std::max(distance(end.on_arc(0), beside), distance(end.on_arc(1), beside));
  if (edge.is_closed ||
      (is_last ? length - along : along) > std::max(short_widths * width, short_share * length)) {
    throw Misfit(fmt::format("it runs off a face beside {}", place(beside)));
  }
}

}  // namespace

Layout::Layout(const Roller& roller, const Track& edge, const FilletOptions& options)
    : roller_(roller),
      options_(options),
      track_(options.gauge == Gauge::disc
                 ? edge
                 : roll_beside(roller, edge, std::ranges::min(options.radius))),
      guide_(track_, options.gauge == Gauge::disc ? disc_turn : ball_turn),
      law_(options.radius, track_.is_closed) {
  place_law();
  if (track_.is_closed) {
    lay_closed();
  } else {
    lay_open(edge);
  }
  std::erase_if(stretches_, [](const Stretch& s) { return extent_of(s) < shortest_stretch; });
  if (stretches_.empty()) {
    throw Misfit(fmt::format("it has no room to run at {}", place(track_.sections[0].center)));
  }
  require_sound();
}

void Layout::place_law() {
  const std::vector<Section>& sections = track_.sections;
  Vec3 way = sections.back().center - sections.front().center;
  if (track_.is_closed) {
    for (std::size_t i = 1; i < sections.size(); ++i) {
      way += cross(sections[i - 1].center - sections[0].center,
                   sections[i].center - sections[0].center);
    }
  }
  const bool forward = main_component(way) >= 0;
  first_ = track_.is_closed ? track_.nearest(options_.near).first : (forward ? 0 : guide_.length());
  last_ = first_ + (forward ? guide_.length() : -guide_.length());
}

Station Layout::station(double t) const {
  const spline::CurvePoint p = guide_.at(t);
  const double speed = norm(p.first);
  const Vec3 way = p.first / speed;
  const auto [radius, rate] = law_.at((t - first_) / (last_ - first_));
  Station result{p.point,
                 way,
                 radius,
                 options_.gauge == Gauge::disc,
                 rate / ((last_ - first_) * speed),
                 (p.second - dot(p.second, way) * way) / (speed * speed)};
  if (options_.direction) {
    result.normal = normalized(*options_.direction);
    const double crossing = dot(result.normal, way);
    if (std::abs(crossing) < least_crossing ||
        crossing * dot(result.normal, guide_.at(0).first) < 0) {
      throw GeometryError(fmt::format(
          "at {} the edge runs along the planes of the disc; give a direction that follows the "
          "edge, or leave it out",
          place(p.point)));
    }
  }
  return result;
}

const Section& Layout::section_at(double t, Stretch& known) const {
  const auto after = known.lower_bound(t);
  if (after->first == t) {
    return after->second;
  }
  const auto before = std::prev(after);
  const Section& near = (t - before->first < after->first - t ? before : after)->second;
  const std::optional<Section> found = roller_.solve(near, station(t));
  if (!found) {
    throw roller_.misfit_at(near.on_arc(0.5));
  }
  return known.emplace_hint(after, t, *found)->second;
}

std::vector<double> Layout::knots_between(double from, double to) const {
  std::vector<double> knots;
  const int n = law_.spans();
  for (int k = is_closed() ? -3 * n : 1; k < (is_closed() ? 3 * n : n); ++k) {
    const double t = first_ + (last_ - first_) * k / n;
    if (t > from && t < to) {
      knots.push_back(t);
    }
  }
  return knots;
}

Section Layout::seed(double& t) const {
  const std::vector<double> lengths = track_.lengths();
  return somewhere([&](double share) {
    const auto at = std::ranges::lower_bound(lengths, share * lengths.back()) - lengths.begin();
    t = lengths[at];
    return grown(roller_, track_.sections[at], station(t), true);
  });
}

std::vector<Stretch> Layout::walk(const Section& start, double from, double to) const {
  std::vector<Stretch> stretches{{{from, start}}};
  Section at = start;
  double t = from;
  // No step may pass over a whole swell of the radius.
  const double longest = guide_.length() / (4 * std::max(law_.spans(), 1));
  double length = longest;
  for (int count = 0; t != to; ++count) {
    const auto parameter = [&](double by, double share) {
      return std::lerp(t, by >= std::abs(to - t) ? to : t + std::copysign(by, to - t), share);
    };
    const auto course_of = [&](double by) {
      return [&, by](double share) { return station(parameter(by, share)); };
    };
    const Step step = roller_.step(at, course_of, length);
    t = parameter(length, step.share);
    length = std::min(1.5 * length, longest);
    stretches.back()[t] = step.section;
    at = step.beyond.value_or(step.section);
    if (step.beyond) {
      stretches.push_back({{t, at}});
    } else if (step.leaves) {
      break;
    }
    if (count == most_steps) {
      throw Misfit(
          fmt::format("the {} does not end near {}", roller_.strip_name(), place(at.center)));
    }
  }
  return stretches;
}

void Layout::lay_closed() {
  double t = 0;
  const Section start = seed(t);
  const auto go_round = [&](const Section& from, double at) {
    std::vector<Stretch> found = walk(from, at, at + guide_.length());
    const auto& [reached, end] = *found.back().rbegin();
    if (reached < at + guide_.length() - shortest_stretch) {
      throw Misfit(fmt::format("it runs off a face beside {}", place(end.on_arc(0.5))));
    }
    return found;
  };
  stretches_ = go_round(start, t);
  // Starting again at a change of faces keeps the first stretch in one piece.
  if (stretches_.size() > 1) {
    stretches_ = go_round(stretches_[1].begin()->second, stretches_[1].begin()->first);
  }
}

// The radii are spread between the fillet's ends, and the ends depend on the radii.
void Layout::lay_open(const Track& edge) {
  const double far = 2 * guide_.length() + roller_.size();
  for (int round = 0; round < 30; ++round) {
    double t = 0;
    const Section start = seed(t);
    stretches_ = walk(start, t, t - far);
    std::ranges::reverse(stretches_);
    std::vector<Stretch> ahead = walk(start, t, t + far);
    stretches_.back().merge(ahead.front());
    stretches_.insert(stretches_.end(), ahead.begin() + 1, ahead.end());
    const double low = stretches_.front().begin()->first;
    const double high = stretches_.back().rbegin()->first;
    const auto [first, last] = first_ < last_ ? std::pair(low, high) : std::pair(high, low);
    if (law_.spans() == 0 || std::abs(first - first_) + std::abs(last - last_) < 1e-7 * far ||
        high - low < shortest_stretch || round == 29) {
      break;
    }
    first_ = first;
    last_ = last;
  }
  require_near_end(edge, stretches_.front().begin()->second, false);
  require_near_end(edge, stretches_.back().rbegin()->second, true);
}

void Layout::require_sound() const {
  for (const Stretch& stretch : stretches_) {
    const Section* before = nullptr;
    for (const auto& [t, section] : stretch) {
      if (before != nullptr) {
        require_no_fold(*before, section, roller_.strip_name());
      }
      before = &section;
    }
  }
  require_no_obstacle(roller_, *this);
}

}  // namespace moldwright::surfacing::detail
