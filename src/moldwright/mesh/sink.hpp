#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "moldwright/mesh/mesh.hpp"

namespace moldwright::mesh {

/// A part of a mesh that is made and written a piece at a time.
struct Piece {
  /// Its last `borrowed.size()` vertices came with earlier pieces. The others are new, and take
  /// the next numbers of the whole mesh in order.
  Mesh mesh;
  /// The numbers, in the whole mesh, of the vertices that came earlier.
  std::vector<std::uint64_t> borrowed;
  /// For each vertex, the figure that the extent's `scale` names. Empty if it has none.
  std::vector<float> values{};

  std::size_t new_vertices() const { return mesh.vertices.size() - borrowed.size(); }

  /// The number of a vertex in the whole mesh, when earlier pieces brought `before` vertices.
  std::uint64_t number(Index vertex, std::uint64_t before) const {
    return vertex < new_vertices() ? before + vertex : borrowed[vertex - new_vertices()];
  }
};

/// A figure that each vertex carries, and that pictures and PLY files show as a color.
struct ColorScale {
  std::string name;  ///< "Stretch".
  std::string unit;  ///< "%".
  double low = 0;
  double high = 1;
};

/// What is known of a mesh before its first piece.
struct Extent {
  std::uint64_t vertices = 0;
  std::uint64_t triangles = 0;
  Box bounds;  ///< Holds every vertex, perhaps with room to spare.
  std::optional<ColorScale> scale{};
};

/// Takes a mesh in pieces: `begin`, then `write` for each piece in order, then `finish`.
/// Calls come one at a time, though not always from the same thread.
class Sink {
 public:
  virtual ~Sink() = default;
  /// @throws Error if a mesh of this size cannot be taken.
  virtual void begin(const Extent& extent) = 0;
  virtual void write(const Piece& piece) = 0;
  virtual void finish() = 0;
};

/// Joins the pieces into one mesh in memory.
class Collector : public Sink {
 public:
  void begin(const Extent& extent) override;
  void write(const Piece& piece) override;
  void finish() override {}

  Mesh mesh;
};

/// Gives `sink` a whole mesh as one piece, and finishes it.
void send(Mesh mesh, Sink& sink);

}  // namespace moldwright::mesh
