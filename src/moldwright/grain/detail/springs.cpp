#include "moldwright/grain/detail/springs.hpp"

#include <Eigen/SparseCholesky>

namespace moldwright::grain::detail {

struct Springs::Factors {
  Eigen::SimplicialLDLT<Eigen::SparseMatrix<double>> solver;
};

Springs::Springs(std::size_t points, std::vector<Spring> springs)
    : springs_(std::move(springs)), factors_(std::make_unique<Factors>()) {
  // One more spring ties the first point to the ground. Forces in balance leave it slack.
  std::vector<Eigen::Triplet<double>> entries{{0, 0, 1.0}};
  entries.reserve(3 * springs_.size() + 1);
  for (const Spring& spring : springs_) {
    const auto low = static_cast<int>(std::min(spring.from, spring.to));
    const auto high = static_cast<int>(std::max(spring.from, spring.to));
    if (low != high) {
      entries.emplace_back(low, low, spring.stiffness);
      entries.emplace_back(high, high, spring.stiffness);
      entries.emplace_back(high, low, -spring.stiffness);
    }
  }
  const auto size = static_cast<Eigen::Index>(points);
  Eigen::SparseMatrix<double> matrix(size, size);
  matrix.setFromTriplets(entries.begin(), entries.end());
  factors_->solver.compute(matrix);
}

Springs::~Springs() = default;

std::vector<Vec2> Springs::yield(std::span<const Vec2> forces) const {
  std::vector<Vec2> moves(forces.size());
  Eigen::VectorXd column(factors_->solver.rows());
  for (const auto axis : {&Vec2::x, &Vec2::y}) {
    std::ranges::transform(forces, column.data(), axis);
    if (!column.isZero(0)) {
      const Eigen::VectorXd solved = factors_->solver.solve(column);
      for (Eigen::Index i = 0; i < solved.size(); ++i) {
        moves[i].*axis = solved[i];
      }
    }
  }
  return moves;
}

std::vector<Vec2> Springs::fit(std::span<const Vec2> wanted) const {
  std::vector<Vec2> forces(factors_->solver.rows());
  for (std::size_t i = 0; i < springs_.size(); ++i) {
    forces[springs_[i].to] += springs_[i].stiffness * wanted[i];
    forces[springs_[i].from] += -springs_[i].stiffness * wanted[i];
  }
  return yield(forces);
}

}  // namespace moldwright::grain::detail
