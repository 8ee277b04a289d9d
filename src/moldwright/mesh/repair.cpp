#include "moldwright/mesh/repair.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "moldwright/core/error.hpp"
#include "moldwright/mesh/detail/repair_steps.hpp"

namespace moldwright::mesh {
namespace {

using detail::RepairWork;

void check(const Mesh& mesh) {
  for (std::size_t t = 0; t < mesh.triangles.size(); ++t) {
    for (const Index vertex : mesh.triangles[t]) {
      if (vertex >= mesh.vertices.size() || !is_finite(mesh.vertices[vertex])) {
        throw InputError(fmt::format("triangle {} has a missing or non-finite vertex", t + 1));
      }
    }
  }
}

/// Flat triangles are simply taken out: what they leave are cracks of no width. Closing a crack
/// can flatten another triangle, so it takes a few rounds.
bool mend_surface(RepairWork& work) {
  std::size_t open_before = work.edges().open();
  constexpr int most_rounds = 3;
  int round = 0;
  for (; round < most_rounds; ++round) {
    const bool dropped = detail::drop_flat(work);
    if (dropped) {
      detail::drop_repeated(work);
      open_before = std::min(open_before, work.edges().open());
    }
    if (!detail::close_cracks(work) && !dropped) {
      break;
    }
  }
  work.tally.crack_edges += open_before - std::min(open_before, work.edges().open());
  return round > 0;
}

std::vector<std::string> describe(const detail::RepairTally& tally) {
  std::vector<std::string> notes;
  const auto say = [&](std::size_t count, std::string_view verb, std::string_view one,
                       std::string_view many, std::string_view rest = "") {
    if (count > 0) {
      notes.push_back(fmt::format("{} {} {}{}.", verb, count, count == 1 ? one : many, rest));
    }
  };
  say(tally.welded, "Welded", "repeated vertex", "repeated vertices");
  say(tally.flat, "Removed", "zero-area triangle", "zero-area triangles");
  say(tally.repeated, "Removed", "repeated triangle", "repeated triangles");
  say(tally.crack_edges, "Closed cracks along", "edge", "edges",
      tally.widest_crack > 0 ? fmt::format(", up to {:.2g} mm wide", tally.widest_crack) : "");
  say(tally.holes, "Filled", "tiny hole", "tiny holes");
  say(tally.separated, "Separated surfaces that touch at", "vertex", "vertices");
  say(std::count(tally.turned.begin(), tally.turned.end(), true), "Flipped", "triangle",
      "triangles", " that faced the wrong way");
  say(tally.inside_out, "Turned", "inside-out body", "inside-out bodies", " right side out");
  return notes;
}

}  // namespace

std::vector<std::string> repair(Mesh& mesh) {
  check(mesh);
  RepairWork work(mesh);
  detail::weld_borders(work);
  detail::drop_repeated(work);
  mend_surface(work);
  // Where bodies touched, one may have hidden the open edges of another's crack.
  if (detail::make_manifold(work) && mend_surface(work)) {
    detail::make_manifold(work);
  }
  if (mesh.triangles.empty()) {
    throw InputError("no triangle of the mesh has any area");
  }
  if (detail::fill_tiny_holes(work)) {
    detail::make_manifold(work);
  }
  detail::face_outward(work);
  work.drop_unused_vertices();
  return describe(work.tally);
}

}  // namespace moldwright::mesh
