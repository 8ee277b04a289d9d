#include "moldwright/mesh/predicates.hpp"

#include <CGAL/Exact_predicates_inexact_constructions_kernel.h>

namespace moldwright::mesh {
namespace {

using Kernel = CGAL::Exact_predicates_inexact_constructions_kernel;

Kernel::Point_2 point(Vec2 p) {
  return {p.x, p.y};
}

Kernel::Point_3 point(Vec3 p) {
  return {p.x, p.y, p.z};
}

}  // namespace

int orientation(Vec2 a, Vec2 b, Vec2 c) {
  return CGAL::orientation(point(a), point(b), point(c));
}

int orientation(Vec3 a, Vec3 b, Vec3 c, Vec3 d) {
  return CGAL::orientation(point(a), point(b), point(c), point(d));
}

int in_circle(Vec2 a, Vec2 b, Vec2 c, Vec2 d) {
  return CGAL::side_of_oriented_circle(point(a), point(b), point(c), point(d));
}

}  // namespace moldwright::mesh
