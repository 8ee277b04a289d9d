#include "moldwright/surfacing/detail/rails.hpp"

#include "moldwright/core/error.hpp"
#include "moldwright/core/place.hpp"

namespace moldwright::surfacing::detail {
namespace {

using spline::Path;
using spline::Ruler;
using spline::same_point;

double gap_to(const Ruler& guide, Vec3 point) {
  return distance(guide.at(guide.nearest(point)).point, point);
}

/// The place of the guide that is nearest to `point`, or an end that is as good.
double place_on(const Ruler& guide, Vec3 point) {
  const double v = guide.nearest(point);
  const double near = same_point / guide.length();
  return v < near ? 0 : (v > 1 - near ? (is_closed(guide.path()) ? 0 : 1) : v);
}

/// Cuts and turns a guide so that it runs from `from` to `to`. With no `to`, it stays whole, and
/// starts at `from` if it can.
Path from_to(const Path& path, Vec3 from, std::optional<Vec3> to) {
  Ruler guide(path);
  double first = place_on(guide, from);
  if (is_closed(path) && first > 0) {
    guide = Ruler(guide.started_at(first));
    first = 0;
  }
  if (!to) {
    return first == 1 ? reversed(guide.path()) : guide.path();
  }
  const double last = place_on(guide, *to);
  if (std::abs(last - first) * guide.length() < 2 * same_point) {
    throw InputError(
        fmt::format("both sections stand at {} on a guide; put one at each end, or if they meet "
                    "there, leave that guide out",
                    place(guide.at(first).point)));
  }
  return first < last ? guide.between(first, last) : reversed(guide.between(last, first));
}

/// The point by which a section belongs to a place of a single guide.
Vec3 anchor_of(const Ruler& guide, const Path& section) {
  for (const Vec3& end : {start_of(section), end_of(section)}) {
    if (gap_to(guide, end) < same_point) {
      return end;
    }
  }
  constexpr int samples = 64;
  const Ruler ruler(section);
  // A section that passes through an end of the guide stands there.
  for (const Vec3& end : {start_of(guide.path()), end_of(guide.path())}) {
    if (gap_to(ruler, end) < same_point) {
      return end;
    }
  }
  Vec3 middle;
  for (int i = 0; i < samples; ++i) {
    middle += ruler.at((i + 0.5) / samples).point / samples;
  }
  return middle;
}

/// Turns the section to run from the first guide to the second.
void span(const std::array<Ruler, 2>& guides, Path& section) {
  const auto gaps = [&] {
    return std::array{gap_to(guides[0], start_of(section)), gap_to(guides[1], end_of(section))};
  };
  const double forward = gaps()[0] + gaps()[1];
  section = reversed(section);
  if (gaps()[0] + gaps()[1] >= forward) {
    section = reversed(section);
  }
  if (is_closed(section)) {
    throw InputError("a closed section has no two ends for two guides; give one guide");
  }
  for (int k = 0; k < 2; ++k) {
    if (gaps()[k] >= same_point) {
      throw InputError(fmt::format(
          "a section ends at {}, which is {:.3g} mm from guide {}; start and end it on the guides",
          place(k == 0 ? start_of(section) : end_of(section)), gaps()[k], k + 1));
    }
  }
}

}  // namespace

Rails::Rails(std::span<const Path> given_guides, std::span<const Path> given_sections)
    : sections(given_sections.begin(), given_sections.end()) {
  if (given_guides.empty() || given_guides.size() > 2 || sections.empty() || sections.size() > 2) {
    throw InputError(
        fmt::format("a sweep takes one or two guides and one or two sections, not {} and {}; sweep "
                    "in stretches and sew them",
                    given_guides.size(), sections.size()));
  }
  if (given_guides.size() == 1) {
    arrange_on_one(given_guides[0]);
  } else {
    arrange_on_two({given_guides[0], given_guides[1]});
  }
}

void Rails::arrange_on_one(const Path& guide) {
  const Ruler whole(guide);
  std::vector<Vec3> anchors;
  for (Path& section : sections) {
    anchors.push_back(anchor_of(whole, section));
    if (sections.size() == 2 && anchors.back() == end_of(section) && !spline::is_closed(section)) {
      section = reversed(section);
    }
  }
  const bool has_second = sections.size() == 2;
  guides.emplace_back(
      from_to(guide, anchors[0], has_second ? std::optional(anchors[1]) : std::nullopt));
  places = has_second ? std::vector<double>{0, 1} : std::vector{place_on(guides[0], anchors[0])};
  if (has_second && anchors[0] == start_of(sections[0]) && anchors[1] == start_of(sections[1]) &&
      distance(end_of(sections[0]), end_of(sections[1])) < same_point) {
    apex = end_of(sections[0]);
  }
}

void Rails::arrange_on_two(std::array<Path, 2> both) {
  const std::array whole{Ruler(both[0]), Ruler(both[1])};
  for (Path& section : sections) {
    span(whole, section);
  }
  const bool has_second = sections.size() == 2;
  std::array<double, 2> at{};
  for (int k = 0; k < 2; ++k) {
    const auto end = [k](const Path& section) {
      return k == 0 ? start_of(section) : end_of(section);
    };
    guides.emplace_back(from_to(both[k], end(sections[0]),
                                has_second ? std::optional(end(sections[1])) : std::nullopt));
    at[k] = place_on(guides[k], end(sections[0]));
  }
  if ((at[0] == 0) != (at[1] == 0) ||
      spline::is_closed(guides[0].path()) != spline::is_closed(guides[1].path())) {
    throw InputError(
        "one guide ends at the section and the other runs on; cut it there, or add a second "
        "section");
  }
  // Only an end of a guide says which way it is meant to run.
  if ((at[0] > 0 || is_closed()) &&
      dot(guides[0].at(at[0]).tangent, guides[1].at(at[1]).tangent) < 0) {
    guides[1] = Ruler(reversed(guides[1].path()));
    at[1] = at[1] > 0 ? 1 - at[1] : 0;
  }
  places = has_second ? std::vector<double>{0, 1} : std::vector{at[0]};
  warp_ = at[0] > 0 ? at[1] * (1 - at[0]) / (at[0] * (1 - at[1])) : 1;
  for (int end = 0; end < 2; ++end) {
    const Vec3 gap = guides[1].at(end).point - guides[0].at(end).point;
    tip_gaps_[end] = norm(gap) < same_point ? gap : Vec3{};
  }
}

Ruler::Point Rails::at(int guide, double v) const {
  if (guide == 0) {
    return guides[0].at(v);
  }
  if (apex) {
    return {*apex, {}};
  }
  Ruler::Point p = guides[1].at(warp_ * v / (1 + (warp_ - 1) * v));
  p.point -= lerp(tip_gaps_[0], tip_gaps_[1], v);
  return p;
}

std::vector<spline::Joint> Rails::joints() const {
  std::vector<spline::Joint> all = guides[0].joints();
  for (std::size_t k = 1; k < guides.size(); ++k) {
    for (const auto& [share, continuity] : guides[k].joints()) {
      all.push_back({share / (warp_ - (warp_ - 1) * share), continuity});
    }
  }
  return all;
}

}  // namespace moldwright::surfacing::detail
