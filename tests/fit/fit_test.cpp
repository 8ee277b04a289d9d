#include <gmock/gmock.h>

#include "fit/scans.hpp"
#include "moldwright/cad/write.hpp"
#include "moldwright/core/parallel.hpp"
#include "moldwright/mesh/queries.hpp"
#include "moldwright/part/part.hpp"

namespace moldwright::test {
namespace {

using fit::Knots;
using std::numbers::pi;
using testing::HasSubstr;
using testing::ThrowsMessage;

constexpr std::array all_knots{Knots::automatic, Knots::curvature, Knots::uniform};

mesh::Mesh mesh_of(const fit::Result& result, double tolerance) {
  Progress progress;
  return part::Part(result.face()).chord_mesh(tolerance, progress);
}

TEST(Fit, APolynomialOfTheDegreeIsFoundExactly) {
  for (int degree = 1; degree <= fit::highest_degree; ++degree) {
    const Form form = [&](double s, double t) {
      return Vec3{60 * s, 40 * t, 3 * std::pow(s * t, degree) - 2 * s};
    };
    for (const Knots knots : all_knots) {
      fit::Options options = with(knots, {degree + 2, degree + 1});
      options.degree = degree;
      EXPECT_LT(fitted(gridded(form, 30, 20), options).largest, 1e-7) << degree;
    }
  }
  const Form cubic = [](double s, double t) {
    return Vec3{60 * s, 40 * t, 5 * s * s * s * t - t * t};
  };
  EXPECT_LT(fitted(scattered(cubic, 3000), with(Knots::uniform, {7, 6})).largest, 1e-6);
}

TEST(Fit, UniformLeavesResidualsSquareToEveryBSpline) {
  const std::vector<Vec3> points = gridded(hills, 41, 31);
  const spline::Surface surface = fitted(points, with(Knots::uniform, {9, 7})).surface;
  EXPECT_THAT(surface.u.breaks(),
              testing::Pointwise(testing::DoubleNear(1e-9), {0, 10, 20, 30, 40, 50, 60}));
  std::array<std::array<double, 7>, 9> sums{};
  for (const Vec3 point : points) {
    const spline::Blend u = surface.u.at(point.x, 0);
    const spline::Blend v = surface.v.at(point.y, 0);
    const double residual = point.z - surface.at({point.x, point.y}).point.z;
    for (int k = 0; k < 16; ++k) {
      sums[u.first + k / 4][v.first + k % 4] +=
          u.weights[0][k / 4] * v.weights[0][k % 4] * residual;
    }
  }
  for (const auto& row : sums) {
    EXPECT_THAT(row, testing::Each(testing::DoubleNear(0, 1e-3)));
  }
}

TEST(Fit, ReportsTheShortestDistances) {
  const Form steep = [](double s, double t) {
    return Vec3{40 * s, 30 * t, 9 * std::sin(9 * s * t + 4 * s)};
  };
  const std::vector<Vec3> points = scattered(steep, 400);
  for (const Knots knots : {Knots::uniform, Knots::automatic}) {
    fit::Options options = with(knots, {5, 4});
    options.trim = false;
    const fit::Result result = fitted(points, options);
    const mesh::Mesh fine = mesh_of(result, 0.002);
    const mesh::Queries queries(fine);
    double squares = 0;
    double sum = 0;
    for (std::size_t i = 0; i < points.size(); ++i) {
      EXPECT_NEAR(std::abs(result.distances[i]), queries.nearest(points[i]).distance, 0.004) << i;
      squares += result.distances[i] * result.distances[i] / 400;
      sum += result.distances[i] / 400;
      EXPECT_LE(std::abs(result.distances[i]), result.largest);
    }
    EXPECT_NEAR(result.rms, std::sqrt(squares), 1e-9);
    EXPECT_NEAR(result.deviation, std::sqrt(squares - sum * sum), 1e-9);
    EXPECT_EQ(std::abs(result.distances[result.farthest]), result.largest);
  }
}

TEST(Fit, CurvatureKnotsLieAtTheZerosAndAtEqualAreas) {
  // One low sine wave has one zero, and its area up to x goes with 1 - cos(x).
  const Form wave = [](double s, double t) {
    return Vec3{60 * s, 20 * t, 0.2 * std::sin(2 * pi * s)};
  };
  const fit::Options options = with(Knots::curvature, {9, 5});
  for (const auto& points : {gridded(wave, 121, 9), scattered(wave, 20000)}) {
    const spline::Surface surface = fitted(points, options).surface;
    const double third = 30 * std::acos(1.0 / 3) / pi;
    EXPECT_THAT(surface.u.breaks(),
                testing::Pointwise(testing::DoubleNear(0.4),
                                   {0.0, third, 30 - third, 30.0, 30 + third, 60 - third, 60.0}));
  }
  EXPECT_NEAR(fitted(gridded(wave, 121, 9), options).surface.v.breaks()[1], 10, 1e-9);
}

TEST(Fit, CurvatureWinsOnANearlyExtrudedBead) {
  const Form ridge = [](double s, double t) {
    return Vec3{60 * s, 40 * t, (3 + t) * std::exp(-std::pow(12 * (s - 0.3 - 0.01 * t), 2))};
  };
  const std::vector<Vec3> points = gridded(ridge, 81, 37);
  EXPECT_LT(fitted(points, with(Knots::curvature, {15, 6})).rms,
            0.7 * fitted(points, with(Knots::uniform, {15, 6})).rms);
}

TEST(Fit, AutoHalvesTheDistanceInAnyOrientationAndNeverOverhangs) {
  for (const auto& points : {gridded(hills, 41, 31), scattered(hills, 1500, 0.002)}) {
    const fit::Result upright = fitted(points, with(Knots::automatic, {8, 7}));
    EXPECT_LT(upright.rms, 0.5 * fitted(points, with(Knots::uniform, {8, 7})).rms);
    for (const spline::SurfacePoint& at : samples(upright.surface, 100)) {
      ASSERT_GT(at.normal().z, 0);
    }
    const auto far = moved(points, {1, 2, 3}, 2.1, {5.4e6, 6e5, 300});
    EXPECT_NEAR(fitted(far, with(Knots::automatic, {8, 7})).rms, upright.rms, 0.1 * upright.rms);
  }
}

TEST(Fit, AutoDoesNotRippleThroughFewNoisyPoints) {
  const Form dome = [](double s, double t) { return Vec3{60 * s, 40 * t, 5 * s * (1 - s)}; };
  const fit::Result result = fitted(scattered(dome, 120, 0.05), with(Knots::automatic, {9, 9}));
  for (const Vec3 vertex : mesh_of(result, 0.02).vertices) {
    ASSERT_NEAR(vertex.z, dome(vertex.x / 60, 0).z, 0.5);
  }
}

TEST(Fit, TheThreadCountChangesNothing) {
  const std::vector<Vec3> points = scattered(hills, 2500, 0.01);
  const fit::Result two = fitted(points, with(Knots::automatic, {6, 6}));
  const ThreadLimit one(1);
  EXPECT_TRUE(fitted(points, with(Knots::automatic, {6, 6})).surface.points == two.surface.points);
}

TEST(Fit, AToleranceGivesASmallNetThatMeetsIt) {
  const std::vector<Vec3> points = gridded(hills, 31, 21);
  fit::Options options;
  options.tolerance = 0.25;
  options.knots = Knots::uniform;
  const fit::Result even = fitted(points, options);
  EXPECT_LE(even.largest, 0.25);
  for (int u = 4; u <= 31; ++u) {
    for (int v = 4; v <= 21 && u * v < even.net().size(); ++v) {
      EXPECT_GT(fitted(points, with(Knots::uniform, {u, v})).largest, 0.25) << u << "x" << v;
    }
  }
  options.knots = Knots::automatic;
  const fit::Result free = fitted(points, options);
  EXPECT_LE(free.largest, 0.25);
  EXPECT_LT(free.net().size(), 0.7 * even.net().size());
}

TEST(Fit, AToleranceBelowTheNoiseIsRefusedWithOneThatWorks) {
  const std::vector<Vec3> points = scattered(hills, 600, 0.2);
  fit::Options options;
  options.knots = Knots::uniform;
  options.tolerance = 0.01;
  try {
    fitted(points, options);
    FAIL() << "noise was fitted";
  } catch (const GeometryError& error) {
    const std::string text = error.what();
    options.tolerance = std::stod(text.substr(text.find("tolerance of ") + 13));
  }
  EXPECT_LE(fitted(points, options).largest, *options.tolerance);
}

TEST(Fit, SmoothingHalvesAWaveOfItsLength) {
  const Form wave = [](double s, double t) {
    return Vec3{100 * s, 10 * t, 0.1 * std::sin(20 * pi * s)};
  };
  fit::Options options = with(Knots::uniform, {100, 4});
  options.smooth = 10;
  EXPECT_NEAR(fitted(gridded(wave, 501, 51), options).surface.at({52.5, 5}).point.z, 0.05, 0.002);
}

TEST(Fit, OutliersGoAndAFeatureTooFineForTheNetStays) {
  std::vector<Vec3> points = scattered(hills, 5000, 0.01);
  std::vector<std::size_t> planted;
  for (std::size_t i = 10; i < points.size(); i += 100) {
    points[i].z += i % 200 == 10 ? 0.4 : -0.01 * static_cast<double>(i + 100);
    planted.push_back(i);
  }
  for (const double x : {400, 401, 402}) {
    planted.push_back(points.size());
    points.push_back({x, 0, 0});
  }
  fit::Options options = with(Knots::uniform, {5, 5});
  options.outliers = 5;
  const fit::Result result = fitted(points, options);
  EXPECT_THAT(result.rejected, testing::IsSupersetOf(planted));
  EXPECT_LE(result.rejected.size(), planted.size() + 5);
  EXPECT_GT(result.largest, 1);
  EXPECT_LT(distance(points[result.farthest], hills(1.0 / 3, 0.625)), 3);
  EXPECT_GT(std::abs(result.distances.at(points.size() - 1)), 300);
}

TEST(Fit, TheSurfaceIsCalmOverEmptyCornersAndTrimmedToThePoints) {
  const Form dome = [](double s, double t) {
    const double r = std::sqrt(25 + 600 * s);
    return Vec3{r * std::cos(2 * pi * t), r * std::sin(2 * pi * t), std::sqrt(900 - r * r)};
  };
  const std::vector<Vec3> points = scattered(dome, 6000, 0.02);
  for (const Knots knots : all_knots) {
    fit::Options options = with(knots, {10, 10});
    const fit::Result bridged = fitted(points, options);
    for (const spline::SurfacePoint& at : samples(bridged.surface, 60)) {
      ASSERT_THAT(at.point.z, testing::AllOf(testing::Gt(0), testing::Lt(30.2)));
    }
    EXPECT_TRUE(cad::soundness_of(bridged.face()).valid);
    const mesh::Mesh whole = mesh_of(bridged, 0.01);
    const double cap = 2 * pi * 30 * (30 - std::sqrt(900 - 625));
    EXPECT_NEAR(area(whole), 1.04 * cap, 0.05 * cap);
    const mesh::Queries queries(whole);
    EXPECT_LT(queries.nearest({0, 0, 30}).distance, 0.1);
    for (const Vec3 point : points) {
      ASSERT_LE(queries.nearest(point).distance, bridged.largest + 0.01);
    }
  }
  fit::Options options = with(Knots::uniform, {10, 10});
  options.holes = 8;
  const fit::Result cut = fitted(points, options);
  EXPECT_EQ(cut.outline.size(), 2);
  EXPECT_NEAR(mesh::Queries(mesh_of(cut, 0.01)).nearest({0, 0, 30}).distance, 4.5, 0.6);
  options.holes = 12;
  EXPECT_EQ(fitted(points, options).outline.size(), 1);
}

/// The farthest that the trimmed face lies above or below `hills`, within their range.
double off_the_hills(const fit::Result& result) {
  double worst = 0;
  for (const Vec3 p : mesh_of(result, 0.02).vertices) {
    worst = std::max(worst, std::abs(p.z - hills(p.x / 60, p.y / 40).z));
  }
  return worst;
}

TEST(Fit, TheSurfaceIsFairBetweenScanLines) {
  const std::vector<Vec3> points =
      scattered([](double s, double t) { return hills(s, std::floor(9 * t) / 8); }, 9000, 0.002);
  for (const Knots knots : all_knots) {
    EXPECT_LT(off_the_hills(fitted(points, with(knots, {15, 15}))), 1) << name_of(knots);
  }
}

TEST(Fit, ALongStripStaysAStrip) {
  const Form strip = [](double s, double t) { return Vec3{600 * s, 20 * t, 8 * std::sin(40 * s)}; };
  EXPECT_LT(bounds(mesh_of(fitted(scattered(strip, 1500), with(Knots::automatic, {10, 8})), 0.1))
                .size()
                .y,
            30);
}

TEST(Fit, ASerpentineGridFitsAsItsPointsDoInRows) {
  std::vector<Vec3> points = gridded(hills, 60, 40);
  const double rms = fitted(points, with(Knots::uniform, {12, 9})).rms;
  for (auto row = points.begin(); row != points.end(); row += 120) {
    std::reverse(row + 60, row + 120);
  }
  EXPECT_NEAR(fitted(points, with(Knots::uniform, {12, 9})).rms, rms, 0.02 * rms);
}

TEST(Fit, AToleranceIsFoundPastANetThatGainsNothing) {
  const Form waves = [](double s, double t) {
    return Vec3{100 * s, 60 * t, 4 * std::sin(8 * s) * std::sin(3 * pi * t)};
  };
  fit::Options options;
  options.knots = Knots::uniform;
  options.tolerance = 0.1;
  EXPECT_LT(fitted(scattered(waves, 3000, 0.01), options).net().size(), 150);
}

TEST(Fit, SparsePointsAroundADensePatchAreNoOutliers) {
  std::vector<Vec3> points = scattered(hills, 800, 0.01);
  const auto patch =
      scattered([](double s, double t) { return hills(0.6 + s / 6, 0.2 + t / 4); }, 8000, 0.01);
  points.insert(points.end(), patch.begin(), patch.end());
  fit::Options options = with(Knots::uniform, {9, 9});
  options.outliers = 5;
  EXPECT_LT(fitted(points, options).rejected.size(), 10);
}

TEST(Fit, IslandsShareOneOutline) {
  std::vector<Vec3> points = scattered(hills, 4000);
  std::erase_if(points, [](Vec3 p) { return (p.x > 15 && p.x < 45) || (p.x > 45 && p.y > 12); });
  const fit::Result result = fitted(points, with(Knots::uniform, {9, 7}));
  EXPECT_THAT(result.notes, testing::Contains(HasSubstr("separate groups")));
  const mesh::Mesh face = mesh_of(result, 0.01);
  const mesh::Queries queries(face);
  for (const Vec3 point : points) {
    ASSERT_LE(queries.nearest(point).distance, result.largest + 0.01);
  }
}

TEST(Fit, AGridWithACollapsedPoleFits) {
  for (const double reach : {1.0, 2.2}) {
    const Form cap = [&](double s, double t) {
      const double r = 30 * std::sin(reach * t);
      return Vec3{r * std::cos(2 * pi * s), r * std::sin(2 * pi * s), 30 * std::cos(reach * t)};
    };
    for (const Knots knots : all_knots) {
      const fit::Result result = fitted(gridded(cap, 40, 20), with(knots, {10, 10}));
      EXPECT_LT(result.rms, 0.1) << reach;
      EXPECT_TRUE(cad::soundness_of(result.face()).valid) << reach;
    }
  }
}

TEST(Fit, ASheetThatNoViewSeesIsUnrolledAndAClosedOneIsRefused) {
  const auto pipe = [](double turns) -> Form {
    return [=](double s, double t) {
      return Vec3{20 * std::cos(2 * pi * turns * s), 50 * t, 20 * std::sin(2 * pi * turns * s)};
    };
  };
  const fit::Options options = with(Knots::uniform, {12, 5});
  const fit::Result open = fitted(scattered(pipe(0.75), 3000), options);
  EXPECT_EQ(open.layout, fit::Layout::unrolled);
  EXPECT_LT(open.largest, 0.1);
  EXPECT_LT(fitted(gridded(pipe(0.75), 40, 10), options).largest, 0.01);
  std::vector<Vec3> layers = scattered(hills, 3000);
  for (std::size_t i = 0; i < layers.size(); i += 2) {
    layers[i].z += 3;
  }
  for (const auto& points : {scattered(pipe(1), 3000), layers}) {
    EXPECT_THAT([&] { fitted(points, options); },
                ThrowsMessage<GeometryError>(HasSubstr("fold over")));
  }
}

TEST(Fit, BadPointsAndOptionsAreRefusedWithARemedy) {
  const auto refuses = [](const std::vector<Vec3>& points, const fit::Options& options,
                          const char* text) {
    EXPECT_THAT([&] { fitted(points, options); }, ThrowsMessage<InputError>(HasSubstr(text)));
  };
  refuses({}, {}, "too few points");
  refuses(scattered(hills, 150), {}, "give at most 12x12");
  refuses(scattered(hills, 14), {}, "3x3 and a degree of 2");
  refuses(gridded(hills, 100, 8), {}, "give at most 15x8");
  refuses(scattered([](double s, double) { return Vec3{s, 2 * s, 0}; }, 300), {}, "on a line");
  refuses(std::vector<Vec3>(300), {}, "on a line");
  refuses({{0, 0, 0}, {0, infinity, 0}}, {}, "point 2 is not finite");
  refuses({}, with(Knots::uniform, {3, 9}), "from 4 to 200");
  fit::Options both = with(Knots::uniform, {9, 9});
  both.tolerance = 1;
  refuses({}, both, "either control or tolerance");
  EXPECT_EQ(fit::parse_net("12X8"), (fit::Net{12, 8}));
  EXPECT_THROW(fit::parse_net("12x8x3"), InputError);
}

}  // namespace
}  // namespace moldwright::test
