#include <gtest/gtest.h>

#include "moldwright/grain/detail/mapping.hpp"
#include "moldwright/grain/detail/plan.hpp"
#include "relief_support.hpp"
#include "support/shapes.hpp"

namespace moldwright::grain {
namespace {

using namespace test;

constexpr double pi = std::numbers::pi;
constexpr double depth = 0.3;
constexpr double not_judged = std::numeric_limits<double>::quiet_NaN();

Options options_for(Mapping mapping, double tile, double pitch = 0.5) {
  Options options = options_with(tile, depth, pitch);
  options.mapping = mapping;
  return options;
}

/// The largest size of `error` over the vertices at which it is a number. There must be some.
double worst(const mesh::Mesh& mesh, const std::function<double(Vec3)>& error) {
  double most = not_judged;
  for (const Vec3& point : mesh.vertices) {
    most = std::fmax(most, std::abs(error(point)));
  }
  return most;
}

/// The angle about z from -y, the front.
double from_front(Vec3 p) {
  return std::atan2(p.x, -p.y);
}

/// The open wall of a box of 80 × 60 × 24 whose corners have a radius of 10 at its foot.
mesh::Mesh rounded_wall(double inset_at_top) {
  mesh::Mesh wall;
  for (int corner = 0; corner < 4; ++corner) {
    for (int step = 0; step <= 18; ++step) {
      const double angle = radians(90 * corner + 5 * step);
      const Vec3 center{corner % 3 == 0 ? 30.0 : -30.0, corner < 2 ? 20.0 : -20.0, 0};
      const Vec3 out{std::cos(angle), std::sin(angle), 0};
      wall.vertices.push_back(center + 10 * out);
      wall.vertices.push_back(center + (10 - inset_at_top) * out + Vec3{0, 0, 24});
    }
  }
  const auto count = static_cast<mesh::Index>(wall.vertices.size());
  for (mesh::Index i = 0; i < count; i += 2) {
    wall.triangles.push_back({i, (i + 2) % count, i + 1});
    wall.triangles.push_back({(i + 2) % count, (i + 3) % count, i + 1});
  }
  return wall;
}

/// The distance from the rectangle between the centers of that wall's corners.
double from_core(Vec3 p) {
  return std::hypot(std::max(std::abs(p.x) - 30, 0.0), std::max(std::abs(p.y) - 20, 0.0));
}

mesh::Mesh dome(double radius, int slope) {
  std::vector<Vec2> profile;
  for (int angle = slope; angle >= 0; angle -= 3) {
    profile.push_back({radius * std::sin(radians(angle)), radius * std::cos(radians(angle))});
  }
  return revolve(profile, 90);
}

mesh::Mesh torus() {
  std::vector<Vec2> profile;
  for (int angle = 0; angle <= 360; angle += 9) {
    profile.push_back(
        {20 + 6 * std::cos(radians(angle % 360)), 6 * std::sin(radians(angle % 360))});
  }
  return revolve(profile, 80);
}

double over_torus(Vec3 p) {
  return std::hypot(std::hypot(p.x, p.y) - 20, p.z) - 6;
}

std::string refusal(const mesh::Mesh& part, const Options& options) {
  try {
    grained(part, image_of(64, waves), options);
  } catch (const GeometryError& error) {
    return error.what();
  }
  return "accepted";
}

TEST(Unfold, ACylinderOfDiameter86TakesSevenRepeatsWithNoStep) {
  const auto [mesh, report] =
      grained(cylinder(43, 16, 180), image_of(256, waves), options_for(Mapping::unfold, 40));
  const double scale = 86 * pi / 280;
  ASSERT_EQ(report.closures.size(), 1U);
  EXPECT_EQ(report.closures[0].across, 7);
  EXPECT_EQ(report.closures[0].up, 0);
  EXPECT_NEAR(report.closures[0].scale, scale, 1e-4);
  EXPECT_NEAR(report.closures[0].length, 86 * pi, 0.02);
  EXPECT_TRUE(report.notes.empty());
  const auto error = [&](Vec3 p) {
    const double due = depth * waves(7 * from_front(p) / (2 * pi), (p.z - 8) / (40 * scale));
    return p.z > 0.1 && p.z < 15.9 ? std::hypot(p.x, p.y) - 43 - due : not_judged;
  };
  EXPECT_LT(worst(mesh, error), 0.004);
  expect_sound(mesh);
}

TEST(Unfold, ARoundedBoxClosesByItsTrueLength) {
  const auto [mesh, report] =
      grained(rounded_wall(0), image_of(256, waves), options_for(Mapping::unfold, 40));
  const double length = 200 + 20 * pi;
  const auto due = [&](Vec3 p) {
    const Vec2 out{std::max(std::abs(p.x) - 30, 0.0), std::max(std::abs(p.y) - 20, 0.0)};
    const double quarter = std::min(std::abs(p.x), 30.0) + 10 * std::atan2(out.x, out.y) + 20 -
                           std::min(std::abs(p.y), 20.0);
    const double along = std::copysign(p.y < 0 ? quarter : length / 2 - quarter, p.x);
    return depth * waves(7 * along / length, 7 * (p.z - 12) / length);
  };
  // Rounding the facets leaves the wall itself 0.006 mm from the closed form.
  Options plain = options_for(Mapping::unfold, 40);
  plain.depth = 1e-6;
  const mesh::Mesh base = grained(rounded_wall(0), image_of(256, waves), plain).mesh;
  ASSERT_EQ(base.vertices.size(), mesh.vertices.size());
  for (std::size_t i = 0; i < base.vertices.size(); ++i) {
    ASSERT_NEAR(distance(mesh.vertices[i], base.vertices[i]), due(base.vertices[i]), 0.003);
  }
  EXPECT_EQ(report.charts, 1U);
}

TEST(Unfold, RowsStayLevelOnADraftedBox) {
  const auto rows = [](double, double y) { return 0.5 + 0.5 * std::sin(8 * pi * y); };
  const double draft = std::atan(2.0 / 24);
  const auto [mesh, report] =
      grained(rounded_wall(2), image_of(256, rows), options_for(Mapping::unfold, 40));
  ASSERT_EQ(report.closures.size(), 1U);
  const double tile = 40 * report.closures[0].scale;
  const auto error = [&](Vec3 p) {
    const Vec2 local =
        detail::turned({from_core(p) - 9, p.z - 12}, {std::cos(draft), -std::sin(draft)});
    return local.x - depth * rows(0, local.y / tile);
  };
  // The rows' slope is 0.09, so this is a sag of 0.07 mm.
  EXPECT_LT(worst(mesh, error), 0.006);
}

TEST(Unfold, ThePatternRunsAroundTheSharpCornersOfABox) {
  const auto [mesh, report] = grained(box({-20, -13, 0}, {20, 13, 12}), image_of(256, waves),
                                      options_for(Mapping::unfold, 40));
  ASSERT_EQ(report.closures.size(), 1U);
  EXPECT_NEAR(report.closures[0].scale, 132.0 / 120, 1e-6);
  const auto error = [](Vec3 p) {
    const Vec2 out{std::abs(p.x) - 20, std::abs(p.y) - 13};
    const double on_front = p.y < 0 ? p.x : 66 - p.x;
    const double along = out.x > out.y ? std::copysign(1.0, p.x) * (33 + p.y) : on_front;
    const bool is_judged = p.z > 0.1 && p.z < 11.9 && std::min(out.x, out.y) < -0.1;
    return is_judged ? std::max(out.x, out.y) - depth * waves(along / 44, (p.z - 6) / 44)
                     : not_judged;
  };
  EXPECT_LT(worst(mesh, error), 0.004);
}

TEST(Unfold, ASlantedDirectionTurnsToTheNearestWholeRepeats) {
  Options options = options_for(Mapping::unfold, 20);
  options.origin = Vec3{20, 0, 5};
  options.direction = Vec3{0, std::cos(radians(30)), std::sin(radians(30))};
  const auto [mesh, report] = grained(cylinder(20, 16, 120), image_of(256, waves), options);
  ASSERT_EQ(report.closures.size(), 1U);
  EXPECT_EQ(report.closures[0].across, 5);
  EXPECT_EQ(report.closures[0].up, -3);
  EXPECT_NEAR(report.closures[0].turn, degrees(std::atan2(3, 5)) - 30, 0.1);
  const auto error = [](Vec3 p) {
    const Vec2 at = detail::turned(Vec2{20 * std::atan2(p.y, p.x), p.z - 5} / (40 * pi), {5, -3});
    return p.z > 0.1 && p.z < 15.9 ? std::hypot(p.x, p.y) - 20 - depth * waves(at.x, at.y)
                                   : not_judged;
  };
  EXPECT_LT(worst(mesh, error), 0.012);
}

TEST(Unfold, AConeClosesWithItsRowsAsCircles) {
  const auto [mesh, report] = grained(revolve({{20, 0}, {14, 18}}, 120), image_of(256, waves),
                                      options_for(Mapping::unfold, 35));
  ASSERT_EQ(report.closures.size(), 1U);
  EXPECT_EQ(report.closures[0].across, 3);
  const double tile = 35 * report.closures[0].scale;
  const auto error = [&](Vec3 p) {
    const Vec2 local = detail::turned({std::hypot(p.x, p.y) - 17, p.z - 9}, detail::unit({3, -1}));
    return local.x - depth * waves(3 * from_front(p) / (2 * pi), local.y / tile);
  };
  EXPECT_LT(worst(mesh, error), 0.008);
}

TEST(Unfold, ATorusClosesBothWays) {
  const auto [mesh, report] =
      grained(torus(), image_of(256, waves), options_for(Mapping::unfold, 40, 0.3));
  ASSERT_EQ(report.closures.size(), 2U);
  EXPECT_EQ(report.closures[0].across, 3);
  EXPECT_EQ(report.closures[1].up, 1);
  EXPECT_TRUE(report.notes.empty());
  // The waves' own slope is 0.043, and a step would be up to 1.
  EXPECT_LT(steepest(mesh, measure(mesh, over_torus)), 0.08);
}

TEST(Unfold, CutsThatCannotCloseAreBlendedAndNamed) {
  const auto [mesh, report] =
      grained(sphere(15, 60), image_of(256, waves), options_for(Mapping::unfold, 40, 0.15));
  EXPECT_EQ(report.charts, 3U);
  ASSERT_EQ(report.notes.size(), 1U);
  EXPECT_TRUE(report.notes[0].starts_with("The pattern does not line up"));
  // A step would be up to 2.
  EXPECT_LT(steepest(mesh, measure(mesh, [](Vec3 p) { return norm(p); })), 0.4);
  expect_sound(mesh);
}

TEST(Unfold, AWallUnderHalfARepeatIsSlitAtTrueScale) {
  const auto [mesh, report] = grained(revolve({{2.5, 0}, {2.5, 12}}, 60), image_of(256, waves),
                                      options_for(Mapping::unfold, 40, 0.1));
  EXPECT_TRUE(report.closures.empty());
  EXPECT_LT(report.stretch.p999, 0.01);
  ASSERT_EQ(report.notes.size(), 2U);
  EXPECT_TRUE(report.notes[1].starts_with("1 wall is under half a repeat"));
  EXPECT_LT(steepest(mesh, measure(mesh, [](Vec3 p) { return std::hypot(p.x, p.y); })), 0.8);
}

TEST(Unfold, APointedConeIsSlitOnceAndKeepsItsLengths) {
  const auto report = grained(revolve({{12, 0}, {0, 24}}, 90), image_of(64, waves),
                              options_for(Mapping::unfold, 20))
                          .report;
  EXPECT_EQ(report.charts, 1U);
  EXPECT_LT(report.stretch.p95, 0.02);
}

TEST(Unfold, AnImageThatDoesNotTileClosesByItsOverlappedRepeat) {
  const auto ramp = [](double x, double y) { return 0.5 + 0.4 * x + 0.4 * y; };
  const auto [mesh, report] = grained(revolve({{12, 0}, {12, 8}}, 90), image_of(200, ramp),
                                      options_for(Mapping::unfold, 25, 0.1));
  EXPECT_EQ(report.closures.size(), 1U);
  EXPECT_EQ(report.notes.size(), 2U);
  // Repeated as it is, it would fall by 0.12 mm within a pitch or two.
  EXPECT_LT(steepest(mesh, measure(mesh, [](Vec3 p) { return std::hypot(p.x, p.y); })), 0.1);
}

/// The symmetric Dirichlet energy of a mapping for each mm², and whether it flips a triangle.
std::pair<double, bool> energy_of(mesh::Mesh shape, Mapping mapping) {
  Progress progress;
  const part::Part part(std::move(shape));
  const io::HeightImage image = image_of(64, waves);
  const std::array list{Coat{image, options_for(mapping, 20)}};
  const detail::Coats coats = detail::prepare_coats(part, list);
  const auto carrier = detail::make_carrier(part, coats, progress);
  const detail::Atlas atlas = detail::solve_mapping(part, *carrier, coats.list, progress);
  double energy = 0;
  bool flips = false;
  for (mesh::Index triangle = 0; triangle < carrier->triangle_count(); ++triangle) {
    const auto p = carrier->mesh().corners(triangle);
    const auto q = atlas.layers[triangle][0].corners;
    const double area = norm(mesh::area_vector(p));
    const double ratio = cross(q[1] - q[0], q[2] - q[0]) / 2 / area;
    for (int k = 0; k < 3; ++k) {
      const double cotangent = dot(p[(k + 1) % 3] - p[k], p[(k + 2) % 3] - p[k]) / (2 * area);
      energy += cotangent / 2 * std::pow(norm(q[(k + 1) % 3] - q[(k + 2) % 3]), 2) *
                (1 + 1 / (ratio * ratio));
    }
    energy -= 4 * area;
    flips = flips || ratio <= 0;
  }
  return {energy / part.area(), flips};
}

/// The least such energy of a map that keeps a dome's symmetry, by descent on its profile.
double least_energy_of_dome(double slope) {
  constexpr int rings = 30;
  const double step = slope / rings;
  std::vector<double> radii(rings + 1);
  const auto ring = [&](int i) {
    const double sine = std::sin((i + 0.5) * step);
    const double along = (radii[i + 1] - radii[i]) / step;
    const double around = (radii[i + 1] + radii[i]) / 2 / sine;
    return sine * step * (std::pow(along - 1 / along, 2) + std::pow(around - 1 / around, 2));
  };
  for (int i = 0; i <= rings; ++i) {
    radii[i] = i * step;
  }
  for (int sweep = 0; sweep < 2000; ++sweep) {
    for (int i = 1; i <= rings; ++i) {
      const auto near = [&] { return ring(i - 1) + (i < rings ? ring(i) : 0); };
      for (const double move : {1e-4, -1e-4}) {
        const double before = near();
        radii[i] += move;
        radii[i] -= near() < before ? 0 : move;
      }
    }
  }
  double sum = 0;
  for (int i = 0; i < rings; ++i) {
    sum += ring(i);
  }
  return sum / (1 - std::cos(slope));
}

TEST(Unfold, ADomeHasTheLeastEnergyAndNothingFlips) {
  const auto [energy, flips] = energy_of(dome(20, 90), Mapping::unfold);
  EXPECT_NEAR(energy / least_energy_of_dome(pi / 2), 1, 0.02);
  EXPECT_FALSE(flips);
  const mesh::Mesh flanged = revolve({{0, 0},
                                      {16, 0},
                                      {17, 0.3},
                                      {17.7, 1},
                                      {18, 2},
                                      {17.7, 3},
                                      {17, 3.7},
                                      {16, 4},
                                      {8, 4},
                                      {7, 4.3},
                                      {6.3, 5},
                                      {6, 6},
                                      {6, 14}},
                                     60);
  for (const mesh::Mesh& shape : {sphere(12, 40), torus(), flanged}) {
    EXPECT_FALSE(energy_of(shape, Mapping::unfold).second);
  }
}

class AnyPlacedMapping : public testing::TestWithParam<Mapping> {};
INSTANTIATE_TEST_SUITE_P(Grain, AnyPlacedMapping,
                         testing::Values(Mapping::patches, Mapping::march, Mapping::unfold,
                                         Mapping::project));

TEST_P(AnyPlacedMapping, TheOriginAndTheDirectionPlaceTheImage) {
  Options options = options_for(GetParam(), 24, 0.3);
  options.origin = Vec3{5, -3, 2};
  options.direction = Vec3{3, 4, 1};
  const mesh::Mesh washer = revolve({{15, 0}, {3, 0}}, 60);
  const auto error = [](Vec3 p) {
    const Vec2 at = detail::turned({p.x - 5, p.y + 3}, {0.6, -0.8}) / 24;
    return p.z - depth * waves(at.x, at.y);
  };
  EXPECT_LT(worst(grained(washer, image_of(256, waves), options).mesh, error), 0.005);
  options.direction = Vec3{0, 0, 1};
  EXPECT_THROW(grained(washer, image_of(256, waves), options), InputError);
  options.origin.reset();
  EXPECT_THROW(grained(washer, image_of(256, waves), options), InputError);
}

TEST(Project, TheImageKeepsItsLengthsOverAnArchInAnyPlane) {
  // A third of a cylinder about z, seen along +x. A plain projection is 4 mm short at its ends.
  mesh::Mesh arch = revolve({{22, -10}, {22, 10}}, 120);
  std::erase_if(arch.triangles, [&](const mesh::Triangle& corners) {
    return std::ranges::any_of(corners, [&](mesh::Index v) { return arch.vertices[v].x < 10.9; });
  });
  Options options = options_for(Mapping::project, 40, 0.3);
  options.plane = Vec3{-1, 0, 0};
  options.origin = Vec3{22, 0, 0};
  const auto [mesh, report] = grained(arch, image_of(256, waves), options);
  const auto error = [](Vec3 p) {
    return std::hypot(p.x, p.y) - 22 - depth * waves(22 * std::atan2(p.y, p.x) / 40, p.z / 40);
  };
  // The waves' slope is 0.043, so this is a shift of 0.25 mm.
  EXPECT_LT(worst(mesh, error), 0.011);
  EXPECT_EQ(report.charts, 1U);
}

TEST(Project, ADomeIsNearTheLeastEnergy) {
  for (const int slope : {60, 72}) {
    const auto [energy, flips] = energy_of(dome(30, slope), Mapping::project);
    EXPECT_NEAR(energy / least_energy_of_dome(radians(slope)), 1, 0.06) << slope;
    EXPECT_FALSE(flips);
  }
}

TEST(Project, AHemisphereIsLaidWithANoteOnItsRim) {
  const auto report =
      grained(dome(20, 90), image_of(64, waves), options_for(Mapping::project, 20)).report;
  EXPECT_LT(report.stretch.median, 0.2);
  ASSERT_EQ(report.notes.size(), 1U);
  EXPECT_NE(report.notes[0].find("too steep for a projection"), std::string::npos);
}

TEST(Project, WhatFoldsOverIsRefusedWithItsPlace) {
  const Options options = options_for(Mapping::project, 20);
  const std::string folded = refusal(dome(10, 120), options);
  EXPECT_TRUE(folded.starts_with("face 1 folds over at [")) << folded;
  EXPECT_NE(folded.find("--mapping unfold"), std::string::npos);
  EXPECT_NE(refusal(revolve({{8, 0}, {8, 5}, {0, 5}}, 60), options).find("stands upright"),
            std::string::npos);
  const mesh::Mesh shelves = joined(revolve({{8, 0}, {0, 0}}, 30), revolve({{4, 1}, {0, 1}}, 30));
  EXPECT_NE(refusal(shelves, options).find("lies behind face"), std::string::npos);
}

}  // namespace
}  // namespace moldwright::grain
