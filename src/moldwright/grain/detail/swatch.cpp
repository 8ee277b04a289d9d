#include "moldwright/grain/detail/swatch.hpp"

#include <unordered_map>

namespace moldwright::grain::detail {

FineMesh::FineMesh(const Carrier& carrier, const Refinement& refinement, const Relief& relief)
    : carrier_(carrier),
      refinement_(refinement),
      relief_(relief),
      lowered_(refinement.element_count()) {}

Swatch FineMesh::swatch(std::span<const Index> triangles, std::uint64_t first_new) const {
  Swatch result;
  std::unordered_map<std::size_t, Index> first_of(4 * triangles.size());
  Index point_count = 0;
  for (const bool earlier : {false, true}) {
    for (const Index triangle : triangles.first(earlier && first_new == 0 ? 0 : triangles.size())) {
      for (const Element element : refinement_.elements_of(triangle)) {
        const Index count = refinement_.vertices_in(element);
        if (count > 0 && (refinement_.first_vertex(element) < first_new) == earlier &&
            first_of.try_emplace(refinement_.key(element), point_count).second) {
          result.runs.push_back({element, point_count, count});
          point_count += count;
        }
      }
    }
  }
  result.points.resize(point_count);
  for (const auto& [element, first, count] : result.runs) {
    relief_.evaluate(element, lowered_[refinement_.key(element)],
                     std::span(result.points).subspan(first, count));
  }

  result.triangles.reserve(2 * result.points.size());
  std::vector<Index> numbers;
  for (const Index triangle : triangles) {
    const auto elements = refinement_.elements_of(triangle);
    const auto add = [&](Element element, bool forward) {
      const Index count = refinement_.vertices_in(element);
      const Index first = count > 0 ? first_of.at(refinement_.key(element)) : 0;
      for (Index i = 0; i < count; ++i) {
        numbers.push_back(first + (forward ? i : count - 1 - i));
      }
    };
    numbers.clear();
    for (Index k = 0; k < 3; ++k) {
      add(elements[k], true);
      add(elements[3 + k], elements[3 + k].index == 3 * triangle + k);
    }
    add(elements[6], true);
    for (const auto& [a, b, c] : refinement_.lattice(triangle).triangles) {
      result.triangles.push_back({numbers[a], numbers[b], numbers[c]});
    }
    result.parents.resize(result.triangles.size(), triangle);
  }
  return result;
}

mesh::Mesh FineMesh::raised(const Swatch& swatch) const {
  mesh::Mesh result{std::vector<Vec3>(swatch.points.size()), swatch.triangles, swatch.parents};
  std::ranges::transform(swatch.points, result.vertices.begin(),
                         [&](const Point& point) { return relief_.position(point); });
  for (Index& face : result.faces) {
    face = carrier_.mesh().faces[face];
  }
  return result;
}

mesh::Piece FineMesh::piece(std::size_t index) const {
  const auto& [triangles, first_new] = refinement_.pieces()[index];
  const Swatch part = swatch(triangles, first_new);
  mesh::Piece result{raised(part), {}};
  for (const Swatch::Run& run : part.runs) {
    const std::uint64_t first = refinement_.first_vertex(run.element);
    for (Index i = 0; i < run.count && first < first_new; ++i) {
      result.borrowed.push_back(first + i);
    }
  }
  return result;
}

void FineMesh::lower(const Lowered& lowered) {
  auto& rises = lowered_[refinement_.key(lowered.element)];
  if (rises.empty()) {
    rises = lowered.rises;
  }
  for (std::size_t i = 0; i < rises.size(); ++i) {
    rises[i].released = std::min(rises[i].released, lowered.rises[i].released);
    rises[i].wanted = std::min(rises[i].wanted, lowered.rises[i].wanted);
  }
}

}  // namespace moldwright::grain::detail
