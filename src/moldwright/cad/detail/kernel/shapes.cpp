#include "moldwright/cad/detail/kernel/shapes.hpp"

#include <fmt/core.h>

#include <BRepBuilderAPI_Copy.hxx>
#include <BRepCheck_Analyzer.hxx>
#include <BRepClass3d_SolidClassifier.hxx>
#include <BRep_Builder.hxx>
#include <BRep_Tool.hxx>
#include <BinTools.hxx>
#include <TopExp_Explorer.hxx>
#include <TopoDS.hxx>
#include <map>
#include <sstream>

#include "moldwright/cad/detail/isolate.hpp"
#include "moldwright/cad/detail/kernel/region.hpp"
#include "moldwright/cad/detail/limits.hpp"
#include "moldwright/cad/detail/out_of_memory.hpp"
#include "moldwright/core/disjoint_sets.hpp"

namespace moldwright::cad::kernel {
namespace {

constexpr std::chrono::seconds patience{600};

constexpr std::string_view usual_remedy =
    "move or resize a shape a little, so that faces cross clearly or meet exactly";

bool is_closed(const Faces& faces) {
  return detail::count_free_edges(faces) == 0;
}

/// The items that have each label, in the order of their first ones.
std::vector<Faces> grouped(const Faces& faces, const std::vector<mesh::Index>& labels) {
  std::map<mesh::Index, std::size_t> places;
  std::vector<Faces> groups;
  for (std::size_t f = 0; f < faces.size(); ++f) {
    const std::size_t group = places.emplace(labels[f], places.size()).first->second;
    groups.resize(places.size());
    groups[group].push_back(faces[f]);
  }
  return groups;
}

TopoDS_Shape body_from(std::span<const Faces> shells) {
  const BRep_Builder builder;
  TopoDS_Solid solid;
  builder.MakeSolid(solid);
  for (const Faces& faces : shells) {
    TopoDS_Shell shell;
    builder.MakeShell(shell);
    for (const TopoDS_Face& face : faces) {
      builder.Add(shell, face);
    }
    if (!is_closed(faces)) {
      return shell;
    }
    shell.Closed(true);
    builder.Add(solid, shell);
  }
  return solid;
}

/// For each body its shells, the outer one first.
std::vector<std::vector<Faces>> nested_shells(const Shape& shape) {
  const std::vector<Faces> shells = grouped(shape.data().faces, shape.data().shells);
  const bool hollow =
      std::cmp_greater(std::ranges::count_if(shells, is_closed), shape.solid_count());
  std::vector<std::vector<Faces>> bodies;
  std::multimap<double, std::size_t> by_volume;
  std::vector<Faces> hollows;
  for (const Faces& shell : shells) {
    const double volume = hollow && is_closed(shell) ? volume_within(shell) : 0;
    if (volume < 0) {
      hollows.push_back(shell);
    } else {
      by_volume.emplace(volume, bodies.size());
      bodies.push_back({shell});
    }
  }
  for (const Faces& shell : hollows) {
    const gp_Pnt corner =
        BRep_Tool::Pnt(TopoDS::Vertex(TopExp_Explorer(shell[0], TopAbs_VERTEX).Current()));
    const auto around = std::find_if(
        by_volume.upper_bound(-volume_within(shell)), by_volume.end(), [&](const auto& item) {
          const TopoDS_Shape outer = body_from(std::span(bodies[item.second]).first(1));
          return BRepClass3d_SolidClassifier(outer, corner, 1e-7).State() != TopAbs_OUT;
        });
    if (around == by_volume.end()) {
      throw GeometryError(fmt::format("the hollow at {} lies in no solid; export the part again",
                                      place(to_vec(corner))));
    }
    bodies[around->second].push_back(shell);
  }
  return bodies;
}

}  // namespace

void require_point(Vec3 point) {
  if (!(norm(point) < detail::farthest)) {
    throw InputError(
        fmt::format("a point or a length is not finite, or is over {:.0e} mm", detail::farthest));
  }
}

void fail(const char* job, const Standard_Failure& error) {
  detail::pass_on_out_of_memory(error);
  throw GeometryError(
      fmt::format("could not {} ({}); {}", job, error.DynamicType()->Name(), usual_remedy));
}

std::string isolated(const char* job, const std::function<std::string()>& work) {
  // The last byte tells a result from the two kinds of error.
  const auto tagged = [&] {
    try {
      return guarded(job, work) + 'R';
    } catch (const GeometryError& error) {
      return std::string(error.what()) + 'G';
    } catch (const InputError& error) {
      return std::string(error.what()) + 'I';
    }
  };
  std::string bytes;
  try {
    Progress progress;
    bytes = detail::run_isolated(tagged, patience, progress);
  } catch (const InputError&) {
    throw GeometryError(
        fmt::format("could not {}: Open CASCADE crashed, ran out of memory, or ran over the limit "
                    "of {} s; {}",
                    job, patience.count(), usual_remedy));
  }
  const char tag = bytes.back();
  bytes.pop_back();
  if (tag == 'G') {
    throw GeometryError(bytes);
  }
  if (tag == 'I') {
    throw InputError(bytes);
  }
  return bytes;
}

TopoDS_Shape isolated_shape(const char* job, const std::function<TopoDS_Shape()>& work) {
  std::istringstream bytes(isolated(job, [&] {
    std::ostringstream out;
    out.exceptions(std::ios::badbit);
    BinTools::Write(work(), out, false, false, BinTools_FormatVersion_CURRENT);
    return std::move(out).str();
  }));
  TopoDS_Shape shape;
  guarded(job, [&] { BinTools::Read(shape, bytes); });
  return shape;
}

const TopoDS_Face& face_at(const Shape& shape, std::size_t face) {
  if (face >= shape.face_count()) {
    throw InputError(
        fmt::format("there is no face {}; the shape has {}", face + 1, shape.face_count()));
  }
  return shape.data().faces[face];
}

Faces faces_in(const TopoDS_Shape& shape) {
  Faces faces;
  for (TopExp_Explorer it(shape, TopAbs_FACE); it.More(); it.Next()) {
    faces.push_back(TopoDS::Face(it.Current()));
  }
  return faces;
}

TopoDS_Compound compound_of(const Faces& faces) {
  const BRep_Builder builder;
  TopoDS_Compound compound;
  builder.MakeCompound(compound);
  for (const TopoDS_Face& face : faces) {
    builder.Add(compound, face);
  }
  return compound;
}

Faces copied(const Faces& faces) {
  return faces_in(BRepBuilderAPI_Copy(compound_of(faces), false).Shape());
}

std::vector<Faces> bodies_of(const Shape& shape) {
  std::vector<Faces> bodies;
  for (const std::vector<Faces>& shells : nested_shells(shape)) {
    Faces& body = bodies.emplace_back();
    for (const Faces& shell : shells) {
      body.insert(body.end(), shell.begin(), shell.end());
    }
  }
  return bodies;
}

std::vector<Faces> bodies_in(const TopoDS_Shape& shape) {
  std::vector<Faces> bodies;
  for (TopExp_Explorer it(shape, TopAbs_SOLID); it.More(); it.Next()) {
    bodies.push_back(faces_in(it.Current()));
  }
  Faces& loose = bodies.emplace_back();
  for (TopExp_Explorer it(shape, TopAbs_FACE, TopAbs_SOLID); it.More(); it.Next()) {
    loose.push_back(TopoDS::Face(it.Current()));
  }
  std::erase_if(bodies, [](const Faces& faces) { return faces.empty(); });
  return bodies;
}

TopoDS_Shape assembled(const Shape& shape) {
  const auto bodies = nested_shells(shape);
  if (bodies.size() == 1) {
    return body_from(bodies[0]);
  }
  TopoDS_Shape compound = compound_of({});
  for (const std::vector<Faces>& shells : bodies) {
    BRep_Builder().Add(compound, body_from(shells));
  }
  return compound;
}

Shape shape_from(std::vector<Faces> bodies) {
  const auto data = std::make_shared<Shape::Data>();
  mesh::Index shell_count = 0;
  for (Faces& faces : bodies) {
    const Faces before = faces;
    const detail::Shells shells = detail::orient_shells(faces);
    std::vector<bool> open(shells.count);
    for (const auto& [edge, uses] : detail::edge_uses(faces)) {
      if (uses.size() == 1) {
        open[shells.labels[uses[0].face]] = true;
      }
    }
    std::map<mesh::Index, bool> turn;
    for (std::size_t f = 0; f < faces.size(); ++f) {
      const mesh::Index label = shells.labels[f];
      if (turn.emplace(label, open[label] && !faces[f].IsEqual(before[f])).first->second) {
        faces[f].Reverse();
      }
      data->faces.push_back(faces[f]);
      data->shells.push_back(shell_count + label);
    }
    shell_count += static_cast<mesh::Index>(shells.count);
    data->solid_count += shells.solids;
  }
  data->loose_bounds = detail::loose_bounds(data->faces);
  return Shape(data);
}

double tolerance_of(const Faces& faces) {
  const TopoDS_Compound all = compound_of(faces);
  return std::max(BRep_Tool::MaxTolerance(all, TopAbs_VERTEX),
                  BRep_Tool::MaxTolerance(all, TopAbs_EDGE));
}

double allowance(std::span<const Shape> arguments) {
  double most = 0;
  for (const Shape& shape : arguments) {
    most = std::max(most, tolerance_of(shape.data().faces));
  }
  // Where two loose edges meet, their gaps add up.
  return most > model_tolerance ? 2 * most : model_tolerance;
}

Shape checked(Shape shape, const char* job, double allowed) {
  const auto refuse = [&](const std::string& cause) {
    throw GeometryError(fmt::format("could not {}: {}; {}", job, cause, usual_remedy));
  };
  const Faces& faces = shape.data().faces;
  if (faces.empty()) {
    refuse("nothing is left");
  }
  for (TopExp_Explorer it(compound_of(faces), TopAbs_VERTEX); it.More(); it.Next()) {
    const TopoDS_Vertex& vertex = TopoDS::Vertex(it.Current());
    if (!(BRep_Tool::Tolerance(vertex) <= allowed)) {
      refuse(fmt::format("there would be a gap of {:.2g} mm near {}", BRep_Tool::Tolerance(vertex),
                         place(to_vec(BRep_Tool::Pnt(vertex)))));
    }
  }
  if (!BRepCheck_Analyzer(assembled(shape)).IsValid()) {
    const auto faulty = std::ranges::find_if(
        faces, [](const TopoDS_Face& face) { return !BRepCheck_Analyzer(face).IsValid(); });
    const bool one = faulty != faces.end();
    refuse(fmt::format("the {} around {} would not be valid", one ? "face" : "shell",
                       place(detail::loose_bounds(one ? Faces{*faulty} : faces).center())));
  }
  return shape;
}

bool is_solid(const Shape& shape) {
  return is_closed(shape.data().faces);
}

double volume_within(const Faces& faces) {
  const Vec3 apex = detail::loose_bounds(faces).center();
  double volume = 0;
  for (const TopoDS_Face& face : faces) {
    volume += Region(face).volume_from(apex);
  }
  return volume;
}

Box box_around(const TopoDS_Face& face) {
  const Box box = detail::loose_bounds({face});
  return box.grown(model_tolerance + 0.03 * box.diagonal());
}

double distance_to(const Faces& faces, Vec3 point) {
  double least = infinity;
  for (const TopoDS_Face& face : faces) {
    if (box_around(face).grown(least).meets({point, point})) {
      least = std::min(least, Region(face).nearest(point).distance);
    }
  }
  return least;
}

void require_clear_choice(double nearest, double next, Vec3 keep) {
  if (next - nearest < 1e-7) {
    throw InputError(fmt::format(
        "the point {} is as near to one piece as to another; move it onto the piece to keep",
        place(keep)));
  }
}

Faces piece_near(const Faces& faces, const TopTools_MapOfShape& cuts, Vec3 keep) {
  const std::vector<detail::EdgeUses> edges = detail::edge_uses(faces);
  DisjointSets joined(faces.size());
  for (const auto& [edge, uses] : edges) {
    if (!cuts.Contains(edge)) {
      joined.join(uses.front().face, uses.back().face);
    }
  }
  const std::vector<Faces> pieces = grouped(faces, joined.labels());
  std::multimap<double, const Faces*> by_distance;
  for (const Faces& piece : pieces) {
    by_distance.emplace(distance_to(piece, keep), &piece);
  }
  const auto [least, nearest] = *by_distance.begin();
  if (pieces.size() > 1) {
    require_clear_choice(least, std::next(by_distance.begin())->first, keep);
  }
  const bool parted = std::ranges::any_of(detail::edge_uses(*nearest), [&](const auto& use) {
    return use.uses.size() == 1 && cuts.Contains(use.edge);
  });
  return parted ? *nearest : Faces{};
}

void sort_like(Faces& pieces, const Faces& sources) {
  const auto surface = [](const TopoDS_Face& face) {
    TopLoc_Location location;
    return BRep_Tool::Surface(face, location).get();
  };
  std::map<const Geom_Surface*, double> ranks;
  for (const TopoDS_Face& face : sources) {
    ranks.emplace(surface(face), ranks.size());
  }
  std::multimap<std::array<double, 4>, TopoDS_Face> sorted;
  for (const TopoDS_Face& face : pieces) {
    const auto rank = ranks.find(surface(face));
    // Rounded, so that noise does not decide between two pieces that are level.
    const Vec3 at = 100 * detail::loose_bounds({face}).center();
    sorted.insert({{rank == ranks.end() ? infinity : rank->second, std::round(at.x),
                    std::round(at.y), std::round(at.z)},
                   face});
  }
  std::ranges::transform(sorted, pieces.begin(), [](const auto& item) { return item.second; });
}

}  // namespace moldwright::cad::kernel
