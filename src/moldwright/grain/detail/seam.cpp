#include "moldwright/grain/detail/seam.hpp"

#include "moldwright/core/parallel.hpp"
#include "moldwright/grain/detail/blend.hpp"
#include "moldwright/grain/detail/offset_search.hpp"

namespace moldwright::grain::detail {
namespace {

/// A chart's grid is coarsened to stay under this many cells, about 200 MB while it is cut.
constexpr double most_cells = 4e6;
/// Points of the overlap that the offset search compares.
constexpr std::size_t search_points = 400;
/// The search's measure is only a guide to a seam's cost, so this many offsets are cut.
constexpr std::size_t offsets_cut = 2;
/// What a seam pays for each cell even where the heights agree, so that it stays short.
constexpr double length_cost = 0.01;
/// What a seam pays for a difference in the rise over two cells, beside one in height.
constexpr double slope_cost = 0.25;

/// Stretch is harmless up to 4%. At 10%, an area is worth a seam through each of its features.
double stretch_cost(double stretch) {
  constexpr double weight = 0.05;
  const double excess = std::clamp((stretch - 0.04) / 0.06, 0.0, 2.0);
  return weight * excess * excess;
}

/// Where the new chart lies over grain, as a grid in the chart.
struct Overlap {
  Field heights;
  std::vector<int> bias;   ///< As in `CutProblem`.
  std::vector<int> cells;  ///< Those that are on the overlap.

  Vec2 position(int cell) const {
    const int row = cell / heights.width;
    return heights.origin + heights.step.x * Vec2{1.0 * (cell % heights.width), 1.0 * row};
  }
};

Field grid_over(const Atlas& atlas, std::span<const Offered> offered, double step) {
  Box box;
  for (const auto& [triangle, layer] : offered) {
    for (const Vec2& corner : layer.corners) {
      if (!atlas.layers[triangle].empty()) {
        box.add(Vec3{corner.x, corner.y, 0});
      }
    }
  }
  step = std::max(step, std::sqrt(box.size().x * box.size().y / most_cells));
  constexpr int margin = 3;
  box = box.grown(margin * step);
  const int width = static_cast<int>(box.size().x / step) + 2;
  const int height = static_cast<int>(box.size().y / step) + 2;
  return {width,
          height,
          std::vector<float>(static_cast<std::size_t>(width) * height, -1),
          {box.low.x, box.low.y},
          {step, step}};
}

/// Calls `visit(x, y, weights)` for each grid point in the triangle.
template <class Visit>
void rasterize(const Field& grid, const std::array<Vec2, 3>& corners, const Visit& visit) {
  const Vec2 a = grid.to_grid(corners[0]);
  const Vec2 b = grid.to_grid(corners[1]);
  const Vec2 c = grid.to_grid(corners[2]);
  const double area = cross(b - a, c - a);
  const auto [left, right] = std::minmax({a.x, b.x, c.x});
  const auto [bottom, top] = std::minmax({a.y, b.y, c.y});
  for (int y = static_cast<int>(std::ceil(bottom)); y <= top && area != 0; ++y) {
    for (int x = static_cast<int>(std::ceil(left)); x <= right; ++x) {
      const Vec2 from_a = Vec2{1.0 * x, 1.0 * y} - a;
      const double u = cross(from_a, c - a) / area;
      const double v = cross(b - a, from_a) / area;
      if (std::min({u, v, 1 - u - v}) >= -1e-9) {
        visit(x, y, Vec3{1 - u - v, u, v});
      }
    }
  }
}

/// What a cell of the overlap gets from one triangle.
struct Reading {
  int cell = 0;
  float height = 0;
  int bias = 0;
};

void read_triangle(const Atlas& atlas, const SeamImage& image, const Field& grid,
                   const Offered& item, std::vector<Reading>& readings) {
  const Layer& layer = item.layer;
  rasterize(grid, layer.corners, [&](int x, int y, Vec3 weights) {
    const Shown shown = shown_at(atlas, image.heights, item.triangle, weights);
    const double gain = shown.scar + stretch_cost(shown.stretch) - stretch_cost(layer.stretch);
    int bias = static_cast<int>(cost_unit * gain);
    // Forced from halfway across the last triangles, so the blend has room before their limits.
    if (mix(layer.may, weights) < 0.5) {
      bias = -CutProblem::forced;
    } else if (mix(layer.must, weights) > 0.5) {
      bias = CutProblem::forced;
    }
    readings.push_back({y * grid.width + x, static_cast<float>(std::max(shown.height, 0.0)), bias});
  });
}

Overlap find_overlap(const Atlas& atlas, const SeamImage& image, std::span<const Offered> offered) {
  constexpr std::size_t batch = 128;
  Overlap overlap{grid_over(atlas, offered, image.step), {}, {}};
  overlap.bias.resize(overlap.heights.values.size());
  std::vector<std::vector<Reading>> batches(offered.size() / batch + 1);
  parallel_for(batches.size(), [&](std::size_t i) {
    std::vector<Reading> readings;
    for (std::size_t k = i * batch; k < std::min((i + 1) * batch, offered.size()); ++k) {
      if (!atlas.layers[offered[k].triangle].empty()) {
        read_triangle(atlas, image, overlap.heights, offered[k], readings);
      }
    }
    batches[i] = std::move(readings);
  });
  for (const std::vector<Reading>& readings : batches) {
    for (const auto [cell, height, bias] : readings) {
      if (overlap.heights.values[cell] < 0) {
        overlap.cells.push_back(cell);
      }
      overlap.heights.values[cell] = height;
      overlap.bias[cell] = bias;
    }
  }
  return overlap;
}

std::vector<Wish> wishes_of(const Overlap& overlap) {
  std::vector<Wish> wishes;
  const std::size_t count = std::min(search_points, overlap.cells.size());
  for (std::size_t i = 0; i < count; ++i) {
    const int cell = overlap.cells[i * overlap.cells.size() / count];
    wishes.push_back({overlap.position(cell), overlap.heights.values[cell]});
  }
  return wishes;
}

/// A seam costs the difference in height and in slope. By height alone, it would pass free where
/// two outlines cross, and weld the two features.
CutProblem problem_at(const Overlap& overlap, const Field& image, Vec2 offset) {
  const int width = overlap.heights.width;
  CutProblem problem{width, std::vector<int>(overlap.bias.size(), CutProblem::absent),
                     overlap.bias};
  std::vector<float> changes(overlap.bias.size());
  for (const int cell : overlap.cells) {
    changes[cell] = static_cast<float>(image.sample(overlap.position(cell) + offset) -
                                       overlap.heights.values[cell]);
  }
  for (const int cell : overlap.cells) {
    const auto next = [&](int step) {
      return changes[overlap.heights.values[cell + step] < 0 ? cell : cell + step];
    };
    const double slope = norm(Vec2{next(1) - next(-1), next(width) - next(-width)});
    problem.seam[cell] =
        static_cast<int>(cost_unit * (std::abs(changes[cell]) + slope_cost * slope + length_cost));
  }
  return problem;
}

void side_by_side(const std::function<void()>& first, const std::function<void()>& second) {
  parallel_for(2, [&](std::size_t task) { (task == 0 ? first : second)(); });
}

struct Trial {
  Vec2 offset;
  CutProblem problem;
  Cut cut;
};

}  // namespace

std::vector<Offered> offer(const Carrier& carrier, const Chart& chart,
                           const std::vector<bool>& settled) {
  std::vector<Offered> offered;
  for (const Chart::Cell& cell : chart.cells) {
    Layer layer{no_index, chart.corners(cell)};
    for (int k = 0; k < 3; ++k) {
      const Chart::Point& point = chart.points[cell.points[k]];
      layer.may[k] = point.inner ? 1 : 0;
      layer.must[k] = point.inner && !settled[point.site] ? 1 : 0;
    }
    layer.stretch = stretch(carrier, cell.triangle, layer.corners);
    offered.push_back({cell.triangle, layer});
  }
  return offered;
}

Stitch stitch(const Atlas& atlas, const SeamImage& image, std::span<const Offered> offered,
              const std::function<void()>& meanwhile) {
  const Overlap overlap = find_overlap(atlas, image, offered);
  const auto offsets = best_offsets(image.heights, wishes_of(overlap), offsets_cut);
  std::vector<Trial> trials(offsets.size());
  parallel_for(trials.size(), [&](std::size_t i) {
    trials[i] = {offsets[i], problem_at(overlap, image.heights, offsets[i]), {}};
    trials[i].cut = cheapest_cut(halved(trials[i].problem));
  });
  Trial& best = *std::ranges::min_element(trials, {}, [](auto& t) { return t.cut.cost; });
  Patch patch{best.offset, false, {}, {}};
  side_by_side(
      [&] {
        best.cut = refined_cut(best.problem, best.cut);
        const double rise = image.slope * overlap.heights.step.x;
        side_by_side([&] { patch.mask = mask_of(best.problem, best.cut, overlap.heights, rise); },
                     [&] { patch.scar = scar_of(best.problem, best.cut, overlap.heights); });
      },
      meanwhile);
  double cost_of_nothing = 0;
  for (const int cell : overlap.cells) {
    cost_of_nothing += std::max(overlap.bias[cell], 0);
  }
  return {std::move(patch), (cost_of_nothing - static_cast<double>(best.cut.cost)) / cost_unit};
}

}  // namespace moldwright::grain::detail
