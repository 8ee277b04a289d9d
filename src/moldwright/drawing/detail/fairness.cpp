#include "moldwright/drawing/detail/fairness.hpp"

#include <fmt/core.h>

#include "moldwright/core/parallel.hpp"
#include "moldwright/drawing/detail/lettering.hpp"
#include "moldwright/drawing/detail/sections.hpp"

namespace moldwright::drawing::detail {
namespace {

// Between stations, as a share of the size: finer than a plot or a comb shows.
constexpr double station_step = 1.0 / 400;

// In tolerances: a shorter outline is a plane's touch at a corner.
constexpr double longest_speck = 10;

}  // namespace

std::string section_label(int axis, double position) {
  return fmt::format("{} = {}", "XYZ"[axis], figure(position, 4));
}

std::vector<Study> study_curves(std::span<const spline::Path> curves, double size,
                                double tolerance) {
  std::vector<Study> studies(curves.size());
  parallel_for(curves.size(), [&](std::size_t i) {
    studies[i] = {fmt::format("CURVE {}", i + 1),
                  {profile_of(curves[i], station_step * size, tolerance)}};
  });
  return studies;
}

std::vector<Study> study_sections(const Cuts& cuts, const Skin& skin, int axis,
                                  const std::vector<double>& positions, double size,
                                  Progress& progress) {
  std::vector<Study> studies(cuts.size());
  parallel_for(cuts.size(), [&](std::size_t i) {
    progress.check();
    studies[i].label = section_label(axis, positions[i]);
    for (const Curve& outline : cuts[i]) {
      Profile profile = profile_of(outline, skin, axis, positions[i], station_step * size);
      if (profile.back().length > longest_speck * skin.tolerance) {
        studies[i].profiles.push_back(std::move(profile));
      }
    }
  });
  return studies;
}

std::vector<Curve> contour_lines(const Skin& skin, int axis, const std::vector<double>& positions,
                                 double size, Progress& progress) {
  const Cuts cuts = cut(skin.mesh, skin.edges.topology, axis, positions, progress);
  std::vector<Curve> lines;
  if (skin.shape == nullptr) {
    for (const std::vector<Curve>& outlines : cuts) {
      for (const Curve& outline : outlines) {
        lines.push_back({Layer::contour, outline.points});
      }
    }
    return lines;
  }
  for (const Study& study : study_sections(cuts, skin, axis, positions, 2 * size, progress)) {
    for (const Profile& profile : study.profiles) {
      lines.push_back(line_of(profile, Layer::contour));
    }
  }
  return lines;
}

Curve line_of(const Profile& profile, Layer layer) {
  Curve line{layer, std::vector<Vec3>(profile.size())};
  std::ranges::transform(profile, line.points.begin(), &Station::point);
  return line;
}

}  // namespace moldwright::drawing::detail
