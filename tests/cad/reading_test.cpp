#include <gmock/gmock.h>

#include <BRepBuilderAPI_Copy.hxx>
#include <BRepBuilderAPI_MakeEdge.hxx>
#include <BRepBuilderAPI_MakeFace.hxx>
#include <BRepPrimAPI_MakeBox.hxx>
#include <BRepPrimAPI_MakeCylinder.hxx>
#include <IGESControl_Writer.hxx>
#include <Interface_Static.hxx>
#include <STEPControl_Writer.hxx>
#include <TopExp_Explorer.hxx>
#include <csignal>
#include <gp_Pln.hxx>
#include <regex>
#include <thread>

#include "moldwright/cad/detail/isolate.hpp"
#include "moldwright/mesh/topology.hpp"
#include "parts.hpp"

namespace moldwright::cad {
namespace {

using test::brep_text;
using test::compound;
using test::read_as;
using testing::HasSubstr;

TopoDS_Shape block(double x = 0) {
  return BRepPrimAPI_MakeBox(gp_Pnt(x, 0, 0), 10, 20, 30).Shape();
}

std::string step_text(const TopoDS_Shape& shape, const char* unit = "MM") {
  const test::Scratch scratch;
  testing::internal::CaptureStdout();
  const STEPControl_Writer loads_the_settings;
  Interface_Static::SetCVal("write.step.unit", unit);
  Interface_Static::SetIVal("write.step.assembly", 2);
  STEPControl_Writer writer;
  writer.Transfer(shape, STEPControl_AsIs);
  writer.Write((scratch / "part").c_str());
  testing::internal::GetCapturedStdout();
  return test::file_bytes(scratch / "part");
}

std::string iges_text(const TopoDS_Shape& shape, const char* unit = "MM") {
  IGESControl_Writer writer(unit);
  writer.AddShape(shape);
  std::ostringstream text;
  writer.Write(text);
  return text.str();
}

std::vector<std::pair<std::string, std::string>> in_each_format(const TopoDS_Shape& shape) {
  return {{"a.step", step_text(shape)}, {"a.igs", iges_text(shape)}, {"a.brep", brep_text(shape)}};
}

std::string replaced(const std::string& text, const char* pattern, const char* by) {
  std::string result =
      std::regex_replace(text, std::regex(pattern), by, std::regex_constants::format_first_only);
  EXPECT_NE(result, text) << pattern;
  return result;
}

/// Copies of the faces that share no edge, with every other one turned over.
std::vector<TopoDS_Shape> loose_faces(const TopoDS_Shape& shape) {
  std::vector<TopoDS_Shape> faces;
  for (TopExp_Explorer it(shape, TopAbs_FACE); it.More(); it.Next()) {
    const TopoDS_Shape copy = BRepBuilderAPI_Copy(it.Current()).Shape();
    faces.push_back(faces.size() % 2 == 0 ? copy : copy.Reversed());
  }
  return faces;
}

void expect_solids(const Shape& shape, std::size_t count, double volume) {
  Progress progress;
  const mesh::Mesh mesh = chord_mesh(shape, 0.01, progress);
  EXPECT_EQ(shape.solid_count(), count);
  EXPECT_TRUE(mesh::count_edges(mesh).closed());
  EXPECT_NEAR(mesh::volume(mesh), volume, 1e-6 * volume);
}

std::string refusal(std::string_view name, std::string_view bytes) {
  try {
    read_as(name, bytes);
  } catch (const InputError& error) {
    EXPECT_THAT(error.what(), HasSubstr(std::string(name)));
    return error.what();
  }
  return "accepted";
}

TEST(Reading, DescribesACylinderByItsClosedForms) {
  const Shape shape = test::shape_of(BRepPrimAPI_MakeCylinder(2, 5).Shape());
  const auto faces = shape.faces();
  ASSERT_EQ(faces.size(), 3);
  EXPECT_EQ(faces[0].kind, "cylinder");
  EXPECT_EQ(faces[1].kind, "plane");
  EXPECT_NEAR(faces[0].area, 20 * std::numbers::pi, 1e-5);
  EXPECT_LT(distance(faces[0].center, {0, 0, 2.5}), 1e-5);
  EXPECT_LT(distance(shape.bounds().size(), {4, 4, 5}), 1e-9);
}

TEST(Reading, TurnsInchesAndMetersIntoMillimeters) {
  EXPECT_THAT(step_text(block(), "INCH"), HasSubstr("0.3937"));
  for (const char* unit : {"INCH", "M"}) {
    expect_solids(read_as("a.stp", step_text(block(), unit)).shape, 1, 6000);
    expect_solids(read_as("a.iges", iges_text(block(), unit)).shape, 1, 6000);
  }
  expect_solids(read_as("a.brep", brep_text(block()), Unit::cm).shape, 1, 6e6);
}

TEST(Reading, PlacesRepeatedInstancesAndKeepsTouchingOnesApart) {
  gp_Trsf beside;
  beside.SetTranslation(gp_Vec(10, 0, 0));
  const TopoDS_Shape one = block();
  for (const auto& [name, text] : in_each_format(compound({one, one.Moved(beside)}))) {
    SCOPED_TRACE(name);
    const Shape shape = read_as(name, text).shape;
    expect_solids(shape, 2, 12000);
    EXPECT_NEAR(shape.bounds().high.x, 20, 1e-6);
  }
}

TEST(Reading, TurnsMirroredAndInsideOutSolidsOutward) {
  gp_Trsf mirror;
  mirror.SetMirror(gp_Ax2({-1, 0, 0}, {1, 0, 0}));
  const TopoDS_Shape one = block();
  const auto read =
      read_as("a.brep", brep_text(compound({one.Moved(mirror, false), one.Reversed()})));
  expect_solids(read.shape, 2, 12000);
  EXPECT_NEAR(read.shape.bounds().low.x, -12, 1e-6);
  EXPECT_THAT(read.repairs, testing::ElementsAre(HasSubstr("inward: 6")));
}

TEST(Reading, SewsLooseFacesAcrossGapsAndFindsAHollow) {
  auto faces = loose_faces(compound({block(), BRepPrimAPI_MakeBox(gp_Pnt(2, 2, 2), 5, 5, 5)}));
  gp_Trsf aside;
  aside.SetTranslation(gp_Vec(0, 0.002, 0));
  faces[0].Move(aside);
  const auto read = read_as("a.brep", brep_text(compound(faces)));
  EXPECT_THAT(read.repairs.at(0), HasSubstr("Sewed 48 loose edges"));
  Progress progress;
  const mesh::Mesh mesh = chord_mesh(read.shape, 0.01, progress);
  EXPECT_EQ(read.shape.solid_count(), 1);
  EXPECT_TRUE(mesh::count_edges(mesh).closed());
  EXPECT_NEAR(mesh::volume(mesh), 6000 - 125, 0.5);
}

TEST(Reading, TakesAClosedShellAsASolidAndLeavesAnOpenOneOpen) {
  const TopoDS_Shape shell = TopExp_Explorer(block(), TopAbs_SHELL).Current();
  expect_solids(read_as("a.step", step_text(shell)).shape, 1, 6000);
  auto faces = loose_faces(block());
  faces.pop_back();
  const Shape open = test::shape_of(compound(faces));
  Progress progress;
  const auto edges = mesh::count_edges(chord_mesh(open, 0.01, progress));
  EXPECT_EQ(open.solid_count(), 0);
  EXPECT_EQ(edges.open, 4);
  EXPECT_EQ(edges.misoriented, 0);
}

TEST(Reading, TakesTextAsPeopleSaveItAndPrintsNothing) {
  const auto files = in_each_format(block());
  testing::internal::CaptureStdout();
  for (const auto& [name, text] : files) {
    std::string wide = "\xFF\xFE";
    for (const char c : text) {
      wide += {c, '\0'};
    }
    for (const std::string& form :
         {wide, "\xEF\xBB\xBF" + text, std::regex_replace(text, std::regex("\n"), "\r\n"),
          std::regex_replace(text, std::regex("\n"), " \r")}) {
      expect_solids(read_as("部品 " + name, form).shape, 1, 6000);
    }
  }
  // The second byte of this Shift-JIS character is a backslash.
  expect_solids(read_as("A.STP", replaced(files[0].second, "Open CASCADE Model", "\x95\\")).shape,
                1, 6000);
  expect_solids(read_as("A.IGS", replaced(files[1].second, "Open", "\x95\\\x96\xCA")).shape, 1,
                6000);
  EXPECT_EQ(testing::internal::GetCapturedStdout(), "");
}

TEST(Reading, RefusesEmptyAndCutOffFiles) {
  for (const auto& [name, text] : in_each_format(block())) {
    EXPECT_THAT(refusal(name, ""), HasSubstr("empty"));
    EXPECT_NE(refusal(name, "solid cube\n"), "accepted");
    for (std::size_t size = 100; size + 30 < text.size(); size += text.size() / 60) {
      EXPECT_THAT(refusal(name, text.substr(0, size)), HasSubstr("cut off")) << size;
    }
  }
}

TEST(Reading, RefusesWhatWouldGiveAPartOfTheModel) {
  const std::string step = step_text(block());
  EXPECT_THAT(refusal("a.step", replaced(step, R"(#\d+ = PLANE.*\n)", "")), HasSubstr("missing"));
  EXPECT_THAT(refusal("a.step", replaced(step, "= PLANE", "= WARP")), HasSubstr("faulty"));
  EXPECT_THAT(refusal("a.step", replaced(step, R"((#\d+) = PLANE\('',#\d+)", "$1 = PLANE('',$1")),
              HasSubstr("refers to itself"));
  EXPECT_THAT(refusal("a.igs", replaced(iges_text(block()), ".*P0000005\n", "")),
              HasSubstr("section P"));
  EXPECT_THAT(refusal("a.brep", replaced(brep_text(block()), R"(\n\+2 0 \*)", "\n+1 0 *")),
              HasSubstr("line "));
}

TEST(Reading, RefusesABrokenPlacementButNotAMissingName) {
  gp_Trsf beside;
  beside.SetTranslation(gp_Vec(50, 0, 0));
  const std::string step = step_text(compound({block(), block().Moved(beside)}));
  EXPECT_THAT(
      refusal("a.step",
              replaced(step, R"(REPRESENTATION_RELATIONSHIP_WITH_TRANSFORMATION\(#\d+\))", "")),
      HasSubstr("faulty"));
  expect_solids(read_as("a.step", replaced(step, R"(= PLANE\('')", "= PLANE($")).shape, 2, 12000);
  const auto read = read_as(
      "a.step", replaced(step, R"((ADVANCED_BREP_SHAPE_REPRESENTATION\('',\(#\d+),#\d+)", "$1"));
  EXPECT_THAT(read.repairs, testing::ElementsAre(HasSubstr("uses: 6")));
}

TEST(Reading, RefusesNumbersThatAreNotFinite) {
  for (const char* word : {",1.E999", ",NaN", ",-1.#INF"}) {
    EXPECT_THAT(refusal("a.step", replaced(step_text(block()), R"(,30\.)", word)),
                HasSubstr("not finite"));
  }
  EXPECT_THAT(refusal("a.igs", replaced(iges_text(block()), R"(,30\.(,.*P0))", ",nan$1")),
              HasSubstr("not finite"));
  EXPECT_THAT(refusal("a.brep", replaced(brep_text(block()), " 30\n", " inf\n")),
              HasSubstr("not finite"));
  EXPECT_THAT(refusal("a.brep", brep_text(BRepBuilderAPI_MakeFace(gp_Pln()))),
              HasSubstr("not finite"));
}

TEST(Reading, OutlivesAReaderThatCrashesOrHangs) {
  Progress progress;
  const auto hang = [] {
    std::this_thread::sleep_for(std::chrono::hours(1));
    return std::string();
  };
  const auto crash = [] {
    std::raise(SIGSEGV);
    return std::string();
  };
  const auto failure = [&](const auto& work, int seconds) {
    return [&, seconds] { detail::run_isolated(work, std::chrono::seconds(seconds), progress); };
  };
  EXPECT_THAT(failure(crash, 60), testing::ThrowsMessage<InputError>(HasSubstr("damaged")));
  EXPECT_THAT(failure(hang, 0), testing::ThrowsMessage<InputError>(HasSubstr("limit")));
  progress.cancel();
  EXPECT_THROW(failure(hang, 60)(), Cancelled);
}

TEST(Reading, RefusesAFileWithNoFaceOrWithTooMany) {
  for (const auto& [name, text] :
       in_each_format(BRepBuilderAPI_MakeEdge(gp_Pnt(), gp_Pnt(1, 0, 0)))) {
    EXPECT_THAT(refusal(name, text), HasSubstr("no face"));
  }
  TopoDS_Shape doubled = block();
  for (int level = 0; level < 40; ++level) {
    doubled = compound({doubled, doubled});
  }
  EXPECT_THAT(refusal("a.brep", brep_text(doubled)), HasSubstr("limit"));
}

}  // namespace
}  // namespace moldwright::cad
