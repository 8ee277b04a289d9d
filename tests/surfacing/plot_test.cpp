#include <gmock/gmock.h>

#include <complex>
#include <iostream>
#include <random>

#include "moldwright/cad/face_surface.hpp"
#include "moldwright/cad/modeling.hpp"
#include "moldwright/cad/write.hpp"
#include "moldwright/spline/curves.hpp"
#include "moldwright/spline/ruler.hpp"
#include "moldwright/surfacing/plot.hpp"
#include "support/ranges.hpp"
#include "support/scratch.hpp"

namespace moldwright::test {
namespace {

using namespace surfacing;
using testing::HasSubstr;

Plot linear(double length, double from, double to) {
  return {{0, from},
          {length / 3, std::lerp(from, to, 1.0 / 3)},
          {2 * length / 3, std::lerp(from, to, 2.0 / 3)},
          {length, to}};
}

/// By halving, with de Casteljau's construction.
double plotted(const Plot& plot, double length) {
  std::size_t first = 0;
  while (first + 4 < plot.size() && plot[first + 3].x < length) {
    first += 3;
  }
  Vec2 range{0, 1};
  std::array<Vec2, 4> p;
  for (int step = 0; step < 50; ++step) {
    const double t = (range.x + range.y) / 2;
    std::copy_n(&plot[first], 4, p.begin());
    for (const int i : {0, 1, 2, 0, 1, 0}) {
      p[i] += t * (p[i + 1] - p[i]);
    }
    (p[0].x < length ? range.x : range.y) = t;
  }
  return p[0].y;
}

double curvature_of(Vec3 first, Vec3 second) {
  return -cross(first, second).y / std::pow(norm(first), 3);
}

/// The end of a curve of one piece, read from its B-spline and its plot's legs.
PlotEnd end_of(const Plot& plot, const spline::Curve& curve, int end) {
  const spline::CurvePoint p = curve.at(end);
  const Vec2 leg = end == 0 ? plot[1] - plot[0] : plot.back() - plot[plot.size() - 2];
  return {p.point, degrees(std::atan2(p.first.z, p.first.x)), curvature_of(p.first, p.second),
          leg.y / leg.x};
}

void expect_joins(const Plot& plot, const PlotEnd& start, const PlotEnd& end) {
  const spline::Curve curve = curvature_curve(plot, start.point, start.angle).curve;
  for (int k = 0; k < 2; ++k) {
    const PlotEnd& wanted = k == 0 ? start : end;
    const PlotEnd found = end_of(plot, curve, k);
    EXPECT_LT(distance(found.point, wanted.point), 1e-5);
    EXPECT_NEAR(std::remainder(found.angle - wanted.angle, 360), 0, 1e-4);
    EXPECT_NEAR(found.curvature, wanted.curvature, 1e-8);
    EXPECT_NEAR(found.rate, wanted.rate, 1e-10);
  }
}

class Plots : public testing::Test {
 protected:
  double between(double low, double high) { return std::lerp(low, high, engine() / 4294967296.0); }

  std::mt19937 engine{5};
  Progress progress;
  const spline::Path along_y{spline::line({0, 0, 0}, {0, 80, 0})};
};

TEST_F(Plots, AConstantPlotGivesACircle) {
  double worst = 0;
  for (const double radius : {2.0, 20.0, -50.0, 5000.0}) {
    const Vec3 start{7, -3, 11};
    const double k = 1 / radius;
    const spline::Ruler curve(
        {curvature_curve({{0, k}, {10, k}, {75, k}, {100, k}}, start, 30).curve});
    const auto spoke = [&](double angle) {
      return radius * Vec3{std::sin(angle), 0, -std::cos(angle)};
    };
    for (double s = 0; s <= 100; s += 0.125) {
      const Vec3 wanted = start - spoke(radians(30)) + spoke(radians(30) + k * s);
      worst = std::max(worst, distance(curve.at(s / 100).point, wanted));
    }
    EXPECT_NEAR(curve.length(), 100, 1e-5);
  }
  EXPECT_LT(worst, 1e-5);
  std::cout << "circle: " << worst << " mm\n";
}

TEST_F(Plots, ALinearPlotGivesAClothoid) {
  double worst = 0;
  for (const Plot& plot : {linear(100, 0, 0.01), linear(100, 0, -0.2),
                           Plot{{0, 0}, {0, 0}, {100, 0.05}, {100, 0.05}}}) {
    const spline::Ruler curve({curvature_curve(plot, {}, 0).curve});
    for (double s = 0; s <= 100; s += 0.125) {
      // The series of Fresnel's integrals.
      std::complex<double> sum = 0;
      std::complex<double> term = s;
      for (int n = 0; n < 80; ++n) {
        sum += term / (2.0 * n + 1);
        term *= std::complex<double>(0, plot[3].y * s * s / 200 / (n + 1));
      }
      worst = std::max(worst, distance(curve.at(s / 100).point, {sum.real(), 0, sum.imag()}));
    }
  }
  EXPECT_LT(worst, 1e-5);
  std::cout << "clothoid: " << worst << " mm\n";
}

TEST_F(Plots, TheExportedSplineFollowsThePlot) {
  std::vector<Plot> plots{{{0, 0}, {0, 0.05}, {100, 0.05}, {100, 0}},
                          {{0, 0}, {90, 0}, {10, 0.05}, {100, 0.05}},
                          {{0, 0}, {9, 0}, {20, 0.1}, {30, 0.1}, {35, 0}, {60, -0.04}, {70, 0}}};
  while (plots.size() < 12) {
    plots.push_back({{0, between(-0.05, 0.05)},
                     {between(1, 60), between(-0.1, 0.1)},
                     {between(40, 99), between(-0.1, 0.1)},
                     {100, between(-0.05, 0.05)}});
  }
  const Scratch folder;
  std::vector<double> errors;
  for (const Plot& plot : plots) {
    const spline::Curve curve = curvature_curve(plot, {10, 0, 20}, 15).curve;
    cad::write_shape(folder / "a.step", cad::extruded({curve}, {0, 5, 0}));
    const cad::FaceSurface face(cad::read_shape(folder / "a.step", Unit::mm, progress).shape, 0);
    constexpr int steps = 4000;
    double length = 0;
    double error = 0;
    double peak = 0;
    const Vec2 across{face.high().x - face.low().x, 0};
    // Closer together at the ends, where an upright plot is hardest to follow.
    const auto share = [](double i) { return (1 - std::cos(std::numbers::pi * i / steps)) / 2; };
    for (int i = 0; i <= steps; ++i) {
      const cad::FaceSurface::Point p = face.at(face.low() + share(i) * across);
      error = std::max(error, std::abs(curvature_of(p.du, p.duu) - plotted(plot, length)));
      peak = std::max(peak, std::abs(plotted(plot, length)));
      length += norm(face.at(face.low() + share(i + 0.5) * across).du) * across.x *
                (share(i + 1) - share(i));
    }
    EXPECT_LT(errors.emplace_back(error / peak), 0.005) << errors.size();
  }
  std::cout << "curvature: " << errors[0] << " if upright, and otherwise "
            << *std::max_element(errors.begin() + 1, errors.end()) << " of the peak\n";
}

TEST_F(Plots, WrongPlotsAreRefused) {
  const std::vector<std::pair<Plot, std::string>> cases{
      {{{0, 0}, {1, 0}, {2, 0}}, "3 points"},
      {{{0, 0}, {-1, 0}, {2, 0}, {3, 0}}, "does not rise"},
      {{{0, 0}, {1, 0}, {4, 0}, {3, 0}}, "does not rise"},
      {{{0, 0}, {11, 0}, {-1, 0}, {10, 0}}, "does not rise"},
      {{{3, 0}, {2, 0}, {1, 0}, {0, 0}}, "does not rise"},
      {linear(0, 0, 1), "does not rise"},
      {linear(1e-5, 0, 1), "mm long"},
      {linear(100, 50, 50), "1 over the radius"},
      {linear(100, 0, infinity), "not finite"}};
  for (const auto& each : cases) {
    EXPECT_THAT(thrown_by<InputError>([&] { curvature_curve(each.first, {}, 0); }),
                HasSubstr(each.second));
  }
  EXPECT_THAT(thrown_by([] {
                curvature_curve({{0, 0}, {0, 0.1}, {0, 0.1}, {100, 0}}, {}, 0);
              }),
              HasSubstr("less steep"));
}

TEST_F(Plots, TheInverseFindsOnePieceWhereThereIsOne) {
  std::vector<Plot> plots{linear(100, 0.02, 0.02), linear(100, -0.01, 0.03), linear(30, 0, 0)};
  while (plots.size() < 103) {
    const double length = between(20, 200);
    plots.push_back({{0, between(-2, 3) / length},
                     {between(0.05, 0.7) * length, between(-2, 3) / length},
                     {between(0.3, 0.95) * length, between(-2, 3) / length},
                     {length, between(-2, 3) / length}});
  }
  for (const Plot& plot : plots) {
    const spline::Curve curve = curvature_curve(plot, {5, 2, -8}, -10).curve;
    const PlotEnd start = end_of(plot, curve, 0);
    const PlotEnd end = end_of(plot, curve, 1);
    const Plot found = plot_between(start, end).plot;
    EXPECT_EQ(found.size(), 4U);
    expect_joins(found, start, end);
  }
}

TEST_F(Plots, TwoPiecesJoinMostRandomConvexEndsAndThreeTheRest) {
  int by_one = 0;
  int by_two = 0;
  int by_three = 0;
  for (int trial = 0; trial < 100; ++trial) {
    const PlotEnd start{{}, -between(15, 60), between(0, 0.01), between(-1e-4, 1e-4)};
    const PlotEnd end{{100, 0, 0}, between(15, 60), between(0, 0.01), between(-1e-4, 1e-4)};
    std::string refusal =
        thrown_by([&] { expect_joins(plot_between(start, end).plot, start, end); });
    if (refusal.empty()) {
      ++by_one;
      refusal = thrown_by([&] { plot_between(start, end, 1e4); });
    }
    const auto range = range_in(refusal);
    ASSERT_TRUE(range) << refusal;
    const bool takes_three = refusal.find("for three pieces") != std::string::npos;
    ++(takes_three ? by_three : by_two);
    const auto [low, high] = *range;
    // Three pieces come only after a whole search for two, so most are checked at one radius.
    const bool is_brief = takes_three && by_three > 2;
    const std::array radii{(low + high) / 2, low, high};
    for (const double radius : std::span(radii).first(is_brief ? 1 : 3)) {
      const Plot plot = plot_between(start, end, radius).plot;
      expect_joins(plot, start, end);
      ASSERT_EQ(plot.size(), takes_three ? 10U : 7U);
      const std::size_t peak = takes_three && std::abs(plot[6].y) > std::abs(plot[3].y) ? 6 : 3;
      EXPECT_EQ(takes_three ? std::abs(plot[peak].y) : plot[peak].y, 1 / radius);
      EXPECT_EQ(plot[peak - 1].y, plot[peak].y);
      EXPECT_EQ(plot[peak + 1].y, plot[peak].y);
      for (int i = 0; i <= 50; ++i) {
        EXPECT_LE(std::abs(plotted(plot, plot.back().x * i / 50)) * radius, 1 + 1e-9);
      }
    }
    if (!is_brief) {
      EXPECT_THROW(plot_between(start, end, 0.989 * low), GeometryError);
      EXPECT_THROW(plot_between(start, end, 1.011 * high), GeometryError);
    }
  }
  std::cout << "of 100, one piece joins " << by_one << ", two join " << by_two << " and three "
            << by_three << "\n";
  EXPECT_GE(by_two, 60);
  EXPECT_GT(by_two, by_one);
}

TEST_F(Plots, FlatEndsNeedTwoPieces) {
  const PlotEnd end{{10, 0, -10}, -90};
  const auto range = range_in(thrown_by([&] { plot_between({}, end); }));
  ASSERT_TRUE(range);
  expect_joins(plot_between({}, end, (*range)[1]).plot, {}, end);
  EXPECT_THAT(thrown_by([] { plot_between({}, {{-10, 0, 1}, 0}); }), HasSubstr("at any radius"));
  EXPECT_THROW(plot_between({}, {{10, 1, 10}, 90}), InputError);
  EXPECT_THROW(plot_between({}, {{}, 90}), InputError);
}

TEST_F(Plots, AnSTakesThreePieces) {
  for (const PlotEnd end : {PlotEnd{{100, 0, 20}, 0}, PlotEnd{{100, 0, -60}, 10, 0.004, 1e-4}}) {
    const std::string refusal = thrown_by([&] { plot_between({}, end); });
    EXPECT_THAT(refusal, HasSubstr("for three pieces"));
    const auto range = range_in(refusal);
    ASSERT_TRUE(range);
    for (int i = 0; i <= 6; ++i) {
      const double radius = std::lerp((*range)[0], (*range)[1], i / 6.0);
      const Plot plot = plot_between({}, end, radius).plot;
      expect_joins(plot, {}, end);
      ASSERT_EQ(plot.size(), 10U);
      EXPECT_LT(plot[3].y * plot[6].y, 0);
      EXPECT_EQ(std::max(std::abs(plot[3].y), std::abs(plot[6].y)), 1 / radius);
    }
  }
}

/// How far the section at `v` is from the curve of a plot, mm.
double section_error(const spline::Surface& surface, double v, const Plot& plot, Vec3 start,
                     double angle) {
  const spline::Ruler wanted({curvature_curve(plot, start, angle).curve});
  double error = distance(surface.at({1, v}).point, wanted.at(1).point);
  for (int i = 0; i < 20; ++i) {
    const Vec3 p = surface.at({i / 20.0, v}).point;
    error = std::max(error, distance(p, wanted.at(wanted.nearest(p)).point));
  }
  return error;
}

TEST_F(Plots, InnerPlotsAreBezierControls) {
  const std::vector plots{linear(60, 0, 0.02), linear(100, 0.04, -0.02), linear(80, 0.01, 0.01)};
  const spline::Surface s = curvature_surface(plots, along_y, {{0, 40}}, progress).surface;
  EXPECT_LT(section_error(s, 0, plots[0], {}, 0), 1e-4);
  EXPECT_LT(section_error(s, 0.5, linear(85, 0.0225, -0.0025), {0, 40, 0}, 20), 1e-4);
  EXPECT_LT(section_error(s, 1, plots[2], {0, 80, 0}, 40), 1e-4);
}

TEST_F(Plots, AnUprightPlotBlendsIntoOthers) {
  const std::vector<Plot> plots{linear(30, 0, 0.03), {{0, 0}, {0, 0.03}, {40, 0.01}, {40, 0}}};
  const spline::Surface s = curvature_surface(plots, along_y, {}, progress).surface;
  EXPECT_LT(section_error(s, 1, plots[1], {0, 80, 0}, 0), 1e-4);
  EXPECT_LT(s.v.size(), 100U);
}

TEST_F(Plots, ASurfacePassesThroughEveryPlot) {
  const spline::Path spine{spline::through(
      std::array<Vec3, 5>{{{0, 200, 0}, {5, 150, 8}, {0, 100, 10}, {-4, 40, 6}, {0, 0, 0}}})};
  for (const int count : {2, 3, 9}) {
    std::vector<Plot> plots;
    PlotSurfaceOptions options{{}, true};
    for (int i = 0; i < count; ++i) {
      Plot& plot = plots.emplace_back(linear(between(40, 50), between(0, 0.01), 0.03));
      // Half of the surfaces have a second piece, whose share of the length changes.
      if (count == 3) {
        plot.insert(plot.end(), {{55, 0.03}, {60, 0}, {between(65, 100), 0}});
      }
      options.angle.push_back(between(0, 10));
    }
    const PlotSurface made = curvature_surface(plots, spine, options, progress);
    for (int i = 0; i < count; ++i) {
      const double v = i / (count - 1.0);
      const Vec3 start = spline::Ruler(spine).at(v).point;
      EXPECT_LT(section_error(made.surface, v, plots[i], start, options.angle[i]), 1e-4) << count;
    }
    EXPECT_EQ(cad::face_of(made.surface).face_count(), 1U);
  }
}

TEST_F(Plots, SectionsThatFollowACircleMakeATorus) {
  const spline::Path ring{spline::ellipse({}, {50, 0, 0}, {0, 50, 0})};
  const spline::Surface s =
      curvature_surface(std::array{linear(25, 0.1, 0.1)}, ring, {{0}, false, true}, progress)
          .surface;
  for (int i = 0; i < 200; ++i) {
    const Vec3 p = s.at({between(0, 1), between(0, 1)}).point;
    EXPECT_NEAR(std::hypot(std::hypot(p.x, p.y) - 50, p.z - 10), 10, 1e-4);
  }
  EXPECT_THAT(
      thrown_by([&] {
        curvature_surface(std::array{linear(70, 0, 0)}, ring, {{180}, false, true}, progress);
      }),
      HasSubstr("would fold"));
  EXPECT_THAT(thrown_by<InputError>(
                  [&] { curvature_surface(std::array{linear(9, 0, 0)}, ring, {}, progress); }),
              HasSubstr("set follow to true"));
}

TEST_F(Plots, ALengthThatWouldFallBetweenPlotsIsRefused) {
  const std::vector plots{linear(100, 0, 0), linear(1, 0, 0), linear(1, 0, 0), linear(100, 0, 0)};
  EXPECT_THAT(thrown_by([&] {
                curvature_surface(plots, along_y, {{0}, true}, progress);
              }),
              HasSubstr("would not rise"));
  EXPECT_NO_THROW(curvature_surface(plots, along_y, {}, progress));
  EXPECT_THROW(curvature_surface({}, along_y, {}, progress), InputError);
}

}  // namespace
}  // namespace moldwright::test
