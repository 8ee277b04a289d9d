#include "moldwright/grain/detail/plan.hpp"

#include <algorithm>
#include "moldwright/grain/detail/mapping.hpp"
#include "moldwright/grain/detail/notes.hpp"

namespace moldwright::grain::detail {
namespace {

/// How closely the carrier follows the true surface, mm: a fifth of a mold's usual tolerance.
constexpr double carrier_tolerance = 0.001;

/// Relief that is coarser and deeper than a millimeter is on no mold, and needs no mold's accuracy.
double tolerance_for(const Coats& coats) {
  double finest = coats.scales.pitch;
  for (const Coating& coat : coats.list) {
    finest = std::min(finest, coat.options.depth);
  }
  return carrier_tolerance * std::max(finest, 1.0);
}

std::vector<double> border_widths(const Coats& coats) {
  std::vector<double> widths;
  widths.reserve(coats.list.size());
  for (const Coating& coat : coats.list) {
    widths.push_back(*coat.options.border);
  }
  return widths;
}

}  // namespace

std::shared_ptr<const Carrier> make_carrier(const part::Part& part, const Coats& coats,
                                            Progress& progress) {
  mesh::CurvedOptions wanted{
      coats.scales.spacing, tolerance_for(coats), {}, coats.common().round_facets};
  wanted.tolerance = std::min(wanted.tolerance, coats.common().tolerance.value_or(infinity) / 5);
  if (std::ranges::count(coats.of_face, no_index) > 0) {
    for (const Index coat : coats.of_face) {
      wanted.chosen.push_back(coat != no_index);
    }
  }
  return std::make_shared<Carrier>(part.curved_mesh(wanted, progress), coats.of_face,
                                   coats.scales.spacing);
}

Plan::Plan(const Coats& coats, const Carrier& carrier, const Shell& shell, const Atlas& atlas)
    : coats_(coats),
      carrier_(carrier),
      shell_(shell),
      atlas_(atlas),
      limits_(find_limits()),
      room_(room_by_site(carrier, limits_, shell.depth())),
      border_(carrier, border_widths(coats)),
      relief_({carrier, shell, atlas, coats.list, room_, border_}),
      stretches_(stretch_by_triangle(carrier, atlas, coats.list)) {}

std::optional<Vec3> Plan::release() const {
  return coats_.common().fade.law == Fade::release ? coats_.common().pull : std::nullopt;
}

std::vector<Limit> Plan::find_limits() const {
  std::vector<Limit> limits = find_tight_places(carrier_, shell_);
  if (const auto pull = release()) {
    std::ranges::copy(find_hidden_places(carrier_, shell_, *pull), std::back_inserter(limits));
  }
  if (const auto& line = shell_.fixed()) {
    // Where the line's sense turns over, the relief only seems to lack room for other reasons.
    const std::vector<Limit> grazed = find_grazed_places(carrier_, *line);
    std::erase_if(limits, [&](const Limit& limit) {
      const auto own = std::ranges::lower_bound(grazed, limit.triangle, {}, &Limit::triangle);
      return limit.cause != Limited::Cause::contact && own != grazed.end() &&
             own->triangle == limit.triangle && own->share == 0;
    });
    std::ranges::copy(grazed, std::back_inserter(limits));
  }
  return limits;
}

Report Plan::describe() const {
  Report report;
  report.pitch = coats_.scales.pitch;
  report.deviation = carrier_.surface().deviation;
  report.rounding = carrier_.surface().rounding;
  report.charts = atlas_.patches.size();
  report.stretch = measure_stretch(carrier_, stretches_);
  report.closures = atlas_.closures;
  for (const Coating& coat : coats_.list) {
    report.depths.push_back(coat.options.depth);
    for (std::string& note : notes_on_texture(coat, coats_.scales)) {
      if (std::ranges::count(report.notes, note) == 0) {
        report.notes.push_back(std::move(note));
      }
    }
  }
  std::ranges::copy(atlas_.notes, std::back_inserter(report.notes));
  return report;
}

}  // namespace moldwright::grain::detail
