#include <fmt/core.h>

#include <BRepBuilderAPI_Transform.hxx>
#include <BRep_Tool.hxx>
#include <ShapeFix_Face.hxx>
#include <TopExp_Explorer.hxx>
#include <TopoDS.hxx>
#include <TopoDS_Iterator.hxx>
#include <unordered_map>

#include "moldwright/cad/detail/limits.hpp"
#include "moldwright/cad/detail/shape_data.hpp"
#include "moldwright/cad/detail/shells.hpp"

namespace moldwright::cad::detail {
namespace {

/// Counts without walking each instance, as a small file can nest them by the billion.
double count_items(const TopoDS_Shape& shape, int depth,
                   std::unordered_map<const void*, double>& known) {
  if (depth > deepest_nesting) {
    throw InputError(
        fmt::format("its assemblies nest deeper than the limit of {}", deepest_nesting));
  }
  if (shape.ShapeType() >= TopAbs_FACE || shape.NbChildren() == 0) {
    return 1;
  }
  if (const auto found = known.find(shape.TShape().get()); found != known.end()) {
    return found->second;
  }
  double count = 0;
  for (TopoDS_Iterator it(shape, false, false); it.More(); it.Next()) {
    count += count_items(it.Value(), depth + 1, known);
  }
  return known[shape.TShape().get()] = count;
}

/// Open CASCADE's algorithms go wrong on placements that scale or mirror, so those are worked
/// into a copy of the geometry.
TopoDS_Shape placed(const TopoDS_Shape& shape, double scale) {
  gp_Trsf motion;
  motion.SetScaleFactor(scale);
  motion.Multiply(shape.Location().Transformation());
  if (scale == 1 && std::abs(motion.ScaleFactor() - 1) <= TopLoc_Location::ScalePrec()) {
    return shape;
  }
  return BRepBuilderAPI_Transform(shape.Located({}, false), motion, true).Shape();
}

void add_faces(const TopoDS_Shape& shape, Faces& faces) {
  for (TopExp_Explorer it(shape, TopAbs_FACE); it.More(); it.Next()) {
    TopoDS_Face face = TopoDS::Face(it.Current());
    // A face with no wire is its whole surface.
    if (face.NbChildren() == 0) {
      ShapeFix_Face fix(face);
      fix.FixAddNaturalBoundMode() = 1;
      fix.FixAddNaturalBound();
      face = fix.Face();
    }
    if (face.Orientation() != TopAbs_REVERSED) {
      face.Orientation(TopAbs_FORWARD);
    }
    faces.push_back(face);
  }
}

/// Each solid and each closed shell is a body. The last body has all the loose faces.
std::vector<Faces> bodies_of(const TopoDS_Shape& source, double scale) {
  std::vector<Faces> bodies;
  for (TopExp_Explorer solid(source, TopAbs_SOLID); solid.More(); solid.Next()) {
    add_faces(placed(solid.Current(), scale), bodies.emplace_back());
  }
  Faces loose;
  for (TopExp_Explorer shell(source, TopAbs_SHELL, TopAbs_SOLID); shell.More(); shell.Next()) {
    Faces faces;
    add_faces(placed(shell.Current(), scale), faces);
    Faces& body = count_free_edges(faces) == 0 ? bodies.emplace_back() : loose;
    body.insert(body.end(), faces.begin(), faces.end());
  }
  for (TopExp_Explorer face(source, TopAbs_FACE, TopAbs_SHELL); face.More(); face.Next()) {
    add_faces(placed(face.Current(), scale), loose);
  }
  bodies.push_back(std::move(loose));
  std::erase_if(bodies, [](const Faces& faces) { return faces.empty(); });
  return bodies;
}

}  // namespace

void require_faces(const TopoDS_Shape& source) {
  std::unordered_map<const void*, double> known;
  if (!source.IsNull() && count_items(source, 0, known) > most_faces) {
    throw InputError(fmt::format("it has more faces than the limit of {:.0f}", most_faces));
  }
  TopExp_Explorer it(source, TopAbs_FACE);
  if (!it.More()) {
    throw InputError("it has no face; export solids or surfaces");
  }
  for (; it.More(); it.Next()) {
    TopLoc_Location location;
    if (BRep_Tool::Surface(TopoDS::Face(it.Current()), location).IsNull()) {
      throw InputError("a face has no surface; export the part as exact geometry or as a mesh");
    }
  }
}

ReadResult make_shape(const TopoDS_Shape& source, double scale, Progress& progress) {
  std::vector<Faces> bodies = bodies_of(source, scale);
  const auto data = std::make_shared<Shape::Data>();
  Sewn sewn;
  std::size_t dropped = 0;
  std::size_t turned = 0;
  std::size_t shell_count = 0;
  for (std::size_t b = 0; b < bodies.size(); ++b) {
    progress.report("sewing", 1.0 * b / bodies.size());
    Faces& faces = bodies[b];
    const Box box = loose_bounds(faces);
    if (!(norm(box.low) < farthest && norm(box.high) < farthest)) {
      throw InputError(
          fmt::format("a face is not finite, or is over {:.0e} mm from the origin", farthest));
    }
    data->loose_bounds.add(box);
    const std::size_t count = faces.size();
    const Sewn body = sew(faces, box.diagonal());
    sewn = {sewn.edges + body.edges, std::max(sewn.tolerance, body.tolerance)};
    dropped += count - std::min(count, faces.size());
    const Shells shells = orient_shells(faces);
    data->faces.insert(data->faces.end(), faces.begin(), faces.end());
    for (const mesh::Index label : shells.labels) {
      data->shells.push_back(static_cast<mesh::Index>(shell_count + label));
    }
    shell_count += shells.count;
    data->solid_count += shells.solids;
    turned += shells.turned_faces;
  }
  std::vector<std::string> repairs;
  if (sewn.edges > 0) {
    repairs.push_back(fmt::format("Sewed {} loose edges across gaps of at most {:.2g} mm.",
                                  sewn.edges, sewn.tolerance));
  }
  if (dropped > 0) {
    repairs.push_back(fmt::format("Removed faces narrower than those gaps: {}.", dropped));
  }
  if (turned > 0) {
    repairs.push_back(fmt::format("Turned faces that looked inward: {}.", turned));
  }
  return {Shape(data), std::move(repairs)};
}

}  // namespace moldwright::cad::detail
