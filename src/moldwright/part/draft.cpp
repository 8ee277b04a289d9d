#include "moldwright/part/draft.hpp"

#include <array>

#include "moldwright/part/detail/survey.hpp"

namespace moldwright::part {
namespace {

constexpr std::array<double, 9> band_edges{0, 0.5, 1, 2, 3, 5, 10, 25, 90};

// A wall that was drawn at 3 degrees belongs to the band from 3, however its file was rounded.
constexpr double band_slack = 0.01;

}  // namespace

DraftAnalysis analyze_draft(const Part& part, Vec3 pull, Progress& progress) {
  const detail::Survey survey(part, pull, progress);
  DraftAnalysis result;
  result.resolution = survey.resolution();
  for (const auto& [least, greatest] : survey.draft_ranges()) {
    result.faces.push_back({least, greatest, 0, {}});
  }
  for (std::size_t i = 0; i + 1 < band_edges.size(); ++i) {
    result.bands.push_back({band_edges[i], band_edges[i + 1], 0});
  }
  const auto add = [&](const detail::Spot& spot) {
    if (spot.undercut) {
      result.undercut_area += spot.area;
      result.faces[spot.face].undercut_area += spot.area;
      result.faces[spot.face].undercut.add(spot.point);
      return;
    }
    const auto band = std::find_if(
        result.bands.begin(), result.bands.end() - 1,
        [&](const DraftBand& b) { return std::abs(spot.draft) + band_slack < b.high; });
    band->area += spot.area;
  };
  survey.for_each_spot(add, progress);
  return result;
}

}  // namespace moldwright::part
