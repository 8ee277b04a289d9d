#include "moldwright/surfacing/detail/skin.hpp"

#include "moldwright/cad/modeling.hpp"
#include "moldwright/core/place.hpp"
#include "moldwright/spline/ruler.hpp"
#include "moldwright/surfacing/nearest.hpp"

namespace moldwright::surfacing {
namespace detail {

Skin::Skin(const cad::Shape& shape) {
  Box box;
  patches_.reserve(shape.face_count());
  for (std::size_t face = 0; face < shape.face_count(); ++face) {
    box.add(patches_.emplace_back(shape, face).box());
  }
  size_ = box.diagonal();
}

std::vector<Place> Skin::places(Vec3 target, double reach, double slack) const {
  std::vector<Place> found;
  for (std::size_t face = 0; face < patches_.size(); ++face) {
    for (const Foot& foot : patches_[face].feet(target, reach, slack)) {
      found.push_back({face, foot});
    }
  }
  std::ranges::stable_sort(found, {},
                           [&](const Place& p) { return distance(p.foot.point, target); });
  return found;
}

}  // namespace detail

Nearest nearest_on(const cad::Shape& shape, Vec3 point) {
  // The edges of a file may stray from its faces by this much, mm.
  constexpr double widest_gap = 0.1;
  const detail::Skin skin(shape);
  const spline::Ruler edge(cad::edge_near(shape, point));
  const Vec3 on_edge = edge.at(edge.nearest(point)).point;
  std::vector<detail::Place> found = skin.places(point, distance(point, on_edge), 0);
  if (!found.empty()) {
    return {found[0].foot.point, found[0].foot.normal, found[0].face};
  }
  found = skin.places(on_edge, widest_gap, widest_gap);
  if (found.empty()) {
    throw GeometryError(fmt::format("the shape has no clear normal at {}; ask a little to one side",
                                    place(on_edge)));
  }
  return {on_edge, found[0].foot.normal, found[0].face};
}

}  // namespace moldwright::surfacing
