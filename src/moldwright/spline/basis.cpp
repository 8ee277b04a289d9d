#include "moldwright/spline/basis.hpp"

#include <algorithm>

namespace moldwright::spline {

Basis Basis::bezier(int degree) {
  Basis basis{degree, std::vector<double>(degree + 1, 0)};
  basis.knots.resize(2 * basis.knots.size(), 1);
  return basis;
}

// The B-splines of each degree follow from those of the degree below, and so do their derivatives.
Blend Basis::at(double t, int derivatives) const {
  const auto above = std::upper_bound(knots.begin() + degree + 1, knots.end() - degree - 1, t);
  const double* const knot = &*above - 1;
  Blend blend;
  blend.first = static_cast<std::size_t>(above - knots.begin()) - degree - 1;
  auto& w = blend.weights;
  for (int order = 0; order <= derivatives; ++order) {
    std::fill_n(w[order].begin(), degree + 1, 0.0);
  }
  w[0][0] = 1;
  for (int p = 1; p <= degree; ++p) {
    for (int order = std::min(derivatives, p); order >= 0; --order) {
      double carried = 0;
      for (int i = 0; i < p; ++i) {
        const double low = knot[i + 1 - p];
        const double high = knot[i + 1];
        const double share = (order == 0 ? w[0][i] : p * w[order - 1][i]) / (high - low);
        w[order][i] = carried + share * (order == 0 ? high - t : -1);
        carried = share * (order == 0 ? t - low : 1);
      }
      w[order][p] = carried;
    }
  }
  return blend;
}

std::vector<double> Basis::breaks() const {
  std::vector<double> result = knots;
  result.erase(std::unique(result.begin(), result.end()), result.end());
  return result;
}

}  // namespace moldwright::spline
