#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "moldwright/grain/detail/carrier.hpp"
#include "moldwright/grain/detail/lattice.hpp"

namespace moldwright::grain::detail {

/// A vertex, an edge or a triangle of the carrier. Each fine vertex lies inside exactly one, and
/// is worked out from it alone, so pieces that share it agree to the bit.
struct Element {
  enum class Kind : std::uint32_t { vertex, edge, triangle };
  Kind kind = Kind::vertex;
  Index index = no_index;  ///< For an edge, the lower of its two sides.
};

/// How finely each carrier triangle is to be cut.
struct Fineness {
  std::vector<double> pitches;  ///< By triangle, mm.
  /// With one, edges on upright walls are cut finely enough that their facets do not catch.
  std::optional<Vec3> pull;
  /// The chord error of faces without grain, mm. With none, they keep their triangles.
  std::optional<double> plain_sag;
};

/// How the carrier is cut into fine triangles. It holds no fine vertex.
class Refinement {
 public:
  Refinement(const Carrier& carrier, const Fineness& fineness);

  const Carrier& carrier() const { return carrier_; }
  int segments(Index side) const { return segments_[side]; }
  const Lattice& lattice(Index triangle) const { return lattices_[lattice_of_[triangle]]; }

  Element edge_of(Index side) const {
    return {Element::Kind::edge, std::min(side, carrier_.topology().twin(side))};
  }
  /// The triangle's three vertices, its three edges and itself.
  std::array<Element, 7> elements_of(Index triangle) const;
  /// Calls `visit(triangle)` for each that the element belongs to.
  template <class Visit>
  void for_triangles_at(Element element, const Visit& visit) const {
    if (element.kind == Element::Kind::vertex) {
      for (const Index corner : carrier_.topology().corners_at(element.index)) {
        visit(corner / 3);
      }
    } else if (element.kind == Element::Kind::triangle) {
      visit(element.index);
    } else {
      visit(element.index / 3);
      if (const Index twin = carrier_.topology().twin(element.index); twin != no_index) {
        visit(twin / 3);
      }
    }
  }
  /// A number below `element_count` that no other element has.
  std::size_t key(Element element) const;
  std::size_t element_count() const {
    return carrier_.mesh().vertices.size() + 4 * carrier_.mesh().triangles.size();
  }
  Index vertices_in(Element element) const;
  /// Of the whole fine mesh.
  std::uint64_t vertex_count() const;
  mesh::EdgeCounts edge_counts() const;
  std::size_t triangles_on(Index triangle) const { return lattice(triangle).triangles.size(); }
  /// Each point of the triangle's lattice, in its order, by its weights for corners 1 and 2.
  std::vector<Vec2> points_on(Index triangle) const;

 private:
  void choose_lattices();

  const Carrier& carrier_;
  std::vector<int> segments_;
  std::vector<Lattice> lattices_;
  std::vector<Index> lattice_of_;
};

}  // namespace moldwright::grain::detail
