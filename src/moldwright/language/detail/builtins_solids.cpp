#include <fmt/core.h>

#include "moldwright/cad/modeling.hpp"
#include "moldwright/io/mesh_file.hpp"
#include "moldwright/language/detail/job_arguments.hpp"
#include "moldwright/language/detail/limits.hpp"
#include "moldwright/language/model.hpp"
#include "moldwright/surfacing/nearest.hpp"

namespace moldwright::language::detail {
namespace {

Value box(Given a) {
  Box both;
  both.add(a.point("a"));
  both.add(a.point("b"));
  return a.made(cad::box(both));
}

Value cylinder(Given a) {
  const double top = a.number(a.has("top_radius") ? "top_radius" : "radius");
  if (top < 0 || top > largest_coordinate) {
    a.refuse("top_radius", "it is out of range; give a length, or 0 for a tip");
  }
  return a.made(cad::cylinder(a.point("base"), a.point("vector"), a.number("radius"), top));
}

// A loop may well make no tools, as for a cover with no holes.
Value subtract(Given a) {
  const std::vector<cad::Shape> tools = a.shapes("tools");
  const cad::Shape solid = a.shape("solid");
  return a.made(tools.empty() ? solid : cad::subtracted(solid, tools));
}

Value import_shape(Given a) {
  const Unit unit = unit_of(a);
  const std::filesystem::path path = path_from(a.place, a.text("path"));
  if (!cad::is_cad_file(path)) {
    const char* reason = "the extension names no CAD format; give a STEP, IGES or BREP file";
    if (io::is_mesh_file(path)) {
      reason =
          "a mesh has only flat facets, and modeling needs exact surfaces; save the part as "
          "STEP from the program that made it, or read it with mesh(...) for a job such as grain";
    } else if (is_model_file(path)) {
      reason = "a model is not imported; write include in place of import";
    }
    a.refuse("path", fmt::format("{}: {}", path.string(), reason));
  }
  const bool is_new = std::ranges::count(a.journal.imported, path) == 0;
  a.journal.imported.push_back(path);
  const cad::ReadResult read = cad::read_shape(path, unit, a.budget.progress());
  for (std::size_t i = 0; is_new && i < read.repairs.size(); ++i) {
    a.journal.repairs.push_back(fmt::format("{}: {}", path.filename().string(), read.repairs[i]));
  }
  return a.made(read.shape);
}

Value each_face(Given a) {
  const cad::Shape shape = a.shape("shape");
  a.budget.foresee(shape.face_count(), shape.face_count());
  Value::Items items;
  for (std::size_t face = 0; face < shape.face_count(); ++face) {
    items.push_back(a.made(cad::faces_of(shape, {&face, 1})));
  }
  return items;
}

Value picked_faces(Given a, bool keep) {
  const cad::Shape shape = a.shape("shape");
  std::vector<bool> picked(shape.face_count());
  for (const Vec3 point : a.points("near")) {
    a.budget.shape_operation();
    picked[surfacing::nearest_on(shape, point).face] = true;
  }
  std::vector<std::size_t> faces;
  for (std::size_t face = 0; face < picked.size(); ++face) {
    if (picked[face] == keep) {
      faces.push_back(face);
    }
  }
  if (faces.empty()) {
    a.refuse("near", "no face would be left; give other points");
  }
  return a.made(cad::faces_of(shape, faces));
}

}  // namespace

Chapter solid_builtins() {
  return {"Solids",
          {
              {"box",
               {{"a", takes::point}, {"b", takes::point}},
               "The box between two opposite corners.",
               "area(box([1, 1, 1], [0, 0, 0]))",
               "6",
               box},
              {"cylinder",
               {{"base", takes::point},
                {"vector", takes::direction},
                {"radius", takes::length},
                {"top_radius", takes::number, Slot::optional}},
               "A cylinder from the center of its base along the vector. With `top_radius` it is a "
               "cone.",
               "volume(cylinder([0, 0, 0], [0, 0, 9], 2, top_radius: 0))",
               "12 * pi",
               cylinder},
              {"sphere",
               {{"center", takes::point}, {"radius", takes::length}},
               "A ball.",
               "volume(sphere([0, 0, 0], 3))",
               "36 * pi",
               [](Given a) { return a.made(cad::sphere(a.point("center"), a.number("radius"))); }},
              {"solid",
               {{"shapes", takes::shapes, Slot::rest}, {"cap", takes::boolean, "false"}},
               "As `sew`, but it must close. With `cap`, each opening that lies in a plane is "
               "covered first.",
               "volume(solid(extrude(circle([0, 0, 0], 2), [0, 0, 5]), cap: true))",
               "20 * pi",
               [](Given a) {
                 return a.made(cad::sewn_solid(a.some_shapes("shapes"), a.boolean("cap")));
               },
               costly},
              {"thicken",
               {{"surface", takes::shapes}, {"thickness", takes::length}, {"toward", takes::point}},
               "The wall between a surface and its offset, on the side of the point `toward`.",
               "volume(thicken(extrude(circle([0, 0, 0], 5), [0, 0, 2]), 1, toward: [0, 0, 1]))",
               "18 * pi",
               [](Given a) {
                 return a.made(
                     cad::thickened(a.shape("surface"), a.number("thickness"), a.point("toward")));
               },
               costly},
              {"union",
               {{"solids", takes::shapes, Slot::rest}},
               "What is in any of the solids.",
               "volume(union(box([0, 0, 0], [2, 2, 2]), box([1, 1, 1], [3, 3, 3])))",
               "15",
               [](Given a) { return a.made(cad::united(a.some_shapes("solids"))); },
               costly},
              {"subtract",
               {{"solid", takes::shapes}, {"tools", takes::shapes, Slot::rest}},
               "What is in the solid and in none of the tools.",
               "volume(subtract(box([0, 0, 0], [2, 2, 2]), box([1, 1, 1], [3, 3, 3])))",
               "7",
               subtract,
               costly},
              {"common",
               {{"a", takes::shapes}, {"b", takes::shapes}},
               "What is in both solids.",
               "volume(common(box([0, 0, 0], [2, 2, 2]), box([1, 1, 1], [3, 3, 3])))",
               "1",
               [](Given a) { return a.made(cad::common(a.shape("a"), a.shape("b"))); },
               costly},
              {"import",
               {{"path", takes::text}, {"units", takes::text, R"("mm")"}},
               "The shape in a STEP, IGES or BREP file. The path starts at the folder of the file "
               "that holds "
               "the call. `units` is for BREP, which states none: `\"mm\"`, `\"cm\"`, `\"m\"` or "
               "`\"in\"`.",
               R"(export import("boss.step"))",
               "",
               import_shape,
               costly},
          }};
}

Chapter picking_builtins() {
  const Slot shape{"shape", takes::shapes};
  const Slot near{"near", takes::point | takes::points};
  return {"Faces and edges",
          {
              {"faces",
               {shape},
               "The list of a shape's faces, each a surface.",
               "count(faces(box([0, 0, 0], [2, 3, 4])))",
               "6",
               each_face},
              {"face_near",
               {shape, near},
               "The surface of the faces that are nearest to the points.",
               "area(face_near(box([0, 0, 0], [2, 3, 4]), [1, 1, 5]))",
               "6",
               [](Given a) { return picked_faces(a, true); }},
              {"without_face",
               {shape, near},
               "The surface of all the other faces.",
               "area(without_face(box([0, 0, 0], [2, 3, 4]), [1, 1, 5]))",
               "46",
               [](Given a) { return picked_faces(a, false); }},
              {"edge_near",
               {shape, {"near", takes::point}},
               "The edge that is nearest to a point, as a curve.",
               "length(edge_near(box([0, 0, 0], [2, 3, 4]), [0, 0, 2]))",
               "4",
               [](Given a) { return a.made(cad::edge_near(a.shape("shape"), a.point("near"))); }},
              {"borders",
               {shape},
               "The list of a surface's open rims as curves, the longest first.",
               "length(borders(plane([0, 0, 0], size: 5))[0])",
               "20",
               [](Given a) { return a.made(cad::borders_of(a.shape("shape"))); }},
          }};
}

}  // namespace moldwright::language::detail
