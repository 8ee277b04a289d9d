#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "moldwright/mesh/mesh.hpp"

namespace moldwright::verify {

/// How many of the lines that go too deep are listed by default.
inline constexpr std::size_t listed_lines = 10;

/// Where the part, grown by what is to be left on it, reaches deepest into the tool.
struct Gouge {
  double depth = 0;  ///< mm, to the nearest point of the tool's surface.
  std::uint32_t line = 0;
  bool rapid = false;
  Vec3 place;  ///< On the part.
  Vec3 tip;    ///< Of the tool at that moment.
  mesh::Index face = 0;
};

/// What one piece of the tool does to the part.
struct Gouges {
  std::optional<Gouge> in_feeds;  ///< The deepest, even if it is within the tolerance.
  std::optional<Gouge> in_rapids;
  std::size_t lines = 0;     ///< How many go deeper than the tolerance.
  std::vector<Gouge> first;  ///< The deepest of each of the first of those.

  std::optional<Gouge> deepest() const {
    return in_rapids && (!in_feeds || in_rapids->depth > in_feeds->depth) ? in_rapids : in_feeds;
  }
};

/// The first line that meets the stock in some wrong way.
struct StockHit {
  std::uint32_t line = 0;
  double depth = 0;  ///< How high the stock stands above what hits it, mm.
  Vec3 place;        ///< On top of the stock.
};

struct StockHits {
  std::optional<StockHit> rapid;
  std::optional<StockHit> plunge;
  std::optional<StockHit> shank;
  std::optional<StockHit> holder;
};

/// The thickness of the stock that remains, beyond what is to be left, mm.
struct Leftover {
  double area = 0;  ///< Of the surface that is seen from above and that the block covered, mm².
  double largest = 0;
  double percentile_99 = 0;
  double median = 0;
  std::optional<Vec3> place;  ///< Of the largest, on the part.
};

struct Report {
  Gouges cutter;
  Gouges shank;
  Gouges holder;
  double mesh_error = 0;  ///< How far the triangles may be from a CAD part's faces, mm.
  Box block;
  double resolution = 0;  ///< mm.
  StockHits stock_hits;
  Leftover leftover;
  double volume_cut = 0;   ///< mm³.
  double volume_left = 0;  ///< Above the part and beside it, mm³.

  bool passed() const {
    return cutter.lines + shank.lines + holder.lines == 0 && !stock_hits.rapid &&
           !stock_hits.shank && !stock_hits.holder;
  }
};

}  // namespace moldwright::verify
