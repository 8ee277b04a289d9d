#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "moldwright/grain/detail/carrier.hpp"
#include "moldwright/grain/detail/lattice.hpp"
#include "moldwright/grain/detail/spool.hpp"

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

/// Where the fine vertices inside an element lie.
struct Inside {
  Element element;
  std::shared_ptr<const Lattice> lattice{};  ///< Of a triangle.
  std::vector<double> places{};              ///< On an edge: rising shares of its lower side.
};

/// How the carrier is cut into fine triangles. It holds no fine vertex.
class Refinement {
 public:
  Refinement(const Carrier& carrier, const Fineness& fineness);
  /// An uneven one, which keeps its cuts in `spool`. Every edge and triangle must be `set`.
  Refinement(const Carrier& carrier, Spool spool);

  void set_edge(Index lower_side, const std::vector<double>& places);
  void set_lattice(Index triangle, const Lattice& lattice);
  bool is_even() const { return !spool_; }

  const Carrier& carrier() const { return carrier_; }
  int segments(Index side) const { return segments_[side]; }
  /// The shares of the way along a side at which it is cut, rising.
  std::vector<double> places(Index side) const;
  std::shared_ptr<const Lattice> lattice(Index triangle) const;
  Inside inside(Element element) const;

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
  std::size_t triangles_on(Index triangle) const {
    return segments_[3 * triangle] + segments_[3 * triangle + 1] + segments_[3 * triangle + 2] +
           2 * std::size_t{inside_counts_[triangle]} - 2;
  }

 private:
  void choose_lattices();

  const Carrier& carrier_;
  std::vector<int> segments_;
  std::vector<Index> inside_counts_;
  std::vector<Lattice> lattices_;  ///< The even ones, which triangles share.
  std::vector<Index> lattice_of_;
  std::optional<Spool> spool_;
  std::vector<Spool::Place> stored_;  ///< By element key.
};

}  // namespace moldwright::grain::detail
