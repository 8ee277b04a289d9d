#include <fmt/core.h>

#include <BRep_Tool.hxx>
#include <TopExp_Explorer.hxx>
#include <TopoDS.hxx>

#include "moldwright/cad/detail/kernel/offset_shell.hpp"
#include "moldwright/mesh/box_tree.hpp"

namespace moldwright::cad {
namespace {

using namespace kernel;

constexpr const char* job = "thicken the surface";

/// An offset that keeps less than this share of a radius is all but a crease.
constexpr double least_left = 0.01;

/// Rounded down to three digits, so that what is suggested works.
double suggested(double most) {
  const double unit = std::pow(10, std::floor(std::log10(most)) - 2);
  return std::floor(most / unit) * unit;
}

/// 1 if the point is on the side that the faces look to, or else -1.
double side_of(const std::deque<Region>& regions, Vec3 point) {
  // Off a sharp edge two faces are equally near, and the one that faces the point more tells.
  double least = infinity;
  double rise = 0;
  for (const Region& region : regions) {
    const Foot foot = region.nearest(point);
    const double own = dot(point - region.carrier().at(foot.uv).point, region.normal(foot.uv));
    if (foot.distance < least - model_tolerance ||
        (foot.distance < least + model_tolerance && std::abs(own) > std::abs(rise))) {
      least = foot.distance;
      rise = own;
    }
  }
  if (std::abs(rise) < spline::same_point) {
    throw InputError(fmt::format("the point {} is on neither side of the surface; move it off it",
                                 place(point)));
  }
  return std::copysign(1, rise);
}

/// A pole has an offset only if the face looks the same way from every side of it.
void require_no_tip(const TopoDS_Face& face, const Region& region, double thickness) {
  for (TopExp_Explorer it(face, TopAbs_EDGE); it.More(); it.Next()) {
    const TopoDS_Edge& edge = TopoDS::Edge(it.Current());
    if (!BRep_Tool::Degenerated(edge)) {
      continue;
    }
    gp_Pnt2d from;
    gp_Pnt2d to;
    BRep_Tool::UVPoints(edge, face, from, to);
    const Vec2 start{from.X(), from.Y()};
    for (const double share : {0.3, 0.6, 1.0}) {
      const Vec2 uv = start + share * (Vec2{to.X(), to.Y()} - start);
      if (thickness * distance(region.normal(uv), region.normal(start)) > model_tolerance) {
        throw GeometryError(fmt::format(
            "the surface has a sharp tip at {}, where it has no offset; trim the tip away first",
            place(region.carrier().at(uv).point)));
      }
    }
  }
}

void require_wide_bends(const std::deque<Region>& regions, double height) {
  Bend tightest;
  for (const Region& region : regions) {
    const Bend bend = tightest_bend(region, height);
    tightest = bend.radius < tightest.radius ? bend : tightest;
  }
  if (const double most = (1 - least_left) * tightest.radius; std::abs(height) > most) {
    throw GeometryError(
        fmt::format("a wall of {:g} mm does not fit inside the radius of {:.3g} mm at {}; use a "
                    "thickness of at "
                    "most {:g} mm, or a larger radius",
                    std::abs(height), tightest.radius, place(tightest.point), suggested(most)));
  }
}

/// No point of the offset may stand lower over another part of the surface than over its own.
void require_room(const Faces& faces, const std::deque<Region>& regions, const Faces& offsets,
                  double height) {
  const double thickness = std::abs(height);
  std::vector<Box> boxes;
  for (const TopoDS_Face& face : faces) {
    boxes.push_back(box_around(face).grown(thickness));
  }
  const mesh::BoxTree tree(boxes);
  double lowest = thickness;
  Vec3 at;
  for (std::size_t f = 0; f < faces.size(); ++f) {
    const Region offset(offsets[f]);
    const std::vector<double> vs = at_least({offset.low().y, offset.high().y}, 20);
    for (const double u : at_least({offset.low().x, offset.high().x}, 20)) {
      for (const double v : vs) {
        if (offset.depth({u, v}) < -model_tolerance) {
          continue;
        }
        const Vec3 point = offset.carrier().at({u, v}).point;
        tree.for_each_meeting({point, point}, [&](mesh::Index g) {
          const Vec2 uv = regions[g].foot_of(point);
          const Vec3 rise = point - regions[g].carrier().at(uv).point;
          if (norm(rise) < lowest && height * dot(rise, regions[g].normal(uv)) >= 0 &&
              regions[g].depth(uv) > 0) {
            lowest = norm(rise);
            at = point;
          }
        });
      }
    }
  }
  if (lowest < thickness - 10 * model_tolerance) {
    throw GeometryError(
        fmt::format("walls of {:g} mm run into each other near {}; use a thickness under {:g} mm, "
                    "or widen the gap",
                    thickness, place(at), suggested((thickness + lowest) / 2)));
  }
}

Faces thickened_shell(const Faces& shell, double thickness, Vec3 toward) {
  Faces faces = copied(shell);
  const std::deque<Region> regions(faces.begin(), faces.end());
  const double height = side_of(regions, toward) * thickness;
  for (std::size_t f = 0; f < faces.size(); ++f) {
    require_no_tip(faces[f], regions[f], thickness);
  }
  require_wide_bends(regions, height);
  const Faces added = OffsetShell(faces, regions, height).faces_and_walls();
  require_room(faces, regions, added, height);
  faces.insert(faces.end(), added.begin(), added.end());
  measure_tolerances(faces);
  return faces;
}

}  // namespace

Shape thickened(const Shape& surface, double thickness, Vec3 toward) {
  require_point(toward);
  require_point({thickness, 0, 0});
  if (!(thickness >= 10 * model_tolerance)) {
    throw InputError(fmt::format("the thickness must be at least {} mm, not {}",
                                 10 * model_tolerance, thickness));
  }
  return guarded(job, [&] {
    std::vector<Faces> bodies;
    for (const Faces& shell : bodies_of(surface)) {
      bodies.push_back(thickened_shell(shell, thickness, toward));
    }
    return checked(shape_from(std::move(bodies)), job, allowance({&surface, 1}));
  });
}

}  // namespace moldwright::cad
