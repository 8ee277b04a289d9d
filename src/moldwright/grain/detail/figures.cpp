#include "moldwright/grain/detail/figures.hpp"

#include <algorithm>
#include <cmath>
#include "moldwright/core/units.hpp"
#include "moldwright/grain/detail/mapping.hpp"

namespace moldwright::grain::detail {
namespace {

/// Drafts above this are all alike to a mold maker, degrees.
constexpr double ample_draft = 20;

/// The least of 1, 2, 5, 10, 20 and so on that is at least `value`.
double rounded_up(double value) {
  for (double decade = 1;; decade *= 10) {
    for (const double step : {1, 2, 5}) {
      if (!(step * decade < value)) {
        return step * decade;
      }
    }
  }
}

/// The mean over the triangles at each corner, in percent.
std::array<double, 3> corner_stretches(const Plan& plan, Index triangle) {
  std::array<double, 3> result{};
  for (Index k = 0; k < 3; ++k) {
    const auto& corners = plan.carrier().sites()[plan.carrier().site_at(3 * triangle + k)].corners;
    for (const Index corner : corners) {
      result[k] += 100 * plan.stretches()[corner / 3] / static_cast<double>(corners.size());
    }
  }
  return result;
}

std::vector<float> values_at(const Plan& plan, Index triangle, const Spots& spots) {
  const Options& options = plan.coats().common();
  if (options.show == Show::depth) {
    return plan.relief().depths(triangle, spots);
  }
  Lanes values;
  if (options.show == Show::stretch) {
    interpolate(spots, corner_stretches(plan, triangle), values);
    return values;
  }
  const auto& [a, b, c] = plan.carrier().surface().normals[triangle];
  for (std::size_t i = 0; i < spots.count; ++i) {
    const Vec3 normal = normalized(a + spots.u[i] * (b - a) + spots.v[i] * (c - a));
    const double sine = std::min(std::abs(dot(normal, *options.pull)), 1.0);
    values.push_back(static_cast<float>(degrees(std::asin(sine))));
  }
  return values;
}

/// The element's points as each triangle around it sees them.
std::vector<std::pair<Index, Spots>> views_of(const Carrier& carrier, const Inside& inside) {
  const auto [kind, index] = inside.element;
  std::vector<std::pair<Index, Spots>> views;
  if (kind == Element::Kind::vertex) {
    for (const Index corner : carrier.topology().corners_at(index)) {
      views.emplace_back(corner / 3, Spots(std::array{on_side(corner % 3, 0)}));
    }
    return views;
  }
  for (const Index side : {index, carrier.topology().twin(index)}) {
    if (side != no_index) {
      std::vector<Vec2> places;
      places.reserve(inside.places.size());
      for (const double t : inside.places) {
        places.push_back(on_side(side % 3, side == index ? t : 1 - t));
      }
      views.emplace_back(side / 3, Spots(places));
    }
  }
  return views;
}

/// Where faces meet, the worst of their figures. A face without grain comes first, since its
/// triangles are large and would carry a neighbor's color far.
std::vector<float> values_in(const Plan& plan, const Inside& inside) {
  if (inside.element.kind == Element::Kind::triangle) {
    return values_at(plan, inside.element.index, inside.lattice->inside);
  }
  auto views = views_of(plan.carrier(), inside);
  const auto is_grained = [&](const auto& view) { return plan.carrier().chosen(view.first); };
  if (!std::ranges::all_of(views, is_grained)) {
    std::erase_if(views, is_grained);
  }
  const bool high_is_bad = plan.coats().common().show == Show::stretch;
  std::vector<float> worst = values_at(plan, views[0].first, views[0].second);
  for (const auto& [triangle, spots] : std::span(views).subspan(1)) {
    const auto values = values_at(plan, triangle, spots);
    for (std::size_t i = 0; i < spots.count; ++i) {
      worst[i] = high_is_bad ? std::max(worst[i], values[i]) : std::min(worst[i], values[i]);
    }
  }
  return worst;
}

}  // namespace

std::optional<mesh::ColorScale> color_scale(const Plan& plan) {
  const std::optional<Show>& show = plan.coats().common().show;
  if (show == Show::stretch) {
    const Stretch stretch = measure_stretch(plan.carrier(), plan.stretches());
    return mesh::ColorScale{"Stretch", "%", 0,
                            rounded_up(100 * std::min(stretch.p999, 3 * stretch.p95))};
  }
  if (show == Show::depth) {
    return mesh::ColorScale{"Depth", "mm", 0, plan.shell().depth()};
  }
  return show ? std::optional(mesh::ColorScale{"Draft", "deg", 0, ample_draft}) : std::nullopt;
}

std::vector<float> shown_values(const Plan& plan, const FineMesh& fine, const Swatch& swatch) {
  std::vector<float> result(swatch.points.size());
  for (const Swatch::Run& run : swatch.runs) {
    const auto values = values_in(plan, fine.refinement().inside(run.element));
    std::copy_n(values.begin(), run.count, &result[run.first]);
  }
  return result;
}

}  // namespace moldwright::grain::detail
