#include <hwy/targets.h>

#include <BRepAlgoAPI_Cut.hxx>
#include <BRepAlgoAPI_Fuse.hxx>
#include <BRepPrimAPI_MakeBox.hxx>
#include <BRepPrimAPI_MakeSphere.hxx>

#include "cad/parts.hpp"
#include "jobs.hpp"
#include "moldwright/core/parallel.hpp"
#include "moldwright/mill/detail/audit.hpp"
#include "support/rs274.hpp"

namespace moldwright::test {
namespace {

using mill::Strategy;

/// A block with a pocket of upright walls, and a dome of radius 8 on its top at z = 10.
const part::Part& block() {
  static const part::Part part(
      shape_of(BRepAlgoAPI_Fuse(BRepAlgoAPI_Cut(BRepPrimAPI_MakeBox(44, 24, 10),
                                                BRepPrimAPI_MakeBox(gp_Pnt(3, 4, 3), 14, 16, 20)),
                                BRepPrimAPI_MakeSphere(gp_Pnt(31, 12, 10), 8))));
  return part;
}

/// An open dome, covered in bumps that are narrower than the cutters.
part::Part bumpy_dome() {
  mesh::Mesh mesh = sphere(9, 120);
  for (Vec3& p : mesh.vertices) {
    p = (1 + 0.03 * std::sin(2.1 * p.x) * std::sin(1.7 * p.y) * std::cos(1.9 * p.z)) * p;
  }
  std::erase_if(mesh.triangles, [&](const mesh::Triangle& t) { return mesh.vertices[t[0]].z < 0; });
  return part::Part(joined(mesh, box({-13, -13, -1}, {13, 13, 0.5})));
}

/// The program as LinuxCNC runs it, from its first move across.
nc::Program as_run(const mill::Result& result, const mill::Options& options) {
  const Scratch folder;
  Progress progress;
  nc::write_program(folder / "a.nc", result.program, options.post, options.tolerance, {}, progress);
  const Interpreted run = run_rs274(folder / "a.nc", 1e-4);
  EXPECT_EQ(run.error, "");
  nc::Program program;
  for (const Interpreted::Point& point : run.points) {
    program.emplace_back().to = point.to;
    program.back().motion = point.rapid ? nc::Motion::rapid : nc::Motion::feed;
  }
  return program;
}

class EveryStrategy : public testing::TestWithParam<Strategy> {
 protected:
  static void expect_no_gouge(const part::Part& part, mill::Options options) {
    options.stepover = options.strategy == Strategy::rough ? 2.2 : 1.3;
    options.stepdown = 1.9;
    const mill::Result result = plan(part, options);
    const verify::Report found = simulate(part, options, as_run(result, options));
    EXPECT_TRUE(found.passed()) << nc::cutter_name(options.tool) << " leave " << options.leave;
    EXPECT_GT(found.volume_cut, 0);
    // It is no use to be safe by staying away.
    options.leave += 0.02;
    EXPECT_FALSE(simulate(part, options, result.program).passed());
  }
};

TEST_P(EveryStrategy, NoMoveThatLinuxCncMakesEntersACadPart) {
  for (const auto& [tool, leave, controller] : {std::tuple{"ball:4", 0.0, nc::Controller::linuxcnc},
                                                {"flat:4", -0.1, nc::Controller::grbl},
                                                {"bull:4:0.6", 0.2, nc::Controller::fanuc}}) {
    mill::Options options = job(tool, GetParam());
    options.leave = leave;
    options.angle = 27;
    options.post.controller = controller;
    options.post.inches = controller == nc::Controller::grbl;
    expect_no_gouge(block(), options);
  }
}

TEST_P(EveryStrategy, NoMoveEntersATiltedBumpyMesh) {
  const part::Part part = bumpy_dome();
  for (const char* tool : {"ball:3", "flat:3", "bull:3:0.3"}) {
    mill::Options options = job(tool, GetParam());
    options.up = {0.2, -0.1, 1};
    if (GetParam() == Strategy::flow) {
      EXPECT_THAT([&] { plan(part, options); }, refuses<InputError>("a mesh has none"));
    } else {
      expect_no_gouge(part, options);
    }
  }
}

TEST_P(EveryStrategy, ThreadsAndVectorWidthsDoNotChangeTheProgram) {
  mill::Options options = job("bull:5:1.5", GetParam());
  options.scallop = 0.2;
  options.tolerance = 0.02;
  const auto moves = [&] {
    const nc::Program program = plan(block(), options).program;
    std::vector<Vec3> ends(program.size());
    std::ranges::transform(program, ends.begin(), &nc::Block::to);
    return ends;
  };
  const std::vector<Vec3> usual = moves();
  const ThreadLimit one(1);
  hwy::SetSupportedTargetsForTest(hwy::SupportedAndGeneratedTargets().back());
  EXPECT_TRUE(moves() == usual);
  hwy::SetSupportedTargetsForTest(0);
}

INSTANTIATE_TEST_SUITE_P(Mill, EveryStrategy,
                         testing::Values(Strategy::finish, Strategy::raster, Strategy::waterline,
                                         Strategy::flow, Strategy::pencil, Strategy::rough),
                         [](const auto& test) { return std::string(name_of(test.param)); });

TEST(Mill, ARealHousingIsNotGouged) {
  Progress progress;
  const part::Part part = part::read_part(sample_part("Top.brep"), Unit::mm, progress);
  mill::Options options = job("ball:8", Strategy::finish);
  options.up = {0, 1, 0};
  options.tolerance = 0.05;
  options.stepover = 3;
  EXPECT_TRUE(simulate(part, options, plan(part, options).program, 2).passed());
}

TEST(Mill, TheLastCheckRefusesAMoveThatGougesBetweenSafeEnds) {
  const mesh::Mesh fin = box({0, -10, 0}, {0.1, 10, 5});
  const mill::Options options = job("ball:2", Strategy::raster);
  Progress progress;
  const mill::detail::Setup setup(fin, options, {options, false}, progress);
  const auto check_at = [&](double z, int turns) {
    nc::Program program(2);
    program[0].to = {-4, 0, z};
    program[1].to = {4, 0, z};
    program[1].turns = turns;
    mill::detail::require_no_gouge(setup, program);
  };
  for (const int turns : {0, 1}) {
    EXPECT_NO_THROW(check_at(5 - 0.0048, turns));
    EXPECT_THAT([&] { check_at(5 - 0.0051, turns); },
                refuses<GeometryError>("would enter the part"));
  }
}

TEST(Flow, RunsAlongAFacesParallelsAndStopsWhereItTouchesTheNeighbor) {
  mill::Options options = job("ball:4", Strategy::flow);
  options.scallop = 0.02;
  for (const part::FaceInfo& face : block().faces()) {
    options.faces.push_back(face.kind == "sphere");
  }
  const Vec3 center{31, 12, 10 - 2};
  const auto on_offset = [&](Vec3 p) { return std::abs(distance(p, center) - 10) < 0.005; };
  for (const bool across : {false, true}) {
    options.across = across;
    const mill::Result result = plan(block(), options);
    double level = 0;
    for (const Cut& cut : cuts_of(result.program)) {
      level +=
          on_offset(cut.from) && std::abs(cut.to.z - cut.from.z) < 1e-3 * cut.run() ? cut.run() : 0;
    }
    const double following = length_where(result.program, on_offset);
    EXPECT_GT(following, 0.95 * result.report.totals.feed_length);
    EXPECT_NEAR(level / following, across ? 0 : 1, 0.1);
    EXPECT_GE(result.report.totals.bounds.low.z, 10 - 0.005);
    if (across) {
      EXPECT_NEAR(result.report.totals.bounds.low.z, 10, 0.005);
      EXPECT_LT(result.report.leftover->most, 0.025);
    }
  }
}

}  // namespace
}  // namespace moldwright::test
