#include "moldwright/language/chain.hpp"

#include <fmt/core.h>
#include <gmock/gmock.h>
#include <sys/stat.h>

#include "moldwright/cad/modeling.hpp"
#include "moldwright/cad/write.hpp"
#include "moldwright/grain/grain.hpp"
#include "moldwright/grain/textures.hpp"
#include "moldwright/io/mesh_file.hpp"
#include "moldwright/lod/model.hpp"
#include "moldwright/mill/mill.hpp"
#include "moldwright/nc/read_program.hpp"
#include "support/scratch.hpp"

namespace moldwright::test {
namespace {

namespace fs = std::filesystem;
using std::numbers::pi;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;
using testing::Not;
using Cases = std::vector<std::pair<std::string, std::string>>;

const std::string head = "cube = box([0, 0, 0], [6, 5, 4])\nball = sphere([0, 0, 0], 4)\n";

double figure(const language::Step& step, const std::string& name) {
  const auto found = std::ranges::find(step.figures, name, &std::pair<std::string, double>::first);
  return found == step.figures.end() ? std::nan("") : found->second;
}

class Chain : public testing::Test {
 protected:
  /// The model's own lines start at line 3.
  std::vector<language::Step> make(const std::string& text) {
    language::Chain chain(folder.write("m.mold", head + text), {}, progress);
    std::vector<language::Step> steps = chain.make({out});
    chain.write();
    return steps;
  }

  template <class Kind = InputError>
  std::string refusal(const std::string& text) {
    try {
      make(text);
    } catch (const Kind& error) {
      return error.what();
    }
    return "it was accepted";
  }

  std::vector<std::string> written() const {
    std::vector<std::string> names;
    std::error_code missing;
    for (const auto& entry : fs::recursive_directory_iterator(out, missing)) {
      names.push_back(entry.path().lexically_relative(out).string());
    }
    std::ranges::sort(names);
    return names;
  }

  Scratch folder;
  fs::path out = folder / "out";
  std::vector<std::string> stages;
  Progress progress{[this](std::string_view stage, double) { stages.emplace_back(stage); }};
};

TEST_F(Chain, WritesEachKindOfFile) {
  make(R"(
prepared = simplify(cube)
write("cad\cube.STEP", cube)
write("ball.ply", ball, tolerance: 0.001)
write("cube.mlod", prepared)
write("coarse.obj", extract(prepared, triangles: 12))
write("cube.svg", draw([cube, line([0, 0, 0], [9, 9, 9])], title: "Lid 7"))
write("cube.dxf", draw(cube, sections: ["z", 2, 1]))
write("cube.png", picture(cube, size: 32)))");
  EXPECT_THAT(written(), ElementsAre("ball.ply", "cad", "cad/cube.STEP", "coarse.obj", "cube.dxf",
                                     "cube.mlod", "cube.png", "cube.svg"));
  EXPECT_NEAR(cad::volume_of(cad::read_shape(out / "cad/cube.STEP", Unit::mm, progress).shape), 120,
              1e-6);
  EXPECT_NEAR(mesh::volume(io::read_mesh(out / "ball.ply")), 256 * pi / 3, 0.001 * 64 * pi);
  EXPECT_NEAR(mesh::volume(io::read_mesh(out / "coarse.obj")), 120, 1e-4);
  EXPECT_THAT(lod::read_model(out / "cube.mlod").features(), IsEmpty());
  EXPECT_THAT(file_bytes(out / "cube.svg"), HasSubstr("Lid 7"));
  EXPECT_EQ(io::read_height_image(out / "cube.png").width, 32);
}

TEST_F(Chain, AJobTakesAMeshFileAndNoOutputReplacesIt) {
  make(R"(write("cube.stl", cube))");
  make(R"(write("block.ply", cavity(mesh("out/cube.stl", units: "cm"), margin: 5)))");
  EXPECT_NEAR(mesh::volume(io::read_mesh(out / "block.ply")), 70 * 60 * 45 - 60 * 50 * 40, 0.1);
  EXPECT_THAT(refusal(R"(write("cube.stl", cavity(mesh("out/cube.stl"))))"), HasSubstr("replace"));
  EXPECT_THAT(refusal(R"(write("a.stl", mesh("lost.stl")))"), HasSubstr(":3:"));
  EXPECT_THAT(refusal(R"(a = mesh("cube.step"))"), HasSubstr("import reads a CAD file"));
  make("mesh = 2\nwrite(\"a.stl\", scale(cube, mesh))");
  EXPECT_NEAR(mesh::volume(io::read_mesh(out / "a.stl")), 8 * 120, 1e-3);
}

TEST_F(Chain, ACountOfTrianglesOrASeedMayPassTheLimitOfAList) {
  make(R"(write("a.stl", extract(simplify(cube), triangles: 5e6))
          idle = grain(cube, seed: 20261224))");
  EXPECT_NEAR(mesh::volume(io::read_mesh(out / "a.stl")), 120, 1e-4);
}

TEST_F(Chain, GrainGivesTheMeshOfTheLibrary) {
  make(R"(write("a.ply", grain(cube, "sand", depth: 0.1, pitch: 0.4, pull: [0, 0, 1], seed: 5,
                               fade_table: [[0, 20], [30, 100]], invert: true)))");
  grain::Options options;
  options.seed = 5;
  grain::Finish finish = grain::built_in_finish("sand", options);
  finish.options.depth = 0.1;
  finish.options.pitch = 0.4;
  finish.options.pull = Vec3{0, 0, 1};
  finish.options.invert = true;
  finish.options.fade.law = grain::Fade::table;
  finish.options.fade.table = {{0, 0.2}, {30, 1}};
  grain::apply(part::Part(cad::box({{0, 0, 0}, {6, 5, 4}})), finish.image, finish.options,
               *io::mesh_writer(folder / "b.ply"), progress);
  const mesh::Mesh ours = io::read_mesh(out / "a.ply");
  EXPECT_TRUE(ours.vertices == io::read_mesh(folder / "b.ply").vertices);
  EXPECT_GT(mesh::volume(ours), 121);
}

TEST_F(Chain, ACavityIsTheBlockLessTheScaledHalf) {
  make(R"(write("a.stl", cavity(ball, shrinkage: 20, margin: 2)))");
  EXPECT_NEAR(mesh::volume(io::read_mesh(out / "a.stl")), 14 * 14 * 7 - 250 * pi / 3, 1.5);
}

TEST_F(Chain, MillGivesTheMovesOfTheLibrary) {
  make(R"(write("a.nc", mill(ball, "bull:4:1", "raster", stepover: 2, angle: 30, leave: 0.1,
                             feed: 750, post: "grbl", arcs: false)))");
  mill::Options options;
  nc::parse_cutter("bull:4:1", options.tool);
  options.strategy = mill::Strategy::raster;
  options.stepover = 2;
  options.angle = 30;
  options.leave = 0.1;
  options.post.feed = 750;
  options.post.controller = nc::Controller::grbl;
  options.post.arcs = false;
  const auto planned = mill::plan(part::Part(cad::sphere({0, 0, 0}, 4)), options, progress);
  const nc::Totals totals = nc::add_up(nc::read_program(out / "a.nc", progress), 5000);
  EXPECT_NEAR(totals.feed_length, planned.report.totals.feed_length, 0.01);
  EXPECT_EQ(totals.arcs, 0U);
  EXPECT_THAT(file_bytes(out / "a.nc"), HasSubstr("F750"));
}

// The small ball goes where the wide one would gouge, so each must be checked with its own.
TEST_F(Chain, VerifiesEachOperationWithItsOwnToolForEachController) {
  for (const std::string post : {"linuxcnc", "grbl", "fanuc"}) {
    const auto steps = make(R"(
dish = subtract(box([-5, -5, -4], [5, 5, 0]), cylinder([0, 0, -2], [0, 0, 3], 3))
program = mill(dish, [operation("ball:5", feed: 900), operation("flat:1", stepover: 0.5)], "raster",
               scallop: 0.2, tolerance: 0.02, feed: 300, post: ")" +
                            post + R"(")
write("a.nc", program)
write("a.stl", verify(program, resolution: 0.1)))");
    ASSERT_EQ(steps.size(), 2U);
    EXPECT_TRUE(steps[1].passed) << post;
    EXPECT_LE(figure(steps[1], "gouge"), 0.022);
    const double left = mesh::volume(io::read_mesh(out / "a.stl")) - (400 - 18 * pi);
    EXPECT_NEAR(figure(steps[1], "volume_left"), left, 0.5);
    // The ball alone leaves about 21 mm³ in the corner. The raster leaves slivers at the wall.
    EXPECT_GT(left, 0);
    EXPECT_LT(left, 10);
    EXPECT_THAT(file_bytes(out / "a.nc"), testing::ContainsRegex("F900.*\nT2.*F300"));
  }
}

TEST_F(Chain, ChecksALaterToolAgainstTheStockThatIsLeft) {
  const auto steps = make(R"(
dish = subtract(box([-5, -5, -4], [5, 5, 0]), cylinder([0, 0, -2], [0, 0, 3], 3))
cuts = [operation("flat:2", "rough", leave: 0.3), operation("flat:2", "waterline", stepdown: 1),
        operation("flat:1", "raster", stepover: 0.5)]
write("a.stl", verify(mill(dish, cuts, tolerance: 0.02), resolution: 0.1)))");
  EXPECT_TRUE(steps[1].passed);
  EXPECT_THAT(steps[1].lines, testing::IsSupersetOf({HasSubstr("rapids were checked"),
                                                     HasSubstr("T1 flat:2: the deepest gouge")}));
  EXPECT_NEAR(mesh::volume(io::read_mesh(out / "a.stl")), 400 - 18 * pi, 1);
}

TEST_F(Chain, AFailedCheckWritesNothing) {
  language::Chain chain(folder.write("m.mold", head + R"(
write("a.step", cube)
program = mill(cube, "ball:4", "raster", stepover: 2)
write("a.nc", program)
verify(program, part: box([0, 0, 0], [6, 5, 4.3]), resolution: 0.5))"),
                        {}, progress);
  const auto steps = chain.make({out});
  EXPECT_FALSE(steps.back().passed);
  EXPECT_NEAR(figure(steps.back(), "gouge"), 0.3, 0.006);
  EXPECT_THROW(chain.write(), InputError);
  EXPECT_THAT(written(), IsEmpty());
}

TEST_F(Chain, AJobThatFailsLeavesTheOldFiles) {
  fs::create_directory(out);
  folder.write("out/a.stl", "old");
  const std::string message = refusal<GeometryError>(R"(write("a.stl", cube)
macro half(part) { return cavity(part, parting: -2) }
write("b.stl", half(ball)))");
  EXPECT_THAT(message, testing::ContainsRegex("m.mold:4:[0-9]+: cavity: .*in half, called at"));
  EXPECT_THAT(message, Not(HasSubstr("--")));
  EXPECT_EQ(file_bytes(out / "a.stl"), "old");
  EXPECT_THAT(written(), ElementsAre("a.stl"));
}

TEST_F(Chain, OnlyTheJobsThatAFileNeedsRun) {
  const std::string text = "export cube\nidle = cavity(ball, parting: -2)\n";
  EXPECT_THAT(make(text + R"(write("a.stl", cube))"), IsEmpty());
  fs::remove_all(out);
  stages.clear();
  const fs::path path = folder.write("m.mold", head + text + R"(write("a.stl", idle))");
  EXPECT_EQ(language::build(path, {}, progress).shape.face_count(), 6U);
  EXPECT_TRUE(language::sketch(path, {}, progress).model);
  EXPECT_THAT(stages, testing::Each("building"));
  EXPECT_FALSE(fs::exists(out));
}

TEST_F(Chain, ErrorsPointAtTheArgumentAndNameNoFlag) {
  const Cases cases{
      {"a = grain(cube, depth: -1)", ":3:24: grain: 'depth'"},
      {"a = grain(cube, \"lether\")", ":3:17: grain: 'texture'"},
      {"a = grain(cube, clearance: 1)", "'clearance' needs 'pull'"},
      {"a = grain(cube, pull: [0, 0, 1], fade_steps: 3)", "'fade_steps' has no effect"},
      {"a = grain(cube, \"vdi30\", depth: 1)", "leave out 'depth'"},
      {"a = grain(cube, fade_table: [1, 2])", "takes pairs"},
      {"a = grain(cube, faces: [1.5])", "whole numbers from 1"},
      {"write(\"a.stl\", grain(cube, faces: 7))", ":3:35: grain: 'faces"},
      {"write(\"a.stl\", grain(cube, pitch: 0.002))", ":3:35: grain: "},
      {"a = cavity(cube, shrinkage: 50)", ":3:29: cavity: 'shrinkage' is in percent"},
      {"a = mill(cube, \"ball\")", ":3:16: mill: 'tool'"},
      {"a = mill(cube, \"ball:2\", stepover: 3)", ":3:36: mill: 'stepover: 3' is too wide"},
      {"a = mill(cube, [operation(\"ball:4\"), operation(\"ball:2\", steep_angle: 5)])",
       ":3:71: mill: operation 2: 'steep_angle' must be"},
      {"a = mill(cube, [operation(\"ball:2\")], stepover: 3)", ":3:49: mill: operation 1: "},
      {"a = extract(simplify(cube), triangles: 2.5)", "takes a whole number"},
      {"a = mill(cube, [])", "there is no operation"},
      {"a = mill(cavity(ball), \"ball:2\", \"flow\")", "'part' is a mesh"},
      {"a = mill(cube, \"ball:2\", stock: [[0, 0, 0]])", "two opposite corners"},
      {"verify(cube)", "'program' of verify must be a program"},
      {"a = simplify(cube, \"fast\")", ":3:5: simplify: the purpose 'fast' is unknown"},
      {"a = draw(cube, sections: [\"w\", 5])", "takes an axis and a spacing"},
      {"a = draw([cube, 2])", "'subject' holds the number 2"},
      {"a = picture(cube, size: 2)", ":3:25: picture: 'size' is 2"},
      {"a = fit([[0, 0, 0], [1, 0, 0]], degree: 40)", ":3:5: fit: degree must be"},
      {"a = area(grain(cube))", "not a mesh from grain"},
      {"write(\"a.step\", grain(cube))", "for a mesh, use .stl"},
      {"write(\"a.png\", cube)", "give it to picture or draw first"},
      {"write(\"a.svg\", draw(cube, size: 500))", "use .png"},
      {"cavity(ball)", "the result of cavity is not used"}};
  for (const auto& [text, cause] : cases) {
    const std::string message = refusal(text);
    EXPECT_THAT(message, HasSubstr(cause)) << text;
    EXPECT_THAT(message, Not(testing::ContainsRegex("--[a-su-z]|--t[^i]"))) << text;
  }
  EXPECT_THAT(refusal("export grain(cube)"), HasSubstr("give it to write"));
  EXPECT_THAT(written(), IsEmpty());
}

TEST_F(Chain, NoOutputLeavesTheFolderOrReplacesAnInput) {
  fs::create_directories(out / "taken.stl");
  fs::create_directory(folder / "out2");
  fs::create_directory_symlink("../out2", out / "away");
  fs::create_symlink(folder / "new.stl", out / "dangling.stl");
  fs::create_symlink("a.stl", out / "twin.stl");
  fs::create_symlink("loop.stl", out / "loop.stl");
  fs::create_symlink("notes.txt", out / "notes.stl");
  ASSERT_EQ(mkfifo((out / "pipe.stl").c_str(), 0600), 0);
  cad::write_shape(out / "in.step", cad::sphere({0, 0, 0}, 1));
  fs::create_hard_link(out / "in.step", out / "same.step");
  folder.write("out/skin.png", "never read");
  const auto before = written();
  const std::string first = R"(b = import("out/in.step")
write("a.stl", grain(cube, "out/skin.png"))
write("b.png", picture(cube))
)";
  const Cases cases{{(folder / "x.stl").string(), "is absolute"},
                    {"C:\\x.stl", "is absolute"},
                    {"../x.stl", "holds .."},
                    {"sub\\..\\..\\x.stl", "holds .."},
                    {"", "names no file"},
                    {"sub/", "names no file"},
                    {std::string(300, 'n') + ".stl", "limit of 200 bytes"},
                    {"./A.stl", "collides with \"a.stl\""},
                    {"a.stl/b.stl", "collides with \"a.stl\""},
                    {"away/x.stl", "leads out of the folder"},
                    {"away/sub/x.stl", "leads out of the folder"},
                    {"dangling.stl", "leads out of the folder"},
                    {"twin.stl", "is another output too"},
                    {"loop.stl", "loop of symbolic links"},
                    {"notes.stl", "another kind of file"},
                    {"taken.stl", "is not a plain file"},
                    {"pipe.stl", "is not a plain file"},
                    {"in.step/x.stl", "is not a folder"},
                    {"in.step", "would replace the input"},
                    {"same.step", "would replace the input"}};
  for (const auto& [name, cause] : cases) {
    const std::string message = refusal(fmt::format("{}write(\"{}\", cube)", first, name));
    EXPECT_THAT(message, HasSubstr(cause)) << name;
    EXPECT_THAT(message, HasSubstr("m.mold:6:")) << name;
  }
  EXPECT_THAT(refusal(first + R"(write("skin.png", picture(cube)))"),
              HasSubstr("would replace the input"));
  EXPECT_THAT(refusal("for i in 0..1000 { write(text(i, \".stl\"), cube) }"),
              HasSubstr("limit of 1000 outputs"));
  EXPECT_EQ(written(), before);
  EXPECT_TRUE(fs::is_empty(folder / "out2"));
  EXPECT_FALSE(fs::exists(folder / "new.stl"));
}

TEST_F(Chain, TheFolderMayBeALinkAndMayHoldLinksThatStayInside) {
  fs::create_directories(folder / "real/v2");
  fs::create_directory_symlink("real", out);
  fs::create_directory_symlink("v2", out / "latest");
  make(R"(write("latest/a.stl", cube))");
  EXPECT_NEAR(mesh::volume(io::read_mesh(folder / "real/v2/a.stl")), 120, 1e-4);
}

TEST_F(Chain, AnOlderModelMayUseTheNewNamesAsItsOwn) {
  for (const std::string name : {"fit", "grain", "cavity", "mill", "operation", "verify",
                                 "simplify", "extract", "draw", "picture", "write"}) {
    const std::string text = fmt::format(
        "param {0} = 2\nmacro {0}({0}) {{ return 3 * {0} }}\nmacro twice(a) {{\n{0} = 2 * a\n"
        "return {0}\n}}\nexport box([0, 0, 0], [{0}, {0}({0}: 1), twice(2)])",
        name);
    const auto model = language::build(folder.write("m.mold", text), {{name + "=5"}}, progress);
    EXPECT_NEAR(cad::volume_of(model.shape), 60, 1e-9) << name;
  }
}

}  // namespace
}  // namespace moldwright::test
