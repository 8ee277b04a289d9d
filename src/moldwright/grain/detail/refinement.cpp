#include "moldwright/grain/detail/refinement.hpp"

#include <algorithm>
#include <map>

#include "moldwright/mesh/box_tree.hpp"

namespace moldwright::grain::detail {
namespace {

/// A piece of this many triangles stays in the processor's cache.
constexpr std::size_t piece_size = 24000;
/// The chord error of CAD faces without grain, mm.
constexpr double plain_sag = 0.005;
/// The chord error on upright walls, where it is an undercut, mm.
constexpr double upright_sag = 0.001;
constexpr std::uint64_t unnumbered = ~std::uint64_t{0};

/// Large counts are rounded to six values an octave, within 6%, so that few lattices serve all.
int rounded_count(double count) {
  constexpr double exact_below = 10;
  if (count > exact_below) {
    count = std::exp2(std::round(6 * std::log2(count)) / 6);
  }
  return std::max(1, static_cast<int>(std::lround(count)));
}

/// The segments that one of an edge's triangles asks for.
int segments_wanted(const Carrier& carrier, Index side, double pitch, std::optional<Vec3> pull,
                    bool from_cad) {
  const Index k = side % 3;
  const auto& nodes = carrier.surface().nodes[side / 3];
  const std::array points{nodes[k], nodes[3 + 2 * k], nodes[4 + 2 * k], nodes[(k + 1) % 3]};
  const double length = distance(points[0], points[1]) + distance(points[1], points[2]) +
                        distance(points[2], points[3]);
  // A parabola with these second differences sags by 9/8 of them, and by 1/n² of that in n parts.
  const Vec3 along = normalized(points[3] - points[0]);
  const double sag = 1.125 * std::max(norm(cross(points[0] - 2 * points[1] + points[2], along)),
                                      norm(cross(points[1] - 2 * points[2] + points[3], along)));
  const auto for_sag = [&](double allowed) {
    return static_cast<int>(std::ceil(std::sqrt(sag / allowed)));
  };
  const bool chosen = carrier.chosen(side / 3);
  int count = chosen ? rounded_count(length / pitch) : (from_cad ? for_sag(plain_sag) : 1);
  if (pull) {
    // A facet leans by up to the turn of the normal along it. Only across the pull does it catch.
    const auto& normals = carrier.surface().normals[side / 3];
    const auto [low, high] =
        std::minmax({dot(normals[0], *pull), dot(normals[1], *pull), dot(normals[2], *pull)});
    const double lean = distance(normals[k], normals[(k + 1) % 3]) / std::max(count, 1) / 2;
    if (low < lean && high > -lean && lean > 0) {
      count = std::max(count, for_sag(upright_sag));
    }
  }
  return std::max(count, 1);
}

}  // namespace

Refinement::Refinement(const Carrier& carrier, double pitch, std::optional<Vec3> pull,
                       bool from_cad)
    : carrier_(carrier), segments_(3 * carrier.triangle_count()) {
  for (Index side = 0; side < segments_.size(); ++side) {
    segments_[side] = segments_wanted(carrier, side, pitch, pull, from_cad);
    if (const Index twin = carrier.topology().twin(side); twin < side) {
      segments_[side] = segments_[twin] = std::max(segments_[side], segments_[twin]);
    }
  }
  choose_lattices();
  deal_pieces();
}

void Refinement::choose_lattices() {
  std::map<std::array<int, 3>, Index> known;
  std::vector<std::array<int, 3>> kinds;
  for (Index side = 0; side < segments_.size(); side += 3) {
    const std::array kind{segments_[side], segments_[side + 1], segments_[side + 2]};
    const auto [entry, added] = known.try_emplace(kind, static_cast<Index>(kinds.size()));
    if (added) {
      kinds.push_back(kind);
    }
    lattice_of_.push_back(entry->second);
  }
  lattices_ = make_lattices(kinds);
}

void Refinement::deal_pieces() {
  first_vertex_.assign(carrier_.mesh().vertices.size() + 4 * carrier_.mesh().triangles.size(),
                       unnumbered);
  std::size_t in_piece = piece_size;
  for (const Index triangle : mesh::BoxTree::of_triangles(carrier_.mesh()).order()) {
    if (in_piece >= piece_size) {
      pieces_.push_back({{}, vertex_count_});
      in_piece = 0;
    }
    pieces_.back().triangles.push_back(triangle);
    in_piece += lattice(triangle).triangles.size();
    triangle_count_ += lattice(triangle).triangles.size();
    for (const Element element : elements_of(triangle)) {
      if (first_vertex(element) == unnumbered) {
        first_vertex_[key(element)] = vertex_count_;
        vertex_count_ += vertices_in(element);
      }
    }
  }
}

mesh::EdgeCounts Refinement::edge_counts() const {
  // A lattice is manifold, so the fine mesh is open just where the carrier is.
  mesh::EdgeCounts counts;
  for (Index side = 0; side < segments_.size(); ++side) {
    counts.open += carrier_.topology().twin(side) == no_index ? segments_[side] : 0;
  }
  counts.edges = (3 * triangle_count_ + counts.open) / 2;
  return counts;
}

std::array<Element, 7> Refinement::elements_of(Index triangle) const {
  std::array<Element, 7> elements;
  for (Index k = 0; k < 3; ++k) {
    elements[k] = {Element::Kind::vertex, carrier_.mesh().triangles[triangle][k]};
    elements[3 + k] = edge_of(3 * triangle + k);
  }
  elements[6] = {Element::Kind::triangle, triangle};
  return elements;
}

std::vector<Index> Refinement::triangles_at(Element element) const {
  if (element.kind == Element::Kind::triangle) {
    return {element.index};
  }
  std::vector<Index> corners{element.index};
  if (element.kind == Element::Kind::vertex) {
    const auto around = carrier_.topology().corners_at(element.index);
    corners.assign(around.begin(), around.end());
  } else if (const Index twin = carrier_.topology().twin(element.index); twin != no_index) {
    corners.push_back(twin);
  }
  for (Index& corner : corners) {
    corner /= 3;
  }
  return corners;
}

std::size_t Refinement::key(Element element) const {
  const std::size_t triangles = carrier_.triangle_count();
  const std::array<std::size_t, 3> starts{4 * triangles, triangles, 0};
  return starts[static_cast<std::size_t>(element.kind)] + element.index;
}

Index Refinement::vertices_in(Element element) const {
  if (element.kind == Element::Kind::triangle) {
    return static_cast<Index>(lattice(element.index).inside.count);
  }
  return element.kind == Element::Kind::edge ? segments_[element.index] - 1 : 1;
}

}  // namespace moldwright::grain::detail
