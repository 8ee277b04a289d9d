#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <vector>

#include "moldwright/grain/detail/refinement.hpp"

namespace moldwright::grain::detail {

/// The carrier's triangles dealt into compact pieces, and those into tiles. A piece is made at
/// once, and a tile is a mesh of its own.
class Layout {
 public:
  struct Piece {
    std::vector<Index> triangles;
    std::size_t tile = 0;
    std::size_t weight = 0;  ///< Its fine triangles.
  };
  struct Tile {
    std::array<std::int64_t, 3>
        cell{};             ///< Of a grid whose cubes start at the carrier's low corner.
    std::size_t first = 0;  ///< Of its pieces.
    std::size_t end = 0;
    std::uint64_t triangles = 0;  ///< Fine ones.
    std::uint64_t vertices = 0;
  };
  /// What a piece does with the fine vertices inside an element.
  enum class Role {
    keeps,    ///< It brings them, and no other piece of its tile has them.
    lends,    ///< It brings them for later pieces too.
    borrows,  ///< An earlier piece of its tile brought them.
  };

  /// A piece has at most `piece_size` fine triangles, unless it is a single carrier triangle.
  /// With no `tile_size`, mm, there is one tile.
  Layout(const Refinement& refinement, std::size_t piece_size,
         std::optional<double> tile_size = {});

  const std::vector<Piece>& pieces() const { return pieces_; }
  const std::vector<Tile>& tiles() const { return tiles_; }
  std::size_t piece_of(Index triangle) const { return piece_of_[triangle]; }
  Role role(Element element, std::size_t piece) const;

  /// Over all tiles. A vertex counts in each tile that has it.
  std::uint64_t triangle_count() const;
  std::uint64_t vertex_count() const;

 private:
  struct Entry;

  void deal(std::span<Entry> entries, bool in_piece);
  void count(Tile& tile) const;

  const Refinement& refinement_;
  std::size_t piece_size_;
  std::vector<Piece> pieces_;
  std::vector<Tile> tiles_;
  std::vector<Index> piece_of_;
};

}  // namespace moldwright::grain::detail
