#include "moldwright/mill/sequence.hpp"

#include "mill/jobs.hpp"
#include "moldwright/verify/detail/cutting.hpp"
#include "moldwright/verify/stages.hpp"

namespace moldwright::test {
namespace {

using mill::Strategy;
using testing::Contains;
using testing::ElementsAre;
using testing::HasSubstr;

mill::SequenceResult plan_all(const part::Part& part, const std::vector<mill::Options>& jobs) {
  Progress progress;
  return mill::plan_sequence(part, jobs, progress);
}

mill::Options finishing(std::string_view tool, double scallop) {
  mill::Options options = job(tool, Strategy::finish);
  options.scallop = scallop;
  return options;
}

mill::Options roughing(std::string_view tool, double stepdown) {
  mill::Options options = job(tool, Strategy::rough);
  options.stepdown = stepdown;
  options.leave = 0.2;
  return options;
}

/// A block of 24 x 24 mm with a square pocket of 16 x 16 mm from z = 2 up to z = 6.
part::Part square_pocket() {
  const double half = std::numbers::sqrt2;
  mesh::Mesh mesh =
      revolve({{0, 0}, {12 * half, 0}, {12 * half, 6}, {8 * half, 6}, {8 * half, 2}, {0, 2}}, 4);
  for (Vec3& p : mesh.vertices) {
    p = {(p.x - p.y) / half, (p.x + p.y) / half, p.z};
  }
  return part::Part(mesh);
}

verify::Options as_checked(const mill::Options& job) {
  verify::Options options;
  options.tool = job.tool;
  options.leave = job.leave;
  options.stock = nc::Stock{};
  options.resolution = 0.1;
  return options;
}

void expect_safe(const part::Part& part, const std::vector<mill::Options>& jobs,
                 const mill::SequenceResult& result) {
  std::vector<verify::Stage> stages;
  for (std::size_t i = 0; i < jobs.size(); ++i) {
    stages.push_back({result.operations[i].program, as_checked(jobs[i])});
  }
  Progress progress;
  for (const verify::Report& report : verify::check_stages(part, stages, progress)) {
    EXPECT_TRUE(report.passed());
    EXPECT_GT(report.volume_cut, 0);
  }
}

/// What the `full` last operation still finds to cut after `result`, by `verify`'s grid, if its
/// tool is smaller all around by `excess` mm. It is 0 if the sequence leaves no more than that
/// anywhere.
double volume_beyond(const part::Part& part, const std::vector<mill::Options>& jobs,
                     const mill::SequenceResult& result, nc::Program full, double excess) {
  Progress progress;
  verify::detail::StockMap stock(part.bounds(), 0.07);
  const auto cut = [&](const nc::Program& program, const verify::Options& options) {
    verify::detail::cut(stock, verify::detail::path_of(program, 0.005), options, progress);
    return stock.volume_cut();
  };
  double before = 0;
  for (std::size_t i = 0; i < jobs.size(); ++i) {
    before = cut(result.operations[i].program, as_checked(jobs[i]));
  }
  verify::Options smaller = as_checked(jobs.back());
  smaller.tool.diameter -= 2 * excess;
  smaller.tool.corner_radius = std::max(smaller.tool.corner_radius - excess, 0.0);
  for (nc::Block& block : full) {
    block.to.z += excess;
  }
  return cut(full, smaller) - before;
}

nc::Program in_lines(const part::Part& part, mill::Options options) {
  options.post.arcs = false;
  return plan(part, options).program;
}

double feed_of(const nc::Program& program) {
  return nc::add_up(program, 1).feed_length;
}

TEST(Sequence, ASmallBallCutsOnlyTheFilletThatALargeOneLeaves) {
  const part::Part part = cup(14, 12, 3);
  const std::vector jobs{roughing("bull:6:1", 1.5), finishing("ball:4", 0.03),
                         finishing("ball:2", 0.03)};
  const mill::SequenceResult result = plan_all(part, jobs);
  expect_safe(part, jobs, result);

  // The large ball's fillet ends 2 mm from the wall, and the floor within is done.
  const nc::Program& last = result.operations[2].program;
  EXPECT_EQ(length_where(last, [](Vec3 p) { return radius_of(p) < 9 && p.z < 4.05; }), 0);
  const nc::Program full = in_lines(part, jobs[2]);
  EXPECT_LT(feed_of(last), 0.4 * feed_of(full));
  EXPECT_GT(result.saved[2], 0.5 * feed_of(full));
  EXPECT_LT(volume_beyond(part, jobs, result, full, 0.04), 1e-3);
  const auto& left = result.operations[2].report.leftover;
  EXPECT_LT(left ? left->p99 : infinity, 0.04);
}

TEST(Sequence, ASecondRoughingToolCutsOnlyTheCornersOfAPocket) {
  const part::Part part = square_pocket();
  const std::vector jobs{roughing("flat:6", 2), roughing("flat:2", 2)};
  const mill::SequenceResult result = plan_all(part, jobs);
  expect_safe(part, jobs, result);

  // The first tool leaves stock only where both x and y are over 8 - 0.2 - 3.
  const nc::Program& last = result.operations[1].program;
  EXPECT_EQ(length_where(last, [](Vec3 p) { return std::min(std::abs(p.x), std::abs(p.y)) < 3; }),
            0);
  const nc::Program full = in_lines(part, jobs[1]);
  EXPECT_NEAR(result.saved[1], feed_of(full) - feed_of(last), 1);
  EXPECT_GT(result.saved[1], 0);
  EXPECT_LT(volume_beyond(part, jobs, result, full, 0.03), 1e-3);
}

TEST(Sequence, FindsAGrooveThatTheLargeBallBridges) {
  // The small ball rests on the groove's two rims, which the large one has touched too.
  const part::Part part(
      revolve({{0, 0}, {9, 0}, {9, 3}, {5.4, 3}, {5.4, 1}, {4.6, 1}, {4.6, 3}, {0, 3}}, 180));
  const std::vector jobs{finishing("ball:6", 0.02), finishing("ball:1", 0.02)};
  const mill::SequenceResult result = plan_all(part, jobs);
  const nc::Program full = in_lines(part, jobs[1]);
  EXPECT_GT(length_where(result.operations[1].program,
                         [](Vec3 p) { return radius_of(p) < 6 && p.z < 2.9; }),
            10);
  EXPECT_GT(result.saved[1], 0.3 * feed_of(full));
  EXPECT_LT(volume_beyond(part, jobs, result, full, 0.03), 1e-3);
}

TEST(Sequence, RapidsStayOutOfAPocketThatWasNotRoughed) {
  // The roughing tool does not fit the pocket, which is deeper than the clearance.
  const part::Part part = cup(8, 3, 8);
  std::vector jobs{roughing("flat:8", 4), finishing("ball:3", 0.1)};
  jobs[1].faces = faces_at(part, 4);
  jobs[1].tool.holder = 20;
  jobs[1].tool.reach = 12;
  const mill::SequenceResult result = plan_all(part, jobs);
  for (const Cut& cut : cuts_of(result.operations[1].program)) {
    EXPECT_TRUE(cut.motion != nc::Motion::rapid || cut.to.z > 12) << cut.to.z;
  }
  EXPECT_THAT(result.operations[1].report.notes, Contains(HasSubstr("thicker than the cutter")));
  EXPECT_THAT(result.operations[1].report.notes, Contains(HasSubstr("not off the stock")));
}

TEST(Sequence, LeavesOutAnOperationThatFindsNoStock) {
  const mill::Options finish = finishing("ball:4", 0.1);
  const mill::Options rough = roughing("flat:6", 2);
  const mill::SequenceResult result = plan_all(square_pocket(), {rough, rough, finish, finish});
  for (const int repeated : {1, 3}) {
    EXPECT_FALSE(result.operations[repeated - 1].program.empty());
    EXPECT_TRUE(result.operations[repeated].program.empty());
    EXPECT_THAT(result.operations[repeated].report.notes, ElementsAre(HasSubstr("left out")));
  }
}

TEST(Sequence, NotesTheFootOfAnOuterWallOnlyIfStockMayStandThere) {
  const auto notes = [](const std::vector<mill::Options>& jobs) {
    return plan_all(square_pocket(), jobs).operations.back().report.notes;
  };
  const auto names_the_foot = Contains(HasSubstr("lower --bottom"));
  mill::Options finish = finishing("ball:4", 0.3);
  EXPECT_THAT(notes({finish}), names_the_foot);
  EXPECT_THAT(notes({roughing("flat:6", 2), finish}), testing::Not(names_the_foot));
  finish.stock = nc::Stock{1, {}};
  EXPECT_THAT(notes({finish}), names_the_foot);
}

TEST(Sequence, NumbersItsToolsAndRefusesWhatOneProgramCannotHold) {
  const mill::Options a = finishing("ball:4", 0.1);
  const mill::Options b = finishing("ball:2", 0.1);
  mill::Options c = finishing("ball:1", 0.1);
  c.post.tool_number = 2;
  EXPECT_THAT(mill::number_tools(std::vector{a, b, a, b, c}), ElementsAre(1, 3, 1, 3, 2));

  const auto with = [&](const auto& change) {
    mill::Options other = b;
    change(other);
    return [=] { mill::check(std::vector{c, other}); };
  };
  EXPECT_THAT(with([](auto& o) { o.post.tool_number = 2; }),
              refuses<InputError>("--tool-number 2"));
  EXPECT_THAT(with([](auto& o) {
                o.up = Vec3{0, 1, 0};
              }),
              refuses<InputError>("operation 2: --up"));
  EXPECT_THAT(with([](auto& o) { o.post.inches = true; }), refuses<InputError>("--inches"));
  EXPECT_THAT([] { plan_all(square_pocket(), {}); }, refuses<InputError>("no operation"));
}

}  // namespace
}  // namespace moldwright::test
