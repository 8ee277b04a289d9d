#include "moldwright/cad/detail/strays.hpp"

#include <map>

#include "moldwright/mesh/box_tree.hpp"

namespace moldwright::cad::detail {
namespace {

/// In tolerances. A cusp is straightened by up to this much on purpose.
constexpr double stray_above = 2.5;

/// In tolerances. The errors of mending are upper bounds, and often far above the truth.
constexpr double lost_above = 25;

/// In weld distances. No retry saves a sliver this small from being collapsed.
constexpr double sliver = 8;

}  // namespace

std::vector<Stray> find_strays(const Whole& whole, const std::vector<FaceMesh>& meshes,
                               const Sizing& sizing) {
  std::vector<Stray> strays;
  for (std::size_t t = 0; t < whole.errors.size(); ++t) {
    const Index face = whole.curved.mesh.faces[t];
    // A gap counts twice, as it may also turn over a sliver that is then collapsed.
    const double own = whole.errors[t] - 2 * meshes[face].gap - sliver * sizing.weld;
    if (own > stray_above * sizing.tolerance) {
      Stray& stray = strays.emplace_back(
          Stray{face, {}, whole.errors[t], own > lost_above * sizing.tolerance});
      for (const Vec3 node : whole.curved.nodes[t]) {
        stray.box.add(node);
      }
    }
  }
  std::ranges::stable_sort(strays, std::greater{},
                           [](const Stray& stray) { return std::pair(stray.lost, stray.error); });
  return strays;
}

std::vector<Cut> cuts_for_strays(const std::vector<Stray>& strays,
                                 const std::vector<FaceMesh>& meshes, const Sizing& sizing) {
  std::map<Index, std::vector<Box>> reaches;
  for (const Stray& stray : strays) {
    reaches[stray.face].push_back(stray.box.grown(stray.box.diagonal() / 4));
  }
  std::vector<Cut> cuts;
  for (const auto& [face, boxes] : reaches) {
    const mesh::BoxTree tree(boxes);
    for (const Post& post : meshes[face].outline) {
      Box segment;
      segment.add(post.side[0]);
      segment.add(post.side[3]);
      bool wanted = false;
      // Segments that are already short beside the triangle are not what spoils it.
      tree.for_each_meeting(
          segment, [&](Index i) { wanted = wanted || post.length() > boxes[i].diagonal() / 8; });
      if (wanted && post.length() > 2 * sliver * sizing.weld) {
        cuts.push_back(post.cut(0.5));
      }
    }
  }
  return cuts;
}

}  // namespace moldwright::cad::detail
