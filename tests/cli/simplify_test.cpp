#include <gmock/gmock.h>

#include <cstdlib>
#include <sstream>

#include "run.hpp"
#include "support/shapes.hpp"

namespace moldwright::test {
namespace {

namespace fs = std::filesystem;
using testing::HasSubstr;

/// The triangles of a Gmsh file of version 2.2.
mesh::Mesh read_msh(const fs::path& path) {
  const std::string bytes = file_bytes(path);
  EXPECT_THAT(bytes, testing::StartsWith("$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n"));
  std::istringstream text(bytes.substr(bytes.find("$Nodes")));
  std::string word;
  std::size_t count = 0;
  mesh::Mesh mesh;
  for (text >> word >> count; count > 0; --count) {
    Vec3& p = mesh.vertices.emplace_back();
    text >> word >> p.x >> p.y >> p.z;
    EXPECT_EQ(word, std::to_string(mesh.vertices.size()));
  }
  for (text >> word >> word >> count; count > 0; --count) {
    std::array<mesh::Index, 8> row{};
    std::ranges::for_each(row, [&](mesh::Index& number) { text >> number; });
    mesh.triangles.push_back({row[5] - 1, row[6] - 1, row[7] - 1});
  }
  text >> word;
  EXPECT_EQ(word, "$EndElements");
  return mesh;
}

/// A disk of diameter 80 with a boss of diameter 12, which has a hole of diameter 4.
class SimplifyCommand : public testing::Test {
 protected:
  SimplifyCommand() {
    save(revolve({{0, 0}, {40, 0}, {40, 10}, {6, 10}, {6, 15}, {2, 15}, {2, 12}, {0, 12}}, 48),
         folder / "part.stl");
    prepared = run(folder, "simplify part.stl -o part.mlod --json");
  }

  Scratch folder;
  Outcome prepared;
};

TEST_F(SimplifyCommand, ReportsTheFeaturesThatTheOtherCommandsDo) {
  ASSERT_EQ(prepared.status, 0) << prepared.err;
  EXPECT_EQ(prepared.text("/for"), "display");
  EXPECT_EQ(prepared.number("/bytes"), fs::file_size(folder / "part.mlod"));
  EXPECT_EQ(prepared.text("/features/1/kind"), "blind_hole");
  EXPECT_EQ(prepared.text("/features"), run(folder, "features part.stl --json").text("/features"));
  EXPECT_EQ(prepared.text("/features"), run(folder, "extract part.mlod --json").text("/features"));
}

TEST_F(SimplifyCommand, ExtractNeedsOnlyTheModel) {
  ASSERT_EQ(run(folder, "convert part.stl -o input.ply").status, 0);
  const std::string input = file_bytes(folder / "input.ply");
  fs::remove(folder / "input.ply");
  fs::remove(folder / "part.stl");
  EXPECT_EQ(run(folder, "extract part.mlod -o all.ply --json").number("/error"), 0);
  EXPECT_TRUE(file_bytes(folder / "all.ply") == input);

  const Outcome nested = run(folder, "extract part.mlod --keep blind_hole --json");
  EXPECT_EQ(nested.text("/kept"), "[1,2]");
  EXPECT_THAT(nested.text("/notes/0"), HasSubstr("also kept"));
  EXPECT_EQ(run(folder, "extract part.mlod --min-width 5 --json").text("/kept"), "[1]");

  const Outcome fewest = run(folder, "extract part.mlod --triangles 1 --json");
  EXPECT_EQ(fewest.status, 0);
  EXPECT_EQ(fewest.text("/is_fewest"), "true");
  EXPECT_EQ(fewest.number("/triangles"), prepared.number("/fewest_with_all"));
}

TEST_F(SimplifyCommand, WritesGmshsFormat) {
  const Outcome plain = run(folder, "extract part.mlod -o plain.MSH --keep none --json");
  ASSERT_EQ(plain.status, 0) << plain.err;
  const mesh::Mesh mesh = read_msh(folder / "plain.MSH");
  EXPECT_EQ(mesh.triangles.size(), plain.number("/triangles"));
  EXPECT_NEAR(mesh::volume(mesh), 10 * 24 * 40 * 40 * std::sin(radians(7.5)), 0.1);
}

TEST_F(SimplifyCommand, RefusesBadInputByNameAndWritesNothing) {
  folder.write("cut.mlod", file_bytes(folder / "part.mlod").substr(0, 200));
  const std::vector<std::string> before = names_in(folder);
  for (const auto& [line, cause] : std::vector<std::pair<std::string, std::string>>{
           {"simplify part.stl -o a.stl", ".mlod"},
           {"simplify part.stl -o a.mlod --for milling", "display or fem"},
           {"simplify part.stl -o a.mlod --stretch 0.3", "--for fem"},
           {"simplify part.stl -o a.mlod --for fem --pitch 0.001", "--pitch"},
           {"extract part.stl -o a.msh", "not a .mlod"},
           {"extract cut.mlod -o a.msh", "cut.mlod"},
           {"extract part.mlod -o a.step", ".msh"},
           {"extract part.mlod -o a.msh --keep 3", "no feature 3"},
           {"extract part.mlod -o a.msh --triangles 0", "--triangles"},
           {"extract part.mlod -o a.msh --triangles 90 --error 1", "not both"}}) {
    const Outcome refused = run(folder, line + " --json");
    EXPECT_EQ(refused.status, 2) << line;
    EXPECT_THAT(refused.text("/error"), HasSubstr(cause)) << line;
  }
  EXPECT_EQ(names_in(folder), before);
}

TEST_F(SimplifyCommand, BodiesThatOverlapHaveNoMeshForASolver) {
  save(joined(box({0, 0, 0}, {4, 4, 4}), box({1, 2, 3}, {6, 7, 8})), folder / "two.stl");
  const Outcome refused = run(folder, "simplify two.stl -o two.mlod --for fem --pitch 3 --json");
  EXPECT_EQ(refused.status, 3);
  EXPECT_EQ(refused.text("/kind"), "geometry");
  EXPECT_FALSE(fs::exists(folder / "two.mlod"));
}

struct Solution {
  double deflection = 0;
  double stress = 0;
};

/// The steps of docs/calculix.md, from the extraction on.
Solution solve(const Scratch& folder, const std::string& choice) {
  const Outcome extracted = run(folder, "extract bracket.mlod -o surface.msh " + choice);
  EXPECT_EQ(extracted.status, 0) << extracted.err;
  const std::string steps = "cd '" + folder.folder().string() +
                            "' && (rm -f bracket.frd && HOME=\"$PWD\" gmsh -3 bracket.geo -o "
                            "mesh.inp && awk -f sets.awk mesh.inp >sets.inp && ccx bracket && "
                            "LC_ALL=C awk -f result.awk bracket.frd >result) >log 2>&1";
  EXPECT_EQ(std::system(steps.c_str()), 0) << file_bytes(folder / "log");
  Solution solution;
  std::string word;
  std::istringstream(file_bytes(folder / "result")) >> word >> solution.deflection >> word >>
      word >> solution.stress;
  return solution;
}

TEST(Calculix, TheBracketBendsAsItsReferenceMeshAndBeamTheorySay) {
  const Scratch folder;
  const fs::path examples = fs::path(MOLDWRIGHT_SOURCE) / "examples";
  fs::copy(examples / "calculix", folder.folder());
  fs::copy(examples / "bracket.mold", folder.folder());
  ASSERT_EQ(run(folder, "build bracket.mold -o bracket.step").status, 0);
  ASSERT_EQ(run(folder, "simplify bracket.step -o bracket.mlod --for fem --pitch 5").status, 0);

  // The figures are those of reference.geo. These meshes are coarser than the manual's.
  const Solution drilled = solve(folder, "--error 0.2");
  EXPECT_NEAR(drilled.deflection, 0.384, 0.05 * 0.384);
  EXPECT_NEAR(drilled.stress, 125, 0.1 * 125);
  const Solution wide = solve(folder, "--error 0.2 --min-width 6");
  EXPECT_NEAR(wide.deflection, 0.382, 0.05 * 0.382);
  EXPECT_NEAR(wide.stress, 125, 0.1 * 125);

  const auto beam = [](double length) {
    return 200 * std::pow(length, 3) / (3 * 210'000 * (40 * std::pow(6, 3) / 12));
  };
  const Solution plain = solve(folder, "--triangles 600 --keep none");
  EXPECT_GT(plain.deflection, beam(86));  // From the foot of the fillets,
  EXPECT_LT(plain.deflection, beam(92));  // and from the wall.
}

}  // namespace
}  // namespace moldwright::test
