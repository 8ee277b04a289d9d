#include <gmock/gmock.h>

#include <BRepAlgoAPI_Cut.hxx>
#include <BRepBuilderAPI_MakeFace.hxx>
#include <BRepBuilderAPI_MakePolygon.hxx>
#include <BRepBuilderAPI_NurbsConvert.hxx>
#include <BRepFilletAPI_MakeChamfer.hxx>
#include <BRepFilletAPI_MakeFillet.hxx>
#include <BRepPrimAPI_MakeBox.hxx>
#include <BRepPrimAPI_MakeCone.hxx>
#include <BRepPrimAPI_MakeCylinder.hxx>
#include <BRepPrimAPI_MakePrism.hxx>
#include <BRepPrimAPI_MakeSphere.hxx>
#include <BRepPrimAPI_MakeTorus.hxx>
#include <BRep_Tool.hxx>
#include <Geom_BezierSurface.hxx>
#include <Geom_Circle.hxx>
#include <TopExp_Explorer.hxx>
#include <TopoDS.hxx>
#include <map>

#include "moldwright/cad/detail/shape_data.hpp"
#include "moldwright/core/parallel.hpp"
#include "moldwright/mesh/intersections.hpp"
#include "moldwright/mesh/topology.hpp"
#include "parts.hpp"

namespace moldwright::cad {
namespace {

using mesh::Index;
using mesh::Mesh;
using test::shape_of;

constexpr double pi = std::numbers::pi;

/// Welds the corners that are equal in single precision, as a reader of STL would.
class Soup {
 public:
  void add(const std::array<Vec3, 3>& corners) {
    mesh::Triangle& triangle = mesh_.triangles.emplace_back();
    for (int k = 0; k < 3; ++k) {
      const std::array<float, 3> key{static_cast<float>(corners[k].x),
                                     static_cast<float>(corners[k].y),
                                     static_cast<float>(corners[k].z)};
      const auto [it, is_new] = numbers_.emplace(key, mesh_.vertices.size());
      if (is_new) {
        mesh_.vertices.push_back({key[0], key[1], key[2]});
      }
      triangle[k] = it->second;
    }
  }

  void expect_sound() const {
    EXPECT_TRUE(mesh::count_edges(mesh_).closed());
    EXPECT_EQ(mesh::self_intersections(mesh_).size(), 0);
    int flat = 0;
    for (std::size_t t = 0; t < mesh_.triangles.size(); ++t) {
      flat += mesh::area_vector(mesh_.corners(t)) == Vec3{};
    }
    EXPECT_EQ(flat, 0);
  }

 private:
  Mesh mesh_;
  std::map<std::array<float, 3>, Index> numbers_;
};

void expect_sound(const Mesh& mesh) {
  Soup soup;
  for (std::size_t t = 0; t < mesh.triangles.size(); ++t) {
    soup.add(mesh.corners(t));
  }
  soup.expect_sound();
}

template <class Visit>
void for_each_lattice_triangle(const mesh::CubicNodes& nodes, const Visit& visit) {
  const auto at = [&](int i, int j) { return mesh::cubic_point(nodes, i / 6.0, j / 6.0); };
  for (int i = 0; i < 6; ++i) {
    for (int j = 0; i + j < 6; ++j) {
      visit(std::array{at(i, j), at(i + 1, j), at(i, j + 1)});
      if (i + j < 5) {
        visit(std::array{at(i + 1, j), at(i + 1, j + 1), at(i, j + 1)});
      }
    }
  }
}

/// Closed with the same nodes on both sides of each edge, and nowhere folded.
void expect_sound(const mesh::CurvedMesh& curved) {
  expect_sound(curved.mesh);
  const mesh::Topology topology(curved.mesh);
  int mismatches = 0;
  for (Index side = 0; side < 3 * curved.nodes.size(); ++side) {
    const Index twin = topology.twin(side);
    const auto& nodes = curved.nodes[side / 3];
    mismatches += twin == mesh::no_index ||
                  nodes[side % 3] != curved.mesh.corners(side / 3)[side % 3] ||
                  nodes[3 + 2 * (side % 3)] != curved.nodes[twin / 3][4 + 2 * (twin % 3)];
  }
  EXPECT_EQ(mismatches, 0);
  int folds = 0;
  for (std::size_t t = 0; t < curved.nodes.size(); ++t) {
    const Vec3 normal = normalized(mesh::centroid(curved.normals[t]));
    const double share = norm(mesh::area_vector(curved.mesh.corners(t))) / 36;
    for_each_lattice_triangle(curved.nodes[t], [&](const auto& corners) {
      folds += dot(mesh::area_vector(corners), normal) < 0.1 * share;
    });
  }
  EXPECT_EQ(folds, 0);
}

double share_of_even_edges(const Mesh& mesh, double pitch) {
  double even = 0;
  for (std::size_t t = 0; t < mesh.triangles.size(); ++t) {
    const auto corners = mesh.corners(t);
    for (int k = 0; k < 3; ++k) {
      even += std::abs(distance(corners[k], corners[(k + 1) % 3]) / pitch - 1.05) < 0.4;
    }
  }
  return even / (3.0 * mesh.triangles.size());
}

mesh::CurvedMesh curved_at(const Shape& shape, double spacing) {
  Progress progress;
  mesh::CurvedOptions options;
  options.spacing = spacing;
  return curved_mesh(shape, options, progress);
}

void expect_sound_in_every_style(const Shape& shape, double spacing) {
  Progress progress;
  expect_sound(chord_mesh(shape, 0.02, progress));
  expect_sound(even_mesh(shape, spacing, progress));
  expect_sound(curved_at(shape, spacing));
}

/// A solid with the closed form of the signed distance from its surface.
struct Primitive {
  const char* name;
  TopoDS_Shape solid;
  std::function<double(Vec3)> distance;
};

std::vector<Primitive> primitives() {
  const auto radius = [](Vec3 p) { return std::hypot(p.x, p.y); };
  const auto sphere = [](Vec3 p) { return norm(p) - 8; };
  const TopoDS_Shape box = BRepPrimAPI_MakeBox(gp_Pnt(-8, -8, -8), 16, 16, 16);
  BRepFilletAPI_MakeFillet rounded(box);
  for (TopExp_Explorer it(box, TopAbs_EDGE); it.More(); it.Next()) {
    rounded.Add(2, TopoDS::Edge(it.Current()));
  }
  const auto beyond = [](double x) { return std::max(0.0, std::abs(x) - 6); };
  return {{"sphere", BRepPrimAPI_MakeSphere(8), sphere},
          {"spline sphere", BRepBuilderAPI_NurbsConvert(BRepPrimAPI_MakeSphere(8).Shape()), sphere},
          {"torus", BRepPrimAPI_MakeTorus(8, 3),
           [=](Vec3 p) { return std::hypot(radius(p) - 8, p.z) - 3; }},
          {"cone", BRepPrimAPI_MakeCone(9, 0, 12),
           [=](Vec3 p) { return std::max(-p.z, 0.8 * radius(p) + 0.6 * p.z - 7.2); }},
          {"cylinder", BRepPrimAPI_MakeCylinder(5, 12),
           [=](Vec3 p) {
             return std::max({-p.z, p.z - 12, radius(p) - 5});
           }},
          {"rounded box", rounded.Shape(), [=](Vec3 p) {
             return norm(Vec3{beyond(p.x), beyond(p.y), beyond(p.z)}) - 2;
           }}};
}

template <class Nodes>
double farthest(const Primitive& primitive, std::size_t count, const Nodes& nodes_of) {
  double worst = 0;
  for (std::size_t t = 0; t < count; ++t) {
    for_each_lattice_triangle(nodes_of(t), [&](const auto& corners) {
      worst = std::max(worst, std::abs(primitive.distance(corners[0])));
    });
  }
  return worst;
}

TEST(Meshing, ChordsStayWithinTheToleranceOfPrimitives) {
  Progress progress;
  for (const Primitive& primitive : primitives()) {
    SCOPED_TRACE(primitive.name);
    const Mesh mesh = chord_mesh(shape_of(primitive.solid), 0.03, progress);
    expect_sound(mesh);
    const double worst = farthest(primitive, mesh.triangles.size(),
                                  [&](std::size_t t) { return mesh::flat_nodes(mesh.corners(t)); });
    EXPECT_LE(worst, 0.03);
    EXPECT_GT(worst, 0.01);
  }
}

TEST(Meshing, EvenVerticesLieOnPrimitives) {
  Progress progress;
  for (const Primitive& primitive : primitives()) {
    SCOPED_TRACE(primitive.name);
    const Mesh mesh = even_mesh(shape_of(primitive.solid), 0.8, progress);
    expect_sound(mesh);
    EXPECT_GT(share_of_even_edges(mesh, 0.8), 0.95);
    EXPECT_GT(mesh::volume(mesh), 0);
    EXPECT_TRUE(std::ranges::all_of(
        mesh.vertices, [&](Vec3 p) { return std::abs(primitive.distance(p)) < 1e-7; }));
  }
}

TEST(Meshing, CubicsFollowPrimitivesAsCloselyAsTheySay) {
  for (const Primitive& primitive : primitives()) {
    SCOPED_TRACE(primitive.name);
    const auto curved = curved_at(shape_of(primitive.solid), 2.5);
    expect_sound(curved);
    const double worst =
        farthest(primitive, curved.nodes.size(), [&](std::size_t t) { return curved.nodes[t]; });
    EXPECT_LE(worst, 0.001);
    EXPECT_NEAR(curved.deviation, worst, 0.25 * worst);
  }
}

TEST(Meshing, NormalsPointOutOfASphereAtItsPolesToo) {
  const auto curved = curved_at(shape_of(BRepPrimAPI_MakeSphere(8)), 2);
  double worst = 0;
  for (std::size_t t = 0; t < curved.nodes.size(); ++t) {
    for (int k = 0; k < 3; ++k) {
      worst = std::max(worst, distance(curved.normals[t][k], curved.nodes[t][k] / 8));
    }
  }
  EXPECT_LT(worst, 1e-6);
}

TEST(Meshing, IsEvenWhereTheParametersAreNot) {
  constexpr std::array crowded{0.0, 0.01, 0.02, 30.0};
  TColgp_Array2OfPnt poles(0, 3, 0, 3);
  for (int i = 0; i < 4; ++i) {
    for (int j = 0; j < 4; ++j) {
      poles(i, j) = gp_Pnt(crowded[i], crowded[j] * (1 + crowded[i] / 15), 0);
    }
  }
  const Handle(Geom_Surface) surface = new Geom_BezierSurface(poles);
  Progress progress;
  const Mesh mesh = even_mesh(shape_of(BRepBuilderAPI_MakeFace(surface, 1e-7)), 1, progress);
  EXPECT_NEAR(mesh::area(mesh), 1800, 1e-6);
  EXPECT_GT(share_of_even_edges(mesh, 1), 0.95);
}

TEST(Meshing, FollowsABorderThatPassesCloseToAPole) {
  const TopoDS_Shape half = BRepPrimAPI_MakeBox(gp_Pnt(0.3, -20, -20), 40, 40, 40);
  expect_sound_in_every_style(shape_of(BRepAlgoAPI_Cut(BRepPrimAPI_MakeSphere(10), half)), 1.5);
}

TEST(Meshing, KeepsTheTwoSidesOfAThinWallApart) {
  const TopoDS_Shape bore = BRepPrimAPI_MakeCylinder(gp_Ax2({}, {0, 0, 1}, {3, 1, 0}), 4.98, 8);
  expect_sound_in_every_style(shape_of(BRepAlgoAPI_Cut(BRepPrimAPI_MakeCylinder(5, 8), bore)), 2);
}

TEST(Meshing, UnfoldsTangentCusps) {
  const auto corner =
      BRepAlgoAPI_Cut(BRepPrimAPI_MakeBox(4, 4, 1), BRepPrimAPI_MakeCylinder(4, 1)).Shape();
  const auto curved = curved_at(shape_of(corner), 2);
  expect_sound(curved);
  EXPECT_LE(curved.deviation, 0.001);
  Soup fine;
  double volume = 0;
  for (const auto& nodes : curved.nodes) {
    for_each_lattice_triangle(nodes, [&](const auto& corners) {
      // Off the planes through the origin, single precision hides the rounding of a lattice.
      const Vec3 shift{0.3, 0.3, 0.3};
      fine.add({corners[0] + shift, corners[1] + shift, corners[2] + shift});
      volume += dot(corners[0], mesh::area_vector(corners)) / 3;
    });
  }
  fine.expect_sound();
  EXPECT_NEAR(volume, 16 - 4 * pi, 0.01);
}

TEST(Meshing, TakesSliverFacesOfAnyWidth) {
  for (const double width : {1e-2, 1e-4, 2e-6}) {
    const TopoDS_Shape box = BRepPrimAPI_MakeBox(gp_Pnt(100, 100, 100), 5, 5, 5);
    BRepFilletAPI_MakeChamfer chamfer(box);
    chamfer.Add(width, TopoDS::Edge(TopExp_Explorer(box, TopAbs_EDGE).Current()));
    expect_sound_in_every_style(shape_of(chamfer.Shape()), 1);
  }
}

TEST(Meshing, TakesAWireThatCrossesItselfSlightly) {
  BRepBuilderAPI_MakePolygon wire;
  for (const Vec2 p : {Vec2{0, 0}, {5.004, 0}, {5, -0.004}, {5, 5}, {0, 5}}) {
    wire.Add(gp_Pnt(p.x, p.y, 0));
  }
  wire.Close();
  const TopoDS_Shape face = BRepBuilderAPI_MakeFace(wire.Wire(), true);
  expect_sound_in_every_style(shape_of(BRepPrimAPI_MakePrism(face, gp_Vec(0, 0, 3))), 1);
}

TEST(Meshing, RefusesAFaceThatStaysFarOffItsSurface) {
  // The sheet is pleated, with two bends that are all but sharp.
  constexpr std::array pleat{0.0, 30.0, -20.0, 10.0};
  TColgp_Array2OfPnt poles(0, 3, 0, 1);
  for (int i = 0; i < 4; ++i) {
    for (int j = 0; j < 2; ++j) {
      poles(i, j) = gp_Pnt(pleat[i] + 3 * i * j, 10 * j, 0.01 * i);
    }
  }
  const Handle(Geom_Surface) surface = new Geom_BezierSurface(poles);
  const Shape shape = shape_of(BRepBuilderAPI_MakeFace(surface, 1e-7));
  EXPECT_THAT([&] { curved_at(shape, 10); }, testing::ThrowsMessage<GeometryError>(
                                                 testing::ContainsRegex("face 1 .* stay up to")));
}

TEST(Meshing, SpreadsAndReportsAGapBetweenAnEdgeAndItsFace) {
  const TopoDS_Shape cylinder = BRepPrimAPI_MakeCylinder(5, 6);
  const TopoDS_Edge rim = TopoDS::Edge(TopExp_Explorer(cylinder, TopAbs_EDGE).Current());
  double first = 0;
  double last = 0;
  const auto circle = Handle(Geom_Circle)::DownCast(BRep_Tool::Curve(rim, first, last));
  circle->SetRadius(5.1);
  BRep_Builder().UpdateEdge(rim, 0.11);
  const auto curved = curved_at(shape_of(cylinder), 1);
  expect_sound(curved);
  EXPECT_NEAR(curved.deviation, 0.1, 0.01);
  EXPECT_LT(curved.nodes.size(), 1500);
  circle->SetRadius(8);
  EXPECT_THAT([&] { curved_at(shape_of(cylinder), 1); },
              testing::ThrowsMessage<GeometryError>(testing::HasSubstr("3 mm off")));
}

TEST(Meshing, NamesAFaceThatCannotBeMeshed) {
  const TopoDS_Wire bow =
      BRepBuilderAPI_MakePolygon({0, 0, 9}, {9, 9, 9}, {9, 0, 9}, {0, 9, 9}, true);
  const Shape shape =
      shape_of(test::compound({BRepPrimAPI_MakeBox(1, 1, 1), BRepBuilderAPI_MakeFace(bow, true)}));
  EXPECT_THAT([&] { curved_at(shape, 1); },
              testing::ThrowsMessage<GeometryError>(testing::HasSubstr("face 7")));
}

TEST(Meshing, RefusesAFaceWhoseBorderDoesNotClose) {
  BRepBuilderAPI_MakePolygon open({0, 0, 0}, {9, 0, 0}, {9, 9, 0}, {0, 9, 0});
  const Shape shape = shape_of(BRepBuilderAPI_MakeFace(open.Wire(), true));
  EXPECT_THAT([&] { curved_at(shape, 1); },
              testing::ThrowsMessage<GeometryError>(testing::HasSubstr("does not close")));
}

TEST(Meshing, RefusesTooManyTrianglesAndStopsWhenCancelled) {
  const Shape shape = shape_of(BRepPrimAPI_MakeSphere(8));
  Progress progress;
  EXPECT_THROW(even_mesh(shape, 1e-3, progress), InputError);
  EXPECT_THROW(even_mesh(shape, 1e-12, progress), InputError);
  EXPECT_THROW(chord_mesh(shape, 1e-8, progress), InputError);
  progress.cancel();
  EXPECT_THROW(even_mesh(shape, 1, progress), Cancelled);
}

Shape sample(const char* name) {
  Progress progress;
  return read_shape(test::sample_part(name), Unit::mm, progress).shape;
}

TEST(Meshing, FilletsWithLongBorderSegmentsKeepTheTolerance) {
  for (const auto& [name, spacing] : {std::pair("Pump_TopCover.brep", 11.0),

                                      {"CrankArm.brep", 11.7}}) {
    SCOPED_TRACE(name);
    const auto curved = curved_at(sample(name), spacing);
    expect_sound(curved);
    EXPECT_LE(curved.deviation, 0.001);
    EXPECT_LT(curved.nodes.size(), 12'000);
  }
}

TEST(Meshing, RetriesAFaceThatStrays) {
  // The first mesh is 0.3 mm off. Slivers of 0.01 mm are too small for a part of this size.
  const Shape shape = sample("Propeller.rle");
  EXPECT_LT(curved_at(shape, shape.data().loose_bounds.diagonal() / 24).deviation, 0.01);
}

TEST(Meshing, ARealHousingIsSoundAndTheSameOnOneThread) {
  Progress progress;
  const Shape shape = sample("Top.brep");
  const auto curved = curved_at(shape, 3);
  expect_sound(curved);
  EXPECT_LT(curved.deviation, 0.002);
  const Mesh chords = chord_mesh(shape, 0.05, progress);
  expect_sound(chords);
  const ThreadLimit one(1);
  const Mesh again = chord_mesh(shape, 0.05, progress);
  EXPECT_TRUE(again.vertices == chords.vertices && again.triangles == chords.triangles);
}

}  // namespace
}  // namespace moldwright::cad
