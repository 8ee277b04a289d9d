#include "moldwright/tooling/cavity.hpp"

#include <gmock/gmock.h>

#include "moldwright/mesh/intersections.hpp"
#include "moldwright/mesh/queries.hpp"
#include "moldwright/mesh/topology.hpp"
#include "support/scratch.hpp"
#include "support/shapes.hpp"

namespace moldwright::tooling {
namespace {

using namespace test;
using testing::AllOf;
using testing::EndsWith;
using testing::HasSubstr;
using testing::ThrowsMessage;

constexpr int segments = 96;

Result cavity_of(mesh::Mesh mesh, const Options& options = {}) {
  Progress progress;
  Result result = cavity(part::Part(std::move(mesh)), options, progress);
  EXPECT_TRUE(mesh::count_edges(result.mesh).closed());
  EXPECT_TRUE(mesh::self_intersections(result.mesh).empty());
  return result;
}

double hollow_of(const mesh::Mesh& block) {
  const Box box = mesh::bounds(block);
  return box.size().x * box.size().y * -box.low.z - mesh::volume(block);
}

/// Of a profile that `revolve` turns, with its facets.
double volume_of(const std::vector<Vec2>& profile) {
  return mesh::volume(revolve(profile, segments));
}

/// A ring: the profile ends where it starts.
mesh::Mesh ring(std::vector<Vec2> profile) {
  profile.push_back(profile[0]);
  return revolve(profile, segments);
}

double height_at(const mesh::Mesh& block, double x, double y) {
  return mesh::Queries(block).cast({x, y, 100}, {0, 0, -1}).value().point.z;
}

mesh::Mesh moved(mesh::Mesh mesh, const std::function<Vec3(Vec3)>& move) {
  std::ranges::transform(mesh.vertices, mesh.vertices.begin(), move);
  return mesh;
}

TEST(Cavity, ABoxIsFormedToItsFootAndScaledForShrinkage) {
  const auto [block, report] = cavity_of(box({0, 0, 2}, {49, 19.6, 11.8}), {.shrinkage = 2});
  EXPECT_DOUBLE_EQ(report.parting, 2);
  EXPECT_NEAR(report.depth, 10, 1e-9);
  EXPECT_NEAR(hollow_of(block), 50 * 20 * 10, 1e-6);
  EXPECT_LT(distance(mesh::bounds(block).low, {-10, -30, -20}), 1e-9);
  EXPECT_LT(distance(mesh::bounds(block).high, {60, 10, 0}), 1e-9);
  EXPECT_LT(distance(report.placement.of_point({49, 19.6, 11.8}), {50, -20, -10}), 1e-9);
  EXPECT_GT(report.placement.determinant(), 0);
  EXPECT_EQ(report.undercut, 0);
}

TEST(Cavity, ASphereIsPartedThroughItsCenterForAnyPull) {
  const mesh::Mesh ball = moved(sphere(10, 200), [](Vec3 p) { return p + Vec3{3, 4, 5}; });
  for (const Vec3 pull : {Vec3{0, 0, 1}, Vec3{0, 0, -1}, Vec3{1, 0, 0}, Vec3{1, 2, 2}}) {
    const auto [block, report] = cavity_of(ball, {.pull = pull});
    EXPECT_NEAR(report.parting, dot(normalized(pull), {3, 4, 5}), 0.15);
    EXPECT_NEAR(hollow_of(block), mesh::volume(ball) / 2, 50);
    const Vec3 pole = report.placement.of_point(Vec3{3, 4, 5} + 10 * normalized(pull));
    EXPECT_NEAR(height_at(block, pole.x, pole.y), pole.z, 0.005);
  }
}

TEST(Cavity, OfAShellOnlyTheOutsideIsFormedAndASheetGivesTheSame) {
  const double volume = volume_of({{0, 0}, {20, 0}, {18, 10}, {0, 10}});
  const mesh::Mesh shell =
      revolve({{0, 8}, {16, 8}, {18, 0}, {20, 0}, {18, 10}, {0, 10}}, segments);
  EXPECT_NEAR(hollow_of(cavity_of(shell).mesh), volume, 1e-6);
  EXPECT_NEAR(hollow_of(cavity_of(revolve({{20, 0}, {18, 10}, {0, 10}}, segments)).mesh), volume,
              1e-6);
  EXPECT_NEAR(hollow_of(cavity_of(revolve({{0, 10}, {18, 10}, {20, 0}}, segments)).mesh), volume,
              1e-6);
}

TEST(Cavity, AShellMayStandOnAKnifeEdge) {
  const mesh::Mesh shell = revolve({{0, 8}, {16, 8}, {20, 0}, {18, 10}, {0, 10}}, segments);
  EXPECT_NEAR(hollow_of(cavity_of(shell).mesh), volume_of({{0, 0}, {20, 0}, {18, 10}, {0, 10}}),
              1e-6);
}

TEST(Cavity, AThroughHoleIsShutOffWhereItIsNarrowest) {
  // The radius of the hole at its top, middle and bottom, and how far the steel then reaches in.
  for (const auto& [top, middle, bottom, reach] : std::vector<std::array<double, 4>>{
           {5, 5, 5, 2}, {5.2, 5.1, 5, 2}, {5, 5.005, 5.1, 0}, {5.5, 5, 5.5, 1}}) {
    const auto [block, report] =
        cavity_of(ring({{bottom, 8}, {16, 8}, {18, 0}, {20, 0}, {18, 10}, {top, 10}, {middle, 9}}));
    EXPECT_EQ(report.shut_offs, 1);
    EXPECT_NEAR(height_at(block, 1, 1), -10 + reach, 1e-9) << top << ' ' << middle;
    EXPECT_NEAR(height_at(block, 10, 1), -10, 1e-9);
    EXPECT_EQ(report.undercut, 0);
  }
}

TEST(Cavity, ARecessThatDipsUnderThePlaneBecomesSteelOverIt) {
  const mesh::Mesh dish =
      revolve({{0, -6}, {8, -6}, {20, 0}, {18, 4}, {8, 4}, {6, -4}, {0, -4}}, segments);
  const auto [block, report] = cavity_of(dish);
  EXPECT_EQ(report.parting, 0);
  EXPECT_NEAR(height_at(block, 1, 1), 4, 1e-9);
  EXPECT_NEAR(height_at(block, 12, 1), -4, 1e-9);
}

TEST(Cavity, ANotchInTheFootOfAWallLiftsThePlaneOverIt) {
  // An arch, 10 deep. Its feet reach as far as its span does, but do not enclose it.
  const std::vector<Vec2> outline{{0, 0}, {2, 0}, {2, 3}, {8, 3}, {8, 0}, {10, 0}, {10, 5}, {0, 5}};
  mesh::Mesh arch;
  for (mesh::Index i = 0; i < 16; ++i) {
    arch.vertices.push_back({outline[i % 8].x, i < 8 ? 0.0 : 10.0, outline[i % 8].y});
  }
  for (mesh::Index i = 0; i < 8; ++i) {
    arch.triangles.insert(arch.triangles.end(),
                          {{(i + 1) % 8, i, i + 8}, {(i + 1) % 8, i + 8, (i + 1) % 8 + 8}});
  }
  for (const auto& [a, b, c] : std::vector<mesh::Triangle>{
           {0, 1, 2}, {0, 2, 7}, {2, 3, 7}, {3, 6, 7}, {3, 5, 6}, {3, 4, 5}}) {
    arch.triangles.insert(arch.triangles.end(), {{a, b, c}, {a + 8, c + 8, b + 8}});
  }
  const auto [block, report] = cavity_of(arch);
  EXPECT_EQ(report.parting, 3);
  EXPECT_NEAR(hollow_of(block), 200, 1e-6);
}

TEST(Cavity, TwoBodiesGetAHollowEach) {
  const Result result = cavity_of(joined(box({0, 0, 0}, {5, 5, 3}), box({9, 0, 0}, {12, 5, 4})));
  EXPECT_NEAR(hollow_of(result.mesh), 75 + 60, 1e-6);
}

TEST(Cavity, AnElectrodeIsThePositiveOnAPlate) {
  const auto [block, report] =
      cavity_of(box({0, 0, 2}, {49, 19.6, 11.8}), {.shrinkage = 2, .margin = 5, .electrode = true});
  EXPECT_NEAR(mesh::volume(block), 50 * 20 * 10 + 60 * 30 * 5, 1e-6);
  EXPECT_NEAR(height_at(block, 49, 19), 10, 1e-9);
}

TEST(Cavity, AnUndercutIsMeasuredUpToTheAllowanceAndRefusedBeyondIt) {
  const mesh::Mesh waisted =
      revolve({{0, 0}, {20, 0}, {14.95, 4}, {15, 6}, {14, 10}, {0, 10}}, segments);
  EXPECT_NEAR(cavity_of(waisted, {.undercut = 0.06}).report.undercut, 0.05, 0.002);
  EXPECT_THAT(
      [&] { cavity_of(waisted, {.undercut = 0.04}); },
      ThrowsMessage<GeometryError>(AllOf(HasSubstr("undercut of over 0.04"), HasSubstr(", 4]"))));
  const mesh::Mesh mushroom =
      revolve({{0, 0}, {20, 0}, {20, 2}, {3, 2}, {3, 6}, {8, 6}, {0, 9}}, segments);
  EXPECT_THAT([&] { cavity_of(mushroom); }, ThrowsMessage<GeometryError>(HasSubstr("undercut")));
}

TEST(Cavity, ASheetThatFlaresOverTheSteelIsRefused) {
  // Each point of the chimney sees the sky through its open top.
  for (const double inner_ring : {8.0, 3.5}) {
    const mesh::Mesh flared =
        revolve({{12, 0}, {11, 2}, {inner_ring, 2}, {3, 2}, {4, 6}}, segments);
    EXPECT_THAT([&] { cavity_of(flared); }, ThrowsMessage<GeometryError>(HasSubstr("undercut of")));
  }
  const mesh::Mesh slight = revolve({{12, 0}, {11, 2}, {3, 2}, {3.008, 6}}, segments);
  EXPECT_NEAR(cavity_of(slight).report.undercut, 0.008, 0.0005);
}

TEST(Cavity, ALedgeIsMeasuredThoughItsCornersAreFree) {
  // A drafted square post on a plate. Its head is set off toward +x, and overhangs only there.
  const auto ledged = [](double ledge) {
    const mesh::Mesh post =
        revolve({{0, 0}, {20, 0}, {20, 1}, {6, 1}, {5, 3}, {4.997, 3.5}, {4, 5}, {0, 5}}, 4);
    return moved(post, [&](Vec3 p) {
      const Vec3 turned{p.x - p.y, p.x + p.y, p.z};
      return p.z == 3.5 ? turned + Vec3{ledge + 0.003, 0, 0} : turned;
    });
  };
  EXPECT_NEAR(cavity_of(ledged(0.008)).report.undercut, 0.008, 0.0005);
  EXPECT_THAT([&] { cavity_of(ledged(0.013)); },
              ThrowsMessage<GeometryError>(HasSubstr("undercut of")));
}

TEST(Cavity, ANotchInTheRimOfAShellIsNamedAsThePlace) {
  const mesh::Mesh notched =
      moved(revolve({{0, 8}, {16, 8}, {18, 0}, {20, 0}, {18, 10}, {0, 10}}, segments), [](Vec3 p) {
        return p.z == 0 && p.x > 0 && std::abs(p.y) < 0.5 ? Vec3{p.x - 0.4, p.y, 2} : p;
      });
  EXPECT_THAT([&] { cavity_of(notched); },
              ThrowsMessage<GeometryError>(HasSubstr("outline leaves the plane at [19.957, ")));
}

TEST(Cavity, APartingLineThatIsNotFlatIsRefusedWithThePlace) {
  const auto saddle = [](Vec3 p) { return Vec3{p.x, p.y, p.z + 0.01 * p.x * p.x}; };
  for (const mesh::Mesh& mesh : {revolve({{0, -3}, {20, 0}, {0, 10}}, segments),
                                 revolve({{20, 0}, {18, 10}, {0, 10}}, segments)}) {
    EXPECT_THAT([&] { cavity_of(moved(mesh, saddle)); },
                ThrowsMessage<GeometryError>(AllOf(HasSubstr("not flat"), HasSubstr(" at ["))));
  }
  EXPECT_THAT([&] { cavity_of(sphere(10, 48), {.parting = 5}); },
              ThrowsMessage<GeometryError>(HasSubstr("stands 1.3")));
}

TEST(Cavity, ABodyInsideAHoleIsNotPassedOver) {
  const mesh::Mesh both =
      joined(ring({{10, 0}, {20, 0}, {20, 5}, {10, 5}}), box({-2, -2, 0}, {2, 2, 3}));
  EXPECT_THAT([&] { cavity_of(both); }, ThrowsMessage<GeometryError>(HasSubstr("through a hole")));
}

TEST(Cavity, ARefusalNamesOptionsThatWork) {
  const mesh::Mesh waisted =
      revolve({{0, 0}, {20, 0}, {14.96, 4}, {15, 6}, {14, 10}, {0, 10}}, segments);
  EXPECT_THAT([&] { cavity_of(waisted); },
              ThrowsMessage<GeometryError>(HasSubstr("; --undercut 0.05 or --pull +x")));
  // A cup on its side. From -x it gives a core, which is not offered.
  const mesh::Mesh cup =
      moved(revolve({{0, 8}, {16, 8}, {18, 0}, {20, 0}, {18, 10}, {0, 10}}, segments), [](Vec3 p) {
        return Vec3{p.z, p.x, p.y};
      });
  EXPECT_THAT([&] { cavity_of(cup); },
              ThrowsMessage<GeometryError>(
                  AllOf(HasSubstr("parted at 0 mm"), EndsWith("; --pull +x gives a cavity"))));
}

TEST(Cavity, AnAllowanceWiderThanAGrooveDoesNotMakeItsWallsUndercuts) {
  const std::vector<Vec2> grooved{{0, 0},    {20, 0},   {20, 10},     {10.2, 10},
                                  {10.2, 4}, {10.0, 4}, {10.004, 10}, {0, 10}};
  for (const double allowed : {0.01, 1.0}) {
    const auto [block, report] = cavity_of(revolve(grooved, segments), {.undercut = allowed});
    EXPECT_NEAR(hollow_of(block), volume_of(grooved), 1e-6);
    EXPECT_NEAR(report.undercut, 0.004, 0.0005);
  }
}

TEST(Cavity, AFlatSheetMayFaceEitherWay) {
  for (const auto& profile : std::vector<std::vector<Vec2>>{{{0, 0}, {9, 0}}, {{9, 0}, {0, 0}}}) {
    EXPECT_NEAR(hollow_of(cavity_of(revolve(profile, segments)).mesh), 0, 1e-9);
  }
}

TEST(Cavity, AHugePartIsRefusedOnARoughMesh) {
  // At the default tolerance it has about 11 million triangles.
  Progress progress;
  const part::Part hammer = part::read_part(sample_part("hammer.brep"), Unit::mm, progress);
  EXPECT_THAT([&] { cavity(hammer, {}, progress); },
              ThrowsMessage<GeometryError>(HasSubstr("not flat")));
}

TEST(Cavity, WrongOptionsAreNamed) {
  for (const auto& [options, name] :
       std::vector<std::pair<Options, std::string>>{{{.pull = {}}, "--pull"},
                                                    {{.shrinkage = -1}, "--shrinkage"},
                                                    {{.shrinkage = 100}, "--shrinkage"},
                                                    {{.margin = 0}, "--margin"},
                                                    {{.undercut = -1}, "--undercut"},
                                                    {{.parting = infinity}, "--parting"}}) {
    EXPECT_THAT([&] { check(options); }, ThrowsMessage<InputError>(HasSubstr(name)));
  }
}

}  // namespace
}  // namespace moldwright::tooling
