#include "moldwright/mill/cutter_surface.hpp"

#include "moldwright/core/parallel.hpp"
#include "moldwright/mill/detail/contact.hpp"
#include "moldwright/mill/detail/lid_tree.hpp"

namespace moldwright::mill {
namespace {

// Points for one task. It is fixed, so that the hints do not depend on the number of threads.
constexpr std::size_t batch = 1024;

// The tree's bounds loosen with the length of a move, so a long one is searched in pieces: as long
// as the body's radius, but no more than this many.
constexpr double most_pieces = 256;

detail::Corners seen_from(const mesh::Mesh& mesh, mesh::Index triangle, Vec2 axis) {
  const Vec3 origin{axis.x, axis.y, 0};
  const mesh::Triangle& t = mesh.triangles[triangle];
  return {mesh.vertices[t[0]] - origin, mesh.vertices[t[1]] - origin, mesh.vertices[t[2]] - origin};
}

}  // namespace

CutterSurface::CutterSurface(const mesh::Mesh& mesh, const Cutter& cutter)
    : mesh_(&mesh), tree_(std::make_shared<detail::LidTree>(mesh)), cutter_(cutter) {}

CutterSurface CutterSurface::with(const Cutter& cutter) const {
  CutterSurface result = *this;
  result.cutter_ = cutter;
  return result;
}

Contact CutterSurface::drop(Vec2 at, const Contact& hint, double floor, double ceiling) const {
  Contact best{floor};
  for (std::uint32_t b = 0; b < cutter_.bodies().size(); ++b) {
    const Body& body = cutter_.bodies()[b];
    const auto try_triangle = [&](mesh::Index triangle) {
      const detail::Corners corners = seen_from(*mesh_, triangle, at);
      const double z = detail::rest_height(body, corners) - body.base;
      if (z > best.z && std::min({corners[0].z, corners[1].z, corners[2].z}) <= ceiling) {
        best = {z, triangle, b};
      }
    };
    const mesh::Index tried = hint.body == b ? hint.triangle : mesh::no_index;
    if (tried != mesh::no_index) {
      try_triangle(tried);
    }
    tree_->search(body, at, {}, best.z, ceiling, [&](mesh::Index triangle) {
      if (triangle != tried) {
        try_triangle(triangle);
      }
    });
  }
  return best;
}

std::vector<double> CutterSurface::heights(std::span<const Vec2> points) const {
  std::vector<double> result(points.size());
  parallel_for((points.size() + batch - 1) / batch, [&](std::size_t task) {
    Contact contact;
    for (std::size_t i = task * batch; i < std::min(points.size(), (task + 1) * batch); ++i) {
      contact = drop(points[i], contact);
      result[i] = contact.z;
    }
  });
  return result;
}

double CutterSurface::height_on(const Contact& contact, Vec2 at) const {
  const Body& body = cutter_.bodies()[contact.body];
  return detail::rest_height(body, seen_from(*mesh_, contact.triangle, at)) - body.base;
}

Touch CutterSurface::touch(const Contact& contact, Vec2 at) const {
  const detail::Rest rest =
      detail::rest_on(cutter_.bodies()[contact.body], seen_from(*mesh_, contact.triangle, at));
  return {rest.point + Vec3{at.x, at.y, 0}, rest.normal};
}

bool CutterSurface::is_clear(Vec3 tip, const Contact& hint) const {
  return !drop({tip.x, tip.y}, hint, tip.z).touches();
}

std::optional<double> CutterSurface::obstacle(Vec3 from, Vec3 to) const {
  const Vec3 move = to - from;
  const double run = norm(Vec2{move.x, move.y});
  std::optional<double> found;
  for (const Body& body : cutter_.bodies()) {
    const int pieces = static_cast<int>(std::min(run / body.radius(), most_pieces)) + 1;
    for (int k = 0; k < pieces && !found; ++k) {
      const Vec3 middle = lerp(from, to, (k + 0.5) / pieces);
      double floor = middle.z;
      const auto try_triangle = [&](mesh::Index triangle) {
        const detail::Lift lift =
            detail::lift_over(body, seen_from(*mesh_, triangle, {from.x, from.y}), move);
        if (lift.height - body.base > from.z + detail::LidTree::slack) {
          found = lift.share;
          floor = infinity;
        }
      };
      tree_->search(body, {middle.x, middle.y}, move / (2 * pieces), floor, infinity, try_triangle);
    }
  }
  return found;
}

}  // namespace moldwright::mill
