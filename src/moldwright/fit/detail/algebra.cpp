#include "moldwright/fit/detail/algebra.hpp"

#include <Eigen/Eigenvalues>

namespace moldwright::fit::detail {

Spread spread_of(std::span<const Vec3> points) {
  const auto count = static_cast<double>(points.size());
  Spread spread;
  for (const Vec3 point : points) {
    spread.center += (point - points[0]) / count;
  }
  spread.center += points[0];
  Eigen::Matrix3d moments = Eigen::Matrix3d::Zero();
  for (const Vec3 point : points) {
    const Vec3 offset = point - spread.center;
    const Eigen::Vector3d column(offset.x, offset.y, offset.z);
    moments += column * column.transpose();
  }
  const Eigen::SelfAdjointEigenSolver<Eigen::Matrix3d> solver(moments / count);
  for (int k = 0; k < 3; ++k) {
    const Eigen::Vector3d axis = solver.eigenvectors().col(2 - k);
    spread.axes[k] = {axis[0], axis[1], axis[2]};
    spread.deviations[k] = std::sqrt(std::max(0.0, solver.eigenvalues()[2 - k]));
  }
  return spread;
}

std::vector<Vec2> leading_pair(const std::vector<std::vector<double>>& matrix) {
  const auto size = static_cast<Eigen::Index>(matrix.size());
  Eigen::MatrixXd dense(size, size);
  for (Eigen::Index row = 0; row < size; ++row) {
    dense.row(row) = Eigen::Map<const Eigen::RowVectorXd>(matrix[row].data(), size);
  }
  const Eigen::SelfAdjointEigenSolver<Eigen::MatrixXd> solver(dense);
  const auto entry = [&](Eigen::Index row, Eigen::Index column) {
    const double value = solver.eigenvalues()[column];
    return value > 0 ? solver.eigenvectors()(row, column) / std::sqrt(value) : 0.0;
  };
  std::vector<Vec2> result;
  for (Eigen::Index row = 0; row < size; ++row) {
    result.push_back({entry(row, size - 1), entry(row, size - 2)});
  }
  return result;
}

}  // namespace moldwright::fit::detail
