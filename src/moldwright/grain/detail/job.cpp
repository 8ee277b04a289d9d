#include "moldwright/grain/detail/job.hpp"

#include <algorithm>
#include "moldwright/grain/detail/figures.hpp"
#include "moldwright/grain/detail/mapping.hpp"
#include "moldwright/grain/detail/notes.hpp"
#include "moldwright/grain/detail/roughness.hpp"
#include "moldwright/grain/detail/settle.hpp"
#include "moldwright/grain/detail/undercut.hpp"
#include "moldwright/grain/detail/uneven.hpp"

namespace moldwright::grain::detail {
namespace {

/// The fine triangles of a piece that is written: few enough to stay in the processor's cache.
constexpr std::size_t piece_size = 24'000;
/// The chord error of a CAD part's faces without grain, mm.
constexpr double plain_sag = 0.005;
/// What a spool holds before it goes to the disk, bytes.
constexpr std::size_t spool_memory = std::size_t{64} << 20U;

/// Adds the triangles that only the exact check found, each with the depth that it has left.
void add_crossings(std::vector<Limit>& limits, const Crossings& crossings, const FineMesh& fine,
                   const Shell& shell) {
  std::vector<bool> known(fine.carrier().triangle_count());
  for (const Limit& limit : limits) {
    known[limit.triangle] = true;
  }
  for (const Index triangle : crossings.lowered) {
    if (!known[triangle] && fine.carrier().chosen(triangle)) {
      const auto points = fine.swatch({&triangle, 1}).points;
      const Point highest = std::ranges::max(points, {}, [](auto& p) { return p.rise.wanted; });
      limits.push_back({triangle, Limited::Cause::crossing,
                        std::max(highest.rise.wanted / shell.depth(triangle), 0.0)});
    }
  }
}

}  // namespace

Job::Job(const part::Part& part, std::span<const Coat> coats, Setting setting)
    : part_(part),
      setting_(std::move(setting)),
      coats_(prepare_coats(part, coats)),
      carrier_(make_carrier(part, coats_, setting_.progress)),
      shell_(*carrier_, coats_.list) {}

const Plan& Job::plan() {
  if (!plan_) {
    atlas_ = solve_mapping(part_, *carrier_, coats_.list, setting_.progress);
    plan_.emplace(coats_, *carrier_, shell_, atlas_);
  }
  return *plan_;
}

const Refinement& Job::refinement() {
  if (refinement_) {
    return *refinement_;
  }
  if (const std::optional<double>& tolerance = coats_.common().tolerance) {
    Refinement& uneven = refinement_.emplace(*carrier_, Spool(setting_.scratch, spool_memory));
    refine_unevenly(plan(), *tolerance, uneven, fine(), setting_.ledger, setting_.progress);
    return uneven;
  }
  return refinement_.emplace(
      *carrier_,
      Fineness{std::vector(carrier_->triangle_count(), coats_.scales.pitch), coats_.common().pull,
               part_.is_cad() ? std::optional(plain_sag) : std::nullopt});
}

FineMesh& Job::fine() {
  const Refinement& cuts = refinement();
  return fine_ ? *fine_
               : fine_.emplace(cuts, plan().relief(), Spool(setting_.scratch, spool_memory));
}

const Layout& Job::layout() {
  return layout_ ? *layout_ : layout_.emplace(refinement(), piece_size, setting_.tile_size);
}

Forecast Job::forecast() {
  return {.triangles = layout().triangle_count(),
          .vertices = layout().vertex_count(),
          .pitch = coats_.scales.pitch,
          .tiles = setting_.tile_size ? layout().tiles().size() : 0,
          .colored = coats_.common().show.has_value()};
}

mesh::Extent Job::extent(std::size_t tile) {
  const Layout::Tile& own = layout().tiles()[tile];
  mesh::Extent result{own.vertices, own.triangles, {}};
  for (std::size_t piece = own.first; piece < own.end; ++piece) {
    for (const Index triangle : layout().pieces()[piece].triangles) {
      result.bounds.add(shell_.box(triangle));
    }
  }
  if (coats_.common().show) {
    result.scale = color_scale(plan());
  }
  return result;
}

Report Job::settle() {
  Ledger& ledger = setting_.ledger;
  Progress& progress = setting_.progress;
  FineMesh& fine = this->fine();
  if (coats_.common().tolerance) {
    fine.mark();
  }
  const Layout groups = checking_groups(refinement());
  const Crossings crossings =
      detail::settle(fine, groups, shell_, plan().release(), ledger, progress);
  std::vector<Limit> limits = plan().limits();
  add_crossings(limits, crossings, fine, shell_);

  Report report = plan().describe();
  report.triangles = layout().triangle_count();
  report.vertices = refinement().vertex_count();
  report.edges = refinement().edge_counts();
  report.tiles = forecast().tiles;
  report.limited = limited_areas(*carrier_, shell_, limits);
  if (std::ranges::any_of(coats_.list,
                          [](auto& coat) { return coat.options.roughness.has_value(); })) {
    report.roughnesses = measure_roughness(fine, coats_.list);
    std::ranges::copy(notes_on_roughness(coats_.list, report.roughnesses),
                      std::back_inserter(report.notes));
  }
  std::ranges::copy(notes_on_part(*carrier_, crossings, coats_.common()),
                    std::back_inserter(report.notes));
  if (const auto& tolerance = coats_.common().tolerance) {
    std::ranges::copy(notes_on_tolerance(fine, *tolerance), std::back_inserter(report.notes));
  }
  if (const auto& pull = coats_.common().pull) {
    report.undercut = measure_undercut(fine, groups, shell_, *pull, ledger, progress);
  }
  return report;
}

void Job::write(std::span<const std::size_t> tiles, const SinkForTile& sink_for) {
  write_tiles(plan(), fine(), layout(), tiles, sink_for, setting_.progress);
}

}  // namespace moldwright::grain::detail
