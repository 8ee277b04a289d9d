#include "moldwright/grain/detail/uneven.hpp"

#include <algorithm>
#include "moldwright/grain/detail/edge_cuts.hpp"
#include "moldwright/grain/detail/insertion.hpp"
#include "moldwright/grain/detail/layout.hpp"
#include "moldwright/grain/detail/release.hpp"

namespace moldwright::grain::detail {
namespace {

/// The items of one step of the ledger, whose results are in memory together.
constexpr std::size_t edges_at_once = 16'384;
constexpr std::size_t triangles_at_once = 1024;
constexpr std::size_t groups_at_once = 16;
/// In fine triangles. It is large, since the points on its border cannot be eased.
constexpr std::size_t eased_group = 500'000;

struct Stage {
  std::string_view name;
  std::size_t count = 0;
  std::size_t at_once = 0;
  Ledger::Work work;
  std::function<void(std::size_t item, Unpacker result)> keep;
};

void run(const Stage& stage, Ledger& ledger, Progress& progress) {
  for (std::size_t first = 0; first < stage.count; first += stage.at_once) {
    progress.report(stage.name, static_cast<double>(first) / static_cast<double>(stage.count));
    const auto results =
        ledger.step(std::min(stage.at_once, stage.count - first), [&](std::size_t i) {
          progress.check();
          return stage.work(first + i);
        });
    for (std::size_t i = 0; i < results.size(); ++i) {
      stage.keep(first + i, Unpacker(results[i]));
    }
  }
}

void lower(FineMesh& fine, Element element, const std::vector<Lowered>& lowered) {
  if (!lowered.empty()) {
    fine.lower(element, lowered);
  }
}

std::string ease_group(const Target& target, const FineMesh& fine, const Layout& groups,
                       std::size_t group) {
  Swatch swatch = fine.swatch(groups.pieces()[group].triangles);
  std::vector<float> most;
  for (const Swatch::Run& run : swatch.runs) {
    double own = infinity;
    fine.refinement().for_triangles_at(run.element, [&](Index triangle) {
      own = std::min(own, groups.piece_of(triangle) == group ? target.spare(triangle) : 0);
    });
    most.insert(most.end(), run.count, static_cast<float>(own));
  }
  const std::vector<Rise> before = swatch.rises();
  ease_for_release(swatch, *target.plan().release(), most);
  Packer changes;
  pack_changes(swatch, before, changes);
  return std::move(changes.bytes);
}

/// No group moves a point that another has.
void ease(const Target& target, FineMesh& fine, Ledger& ledger, Progress& progress) {
  const Layout groups(fine.refinement(), eased_group);
  const auto keep = [&](std::size_t /*group*/, Unpacker changes) {
    while (!changes.done()) {
      const auto element = changes.get<Element>();
      fine.move(element, changes.get_vector<Lowered>());
    }
  };
  run({"release", groups.pieces().size(), groups_at_once,
       [&](std::size_t group) { return ease_group(target, fine, groups, group); }, keep},
      ledger, progress);
}

}  // namespace

void refine_unevenly(const Plan& plan, double tolerance, Refinement& refinement, FineMesh& fine,
                     Ledger& ledger, Progress& progress) {
  const Target target(plan, tolerance);
  const Carrier& carrier = plan.carrier();
  std::vector<Index> edges;
  for (Index side = 0; side < 3 * carrier.triangle_count(); ++side) {
    if (refinement.edge_of(side).index == side) {
      edges.push_back(side);
    }
  }
  std::vector<bool> mitered(3 * carrier.mesh().triangles.size());
  const auto cut = [&](std::size_t item) {
    const auto [places, lowered, is_mitered] = cut_edge(target, edges[item]);
    return Packer()
        .put(places)
        .put(is_mitered)
        .put(lowered[0])
        .put(lowered[1])
        .put(lowered[2])
        .bytes;
  };
  const auto keep_cuts = [&](std::size_t item, Unpacker result) {
    const Index side = edges[item];
    refinement.set_edge(side, result.get_vector<double>());
    mitered[side] = result.get<bool>();
    lower(fine, refinement.edge_of(side), result.get_vector<Lowered>());
    for (const Index corner : {side, mesh::next_corner(side)}) {
      lower(fine, {Element::Kind::vertex, mesh::vertex_at(carrier.mesh(), corner)},
            result.get_vector<Lowered>());
    }
  };
  run({"following edges", edges.size(), edges_at_once, cut, keep_cuts}, ledger, progress);

  const auto fit = [&](std::size_t item) {
    const auto triangle = static_cast<Index>(item);
    const auto has_strip = [&](Index k) {
      return carrier.chosen(triangle) && mitered[refinement.edge_of(3 * triangle + k).index];
    };
    const auto [lattice, lowered] =
        fit_lattice(target, fine, triangle, {has_strip(0), has_strip(1), has_strip(2)});
    return Packer().put_text(pack(lattice)).put(lowered).bytes;
  };
  const auto keep_lattice = [&](std::size_t item, Unpacker result) {
    const auto triangle = static_cast<Index>(item);
    refinement.set_lattice(triangle, unpack_lattice(result.get_text()));
    lower(fine, {Element::Kind::triangle, triangle}, result.get_vector<Lowered>());
  };
  run({"following the relief", carrier.triangle_count(), triangles_at_once, fit, keep_lattice},
      ledger, progress);
  if (plan.release()) {
    ease(target, fine, ledger, progress);
  }
}

}  // namespace moldwright::grain::detail
