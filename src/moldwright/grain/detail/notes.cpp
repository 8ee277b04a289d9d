#include "moldwright/grain/detail/notes.hpp"

#include <fmt/core.h>

#include "moldwright/core/decimals.hpp"

namespace moldwright::grain::detail {
namespace {

/// With less than this many degrees of draft, `release` leaves no relief that shows.
constexpr double least_draft = 0.25;

/// The share of the chosen area that has next to no draft.
double upright_share(const Carrier& carrier, Vec3 pull) {
  double upright = 0;
  double total = 0;
  for (Index triangle = 0; triangle < carrier.triangle_count(); ++triangle) {
    const double area = norm(mesh::area_vector(carrier.mesh().corners(triangle)));
    const bool is_upright = std::ranges::all_of(carrier.surface().normals[triangle], [&](Vec3 n) {
      return std::abs(dot(n, pull)) < std::sin(radians(least_draft));
    });
    upright += carrier.chosen(triangle) && is_upright ? area : 0;
    total += carrier.chosen(triangle) ? area : 0;
  }
  return upright / total;
}

}  // namespace

std::vector<std::string> notes_on_texture(const Coating& coat, const Scales& scales) {
  std::vector<std::string> notes;
  if (coat.texture.single) {
    notes.emplace_back(
        "The image does not tile, so its repeats overlap and are cut where they agree.");
  }
  if (coat.options.roughness && !coat.options.tolerance) {
    return notes;  // `notes_on_roughness` judges the pitch, and names the one that is needed.
  }
  if (contrast(coat.sampled.repeating) < contrast(coat.texture.repeating) / 2) {
    notes.emplace_back(
        "The pitch averages out most of the image; give a finer --pitch or a larger --tile.");
  } else if (scales.pitch_held_back) {
    notes.emplace_back(
        "The part is large, so the default pitch loses detail; give a finer --pitch.");
  }
  return notes;
}

std::vector<std::string> notes_on_tolerance(const FineMesh& fine, double tolerance) {
  const auto [fall, place] = fine.farthest_fall();
  // The triangles seldom come nearer to the tolerance than this share of it.
  constexpr double spare_share = 0.1;
  if (fall <= spare_share * tolerance) {
    return {};
  }
  return {
      fmt::format("Beyond the tolerance, single vertices were lowered to release or to clear other "
                  "relief: by up to {:.3f} mm, near ({:.2f}, {:.2f}, {:.2f}).",
                  fall, to_decimals(place.x, 2), to_decimals(place.y, 2), to_decimals(place.z, 2))};
}

std::vector<std::string> notes_on_part(const Carrier& carrier, const Crossings& crossings,
                                       const Options& options) {
  std::vector<std::string> notes;
  if (options.pull && options.fade.law == Fade::release && options.fade.clearance == 0) {
    if (const double share = upright_share(carrier, *options.pull); share > 0.01) {
      notes.push_back(fmt::format(
          "{:.0f}% of the area has no draft and stays smooth; add draft, or allow a --clearance.",
          100 * share));
    }
  }
  if (!crossings.own.empty()) {
    const Vec3 place = to_decimals(carrier.surface().nodes[crossings.own[0]][9], 2);
    notes.push_back(fmt::format(
        "The surface crosses itself even without relief, as on face {} near ({:.2f}, {:.2f}, "
        "{:.2f}). It is left smooth there.",
        carrier.mesh().faces[crossings.own[0]] + 1, place.x, place.y, place.z));
  }
  return notes;
}

}  // namespace moldwright::grain::detail
