#include <gmock/gmock.h>

#include <cstring>
#include <random>

#include "moldwright/cad/modeling.hpp"
#include "moldwright/core/parallel.hpp"
#include "moldwright/drawing/detail/mosaic.hpp"
#include "moldwright/drawing/detail/strokes.hpp"
#include "moldwright/drawing/deviation_map.hpp"
#include "moldwright/drawing/draw.hpp"
#include "moldwright/io/point_file.hpp"
#include "moldwright/spline/approximate.hpp"
#include "moldwright/spline/curves.hpp"
#include "support/scratch.hpp"
#include "support/shapes.hpp"

namespace moldwright::drawing {
namespace {

using part::Part;
using std::numbers::pi;

DrawOptions plotting(std::optional<Sections> sections = {}) {
  DrawOptions options;
  options.sections = sections;
  options.plots = true;
  return options;
}

Drawing drawn(const Subject& subject, const DrawOptions& options) {
  Progress progress;
  return draw(subject, {}, options, progress);
}

Drawing drawn(const Part& part, const DrawOptions& options) {
  return drawn(Subject{&part, {}}, options);
}

Drawing drawn(const spline::Path& path, const DrawOptions& options) {
  return drawn(Subject{nullptr, {&path, 1}}, options);
}

std::vector<Polyline> lines_on(const Drawing& drawing, Layer layer) {
  std::vector<Polyline> lines;
  for (const Stroke& stroke : drawing.sheet.strokes) {
    if (stroke.layer == layer) {
      lines.push_back(stroke.points);
    }
  }
  return lines;
}

/// The largest distance of a line from the function.
double error_of(const Polyline& line, const std::function<double(Vec2)>& residual) {
  double most = line.empty() ? infinity : 0;
  for (const Vec2 point : line) {
    most = std::max(most, std::abs(residual(point)));
  }
  return most;
}

TEST(Plots, AClothoidsCurvatureIsStraightAndChangesSign) {
  constexpr double rate = 0.001;
  const auto clothoid = [&](double t) {
    constexpr int steps = 400;
    const double step = 100 * t / steps;
    Vec3 sum;
    for (int i = 0; i <= steps; ++i) {
      const double angle = rate * std::pow(i * step - 30, 2) / 2;
      sum += (i % steps == 0 ? 1 : 2 + 2 * (i % 2)) * step / 3 *
             Vec3{std::cos(angle), 0, std::sin(angle)};
    }
    return std::vector{sum};
  };
  const spline::Bundle bundle = spline::approximate({clothoid, spline::within(1e-6)});
  const Drawing drawing = drawn(spline::Path{{bundle.basis, bundle.points[0], {}}}, plotting());
  EXPECT_EQ(drawing.placements.at(0).label, "FRONT");
  const Plot& plot = drawing.plots.at(0);
  EXPECT_NEAR(plot.length(), 100, 1e-5);
  EXPECT_LT(error_of(plot.lines[0], [&](Vec2 p) { return p.y - rate * (p.x - 30); }), 2e-5);
  EXPECT_TRUE(plot.corners.empty());
}

TEST(Plots, TheFiguresOnTheAxesReadTheLine) {
  const Drawing drawing = drawn({spline::ellipse({}, {0, 25, 0}, {25, 0, 0}, 90)}, plotting());
  const auto place_of = [&](const char* words) {
    return *std::ranges::find(drawing.sheet.texts, words, &Text::words);
  };
  const Polyline line = lines_on(drawing, Layer::plot).at(0);
  EXPECT_NEAR(line[0].y, place_of("-0.04").at.y + place_of("-0.04").height / 2, 1e-6);
  const double ten = place_of("30").at.x - place_of("20").at.x;
  EXPECT_NEAR(10 * (line.back().x - line[0].x) / ten, 25 * pi / 2, 1e-6);
}

TEST(Plots, SectionsOfASphereAreExactOnCadAndCloseOnAMesh) {
  const std::array parts{Part(cad::sphere({}, 10)), Part(test::sphere(10, 96))};
  for (const Part& part : parts) {
    for (const int axis : {0, 2}) {
      const Drawing drawing = drawn(part, plotting(Sections{axis, 4}));
      ASSERT_EQ(drawing.plots.size(), 5);
      for (std::size_t i = 0; i < 5; ++i) {
        const double radius = std::sqrt(100 - std::pow(drawing.sections[i], 2));
        const Plot& plot = drawing.plots[i];
        EXPECT_LT(error_of(plot.lines[0], [&](Vec2 p) { return p.y * radius - 1; }),
                  part.is_cad() ? 1e-6 : 0.1)
            << plot.label;
        EXPECT_NEAR(plot.length() / radius, 2 * pi, part.is_cad() ? 1e-4 : 0.03);
        EXPECT_TRUE(plot.corners.empty());
      }
    }
  }
}

TEST(Plots, ASlantedCutOfACylinderIsAnEllipse) {
  DrawOptions options = plotting(Sections{2, 1000});
  options.up = Vec3{1, 0, 1};
  const auto [least, most] =
      drawn(Part(cad::cylinder({0, 0, -30}, {0, 0, 60}, 10, 10)), options).plots.at(0).range();
  EXPECT_NEAR(least, 10.0 / 200, 1e-5);
  EXPECT_NEAR(most, std::sqrt(200) / 100, 1e-5);
}

TEST(Plots, AHoleIsConcaveAndABlockHasCorners) {
  const Part exact(cad::subtracted(cad::box({{}, {40, 20, 10}}),
                                   std::array{cad::cylinder({20, 10, -1}, {0, 0, 12}, 5, 5)}));
  Progress progress;
  for (const Part& part : {exact, Part(exact.chord_mesh(0.01, progress))}) {
    const Plot plot = drawn(part, plotting(Sections{2, 5})).plots.at(0);
    ASSERT_EQ(plot.lines.size(), 2);
    for (const Polyline& line : plot.lines) {
      const double wanted = line.back().x - line[0].x > 100 ? 0 : -0.2;
      EXPECT_LT(error_of(line, [&](Vec2 p) { return p.y - wanted; }), part.is_cad() ? 1e-9 : 0.02);
    }
    EXPECT_GE(plot.corners.size(), 3);
    EXPECT_LE(plot.corners.size(), 4);
  }
}

TEST(Combs, TeethPointOutwardAndMeasureTheCurvature) {
  DrawOptions options;
  options.combs = true;
  options.comb_scale = 50;
  const Drawing circle = drawn({spline::ellipse({}, {10, 0, 0}, {0, -10, 0})}, options);
  options.sections = Sections{2, 100};
  for (const Drawing& drawing : {circle, drawn(Part(cad::sphere({}, 10)), options)}) {
    const std::vector<Polyline> teeth = lines_on(drawing, Layer::comb);
    EXPECT_GT(teeth.size(), 100);
    for (const Polyline& tooth : teeth) {
      EXPECT_NEAR(norm(tooth[0]), 10, 0.002);
      EXPECT_NEAR(norm(tooth[1]), 15, 0.003);
    }
  }
  options.in_place = true;
  options.views = Views::top;
  options.sections = Sections{2, 100, -6};
  EXPECT_TRUE(lines_on(drawn(Part(cad::sphere({}, 10)), options), Layer::comb).empty());
}

TEST(Combs, ASmallBlendBetweenLongGentleCurvesSetsTheScale) {
  DrawOptions options;
  options.combs = true;
  const spline::Path path{spline::arc({-300, 0, 0}, {-150, 0.5, 0}, {}),
                          spline::ellipse({0, -2, 0}, {0, 2, 0}, {2, 0, 0}, 90)};
  EXPECT_THAT(drawn(path, options).comb_scale / 2,
              testing::AllOf(testing::Gt(25), testing::Lt(50)));
}

TEST(Contours, LieOnTheTrueSurfaceWhereItShows) {
  DrawOptions options;
  options.views = Views::top;
  options.contours = Sections{2, 3.3, 9.98};
  std::vector<Polyline> lines = lines_on(drawn(Part(cad::sphere({}, 10)), options), Layer::contour);
  std::ranges::sort(lines, {}, detail::length_of);
  ASSERT_EQ(lines.size(), 3);
  for (int i = 0; i < 3; ++i) {
    const double radius = std::sqrt(100 - std::pow(9.98 - 3.3 * i, 2));
    EXPECT_LT(error_of(lines[i], [&](Vec2 p) { return norm(p) - radius; }), 1e-4);
    EXPECT_NEAR(detail::length_of(lines[i]), 2 * pi * radius, 0.02);
  }
}

DrawOptions striped() {
  DrawOptions options;
  options.views = Views::top;
  options.zebra = Zebra{12, Vec3{1, 1, 0}};
  return options;
}

TEST(Zebra, StripesOnASphereAreThoseOfItsTrueNormals) {
  const Drawing drawing = drawn(Part(cad::sphere({}, 10)), striped());
  const Vec3 eye{0, 0, 2 * drawing.bounds.diagonal()};
  const auto ring_at = [&](Vec2 p) {
    const Vec3 normal = Vec3{p.x, p.y, std::sqrt(100 - dot(p, p))} / 10;
    const Vec3 ray = normalized(10 * normal - eye);
    return 12 * angle_between(ray - 2 * dot(ray, normal) * normal, {1, 1, 0}) / pi;
  };
  Polyline edges;
  for (const Polyline& loop : drawing.sheet.stripes.at(0)) {
    std::ranges::copy_if(loop, std::back_inserter(edges), [](Vec2 p) { return norm(p) < 9; });
  }
  EXPECT_LT(error_of(edges, [&](Vec2 p) { return std::remainder(ring_at(p) - 0.25, 0.5); }), 0.002);
  const io::ColorImage image = to_image(drawing.sheet, 600);
  const double pixel = (drawing.sheet.high.x - drawing.sheet.low.x) / image.width;
  for (int i = 0; i < image.width * image.height; i += 37) {
    const auto [row, column] = std::div(i, image.width);
    const Vec2 p{drawing.sheet.low.x + pixel * (column + 0.5),
                 drawing.sheet.high.y - pixel * (row + 0.5)};
    const double off = norm(p) < 8 ? std::abs(std::remainder(ring_at(p), 1)) - 0.25 : 0;
    if (std::abs(off) > 0.15) {
      ASSERT_EQ(image.values[std::size_t{3} * i]<128, off> 0);
    }
  }
}

/// The sharpest turn of a stripe's edge where a plane runs into z = c x^power at x = 0, degrees.
double kink_at_joint(int power) {
  spline::Curve bend{spline::Basis::bezier(power), {}, {}};
  for (int i = 0; i <= power; ++i) {
    bend.points.push_back({40.0 * i / power, 0, i == power ? -4.0 : 0});
  }
  const Part part(cad::extruded({spline::line({-40, 0, 0}, {}), bend}, {0, 80, 0}));
  const Drawing drawing = drawn(part, striped());
  double most = -infinity;
  for (const Polyline& loop : drawing.sheet.stripes.at(0)) {
    for (std::size_t i = 1; i + 1 < loop.size(); ++i) {
      const Vec2 a = loop[i] - loop[i - 1];
      const Vec2 b = loop[i + 1] - loop[i];
      if (std::abs(loop[i].x) < 3 && std::abs(loop[i].y - 40) < 39) {
        most = std::max(most, degrees(std::abs(std::atan2(cross(a, b), dot(a, b)))));
      }
    }
  }
  return most;
}

TEST(Zebra, KinksWhereTheCurvatureJumpsAndNotWhereItRunsOn) {
  EXPECT_GT(kink_at_joint(2), 12);
  EXPECT_THAT(kink_at_joint(3), testing::AllOf(testing::Gt(0), testing::Lt(2)));
}

TEST(Zebra, GivesTheSameBytesOnOneThread) {
  const Part part(cad::cylinder({}, {60, 2, 0}, 2, 3));
  const Sheet sheet = drawn(part, striped()).sheet;
  EXPECT_THAT(to_dxf(sheet), testing::HasSubstr("AcDbHatch"));
  const ThreadLimit limit(1);
  EXPECT_TRUE(to_svg(sheet) == to_svg(drawn(part, striped()).sheet));
}

TEST(DeviationMap, FillsBetweenPointsAndLinesButLeavesAHoleBlank) {
  std::mt19937 engine(1);
  for (const bool lines : {false, true}) {
    std::vector<Vec3> points;
    for (int i = 0; i < 3000; ++i) {
      const auto [row, column] = std::div(i, 150);
      const Vec2 p = lines ? Vec2{2.0 * column, 15.0 * row}
                           : 300 * Vec2{std::ldexp(engine(), -32), std::ldexp(engine(), -32)};
      if (norm(p - Vec2{150, 150}) > 40) {
        points.push_back({p.x + 50, p.y + 50, p.x});
      }
    }
    const std::vector<float> values = detail::mosaic_of(points, 400, 400);
    for (int i = 0; i < 400 * 400; i += 7) {
      const auto [row, column] = std::div(i, 400);
      const double radius = norm(Vec2{column - 200.0, row - 200.0});
      if (radius < 30 || radius > 225) {
        ASSERT_TRUE(std::isnan(values[i])) << column << " " << row;
      } else if (radius > 55 && radius < 130) {
        ASSERT_NEAR(values[i], column - 50, 13) << column << " " << row;
      }
    }
  }
}

TEST(DeviationMap, TheScaleIgnoresOutliersAndAPlyKeepsEachDistance) {
  std::vector<Vec3> points;
  std::vector<double> distances;
  for (int i = 0; i < 1000; ++i) {
    points.push_back({5e6 + i % 40, std::floor(i / 40.0), 0});
    distances.push_back(i == 999 ? 50 : 0.19 * std::sin(i));
  }
  const test::Scratch scratch;
  EXPECT_DOUBLE_EQ(write_deviation_map(scratch / "a.PLY", {points, distances}), 0.2);
  EXPECT_EQ(io::read_points(scratch / "a.PLY").points, points);
  const std::string bytes = test::file_bytes(scratch / "a.PLY");
  float last = 0;
  std::memcpy(&last, &bytes[bytes.size() - sizeof last], sizeof last);
  EXPECT_EQ(last, 50);
  write_deviation_map(scratch / "a.png", {points, distances});
  const io::HeightImage image = io::read_height_image(scratch / "a.png");
  EXPECT_LT(image.values[image.width * (image.height / 2) + image.width / 3], 0.95);
  EXPECT_THROW(check_deviation_path("a.svg"), InputError);
  EXPECT_THROW(write_deviation_map(scratch / "b.png", {points, {}}), InputError);
}

}  // namespace
}  // namespace moldwright::drawing
