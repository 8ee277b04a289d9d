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

std::vector<float> shown_values(const Plan& plan, const FineMesh& fine,
                                std::span<const Index> triangles, const Swatch& swatch) {
  std::vector<float> result(swatch.points.size());
  auto next = swatch.triangles.begin();
  for (const Index triangle : triangles) {
    const auto values = values_at(plan, triangle, Spots(fine.refinement().points_on(triangle)));
    const auto lattice = fine.refinement().lattice(triangle);
    for (const mesh::Triangle& local : lattice->triangles) {
      for (int k = 0; k < 3; ++k) {
        result[(*next)[k]] = values[local[k]];
      }
      ++next;
    }
  }
  return result;
}

}  // namespace moldwright::grain::detail
