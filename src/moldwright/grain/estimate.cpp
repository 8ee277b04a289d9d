#include "moldwright/grain/estimate.hpp"

#include "moldwright/grain/detail/scales.hpp"

namespace moldwright::grain {

double chosen_area(const part::Part& part, const Options& options) {
  if (options.faces.empty()) {
    return part.area();
  }
  const auto faces = part.faces();
  double area = 0;
  for (std::size_t face = 0; face < std::min(faces.size(), options.faces.size()); ++face) {
    area += options.faces[face] ? faces[face].area : 0;
  }
  return area;
}

double estimate_triangles(const part::Part& part, std::span<const Coat> coats) {
  double count = 0;
  for (const Coat& coat : coats) {
    if (const Options& options = coat.options; options.pitch && !options.tolerance) {
      count += std::pow(detail::edge_for(chosen_area(part, options), 1) / *options.pitch, 2);
    }
  }
  return count;
}

}  // namespace moldwright::grain
