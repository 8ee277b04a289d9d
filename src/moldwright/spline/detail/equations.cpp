#include "moldwright/spline/detail/equations.hpp"

#include <Eigen/SparseCholesky>

#include "moldwright/core/error.hpp"

namespace moldwright::spline::detail {

std::vector<std::vector<Vec3>> solve(std::span<const Equation> equations, std::size_t count) {
  std::vector<Eigen::Triplet<double>> products;
  for (const Equation& equation : equations) {
    for (const auto& [i, a] : equation.terms) {
      for (const auto& [j, b] : equation.terms) {
        if (j <= i) {
          products.emplace_back(i, j, a * b);
        }
      }
    }
  }
  const auto size = static_cast<Eigen::Index>(count);
  Eigen::SparseMatrix<double> normal(size, size);
  normal.setFromTriplets(products.begin(), products.end());
  // The matrix is a band, so its own order is the best.
  const Eigen::SimplicialLDLT<Eigen::SparseMatrix<double>, Eigen::Lower,
                              Eigen::NaturalOrdering<int>>
      solver(normal);
  if (solver.info() != Eigen::Success) {
    throw GeometryError("no spline fits these points; space them more evenly");
  }
  std::vector<std::vector<Vec3>> results(equations.front().values.size(), std::vector<Vec3>(count));
  Eigen::MatrixXd right(size, 3);
  for (std::size_t k = 0; k < results.size(); ++k) {
    // Normal equations lose twice the digits, and a second round on the residual wins them back.
    for (int round = 0; round < 2; ++round) {
      right.setZero();
      for (const Equation& equation : equations) {
        Vec3 missing = equation.values[k];
        for (const auto& [i, weight] : equation.terms) {
          missing -= weight * results[k][i];
        }
        for (const auto& [i, weight] : equation.terms) {
          for (int axis = 0; axis < 3; ++axis) {
            right(static_cast<Eigen::Index>(i), axis) += weight * missing[axis];
          }
        }
      }
      const Eigen::MatrixXd change = solver.solve(right);
      for (Eigen::Index i = 0; i < size; ++i) {
        results[k][i] += {change(i, 0), change(i, 1), change(i, 2)};
      }
    }
  }
  return results;
}

}  // namespace moldwright::spline::detail
