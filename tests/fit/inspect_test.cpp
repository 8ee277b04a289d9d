#include "moldwright/fit/inspect.hpp"

#include <gtest/gtest.h>

#include "moldwright/cad/modeling.hpp"
#include "moldwright/fit/fit.hpp"

namespace moldwright::fit {
namespace {

TEST(Inspect, GivesBackTheDistancesAndKnotsOfAFitAndTheInflectionOfItsScan) {
  std::vector<Vec3> points;
  for (int j = 0; j <= 20; ++j) {
    for (int i = 0; i <= 40; ++i) {
      points.push_back({1.0 * i, 1.0 * j, 2 * std::sin(i * std::numbers::pi / 20)});
    }
  }
  Options options;
  options.control = Net{7, 4};
  options.knots = Knots::curvature;
  Progress progress;
  const Result fitted = fit(points, options, progress);
  const Inspection found = inspect(points, fitted.face(), progress);
  for (std::size_t i = 0; i < points.size(); ++i) {
    EXPECT_NEAR(found.distances[i], fitted.distances[i], 1e-5);
  }
  EXPECT_NEAR(found.rms, fitted.rms, 1e-6);

  const Profile& along = found.profiles.value()[0];
  const std::vector<double> knots = fitted.surface.u.breaks();
  ASSERT_EQ(along.knots.size(), knots.size());
  for (std::size_t i = 0; i < knots.size(); ++i) {
    EXPECT_NEAR(along.knots[i], knots[i] / knots.back(), 1e-9);
  }
  const std::size_t count = along.curvature.size();
  EXPECT_NEAR(along.curvature[count / 4] / along.curvature[count - 1 - count / 4], -1, 0.05);
  double length = 0;
  for (std::size_t i = 0; i < found.knot_lines.size(); i += 2) {
    length += distance(found.knot_lines[i], found.knot_lines[i + 1]);
  }
  EXPECT_NEAR(length, 3 * 20, 0.5);
}

TEST(Inspect, MeasuresToTheEdgeOfAFaceAndNotToItsPlane) {
  const std::vector<Vec3> points{{5, 5, 10.5}, {5, 5, 9.75}, {13, 5, 14}};
  Progress progress;
  const Inspection found = inspect(points, cad::box({{0, 0, 0}, {10, 10, 10}}), progress);
  EXPECT_NEAR(found.distances[0], 0.5, 1e-9);
  EXPECT_NEAR(found.distances[1], -0.25, 1e-9);
  EXPECT_NEAR(found.distances[2], 5, 1e-9);
  EXPECT_EQ(found.farthest, 2);
  EXPECT_FALSE(found.profiles);
}

}  // namespace
}  // namespace moldwright::fit
