#include "moldwright/surfacing/detail/crossing.hpp"

#include <tuple>

namespace moldwright::surfacing::detail {
namespace {

// Faces that already meet in an edge may miss each other's outline by this much, mm.
constexpr double outline_slack = 1e-3;

// Below this sine of their angle, two surfaces give no line to follow.
constexpr double least_sine = 0.01;

bool is_on_faces(const Roller& roller, const Section& section) {
  const auto holds = [&](int k) {
    const Contact& contact = section.contacts[k];
    return roller.skin(k)[contact.face].depth_inside(contact.foot.uv) > -outline_slack;
  };
  return holds(0) && holds(1);
}

/// Goes from two samples to where the tangent planes meet, until it is on both surfaces.
std::optional<Section> settle(const Roller& roller, Section section, double reach) {
  for (int count = 0; count < 20; ++count) {
    for (int k = 0; k < 2; ++k) {
      Contact& contact = section.contacts[k];
      const auto foot = roller.skin(k)[contact.face].project(section.center, contact.foot.uv);
      if (!foot) {
        return std::nullopt;
      }
      contact.foot = *foot;
    }
    const Foot& a = section.contacts[0].foot;
    const Foot& b = section.contacts[1].foot;
    const Vec3 along = cross(a.normal, b.normal);
    if (norm(along) < least_sine) {
      return std::nullopt;
    }
    const Vec3 change = (dot(a.point - section.center, a.normal) * cross(b.normal, along) +
                         dot(b.point - section.center, b.normal) * cross(along, a.normal)) /
                        dot(along, along);
    if (norm(change) < outline_slack) {
      return roller.solve(section, {section.center, section.tangent()});
    }
    section.center += std::min(reach / norm(change), 1.0) * change;
  }
  return std::nullopt;
}

/// Slides along the edge toward `near`, for as long as that helps and stays on the faces.
Section slid(const Roller& roller, Section section, Vec3 near, double reach) {
  for (int count = 0; count < 8; ++count) {
    const Vec3 way = section.tangent();
    const double by = std::clamp(dot(near - section.center, way), -reach, reach);
    const std::optional<Section> next = roller.solve(section, {section.center + by * way, way});
    if (next && is_on_faces(roller, *next) &&
        distance(next->center, near) < distance(section.center, near)) {
      section = *next;
    } else {
      reach = std::abs(by) / 2;
    }
  }
  return section;
}

}  // namespace

std::optional<Section> nearest_crossing(const Roller& roller, Vec3 near,
                                        const std::function<bool(const Section&)>& counts) {
  // The smaller shape has the finer samples.
  const int fine = roller.skin(0).size() <= roller.skin(1).size() ? 0 : 1;
  std::vector<std::tuple<double, std::size_t, const Patch::Sample*>> starts;
  for (std::size_t face = 0; face < roller.skin(fine).patches().size(); ++face) {
    const Patch& patch = roller.skin(fine)[face];
    for (const Patch::Sample& sample : patch.samples()) {
      starts.emplace_back(distance(sample.point, near) - patch.cell(), face, &sample);
    }
  }
  std::ranges::sort(starts);
  std::optional<Section> best;
  for (const auto& [least, face, sample] : starts) {
    if (best && least > distance(best->center, near)) {
      break;
    }
    const double cell = roller.skin(fine)[face].cell();
    for (const Place& other : roller.skin(1 - fine).places(sample->point, cell, cell)) {
      Section start;
      start.center = sample->point;
      start.contacts[fine] = {{face, {sample->uv, {}, {}}}};
      start.contacts[1 - fine] = {other};
      const std::optional<Section> found = settle(roller, start, cell);
      if (found && is_on_faces(roller, *found) && counts(*found) &&
          (!best || distance(found->center, near) < distance(best->center, near))) {
        best = slid(roller, *found, near, cell);
      }
    }
  }
  return best;
}

}  // namespace moldwright::surfacing::detail
