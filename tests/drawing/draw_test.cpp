#include "moldwright/drawing/draw.hpp"

#include <gmock/gmock.h>

#include <random>

#include "moldwright/cad/modeling.hpp"
#include "moldwright/core/parallel.hpp"
#include "moldwright/drawing/detail/camera.hpp"
#include "moldwright/drawing/detail/strokes.hpp"
#include "moldwright/mesh/queries.hpp"
#include "moldwright/nc/read_program.hpp"
#include "moldwright/surfacing/blend.hpp"
#include "support/scratch.hpp"
#include "support/shapes.hpp"

namespace moldwright::drawing {
namespace {

using part::Part;
using std::numbers::pi;
using testing::ElementsAre;
using testing::HasSubstr;

DrawOptions showing(Views views) {
  DrawOptions options;
  options.views = views;
  return options;
}

DrawOptions cutting(int axis, double spacing) {
  DrawOptions options;
  options.sections = Sections{axis, spacing};
  return options;
}

Drawing drawn(const Part& part, const DrawOptions& options, const std::string& code = "") {
  Progress progress;
  return draw(part, code.empty() ? nc::Program() : nc::parse_program(code, progress), options,
              progress);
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

double length_on(const Drawing& drawing, Layer layer) {
  double length = 0;
  for (const Polyline& line : lines_on(drawing, layer)) {
    length += detail::length_of(line);
  }
  return length;
}

std::vector<std::string> words_on(const Drawing& drawing, Layer layer) {
  std::vector<std::string> words;
  for (const Text& text : drawing.sheet.texts) {
    if (text.layer == layer) {
      words.push_back(text.words);
    }
  }
  return words;
}

double distance_to(const std::vector<Polyline>& lines, Vec2 point) {
  double nearest = infinity;
  for (const Polyline& line : lines) {
    for (std::size_t i = 1; i < line.size(); ++i) {
      nearest = std::min(nearest, detail::distance_to_segment(point, line[i - 1], line[i]));
    }
  }
  return nearest;
}

Part block() {
  return Part(test::box({0, 0, 0}, {40, 25, 12.5}));
}

Part sample(std::string_view name) {
  Progress progress;
  return part::read_part(test::sample_part(name), Unit::mm, progress);
}

/// A hole of radius 5 goes down through it at (20, 10).
Part drilled_block() {
  const std::array tools{cad::cylinder({20, 10, -1}, {0, 0, 20}, 5, 5)};
  return Part(cad::subtracted(cad::box({{0, 0, 0}, {40, 25, 12}}), tools));
}

TEST(Draw, ABoxIsThreeRectanglesWithItsSizesAndNoDashes) {
  const Drawing drawing = drawn(block(), {});
  EXPECT_EQ(lines_on(drawing, Layer::visible).size(), 3);
  EXPECT_NEAR(length_on(drawing, Layer::visible), 4 * (40 + 25 + 12.5), 1e-9);
  EXPECT_EQ(length_on(drawing, Layer::hidden), 0);
  EXPECT_THAT(words_on(drawing, Layer::dimension), ElementsAre("40", "12.5", "25"));
  ASSERT_EQ(drawing.sheet.arrows.size(), 6);
  EXPECT_EQ(drawing.sheet.arrows[1][0].x - drawing.sheet.arrows[0][0].x, 40);
  EXPECT_EQ(drawing.sheet.arrows[3][0].y - drawing.sheet.arrows[2][0].y, 12.5);
}

TEST(Draw, ASilhouetteIsNotHiddenByItsOwnChords) {
  // The rim of the blend makes the pipe's triangles long and uneven.
  Progress progress;
  const Part tee(surfacing::round_blend(cad::cylinder({-40, 0, 0}, {80, 0, 0}, 20, 20),
                                        cad::cylinder({}, {0, 0, 50}, 10, 10),
                                        {{3}, Vec3{12, 0, 22}}, progress));
  const Drawing drawing = drawn(tee, showing(Views::perspective));
  // The outline is closed, so a ray from inside it crosses a line in each direction.
  const std::vector<Polyline> lines = lines_on(drawing, Layer::visible);
  const Vec2 middle = drawing.placements[0].origin;
  for (int angle = 0; angle < 360; angle += 2) {
    const Vec2 way{std::cos(radians(angle)), std::sin(radians(angle))};
    const auto crosses = [&](Vec2 a, Vec2 b) {
      return cross(way, a - middle) * cross(way, b - middle) <= 0 &&
             dot(way, a + b - 2 * middle) > 0;
    };
    EXPECT_TRUE(std::ranges::any_of(lines, [&](const Polyline& line) {
      return std::ranges::adjacent_find(line, crosses) != line.end();
    })) << angle;
  }
}

TEST(Draw, ViewsAreAlignedInEitherProjection) {
  for (const double sign : {1, -1}) {
    DrawOptions options;
    options.projection = sign > 0 ? Projection::third_angle : Projection::first_angle;
    const std::vector<Placement> views = drawn(block(), options).placements;
    ASSERT_EQ(views.size(), 3);
    EXPECT_EQ(views[0].origin, Vec2{});
    EXPECT_EQ(views[1].origin.x, 0);
    EXPECT_GT(sign * views[1].origin.y, sign > 0 ? 12.5 : 25);
    EXPECT_EQ(views[2].origin.y, 0);
    EXPECT_GT(sign * views[2].origin.x, sign > 0 ? 40 : 25);
  }
}

TEST(Draw, EachViewLooksFromItsOwnSide) {
  // The stud is nearer the eye than the block only in the view that looks at its end.
  const auto dashes = [](Vec3 low, Views view) {
    const Part part(
        test::joined(test::box({0, 0, 0}, {10, 10, 10}), test::box(low, low + Vec3{2, 2, 2})));
    return length_on(drawn(part, showing(view)), Layer::hidden);
  };
  EXPECT_EQ(dashes({1, -3, 1}, Views::front), 0);
  EXPECT_NEAR(dashes({1, 11, 1}, Views::front), 8, 1e-9);
  EXPECT_EQ(dashes({1, 1, 11}, Views::top), 0);
  EXPECT_NEAR(dashes({1, 1, -3}, Views::top), 8, 1e-9);
  EXPECT_EQ(dashes({11, 1, 1}, Views::side), 0);
  EXPECT_NEAR(dashes({-3, 1, 1}, Views::side), 8, 1e-9);
}

TEST(Draw, ACylinderHasTwoSilhouettesAndNoSeam) {
  const Part part(cad::cylinder({0, 0, 0}, {0, 0, 30}, 10, 10));
  for (const Views view : {Views::front, Views::side}) {
    const Drawing drawing = drawn(part, showing(view));
    EXPECT_NEAR(length_on(drawing, Layer::visible), 2 * (20 + 30), 8 * drawing.tolerance);
    EXPECT_EQ(length_on(drawing, Layer::hidden) + length_on(drawing, Layer::tangent), 0);
    EXPECT_THAT(words_on(drawing, Layer::dimension), ElementsAre("20", "30"));
  }
  EXPECT_NEAR(length_on(drawn(part, showing(Views::top)), Layer::visible), 20 * pi, 0.01);
}

TEST(Draw, ASphereInPerspectiveIsOneUnbrokenCircle) {
  const Part part(cad::sphere({3, 4, 5}, 10));
  DrawOptions options;
  options.from = Vec3{0.3, -1, 0.45};
  options.hidden = Hidden::dashed;
  const Drawing drawing = drawn(part, options);
  const auto lines = lines_on(drawing, Layer::visible);
  ASSERT_EQ(lines.size(), 1);
  EXPECT_EQ(lines[0].front(), lines[0].back());
  EXPECT_EQ(length_on(drawing, Layer::hidden), 0);
  const double eye = 2 * 20 * std::sqrt(3.0);
  for (const Vec2 point : lines[0]) {
    EXPECT_NEAR(norm(point), eye * std::tan(std::asin(10 / eye)), 2 * drawing.tolerance);
  }
}

TEST(Draw, AHoleIsTwoDashedLinesOrNone) {
  DrawOptions options = showing(Views::front);
  const Drawing drawing = drawn(drilled_block(), options);
  const auto lines = lines_on(drawing, Layer::hidden);
  ASSERT_EQ(lines.size(), 2);
  for (const Polyline& line : lines) {
    EXPECT_NEAR(std::abs(line[0].x - 20), 5, drawing.tolerance);
    EXPECT_NEAR(detail::length_of(line), 12, 0.01);
  }
  options.hidden = Hidden::removed;
  EXPECT_EQ(length_on(drawn(drilled_block(), options), Layer::hidden), 0);
}

TEST(Draw, TangentEdgesAreThinAndShallowCreasesAreNot) {
  const auto ridge = [](double drop) {
    const std::array halves{
        cad::box({{0, 0, 0}, {10, 10, 10}}),
        cad::transformed(cad::box({{10, 0, 0}, {20, 10, 10}}),
                         {{{{1, 0, -drop}, {0, 1, 0}, {0, 0, 1}}}, {0, 0, 10 * drop}})};
    return drawn(Part(cad::united(halves)), showing(Views::top));
  };
  EXPECT_NEAR(length_on(ridge(0.035), Layer::visible), 70, 1e-3);

  const std::array pieces{cad::box({{-5, 0, 0}, {5, 20, 8}}),
                          cad::cylinder({0, 0, 0}, {0, 0, 8}, 5, 5)};
  const Part tab(cad::united(pieces));
  DrawOptions options = showing(Views::side);
  EXPECT_NEAR(length_on(drawn(tab, options), Layer::tangent), 8, 0.01);
  options.tangents = false;
  EXPECT_EQ(length_on(drawn(tab, options), Layer::tangent), 0);
}

TEST(Draw, ACurvedFilletsBorderIsTangentAndASplitInAPlaneIsLeftOut) {
  // The bottle is 30 deep and rounded by 2.5. Its flat ends are two faces each, which meet midway.
  const Drawing top = drawn(sample("bottle.brep"), showing(Views::top));
  const Vec3 middle = top.bounds.center();
  EXPECT_LT(distance_to(lines_on(top, Layer::tangent), {middle.x, middle.y + 12.5}), 0.01);
  const Drawing side = drawn(sample("bottle.brep"), showing(Views::side));
  EXPECT_GT(distance_to(lines_on(side, Layer::tangent), {middle.y, middle.z}), 5);
}

TEST(Draw, WhatShowsAgreesWithRaysToTheEye) {
  std::mt19937 random(7);
  const auto point = [&](double size) {
    const auto one = [&] { return size * static_cast<double>(random() % 9973) / 9973; };
    return Vec3{one(), one(), one()};
  };
  mesh::Mesh boxes;
  for (int i = 0; i < 12; ++i) {
    const Vec3 low = point(30);
    boxes = test::joined(boxes, test::box(low, low + Vec3{4, 4, 4} + point(12)));
  }
  const Drawing drawing = drawn(Part(boxes), showing(Views::perspective));
  const Box bounds = mesh::bounds(boxes);
  const detail::Camera camera(normalized(default_from), bounds.center(), 2 * bounds.diagonal());
  const Vec3 eye = bounds.center() + 2 * bounds.diagonal() * normalized(default_from);
  const mesh::Queries queries(boxes);
  const auto lines = lines_on(drawing, Layer::visible);
  constexpr int samples = 200;
  double length = 0;
  for (mesh::Index side = 0; side < 3 * boxes.triangles.size(); ++side) {
    const Vec3 a = boxes.corners(side / 3)[side % 3];
    const Vec3 b = boxes.corners(side / 3)[(side + 1) % 3];
    const Vec3 along = b - a;
    if (std::max({along.x, along.y, along.z}) < 0.999999 * norm(along)) {
      continue;  // A diagonal, or the other side of the same edge.
    }
    for (int i = 0; i < samples; ++i) {
      const auto at = [&](double share) { return lerp(a, b, (i + share) / samples); };
      if (!queries.cast(eye, at(0.5) - eye, 1 - 1e-7)) {
        length += norm(detail::on_paper(camera(at(1)) - camera(at(0))));
        EXPECT_LT(distance_to(lines, detail::on_paper(camera(at(0.5)))), 3 * drawing.tolerance);
      }
    }
  }
  EXPECT_NEAR(length_on(drawing, Layer::visible), length, 0.002 * length);
}

TEST(Draw, ASpheresSectionsHaveTheirRadiiAndAreHatchedToTheirOutlines) {
  const Drawing drawing = drawn(Part(cad::sphere({}, 10)), cutting(0, 4));
  EXPECT_THAT(drawing.sections, ElementsAre(-8, -4, 0, 4, 8));
  EXPECT_EQ(drawing.placements[0].label, "X = -8");
  const auto outlines = lines_on(drawing, Layer::section);
  ASSERT_EQ(outlines.size(), 5);
  for (std::size_t i = 0; i < outlines.size(); ++i) {
    EXPECT_EQ(outlines[i].front(), outlines[i].back());
    for (const Vec2 point : outlines[i]) {
      EXPECT_NEAR(std::hypot(norm(point - drawing.placements[i].origin), drawing.sections[i]), 10,
                  drawing.tolerance);
    }
  }
  for (const Polyline& line : lines_on(drawing, Layer::hatch)) {
    EXPECT_LT(distance_to(outlines, line[0]) + distance_to(outlines, line[1]), 1e-9);
  }
}

TEST(Draw, HatchingLeavesAHoleClear) {
  const Drawing drawing = drawn(drilled_block(), cutting(2, 6));
  const auto lines = lines_on(drawing, Layer::hatch);
  EXPECT_NEAR(distance_to(lines, {20, 10}), 5, 2 * drawing.tolerance);
  const double spacing = 1.4 * drawing.sheet.pen;
  EXPECT_NEAR(length_on(drawing, Layer::hatch) * spacing, 40 * 25 - 25 * pi, 2);
}

TEST(Draw, APlaneInAFaceOrThroughVerticesGivesOneClosedOutline) {
  const Part stepped(test::revolve({{0, 0}, {10, 0}, {10, 5}, {4, 5}, {4, 10}, {0, 10}}, 4));
  const Drawing in_face = drawn(stepped, cutting(2, 5));
  EXPECT_THAT(in_face.sections, ElementsAre(5));
  EXPECT_NEAR(length_on(in_face, Layer::section), 40 * std::numbers::sqrt2, 1e-9);
  const Drawing through_edges = drawn(stepped, cutting(1, 10));
  ASSERT_EQ(lines_on(through_edges, Layer::section).size(), 1);
  EXPECT_NEAR(length_on(through_edges, Layer::section), 60, 1e-9);
  EXPECT_THAT(drawn(block(), cutting(2, 100)).sections, ElementsAre(6.25));
}

TEST(Draw, AnOpenSurfaceShowsItsBordersAndIsNotHatched) {
  const Part sheet(
      mesh::Mesh{{{0, 0, 0}, {9, 0, 0}, {9, 6, 0}, {0, 6, 0}}, {{0, 1, 2}, {0, 2, 3}}, {}});
  const Drawing views = drawn(sheet, {});
  EXPECT_NEAR(length_on(views, Layer::visible), 30 + 9 + 6, 1e-9);
  EXPECT_THAT(words_on(views, Layer::dimension), ElementsAre("9", "6"));
  const Drawing sections = drawn(sheet, cutting(0, 3));
  EXPECT_NEAR(length_on(sections, Layer::section), 12, 1e-9);
  EXPECT_EQ(length_on(sections, Layer::hatch), 0);
}

TEST(Draw, SectionsInPlaceShowOnlyOnTheNearSide) {
  DrawOptions options = cutting(2, 4);
  options.in_place = true;
  options.views = Views::top;
  const Drawing drawing = drawn(Part(test::revolve({{0, -9}, {9, 0}, {0, 12}}, 4)), options);
  EXPECT_NEAR(length_on(drawing, Layer::section), 4 * std::numbers::sqrt2 * (6 + 3), 1e-6);
}

TEST(Draw, ParameterLinesOnACurvedFaceAreUnbrokenAndTurnWithThePart) {
  DrawOptions options = showing(Views::front);
  options.lines = 4;
  options.up = Vec3{0, -1, 0};
  // Turned, the cone points away from the eye, and only the lines of its flat end show.
  const Part cone(cad::cylinder({0, 0, 0}, {0, 0, 10}, 12, 4));
  const double chords = 4 * 2 * (std::sqrt(144 - 9) + std::sqrt(144 - 81));
  EXPECT_NEAR(length_on(drawn(cone, options), Layer::parameter), chords, 0.05);
  options.up = Vec3{0, 1, 0};
  const Drawing drawing = drawn(cone, options);
  EXPECT_NEAR(length_on(drawing, Layer::parameter), chords / 3 + 4 * 8 + 2 * pi * (5 + 7 + 9 + 11),
              0.05);
  EXPECT_EQ(lines_on(drawing, Layer::parameter).size(), 16);
}

TEST(Draw, AToolPathOnTheSurfaceShowsWholeAndOneBehindItDoesNot) {
  const std::string code =
      "G21\nG0 X5 Y5 Z20\nG1 Z12.49 F100\nX35\nG3 X35 Y13 J4\nG0 Z20\nY20\nX45\nZ-5\nG1 X-5\nM2\n";
  const Drawing top = drawn(block(), showing(Views::top), code);
  EXPECT_NEAR(length_on(top, Layer::feed), 30 + 4 * pi + 5 + 5, 0.01);
  EXPECT_EQ(lines_on(top, Layer::feed).size(), 3);
  EXPECT_NEAR(length_on(top, Layer::rapid), 7 + 5, 0.01);
  // The descent from the tool's unknown first place is not drawn.
  EXPECT_LT(drawn(block(), showing(Views::front), code).sheet.high.y, 30);
}

TEST(Draw, GrainIsDrawnInOutlineAndASmoothFineMeshInFull) {
  EXPECT_EQ(drawn(sample("motor.stl"), showing(Views::top)).relief_area, 0);
  mesh::Mesh ball = test::sphere(20, 240);
  EXPECT_EQ(drawn(Part(ball), showing(Views::top)).relief_area, 0);
  for (Vec3& p : ball.vertices) {
    p = (1 + 0.02 * std::sin(2.5 * p.x) * std::sin(2.5 * p.y) * std::sin(2.5 * p.z)) * p;
  }
  const Part grained(ball);
  DrawOptions options = showing(Views::top);
  const Drawing drawing = drawn(grained, options);
  EXPECT_NEAR(drawing.relief_area, mesh::area(ball), 1e-6);
  const auto lines = lines_on(drawing, Layer::visible);
  for (int angle = 0; angle < 360; angle += 3) {
    const Vec2 rim{20 * std::cos(radians(angle)), 20 * std::sin(radians(angle))};
    EXPECT_LT(distance_to(lines, rim), 0.4);
  }
  EXPECT_LT(length_on(drawing, Layer::visible), 4 * 40 * pi);
  options.relief = true;
  EXPECT_GT(length_on(drawn(grained, options), Layer::visible), 8 * 40 * pi);
}

TEST(Draw, ARealPartGivesTheSameBytesOnAnyNumberOfThreads) {
  const Part part = sample("screw.step");
  DrawOptions options = cutting(2, 8);
  options.views = Views::three;
  options.lines = 2;
  const std::string many = to_dxf(drawn(part, options).sheet);
  const ThreadLimit one(1);
  EXPECT_TRUE(to_dxf(drawn(part, options).sheet) == many);
}

TEST(Draw, RefusalsNameTheOptionAndARemedy) {
  const auto refusal = [](const DrawOptions& options) {
    try {
      drawn(block(), options);
    } catch (const InputError& error) {
      return std::string(error.what());
    }
    return std::string();
  };
  EXPECT_THAT(refusal(cutting(0, 1e-300)), HasSubstr("use at least 0.085"));
  EXPECT_EQ(refusal(cutting(0, 0.085)), "");
  EXPECT_THAT(refusal(cutting(0, 0)), HasSubstr("--sections"));
  DrawOptions options = showing(Views::top);
  options.lines = 3;
  EXPECT_THAT(refusal(options), HasSubstr("needs a CAD part"));
  options.from = Vec3{1, 1, 1};
  EXPECT_THAT(refusal(options), HasSubstr("--view perspective"));
}

TEST(Draw, ScaleChangesTheLinesButNotTheFigures) {
  DrawOptions options = showing(Views::top);
  options.scale = 0.5;
  const Drawing drawing = drawn(block(), options);
  EXPECT_NEAR(length_on(drawing, Layer::visible), 65, 1e-9);
  EXPECT_THAT(words_on(drawing, Layer::dimension), ElementsAre("40", "25"));
  EXPECT_THAT(words_on(drawing, Layer::label).back(), HasSubstr("SCALE 1:2"));
}

}  // namespace
}  // namespace moldwright::drawing
