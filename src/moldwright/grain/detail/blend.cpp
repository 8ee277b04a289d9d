#include "moldwright/grain/detail/blend.hpp"

#include <algorithm>

namespace moldwright::grain::detail {
namespace {

/// This many passes blend over about half of an overlap.
constexpr double most_passes = 120;

/// Each cell's weighted sum of the values around it. It reaches two cells, but the outer weights
/// count only where no nearer cell has any, so the blur is three cells wide.
std::vector<float> blurred(std::vector<float> values, int width) {
  constexpr float outer_weight = 1e-10F;
  for (const std::size_t step : {1, width}) {
    const auto from = values;
    for (std::size_t i = 2 * step; i + 2 * step < values.size(); ++i) {
      values[i] = 2 * from[i] + from[i - step] + from[i + step] +
                  outer_weight * (from[i - 2 * step] + from[i + 2 * step]);
    }
  }
  return values;
}

/// Averages over the cells that are present, and carries the result two cells past them.
class Averager {
 public:
  explicit Averager(const CutProblem& problem) : problem_(problem), totals_(problem.seam.size()) {
    std::ranges::transform(problem.seam, totals_.begin(),
                           [](int seam) { return seam == CutProblem::absent ? 0.0F : 1.0F; });
    totals_ = blurred(std::move(totals_), problem.width);
  }

  void operator()(std::vector<float>& values) const {
    for (std::size_t cell = 0; cell < values.size(); ++cell) {
      values[cell] = problem_.seam[cell] == CutProblem::absent ? 0 : values[cell];
    }
    values = blurred(std::move(values), problem_.width);
    for (std::size_t cell = 0; cell < values.size(); ++cell) {
      const float mean = values[cell] / std::max(totals_[cell], 1e-30F);
      values[cell] = mean > 1e-6F ? mean : 0;
    }
  }

 private:
  const CutProblem& problem_;
  std::vector<float> totals_;
};

/// Calls `visit(cell, cost)` once for each neighbor that a cell has across the seam.
template <class Visit>
void along_seam(const CutProblem& problem, const Cut& cut, const Visit& visit) {
  const auto& seam = problem.seam;
  for (std::size_t cell = 0; cell < seam.size(); ++cell) {
    if (seam[cell] == CutProblem::absent) {
      continue;
    }
    for (const std::size_t other : {cell + 1, cell + problem.width}) {
      if (seam[other] != CutProblem::absent && cut.is_new[other] != cut.is_new[cell]) {
        visit(cell, seam[cell] / cost_unit);
        visit(other, seam[other] / cost_unit);
      }
    }
  }
}

}  // namespace

Field mask_of(const CutProblem& problem, const Cut& cut, Field grid, double rise) {
  double largest_step = 0;
  along_seam(problem, cut,
             [&](std::size_t, double cost) { largest_step = std::max(largest_step, cost); });
  // After n passes, a step of 1 rises by 1 / sqrt(pi n) in its steepest cell.
  const double steps = rise > 0 ? largest_step / (2 * rise) : 0;
  const int passes = static_cast<int>(std::min(steps * steps / std::numbers::pi, most_passes));
  const Averager average(problem);
  grid.values.assign(cut.is_new.begin(), cut.is_new.end());
  for (int pass = 1; pass < passes; ++pass) {
    average(grid.values);
    for (std::size_t cell = 0; cell < grid.values.size(); ++cell) {
      if (std::abs(problem.bias[cell]) >= CutProblem::forced) {
        grid.values[cell] = cut.is_new[cell];
      }
    }
  }
  average(grid.values);
  return grid;
}

Field scar_of(const CutProblem& problem, const Cut& cut, Field grid) {
  std::ranges::fill(grid.values, 0.0F);
  along_seam(problem, cut,
             [&](std::size_t cell, double cost) { grid.values[cell] += static_cast<float>(cost); });
  const Averager average(problem);
  average(grid.values);
  return grid;
}

}  // namespace moldwright::grain::detail
