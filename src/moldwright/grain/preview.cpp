#include "moldwright/grain/preview.hpp"

#include <algorithm>
#include <cmath>
#include "moldwright/grain/detail/figures.hpp"
#include "moldwright/grain/detail/mapping.hpp"
#include "moldwright/grain/detail/pieces.hpp"

namespace moldwright::grain {
namespace {

using namespace detail;

constexpr std::size_t piece_size = 24'000;
/// Coarse enough to be quick, and fine enough to look round, mm.
constexpr double plain_sag = 0.02;
/// The share of the triangles that lie outside the focus.
constexpr double share_around = 0.15;

class LookSink : public mesh::Collector {
 public:
  void write(const mesh::Piece& piece) override {
    Collector::write(piece);
    values.insert(values.end(), piece.values.begin(),
                  piece.values.end() - static_cast<std::ptrdiff_t>(
                                           std::min(piece.borrowed.size(), piece.values.size())));
  }

  std::vector<float> values;
};

/// All that the carrier follows from.
auto carrier_key(const Coats& coats) {
  return std::tuple(coats.scales.spacing, coats.of_face, coats.common().round_facets,
                    coats.common().tolerance);
}

/// What else the atlas follows from, apart from the image.
auto atlas_key(const Options& o) {
  return std::tuple(o.tile, o.mapping, o.seed, o.invert, o.origin, o.direction, o.plane,
                    o.uv_repeats, o.pull);
}

/// By carrier triangle, and the finest of them.
std::pair<std::vector<double>, double> choose_pitches(const Carrier& carrier, const Shell& shell,
                                                      double finest, const PreviewOptions& wanted) {
  const auto in_focus = [&](Index t) { return !wanted.focus || wanted.focus->meets(shell.box(t)); };
  std::array<double, 2> areas{};
  for (Index t = 0; t < carrier.triangle_count(); ++t) {
    areas[in_focus(t) ? 0 : 1] +=
        carrier.chosen(t) ? norm(mesh::area_vector(carrier.mesh().corners(t))) : 0;
  }
  const double around = areas[1] > 0 ? share_around : 0;
  const double near = std::max(finest, edge_for(areas[0], (1 - around) * wanted.triangles));
  const double far = std::max(near, edge_for(areas[1], share_around * wanted.triangles));
  std::vector<double> pitches;
  for (Index t = 0; t < carrier.triangle_count(); ++t) {
    pitches.push_back(in_focus(t) ? near : far);
  }
  return {std::move(pitches), near};
}

}  // namespace

struct Preview::Kept {
  const part::Part& part;
  std::shared_ptr<const Carrier> carrier{};
  decltype(carrier_key({})) carrier_for{};
  std::optional<Atlas> atlas{};
  decltype(atlas_key({})) atlas_for{};
  io::HeightImage image{};

  void update(const Coats& coats, const io::HeightImage& given, Progress& progress) {
    if (!carrier || carrier_for != carrier_key(coats)) {
      atlas.reset();
      carrier = make_carrier(part, coats, progress);
      carrier_for = carrier_key(coats);
    }
    if (!atlas || atlas_for != atlas_key(coats.common()) || image.width != given.width ||
        image.values != given.values) {
      atlas.reset();
      atlas = solve_mapping(part, *carrier, coats.list, progress);
      atlas_for = atlas_key(coats.common());
      image = given;
    }
  }
};

Preview::Preview(const part::Part& part) : kept_(std::make_unique<Kept>(Kept{part})) {}

Preview::~Preview() = default;

Look Preview::look(const io::HeightImage& image, const Options& options,
                   const PreviewOptions& detail, Progress& progress) {
  require_positive("the preview's triangles", detail.triangles);
  const Coat coat{image, options};
  Coats coats = prepare_coats(kept_->part, {&coat, 1});
  kept_->update(coats, image, progress);
  const Carrier& carrier = *kept_->carrier;
  const Shell shell(carrier, coats.list);
  const Plan plan(coats, carrier, shell, *kept_->atlas);
  Report report = plan.describe();

  auto [pitches, finest] = choose_pitches(carrier, shell, coats.scales.pitch, detail);
  if (finest > coats.scales.pitch) {
    coats.list[0].sampled = filtered(coats.list[0].texture, finest);
  }
  const Refinement refinement(
      carrier,
      {std::move(pitches), {}, kept_->part.is_cad() ? std::optional(plain_sag) : std::nullopt});
  const Layout layout(refinement, piece_size);
  const FineMesh fine(refinement, plan.relief(), Spool({}, 0));
  LookSink sink;
  sink.begin({layout.vertex_count(), layout.triangle_count(), shell.bounds()});
  write_tiles(
      plan, fine, layout, std::array<std::size_t, 1>{0},
      [&](std::size_t /*tile*/) -> mesh::Sink& { return sink; }, progress);
  report.triangles = layout.triangle_count();
  report.vertices = layout.vertex_count();
  report.edges = refinement.edge_counts();
  report.pitch = finest;
  return {std::move(sink.mesh), std::move(report), std::move(sink.values), color_scale(plan)};
}

}  // namespace moldwright::grain
