#include <fmt/core.h>

#include <BRepBuilderAPI_GTransform.hxx>
#include <BRepBuilderAPI_Sewing.hxx>
#include <BRepBuilderAPI_Transform.hxx>
#include <BRepLib.hxx>
#include <gp_GTrsf.hxx>
#include <map>
#include <set>

#include "moldwright/cad/detail/kernel/curves.hpp"

namespace moldwright::cad {
namespace {

using namespace kernel;

/// Whether it keeps angles, so that circles stay circles.
bool is_similarity(const Transform& transform) {
  const auto& [x, y, z] = transform.axes;
  const double square = dot(x, x);
  return std::max({std::abs(dot(x, y)), std::abs(dot(y, z)), std::abs(dot(z, x)),
                   std::abs(dot(y, y) - square), std::abs(dot(z, z) - square)}) < 1e-11 * square;
}

TopoDS_Shape moved(const Faces& faces, const Transform& transform) {
  const auto& [x, y, z] = transform.axes;
  const Vec3 o = transform.origin;
  if (is_similarity(transform)) {
    gp_Trsf motion;
    motion.SetValues(x.x, y.x, z.x, o.x, x.y, y.y, z.y, o.y, x.z, y.z, z.z, o.z);
    return BRepBuilderAPI_Transform(compound_of(faces), motion, true).Shape();
  }
  gp_GTrsf map;
  map.SetVectorialPart({x.x, y.x, z.x, x.y, y.y, z.y, x.z, y.z, z.z});
  map.SetTranslationPart({o.x, o.y, o.z});
  return BRepBuilderAPI_GTransform(compound_of(copied(faces)), map, true).Shape();
}

Faces sewn_faces(const Faces& loose, double tolerance) {
  BRepBuilderAPI_Sewing sewing(tolerance);
  for (const TopoDS_Face& face : loose) {
    sewing.Add(face);
  }
  sewing.Perform();
  Faces faces;
  for (const TopoDS_Face& face : loose) {
    for (TopoDS_Face& piece :
         sewing.IsDegenerated(face) ? Faces{} : faces_in(sewing.Modified(face))) {
      piece.Orientation(face.Orientation());
      faces.push_back(piece);
    }
  }
  return faces;
}

/// Whether a point in the plane of a closed polygon lies inside it.
bool surrounds(const std::vector<Vec3>& polygon, Vec3 point) {
  const Vec3 normal = normalized(area_vector(polygon));
  double turn = 0;
  for (std::size_t i = 1; i < polygon.size(); ++i) {
    const Vec3 a = polygon[i - 1] - point;
    const Vec3 b = polygon[i] - point;
    turn += std::atan2(dot(cross(a, b), normal), dot(a, b));
  }
  return std::abs(turn) > std::numbers::pi;
}

/// Flat faces over the openings that lie in a plane. One inside another is a hole in its face.
std::vector<Shape> caps_of(const Shape& shape) {
  std::multimap<double, spline::Path, std::greater<>> by_area;
  for (const spline::Path& border : borders_of(shape)) {
    by_area.emplace(norm(area_vector(points_along(border))), border);
  }
  const auto is_level = [](const std::vector<Vec3>& points, const std::vector<Vec3>& plane) {
    const Vec3 normal = normalized(area_vector(plane));
    return norm(normal) > 0 && std::ranges::all_of(points, [&](Vec3 p) {
             return std::abs(dot(p - plane[0], normal)) <= model_tolerance / 2;
           });
  };
  std::vector<std::vector<spline::Path>> covers;
  for (const auto& [area, border] : by_area) {
    const std::vector<Vec3> points = points_along(border);
    if (!spline::is_closed(border) || !is_level(points, points)) {
      continue;
    }
    const auto holds = [&](const spline::Path& loop) {
      const std::vector<Vec3> around = points_along(loop);
      return is_level(points, around) && surrounds(around, points[0]);
    };
    const auto cover = std::ranges::find_if(
        covers, [&](const auto& loops) { return std::ranges::count_if(loops, holds) == 1; });
    (cover == covers.end() ? covers.emplace_back() : *cover).push_back(border);
  }
  std::vector<Shape> caps;
  caps.reserve(covers.size());
  for (const std::vector<spline::Path>& loops : covers) {
    caps.push_back(flat_face(loops[0], std::span(loops).subspan(1)));
  }
  return caps;
}

void require_some(std::size_t count) {
  if (count == 0) {
    throw InputError("the list is empty; give at least one shape or face");
  }
}

}  // namespace

Shape transformed(const Shape& shape, const Transform& transform) {
  require_point(transform.origin);
  std::ranges::for_each(transform.axes, require_point);
  if (!(std::abs(transform.determinant()) > 1e-18)) {
    throw InputError("the transform flattens the shape; use no scale of 0");
  }
  const char* job = "transform the shape";
  return guarded(job, [&] {
    const Faces faces = faces_in(moved(shape.data().faces, transform));
    const auto data = std::make_shared<Shape::Data>();
    data->faces = faces;
    data->shells = shape.data().shells;
    data->solid_count = shape.solid_count();
    data->loose_bounds = detail::loose_bounds(faces);
    require_point(data->loose_bounds.low);
    require_point(data->loose_bounds.high);
    const bool rigid = is_similarity(transform) && std::abs(norm(transform.axes[0]) - 1) < 1e-9;
    return rigid ? Shape(data) : checked(Shape(data), job, allowance({&shape, 1}));
  });
}

Shape gathered(std::span<const Shape> shapes) {
  require_some(shapes.size());
  const auto data = std::make_shared<Shape::Data>();
  mesh::Index shell_count = 0;
  for (const Shape& shape : shapes) {
    // Copied, as two of them may share edges, or be the same.
    const Faces faces = guarded("gather the shapes", [&] { return copied(shape.data().faces); });
    data->faces.insert(data->faces.end(), faces.begin(), faces.end());
    for (const mesh::Index shell : shape.data().shells) {
      data->shells.push_back(shell_count + shell);
    }
    shell_count += std::ranges::max(shape.data().shells) + 1;
    data->solid_count += shape.solid_count();
    data->loose_bounds.add(shape.data().loose_bounds);
  }
  return Shape(data);
}

Shape faces_of(const Shape& shape, std::span<const std::size_t> faces) {
  require_some(faces.size());
  std::set<std::size_t> seen;
  Faces chosen;
  for (const std::size_t face : faces) {
    if (seen.insert(face).second) {
      chosen.push_back(face_at(shape, face));
    }
  }
  return guarded("take the faces", [&] { return shape_from({copied(chosen)}); });
}

Shape sewn(std::span<const Shape> shapes) {
  const Shape all = gathered(shapes);
  const char* job = "sew the faces";
  return guarded(job, [&] {
    return checked(shape_from({sewn_faces(all.data().faces, model_tolerance)}), job,
                   allowance(shapes));
  });
}

Shape sewn_solid(std::span<const Shape> shapes, bool cap) {
  Shape result = sewn(shapes);
  if (cap && !is_solid(result)) {
    std::vector<Shape> all = caps_of(result);
    all.insert(all.begin(), result);
    result = sewn(all);
  }
  if (!is_solid(result)) {
    const spline::Path opening = borders_of(result).at(0);
    throw GeometryError(fmt::format(
        "the faces do not close: the edge through {} has a face on one side only; add the missing "
        "face, or trim the faces to each other{}",
        place(points_along(opening)[6]), cap ? ", as only a flat opening can be capped" : ""));
  }
  if (!(volume_of(result) > std::pow(model_tolerance, 3))) {
    throw GeometryError("the faces enclose no volume; leave out any face that is given twice");
  }
  return result;
}

std::vector<spline::Path> borders_of(const Shape& shape) {
  return guarded("follow the borders", [&] {
    std::vector<spline::Path> pieces;
    for (const auto& [edge, uses] : detail::edge_uses(shape.data().faces)) {
      if (uses.size() == 1) {
        pieces.push_back(uses[0].reversed ? spline::reversed(path_of(edge)) : path_of(edge));
      }
    }
    return chained(pieces, 2 * tolerance_of(shape.data().faces));
  });
}

spline::Path edge_near(const Shape& shape, Vec3 point) {
  require_point(point);
  return guarded("find the edge", [&] {
    spline::Path best;
    double least = infinity;
    for (const auto& [edge, uses] : detail::edge_uses(shape.data().faces)) {
      const spline::Path path = path_of(edge);
      const std::vector<Vec3> points = points_along(path);
      for (std::size_t i = 1; i < points.size(); ++i) {
        const Vec3 chord = points[i] - points[i - 1];
        const double share =
            std::clamp(dot(point - points[i - 1], chord) / dot(chord, chord), 0.0, 1.0);
        if (const double away = distance(point, points[i - 1] + share * chord); away < least) {
          least = away;
          best = path;
        }
      }
    }
    if (best.empty()) {
      throw InputError("the shape has no edge");
    }
    return best;
  });
}

double volume_of(const Shape& shape) {
  return guarded("measure the volume", [&] {
    double volume = 0;
    for (const Faces& body : bodies_of(shape)) {
      volume += detail::count_free_edges(body) == 0 ? volume_within(body) : 0;
    }
    return volume;
  });
}

}  // namespace moldwright::cad
