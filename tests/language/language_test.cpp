#include <gmock/gmock.h>

#include <iostream>
#include <random>

#include "moldwright/cad/modeling.hpp"
#include "moldwright/cad/write.hpp"
#include "moldwright/language/model.hpp"
#include "moldwright/language/reference.hpp"
#include "support/joints.hpp"
#include "support/scratch.hpp"

namespace moldwright::test {
namespace {

namespace fs = std::filesystem;
using std::numbers::pi;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::StartsWith;
using Cases = std::vector<std::pair<std::string, std::string>>;

const fs::path project = MOLDWRIGHT_SOURCE;
const std::string cube = "\nexport box([0, 0, 0], [1, 1, 1])\n";

std::string times(const std::string& text, int count) {
  std::string result;
  for (int i = 0; i < count; ++i) {
    result += text;
  }
  return result;
}

void flatten(const language::Datum& datum, std::vector<double>& numbers) {
  if (const auto* items = std::get_if<std::vector<language::Datum>>(&datum.value)) {
    for (const language::Datum& item : *items) {
      flatten(item, numbers);
    }
  } else if (const auto* number = std::get_if<double>(&datum.value)) {
    numbers.push_back(*number);
  }
}

class Language : public testing::Test {
 protected:
  language::Model build(const std::string& text, const std::vector<std::string>& settings = {}) {
    return language::build(folder.write("m.mold", text), {settings}, progress);
  }

  /// The message, with the folder taken out of its paths.
  template <class Kind = InputError>
  std::string refusal(const std::string& text, const std::vector<std::string>& settings = {}) {
    try {
      build(text, settings);
    } catch (const Kind& error) {
      std::string message = error.what();
      const std::string prefix = folder.folder().string() + "/";
      for (std::size_t at = 0; (at = message.find(prefix)) != std::string::npos;) {
        message.erase(at, prefix.size());
      }
      return message;
    }
    return "it was accepted";
  }

  template <class Kind = InputError>
  void expect_refusals(const Cases& cases) {
    for (const auto& [text, cause] : cases) {
      EXPECT_THAT(refusal<Kind>(text), HasSubstr(cause)) << text.substr(0, 200);
    }
  }

  void expect_values(const Cases& cases) {
    for (const auto& [code, result] : cases) {
      SCOPED_TRACE(code);
      std::string text = "param a = " + code;
      const language::Model model = build(text.append("\nparam b = ").append(result).append(cube));
      std::array<std::vector<double>, 2> numbers;
      flatten(model.parameters[0].value, numbers[0]);
      flatten(model.parameters[1].value, numbers[1]);
      ASSERT_EQ(numbers[0].size(), numbers[1].size());
      for (std::size_t i = 0; i < numbers[0].size(); ++i) {
        EXPECT_NEAR(numbers[0][i], numbers[1][i], 1e-5 * (1 + std::abs(numbers[1][i])));
      }
      if (numbers[0].empty()) {
        EXPECT_EQ(model.parameters[0].text, model.parameters[1].text);
      }
    }
  }

  Scratch folder;
  Progress progress;
};

TEST_F(Language, TheStoredModelOfVersionOneStillBuilds) {
  const fs::path path = project / "tests/language/version_1/model.mold";
  const language::Model model = language::build(path, {}, progress);
  EXPECT_EQ(model.shape.solid_count(), 5U);
  EXPECT_NEAR(cad::volume_of(model.shape), 3 * (800 - 8 * pi) + 4, 1e-3);
  EXPECT_THAT(model.printed, ElementsAre("depth 20 120 3"));
  EXPECT_THAT(model.files, ElementsAre(path.parent_path() / "parts/common.mold"));
  const auto plain = language::build(path, {{"drilled=false", "wall=1"}}, progress);
  EXPECT_NEAR(cad::volume_of(plain.shape), 804, 1e-3);
}

TEST_F(Language, EveryExampleModelBuildsToAValidShape) {
  int count = 0;
  for (const fs::directory_entry& entry : fs::directory_iterator(project / "examples")) {
    const fs::path& path = entry.path();
    if (language::is_model_file(path)) {
      const cad::Soundness soundness = cad::soundness_of(language::build(path, {}, progress).shape);
      EXPECT_TRUE(soundness.valid) << path;
      EXPECT_LE(soundness.tolerance, cad::model_tolerance) << path;
      ++count;
    }
  }
  EXPECT_GT(count, 0);
}

TEST_F(Language, TheFendersBlendsAreG3InItsStepFile) {
  cad::write_shape(folder / "a.step",
                   language::build(project / "examples/fender.mold", {}, progress).shape);
  const cad::Shape read = cad::read_shape(folder / "a.step", Unit::mm, progress).shape;
  const JointFaults faults = joint_faults(read, read, 30, 50);
  // Two blends with two sides each, less the cuts that the slanting ends take off.
  EXPECT_GE(faults.samples, 190);
  EXPECT_LE(faults.gap, 1e-4);
  EXPECT_LE(faults.angle, 1e-3);
  EXPECT_LE(faults.curvature, 0.01);
  EXPECT_LE(faults.rate, 0.01);
  std::cout << faults.gap << " mm, " << faults.angle << " degrees, " << faults.curvature
            << " of the curvature, " << faults.rate << " of the rate\n";
}

TEST_F(Language, TheReferencePageIsCurrent) {
  EXPECT_TRUE(file_bytes(project / "docs/language-reference.md") == language::reference_page())
      << "run: moldwright reference > docs/language-reference.md";
}

TEST_F(Language, EveryExampleOfTheReferenceGivesItsResult) {
  cad::write_shape(folder / "boss.step", cad::sphere({0, 0, 0}, 1));
  for (const language::Example& example : language::reference_examples()) {
    if (example.result.empty()) {
      EXPECT_NO_THROW(build(example.code + cube)) << example.code;
    } else {
      EXPECT_NO_THROW(expect_values({{example.code, example.result}})) << example.code;
    }
  }
}

TEST_F(Language, EveryModelOfTheManualBuilds) {
  const std::string page = file_bytes(project / "docs/language.md");
  const std::string fence = "```mold\n";
  int count = 0;
  for (std::size_t at = 0; (at = page.find(fence, at)) != std::string::npos; ++count) {
    at += fence.size();
    const std::string text = page.substr(at, page.find("```", at) - at);
    EXPECT_TRUE(cad::soundness_of(build(text).shape).valid) << text;
  }
  EXPECT_GT(count, 1);
}

TEST_F(Language, CurvesAndMotionsMatchClosedForms) {
  const std::string square = "[[0,0,0], [10,0,0], [10,10,0], [0,10,0]]";
  const std::string ring = "circle([0,0,0], 5)";
  expect_values({
      {"length(polyline(" + square + ", closed: true, radius: 5))", "10 * pi"},
      {"length(polyline(" + square + ", radius: [0, 2]))", "26 + pi"},
      {"area(face(polyline(" + square + ", true, 2)))", "84 + 4 * pi"},
      {"point(stretch(" + ring + ", 0.75, 0.25), 0.5)", "[5, 0, 0]"},
      {"point(stretch(line([0,0,0], [8,0,0]), 1, 0.5), 0)", "[8, 0, 0]"},
      {"point(circle([0,0,0], 2, [1,0,0], angle: 90), 1)", "[0, 0, 2]"},
      {"meet(helper([0,0,1], [1,1,0]), helper([4,0,1], [0,2,0]))", "[4, 4, 1]"},
      {"meet(helper([0,0,0], [1,1,2]), frame([9,9,6]))", "[3, 3, 6]"},
      {"meet(helper([0,3,0], [1,0,0]), sphere([0,0,0], 5), [-9,0,0])", "[-4, 3, 0]"},
      {"meet(" + ring + ", circle([6,0,0], 5), near: [0,-1,0])", "[3, -4, 0]"},
      {"meet(" + ring + ", line([0,0,0], [9,0,0]))", "[5, 0, 0]"},
      {"meet(" + ring + ", frame([0,5,0], [0,1,0]))", "[0, 5, 0]"},
      {"rotate([1,0,0], 120, [1,1,1])", "[0, 1, 0]"},
      {"rotate([0,0,0], -90, helper([1,0,0], [0,0,1]))", "[1, 1, 0]"},
      {"mirror([[1,2,3], [[0,0,0]]], frame([0,0,1]))", "[[1,2,-1], [[0,0,2]]]"},
      {"mirror(frame([0,0,0], [1,0,1]), [1,0,0]).z", "unit([-1, 0, 1])"},
      {"repeat([1,0,0], 3, [0,2,0])", "[[1,0,0], [1,2,0], [1,4,0]]"},
      {"bounds(revolve(line([5,0,0], [5,0,1]), angle: -90))", "[[0,-5,0], [5,0,1]]"},
      {"count([union(sphere([0,0,0], 1)) for i in 1..2000 if i == 1])", "1"},
      {"volume(subtract(box([0,0,0], [1,2,3]), []))", "6"},
      {"[sin(a) ^ 2 + cos(a) ^ 2 for a in [-400, 17, 123, 1e9]]", "[1, 1, 1, 1]"},
      {"[sin(210), cos(120), cos(-270), sin(180)] == [-0.5, -0.5, 0, 0]", "true"},
  });
}

TEST_F(Language, SweepsAndFilletsGetTheirOptions) {
  const std::string fan =
      "sweep([line([-5,0,0], [-10,20,0]), line([5,0,0], [10,20,0])], "
      "arc([-5,0,0], [0,0,5], [5,0,0])";
  const std::string rise =
      "sweep(line([0,0,0], [0,20,0]), [line([0,0,0], [9,0,0]), line([0,20,0], [9,20,9])]";
  const std::string slant = "fillet([plane([0,0,0], size: 40)], plane([0,0,0], [1,0,0], 40), ";
  expect_values({
      {"bounds(" + fan + "))[1].z", "10"},
      {"bounds(" + fan + ", scale: false))[1].z", "5"},
      {"normal(" + rise + ", ease: true), [5,0,0]).y", "0"},
      {"abs(normal(" + rise + "), [5,0,0]).y)", "1 / sqrt(17)"},
      {"abs(normal(sweep([line([0,0,0], [0,20,0]), line([9,0,5], [9,20,5])], "
       "spline([[0,0,0], [9,0,5]], start: [1,0,0]), "
       "tangent_to: plane([0,10,0], size: 60)), [0,7,0]).z)",
       "1"},
      {"bounds(" + slant + "[2, 4], [3,0,3]))[1].x", "4"},
      {"bounds(" + slant + "2, [3,0,3], \"disc\", [0,1,0]))[1].x", "2"},
      {"area(trim(plane([0,0,0], size: 10), line([2,-5,0], [2,5,0]), [4,0,0]))", "30"},
  });
  EXPECT_THAT(refusal("a = " + rise + ", tangent_to: plane([0,0,9]))"), HasSubstr("1:5: sweep: "));
}

TEST_F(Language, AnErrorShowsItsPlaceItsLineAndTheCalls) {
  EXPECT_EQ(refusal("width = 1\nmacro inner(幅) {\n\treturn 幅 + widht\n}\n"
                    "macro outer() { return inner(1) }\nprint(\"so far\", [1, 2])\nx = outer()"),
            "m.mold:3:13: 'widht' has no value here; did you mean 'width'?\n"
            "    3 |  return 幅 + widht\n"
            "      |              ^\n"
            "  in inner, called at m.mold:5:24\n"
            "  in outer, called at m.mold:7:5\n"
            "  printed: so far [1, 2]");
}

TEST_F(Language, MistakesOfSyntaxAreRefusedWithARemedy) {
  expect_refusals({
      {"version 2\n@@", "1:9: this model is of version 2"},
      {"a = 1\nversion 1", "move it to the top"},
      {"a = 10mm", "1:7: a number has no unit"},
      {"a = 1,5", "decimal point"},
      {"a = 1e999", "out of range"},
      {"a = −1", "write a plain -"},
      {"a = [1，2]", "write a plain ,"},
      {"a = “x”", "plain double quotes"},
      {"a = \"x\ny\"", "does not end on its line"},
      {"a = \"\x95\x9D\"", "save the file as UTF-8"},
      {"a = 1 // note", "a comment starts with #"},
      {"a = [[1, 2, 3]\n     [4, 5, 6]]", "2:6: expected ']' for the bracket at m.mold:1:5"},
      {"a = (1, 2, 3)", "square brackets"},
      {"a = 1\n  + 2", "end that with an operator"},
      {"a = 1 < 2 < 3", "do not chain"},
      {"a = sin(angle = 1)", "write angle: VALUE"},
      {"a = atan(y: 1, 2)", "give it its name"},
      {"if a = 1 { }", "write =="},
      {"exprot a", "did you mean 'export'?"},
      {"in = 1", "choose another"},
      {"if true {\nparam a = 1 }", "cannot stand inside braces"},
      {"macro f() {\na = 1\n", "1:11: this brace is never closed"},
      {"macro f() { export 1 }", "a macro cannot export"},
      {"macro f(a, a) { }", "an argument twice"},
  });
}

TEST_F(Language, MistakesOfMeaningAreRefusedWithARemedy) {
  expect_refusals({
      {"a = 1", "exports nothing"},
      {"a = 1\nfor i in 1..3 { a = a + i }", "already has a value, from m.mold:1:1"},
      {"if true { a = 1 }\nb = a", "the one at m.mold:1:11 holds only"},
      {"macro f() { return i }\nfor i in 1..2 { a = f() }", "'i' has no value here"},
      {"macro f() { }\na = f()", "f gave no value"},
      {"macro f() { }\nmacro f() { }", "already a macro"},
      {"a = spilne([])", "did you mean 'spline'?"},
      {"a = translate(1)", "did you mean 'move'?"},
      {"a = sphere([0,0,0], raduis: 1)", "1:21: sphere has no argument 'raduis'; did you mean"},
      {"a = sphere([0,0,0])", "sphere needs 'radius'; the call is sphere(center, radius)"},
      {"a = sphere([0,0], 1)", "1:12: 'center' of sphere must be a point"},
      {"a = sphere([0,0,0], 1, 2)", "one too many"},
      {"a = sphere([0,0,0], 1, radius: 2)", "given twice"},
      {"a = sphere([0,0,1e300], 1)", "keep coordinates within"},
      {"a = line([0,0,0], [0,0,0])", "1:5: line: two points"},
      {"move([0,0,0], [1,0,0])", "is not used"},
      {"export line([0,0,0], [1,0,0])", "make a surface of it"},
      {"a = [1, 2][2]", "give 0 to 1"},
      {"a = [1, 2] + [1, 2, 3]", "concat"},
      {"a = if 1 then 2 else 3", "true or false"},
      {"a = 1 / 0", "divides by 0"},
      {"a = (-8) ^ 0.5", "is no number"},
      {"a = [1e300, 0, 0] * 1e300", "too large"},
      {"a = exp(1000)", "too large"},
      {"a = sqrt(-1)", "has no root"},
      {"a = round(2.5)", "use whole"},
      {"a = tan(270)", "no tangent"},
      {"a = scale([1,1,1], 0)", "a factor lies between"},
      {"param a = sphere([0,0,0], 1)", "leave out 'param'"},
      {"assert(1 > 2, \"too thin\")", "1:8: assert: too thin"},
      {"a = import(\"scan.STL\")", "a mesh has only flat facets"},
      {"a = meet(circle([0,0,0], 1), frame([0,0,0], [1,0,0]))", "pick one with 'near'"},
  });
}

TEST_F(Language, GeometryWithNoSolutionKeepsItsKindAndGainsThePlace) {
  expect_refusals<GeometryError>({
      {"macro f() { return polyline([[0,0,0], [1,0,0], [1,1,0]], radius: 2) }\na = f()",
       "m.mold:1:20: polyline: the radius does not fit"},
      {"a = meet(helper([0,0,0], [1,0,0]), helper([0,1,0], [1,0,0]))", "parallel"},
      {"a = meet(helper([0,0,0], [1,0,0]), helper([0,0,1], [0,1,0]))", "do not meet"},
      {"a = meet(circle([0,0,0], 1), frame([0,0,0]))", "run along each other"},
  });
}

TEST_F(Language, RunawaysStopAtTheirLimits) {
  const std::string grow = "macro f(x, n) { return if n == 0 then x else f(";
  expect_refusals({
      {"a = 1..100000\nfor i in a { for j in a { } }", "limit of 10000000 steps"},
      {"macro f(n) { return f(n + 1) }\na = f(0)", "deeper than the limit of 200"},
      {"macro f() { return " + times("[", 150) + "f()" + times("]", 150) + " }\na = f()",
       "deeper than the limit of 2000"},
      {"a = " + times("(", 100000), "deeper than the limit of 200"},
      {"a = " + times("-", 100000), "deeper than the limit of 200"},
      {"a = 1" + times("+1", 100000), "deeper than the limit of 200"},
      {"a = b" + times("[0]", 100000), "deeper than the limit of 200"},
      {times("if true {", 100000), "deeper than the limit of 200"},
      {"a = [1" + times(" if true for i in [1]", 5000).substr(8) + "]", "limit of 2000"},
      {grow + "[[x]], n - 1) }\na = f(1, 150)", "lists would be nested deeper"},
      {grow + "[x, x], n - 1) }\na = f(1, 100)", "limit of 1000000 values"},
      {grow + "x + x, n - 1) }\na = f(\"ab\", 100)", "limit of 10000 bytes"},
      {"a = 1..1e15", "limit of 1000000 values"},
      {"a = range(0, 1e300, 1e-300)", "limit of 1000000 values"},
      {"for i in 0..1000 { print(i) }", "limit of 1000 lines"},
      {"a = repeat(sphere([0,0,0], 1), 30000, [3,0,0])", "limit of 20000 operations"},
      {"b = sphere([0,0,0], 1)\nfor i in 0..1000 { if true { a = subtract(b, []) } }",
       "2:34: subtract: the model is over the limit of 1000 costly"},
      {"a = [union(sphere([0,0,0], i)) for i in 1..1001]",
       "1:41: the model is over the limit of 1000 costly"},
      {"for i in 1..20001 { a = sphere([0,0,0], i) }",
       "1:10: the model is over the limit of 20000"},
      {"b = box([0,0,0], [1,1,1])\na = union([b for i in 1..40000])", "200000 faces"},
      {times("# padding\n", 400001), "limit of 4000000 bytes"},
  });
}

TEST_F(Language, CancellingStopsALoop) {
  Progress stopping([&](std::string_view, double) { stopping.cancel(); });
  EXPECT_THROW(language::build(folder.write("m.mold", "for i in 1..9 { }"), {}, stopping),
               Cancelled);
}

TEST_F(Language, SettingsTakeTheKindOfTheirDefault) {
  const std::string text =
      "param n = 1\nparam twice = 2 * n\nparam p = [0, 0, 0]\nparam s = \"\"\nparam b = true\n"
      "print(twice, p, s, b)" +
      cube;
  EXPECT_THAT(build(text, {"n=9", " n = +1.5e1", "p=1,-2,3", "s=a=b c", "b=false"}).printed,
              ElementsAre("30 [1, -2, 3] a=b c false"));
  EXPECT_THAT(build(text, {"p=[[1], [\"x\"]]", "s=\"12\""}).printed,
              ElementsAre("2 [[1], [\"x\"]] 12 true"));
  for (const auto& [setting, cause] : Cases{{"twise=1", "did you mean 'twice'?"},
                                            {"other=1", "it has n, twice, p, s, b"},
                                            {"n", "NAME=VALUE"},
                                            {"n=1,5", "must be a number"},
                                            {"n=nan", "must be a number"},
                                            {"b=1", "true or false"},
                                            {"p=[1,", "must be a list"}}) {
    EXPECT_THAT(refusal(text, {setting}), HasSubstr(cause));
  }
}

TEST_F(Language, PathsStartAtTheFileThatHoldsThem) {
  fs::create_directory(folder / "部品 a");
  cad::write_shape(folder / "部品 a/cube.brep", cad::box({{0, 0, 0}, {1, 1, 1}}));
  folder.write("部品 a/one.mold", "include \"two.mold\"");
  folder.write("部品 a/two.mold", "macro get() { return import(\"cube\" + \".brep\", \"cm\") }");
  const language::Model model = build("include \"部品 a/one.mold\"\nexport get()");
  EXPECT_NEAR(cad::volume_of(model.shape), 1000, 1e-6);
  EXPECT_EQ(model.files.size(), 3U);

  folder.write("loop.mold", "\ninclude \"./m.mold\"");
  EXPECT_THAT(refusal("include \"loop.mold\""),
              StartsWith("loop.mold:2:9: ./m.mold: it would include itself"));
  EXPECT_THAT(refusal("include \"none.mold\""), HasSubstr("none.mold: there is no such file"));
}

TEST_F(Language, TextIsReadAsEditorsSaveIt) {
  const std::string text = "# note\r\nparam a = [1,\t2]\r\n\r\nexport sphere([0,0,0], 1)";
  std::string wide = "\xFF\xFE";
  for (const char c : text) {
    wide += {c, '\0'};
  }
  for (const std::string& form : {text, wide, "\xEF\xBB\xBF" + text, "# \x95\x9D\r　" + text}) {
    EXPECT_EQ(build(form).parameters.at(0).text, "[1, 2]");
  }
}

TEST_F(Language, DamagedTextIsBuiltOrRefusedWithItsPlace) {
  std::string text = file_bytes(project / "tests/language/version_1/model.mold");
  text = text.substr(0, text.find("plate ="));
  text.erase(text.find("include"), text.find("param") - text.find("include"));
  std::mt19937 random(4);
  for (int round = 0; round < 400; ++round) {
    std::string damaged = text;
    damaged.replace(random() % text.size(), random() % 6,
                    text.substr(random() % text.size(), random() % 6));
    EXPECT_THAT(refusal(damaged), testing::ContainsRegex("^m.mold:[0-9]+:[0-9]+: .*\\^"));
  }
}

}  // namespace
}  // namespace moldwright::test
