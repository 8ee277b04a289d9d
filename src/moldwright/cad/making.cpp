#include <fmt/core.h>

#include <Adaptor3d_Curve.hxx>
#include <BRepBuilderAPI_MakeFace.hxx>
#include <BRepPrimAPI_MakeBox.hxx>
#include <BRepPrimAPI_MakeCone.hxx>
#include <BRepPrimAPI_MakeCylinder.hxx>
#include <BRepPrimAPI_MakePrism.hxx>
#include <BRepPrimAPI_MakeRevol.hxx>
#include <BRepPrimAPI_MakeSphere.hxx>
#include <BRep_Builder.hxx>
#include <BRep_Tool.hxx>
#include <ShapeCustom.hxx>
#include <TopExp_Explorer.hxx>
#include <TopoDS.hxx>
#include <gp_Pln.hxx>

#include "moldwright/cad/detail/kernel/curves.hpp"
#include "moldwright/cad/detail/kernel/region.hpp"

namespace moldwright::cad {
namespace {

using namespace kernel;

/// How a sweep moves a point.
using Motion = std::function<Vec3(Vec3)>;

Shape made(const char* job, const std::function<TopoDS_Shape()>& make,
           double allowed = model_tolerance) {
  return guarded(job, [&] { return checked(shape_from(bodies_in(make())), job, allowed); });
}

void require_size(const char* what, double size) {
  require_point({size, 0, 0});
  if (!(size >= model_tolerance)) {
    throw InputError(fmt::format("{} must be at least {} mm, not {}", what, model_tolerance, size));
  }
}

/// The ends, and the knots at which the first derivative jumps. Other such knots are thinned.
std::vector<double> creases(Geom_BSplineSurface& surface, bool along_u) {
  constexpr double unchanged = 1e-7;
  const int degree = along_u ? surface.UDegree() : surface.VDegree();
  const int count = along_u ? surface.NbUKnots() : surface.NbVKnots();
  std::vector<double> found;
  for (int i = count; i >= 1; --i) {
    const double knot = along_u ? surface.UKnot(i) : surface.VKnot(i);
    if (i == 1 || i == count ||
        ((along_u ? surface.UMultiplicity(i) : surface.VMultiplicity(i)) >= degree &&
         !(along_u ? surface.RemoveUKnot(i, degree - 1, unchanged)
                   : surface.RemoveVKnot(i, degree - 1, unchanged)))) {
      found.insert(found.begin(), knot);
    }
  }
  return found;
}

/// A wire in the plane, which runs counterclockwise about `normal`.
TopoDS_Wire flat_wire(const spline::Path& path, Vec3 origin, Vec3 normal) {
  const std::vector<Vec3> points = points_along(path);
  double worst = 0;
  for (const Vec3 point : points) {
    worst = std::max(worst, std::abs(dot(point - origin, normal)));
    if (worst > model_tolerance / 2) {
      throw InputError(
          fmt::format("the outline or a hole leaves the plane at {}; draw them all in one plane",
                      place(point)));
    }
  }
  TopoDS_Wire wire = wire_of(dot(area_vector(points), normal) > 0 ? path : reversed(path));
  for (TopExp_Explorer edge(wire, TopAbs_EDGE); edge.More(); edge.Next()) {
    BRep_Builder().UpdateEdge(TopoDS::Edge(edge.Current()), 1.5 * worst);
  }
  for (TopExp_Explorer corner(wire, TopAbs_VERTEX); corner.More(); corner.Next()) {
    BRep_Builder().UpdateVertex(TopoDS::Vertex(corner.Current()), 1.5 * worst);
  }
  return wire;
}

/// A curve that runs along its own motion sweeps no area.
void require_across(const spline::Path& path, const Motion& motion) {
  for (const spline::Curve& curve : path) {
    const std::vector<Vec3> points = points_along({curve});
    Vec3 last;
    bool moves = false;
    bool sweeps = false;
    bool folds = false;
    for (std::size_t i = 1; i < points.size(); ++i) {
      const Vec3 way = motion(lerp(points[i - 1], points[i], 0.5));
      const Vec3 normal = cross(normalized(points[i] - points[i - 1]), normalized(way));
      moves = moves || norm(way) > spline::same_point;
      sweeps = sweeps || norm(normal) > 1e-6;
      folds = folds || (norm(way) > spline::same_point &&
                        dot(normalized(normal), normalized(last)) < -0.999);
      last = norm(way) > spline::same_point ? normal : Vec3{};
    }
    if (moves && (folds || !sweeps)) {
      throw InputError(fmt::format(
          "the curve from {} runs along its own motion or crosses the axis, so the surface would "
          "fold; change the curve or the direction",
          place(points[0])));
    }
  }
}

/// A surface must move to one of its sides everywhere, or the solid runs through itself.
void require_across(const Shape& surface, const Motion& motion) {
  constexpr int cells = 16;
  if (surface.solid_count() > 0) {
    throw InputError("a solid cannot be extruded or revolved; take one of its faces");
  }
  std::vector<double> sides(std::ranges::max(surface.data().shells) + 1);
  for (std::size_t f = 0; f < surface.face_count(); ++f) {
    const Region region(face_at(surface, f));
    const Vec2 cell = (region.high() - region.low()) / cells;
    double& side = sides[surface.data().shells[f]];
    for (int i = 0; i < cells * cells; ++i) {
      const auto [row, column] = std::div(i, cells);
      const Vec2 uv = region.low() + Vec2{(row + 0.5) * cell.x, (column + 0.5) * cell.y};
      if (region.depth(uv) <= 0) {
        continue;
      }
      const Vec3 point = region.carrier().at(uv).point;
      const double rise = dot(region.normal(uv), normalized(motion(point)));
      if (std::abs(rise) < 1e-9 || rise * side < 0) {
        throw InputError(fmt::format(
            "near {} the surface moves along or back through itself; trim it, or change the "
            "direction or the axis",
            place(point)));
      }
      side = rise;
    }
  }
}

template <class Profile>
Shape swept(const char* job, const Profile& profile, const Motion& motion,
            const std::function<TopoDS_Shape(const TopoDS_Shape&)>& sweep) {
  if constexpr (std::is_same_v<Profile, Shape>) {
    const auto make = [&] {
      require_across(profile, motion);
      TopoDS_Shape solids = compound_of({});
      for (const Faces& body : bodies_of(profile)) {
        // Each face gives a solid, and the walls between two of them are left out.
        const Faces all = faces_in(sweep(compound_of(copied(body))));
        TopTools_MapOfShape once;
        for (const TopoDS_Face& face : all) {
          if (!once.Add(face)) {
            once.Remove(face);
          }
        }
        for (const TopoDS_Face& face : all) {
          if (once.Contains(face)) {
            BRep_Builder().Add(solids, face);
          }
        }
      }
      return solids;
    };
    return made(job, make, allowance({&profile, 1}));
  } else {
    return made(job, [&] {
      const TopoDS_Wire wire = wire_of(profile);
      require_across(profile, motion);
      return sweep(wire);
    });
  }
}

/// An extruded spline is exactly a spline surface, which other programs measure and cut better.
TopoDS_Shape with_spline_walls(const TopoDS_Shape& prism) {
  const bool exact = std::ranges::all_of(faces_in(prism), [](const TopoDS_Face& face) {
    const GeomAdaptor_Surface surface(BRep_Tool::Surface(face));
    return surface.GetType() != GeomAbs_SurfaceOfExtrusion ||
           surface.BasisCurve()->GetType() == GeomAbs_BSplineCurve;
  });
  return exact ? ShapeCustom::ConvertToBSpline(prism, true, false, false) : prism;
}

template <class Profile>
Shape extrude(const Profile& profile, Vec3 by) {
  require_size("the length of an extrusion", norm(by));
  return swept(
      "extrude it", profile, [&](Vec3) { return by; },
      [&](const TopoDS_Shape& base) {
        return with_spline_walls(BRepPrimAPI_MakePrism(base, gp_Vec(by.x, by.y, by.z)).Shape());
      });
}

template <class Profile>
Shape revolve(const Profile& profile, Vec3 origin, Vec3 axis, double angle) {
  require_point(origin);
  require_point(axis);
  if (norm(axis) == 0) {
    throw InputError("the axis has no length; give it a direction");
  }
  if (!(std::abs(angle) >= 0.001 && std::abs(angle) <= 360)) {
    throw InputError(fmt::format("the angle must be from 0.001 to 360 degrees, not {}", angle));
  }
  const Vec3 way = normalized(angle * axis);
  return swept(
      "revolve it", profile, [&](Vec3 p) { return cross(way, p - origin); },
      [&](const TopoDS_Shape& base) {
        const gp_Ax1 line(to_point(origin), to_direction(way));
        return BRepPrimAPI_MakeRevol(base, line, radians(std::abs(angle))).Shape();
      });
}

}  // namespace

Shape face_of(const spline::Surface& surface) {
  for (const std::vector<Vec3>& row : surface.points) {
    std::ranges::for_each(row, require_point);
  }
  const char* job = "make a face";
  return guarded(job, [&] {
    const Handle(Geom_BSplineSurface) whole =
        to_spline(with_sides_snapped(surface, spline::same_point));
    const std::vector<double> us = creases(*whole, true);
    const std::vector<double> vs = creases(*whole, false);
    const bool single = us.size() == 2 && vs.size() == 2;
    Faces faces;
    for (std::size_t i = 1; i < us.size(); ++i) {
      for (std::size_t j = 1; j < vs.size(); ++j) {
        const auto piece = Handle(Geom_BSplineSurface)::DownCast(whole->Copy());
        if (!single) {
          piece->Segment(us[i - 1], us[i], vs[j - 1], vs[j]);
        }
        faces.push_back(BRepBuilderAPI_MakeFace(piece, Precision::Confusion()).Face());
      }
    }
    const Shape loose = shape_from({faces});
    return single ? checked(loose, job) : sewn({&loose, 1});
  });
}

Shape flat_face(const spline::Path& outline, std::span<const spline::Path> holes) {
  const auto require_closed = [](const spline::Path& path) {
    require_path(path);
    if (!spline::is_closed(path)) {
      throw InputError(fmt::format("the path is open from {} to {}; close it",
                                   place(spline::end_of(path)), place(spline::start_of(path))));
    }
  };
  require_closed(outline);
  std::ranges::for_each(holes, require_closed);
  const Vec3 origin = spline::start_of(outline);
  const Vec3 area = area_vector(points_along(outline));
  if (norm(area) < model_tolerance * model_tolerance) {
    throw InputError("the outline encloses no area, or crosses itself; draw a simple loop");
  }
  const Vec3 normal = normalized(area);
  try {
    return made("make a flat face", [&] {
      BRepBuilderAPI_MakeFace face(gp_Pln(to_point(origin), to_direction(normal)),
                                   flat_wire(outline, origin, normal), false);
      for (const spline::Path& hole : holes) {
        face.Add(flat_wire(hole, origin, -normal));
      }
      return face.Shape();
    });
  } catch (const GeometryError&) {
    throw GeometryError(fmt::format(
        "the outline from {} and its holes bound no face; keep the holes inside it and apart, and "
        "let no curve cross another",
        place(origin)));
  }
}

Shape extruded(const spline::Path& path, Vec3 by) {
  return extrude(path, by);
}

Shape extruded(const Shape& surface, Vec3 by) {
  return extrude(surface, by);
}

Shape revolved(const spline::Path& path, Vec3 origin, Vec3 axis, double angle) {
  return revolve(path, origin, axis, angle);
}

Shape revolved(const Shape& surface, Vec3 origin, Vec3 axis, double angle) {
  return revolve(surface, origin, axis, angle);
}

Shape box(const Box& box) {
  require_point(box.low);
  for (const int axis : {0, 1, 2}) {
    require_size("each side of a box", box.size()[axis]);
  }
  return made("make a box",
              [&] { return BRepPrimAPI_MakeBox(to_point(box.low), to_point(box.high)).Shape(); });
}

Shape cylinder(Vec3 base, Vec3 along, double radius, double top_radius) {
  require_point(base);
  require_size("the height", norm(along));
  for (const double size : {radius, top_radius}) {
    if (size != 0 || radius == top_radius) {
      require_size("the radius", size);
    }
  }
  return made("make a cylinder", [&] {
    const gp_Ax2 axes(to_point(base), to_direction(along));
    return std::abs(radius - top_radius) <= Precision::Confusion()
               ? BRepPrimAPI_MakeCylinder(axes, radius, norm(along)).Shape()
               : BRepPrimAPI_MakeCone(axes, radius, top_radius, norm(along)).Shape();
  });
}

Shape sphere(Vec3 center, double radius) {
  require_point(center);
  require_size("the radius", radius);
  return made("make a sphere",
              [&] { return BRepPrimAPI_MakeSphere(to_point(center), radius).Shape(); });
}

}  // namespace moldwright::cad
