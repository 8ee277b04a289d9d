#include "moldwright/cad/detail/shells.hpp"

#include <BRepBndLib.hxx>
#include <BRepClass3d_SolidClassifier.hxx>
#include <BRepGProp.hxx>
#include <BRep_Builder.hxx>
#include <BRep_Tool.hxx>
#include <GProp_GProps.hxx>
#include <TopExp.hxx>
#include <TopExp_Explorer.hxx>
#include <TopTools_IndexedMapOfShape.hxx>
#include <TopoDS.hxx>
#include <TopoDS_Shell.hxx>
#include <TopoDS_Solid.hxx>

#include "moldwright/cad/detail/shape_data.hpp"
#include "moldwright/core/disjoint_sets.hpp"
#include "moldwright/mesh/box_tree.hpp"

namespace moldwright::cad::detail {
namespace {

using mesh::Index;

struct Shell {
  std::vector<Index> members;
  bool closed = true;
  Box box;
  TopoDS_Solid solid;
};

void turn_over(Shell& shell, Faces& faces) {
  for (const Index f : shell.members) {
    faces[f].Reverse();
  }
  shell.solid.Reverse();
}

/// Makes a closed shell enclose what is inside it.
void turn_outward(Shell& shell, Faces& faces) {
  const BRep_Builder builder;
  TopoDS_Shell skin;
  builder.MakeShell(skin);
  for (const Index f : shell.members) {
    builder.Add(skin, faces[f]);
    shell.box.add(loose_bounds({faces[f]}));
  }
  builder.MakeSolid(shell.solid);
  builder.Add(shell.solid, skin);
  GProp_GProps properties;
  BRepGProp::VolumeProperties(shell.solid, properties);
  if (properties.Mass() < 0) {
    turn_over(shell, faces);
  }
}

bool is_inside(const Shell& inner, const Shell& outer) {
  Box both = outer.box;
  both.add(inner.box);
  if (both.low != outer.box.low || both.high != outer.box.high) {
    return false;
  }
  // A body that only reaches into another has some corner outside it.
  constexpr int probes = 32;
  TopTools_IndexedMapOfShape corners;
  TopExp::MapShapes(inner.solid, TopAbs_VERTEX, corners);
  BRepClass3d_SolidClassifier classifier(outer.solid);
  for (int i = 1; i <= corners.Extent(); i += 1 + corners.Extent() / probes) {
    classifier.Perform(BRep_Tool::Pnt(TopoDS::Vertex(corners(i))), Precision::Confusion());
    if (classifier.State() != TopAbs_IN) {
      return false;
    }
  }
  return true;
}

/// Turns the shells of hollows inward, and counts the others.
std::size_t turn_hollows(std::vector<Shell>& shells, Faces& faces) {
  std::erase_if(shells, [](const Shell& shell) { return !shell.closed; });
  std::vector<Box> boxes;
  for (Shell& shell : shells) {
    turn_outward(shell, faces);
    boxes.push_back(shell.box);
  }
  std::vector<int> depths(shells.size());
  mesh::BoxTree(boxes).for_each_pair([&](Index a, Index b) {
    depths[a] += is_inside(shells[a], shells[b]) ? 1 : 0;
    depths[b] += is_inside(shells[b], shells[a]) ? 1 : 0;
  });
  std::size_t solids = shells.size();
  for (std::size_t s = 0; s < shells.size(); ++s) {
    if (depths[s] % 2 == 1) {
      turn_over(shells[s], faces);
      --solids;
    }
  }
  return solids;
}

/// Turns the fewest faces that make neighbors agree.
void turn_alike(Faces& faces, const std::vector<EdgeUses>& edges) {
  // Item 2f is face f as it is, and 2f + 1 is the same face turned over.
  DisjointSets ways(2 * faces.size());
  for (const auto& [edge, uses] : edges) {
    if (uses.size() == 2) {
      const Index other = 2 * uses[1].face + (uses[0].reversed == uses[1].reversed ? 1 : 0);
      if (ways.find(2 * uses[0].face) != ways.find(other ^ 1)) {
        ways.join(2 * uses[0].face, other);
        ways.join(2 * uses[0].face + 1, other ^ 1);
      }
    }
  }
  std::vector<int> votes(2 * faces.size());
  for (Index f = 0; f < faces.size(); ++f) {
    ++votes[ways.find(2 * f)];
  }
  const auto rank = [&](Index item) { return std::pair(-votes[ways.find(item)], ways.find(item)); };
  for (Index f = 0; f < faces.size(); ++f) {
    if (rank(2 * f + 1) < rank(2 * f)) {
      faces[f].Reverse();
    }
  }
}

}  // namespace

std::vector<EdgeUses> edge_uses(const Faces& faces) {
  TopTools_IndexedMapOfShape numbers;
  std::vector<EdgeUses> edges;
  for (Index f = 0; f < faces.size(); ++f) {
    for (TopExp_Explorer it(faces[f], TopAbs_EDGE); it.More(); it.Next()) {
      const TopoDS_Edge& edge = TopoDS::Edge(it.Current());
      const bool reversed = edge.Orientation() == TopAbs_REVERSED;
      if ((reversed || edge.Orientation() == TopAbs_FORWARD) && !BRep_Tool::Degenerated(edge)) {
        const int number = numbers.Add(edge);
        edges.resize(numbers.Extent(), {edge, {}});
        edges[number - 1].uses.push_back({f, reversed});
      }
    }
  }
  return edges;
}

std::size_t count_free_edges(const Faces& faces) {
  return std::ranges::count(edge_uses(faces), 1, [](const EdgeUses& e) { return e.uses.size(); });
}

Box loose_bounds(const Faces& faces) {
  Bnd_Box box;
  for (const TopoDS_Face& face : faces) {
    BRepBndLib::Add(face, box, false);
  }
  return to_box(box);
}

Shells orient_shells(Faces& faces) {
  const Faces before = faces;
  const auto edges = edge_uses(faces);
  turn_alike(faces, edges);
  DisjointSets joined(faces.size());
  for (const auto& [edge, uses] : edges) {
    for (const EdgeUse& use : uses) {
      joined.join(uses[0].face, use.face);
    }
  }
  Shells result{joined.labels()};
  std::vector<Shell> shells;
  for (Index f = 0; f < faces.size(); ++f) {
    shells.resize(std::max<std::size_t>(shells.size(), result.labels[f] + 1));
    shells[result.labels[f]].members.push_back(f);
  }
  for (const auto& [edge, uses] : edges) {
    if (uses.size() % 2 == 1) {
      shells[result.labels[uses[0].face]].closed = false;
    }
  }
  result.count = shells.size();
  result.solids = turn_hollows(shells, faces);
  for (std::size_t f = 0; f < faces.size(); ++f) {
    result.turned_faces += faces[f].Orientation() != before[f].Orientation() ? 1 : 0;
  }
  return result;
}

}  // namespace moldwright::cad::detail
