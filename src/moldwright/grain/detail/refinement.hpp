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
  enum class Kind : std::uint8_t { vertex, edge, triangle };
  Kind kind = Kind::vertex;
  Index index = no_index;  ///< For an edge, the lower of its two sides.
};

/// How the carrier is cut into fine triangles, and those into pieces. It holds no fine vertex.
class Refinement {
 public:
  /// With a `pull`, edges on upright walls are cut finely enough that their facets do not catch.
  Refinement(const Carrier& carrier, double pitch, std::optional<Vec3> pull, bool from_cad);

  int segments(Index side) const { return segments_[side]; }
  const Lattice& lattice(Index triangle) const { return lattices_[lattice_of_[triangle]]; }

  Element edge_of(Index side) const {
    return {Element::Kind::edge, std::min(side, carrier_.topology().twin(side))};
  }
  /// The triangle's three vertices, its three edges and itself.
  std::array<Element, 7> elements_of(Index triangle) const;
  /// The triangles that an element belongs to.
  std::vector<Index> triangles_at(Element element) const;
  /// A number below `element_count` that no other element has.
  std::size_t key(Element element) const;
  std::size_t element_count() const { return first_vertex_.size(); }
  Index vertices_in(Element element) const;
  /// The number, in the whole mesh, of the first fine vertex inside the element.
  std::uint64_t first_vertex(Element element) const { return first_vertex_[key(element)]; }

  struct Piece {
    std::vector<Index> triangles;
    std::uint64_t first_vertex = 0;  ///< The vertices before this one came with earlier pieces.
  };
  const std::vector<Piece>& pieces() const { return pieces_; }
  std::uint64_t vertex_count() const { return vertex_count_; }
  std::uint64_t triangle_count() const { return triangle_count_; }
  mesh::EdgeCounts edge_counts() const;

 private:
  void choose_lattices();
  void deal_pieces();

  const Carrier& carrier_;
  std::vector<int> segments_;
  std::vector<Lattice> lattices_;
  std::vector<Index> lattice_of_;
  std::vector<std::uint64_t> first_vertex_;
  std::vector<Piece> pieces_;
  std::uint64_t vertex_count_ = 0;
  std::uint64_t triangle_count_ = 0;
};

}  // namespace moldwright::grain::detail
