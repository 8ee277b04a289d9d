#include "moldwright/grain/detail/pieces.hpp"

#include <numeric>
#include <unordered_map>
#include "moldwright/core/parallel.hpp"
#include "moldwright/grain/detail/figures.hpp"

namespace moldwright::grain::detail {
namespace {

/// A piece whose borrowed vertices have no numbers yet.
struct Made {
  mesh::Piece piece;
  std::vector<Swatch::Run> lent;
  std::vector<Swatch::Run> borrowed;
};

Made make_piece(const Plan& plan, const FineMesh& fine, const Layout& layout, std::size_t index) {
  const std::vector<Index>& triangles = layout.pieces()[index].triangles;
  Swatch swatch = fine.swatch(triangles, [&](Element element) {
    return layout.role(element, index) == Layout::Role::borrows;
  });
  Made made;
  for (const Swatch::Run& run : swatch.runs) {
    if (const Layout::Role role = layout.role(run.element, index); role != Layout::Role::keeps) {
      (role == Layout::Role::lends ? made.lent : made.borrowed).push_back(run);
    }
  }
  if (plan.coats().common().show) {
    made.piece.values = shown_values(plan, fine, swatch);
  }
  for (Index& parent : swatch.parents) {
    parent = fine.carrier().mesh().faces[parent];
  }
  made.piece.mesh = {fine.positions(swatch), std::move(swatch.triangles),
                     std::move(swatch.parents)};
  return made;
}

/// Numbers the vertices of one tile as its pieces come.
class Numbering {
 public:
  void add(Made& made, const Refinement& refinement) {
    for (const auto& [element, first, count] : made.lent) {
      first_of_[refinement.key(element)] = count_ + first;
    }
    std::vector<std::uint64_t>& numbers = made.piece.borrowed;
    for (const auto& [element, first, count] : made.borrowed) {
      numbers.resize(numbers.size() + count);
      std::iota(numbers.end() - count, numbers.end(), first_of_.at(refinement.key(element)));
    }
    count_ += made.piece.new_vertices();
  }

 private:
  std::unordered_map<std::size_t, std::uint64_t> first_of_;
  std::uint64_t count_ = 0;
};

}  // namespace

void write_tiles(const Plan& plan, const FineMesh& fine, const Layout& layout,
                 std::span<const std::size_t> tiles, const SinkForTile& sink_for,
                 Progress& progress) {
  std::vector<std::size_t> pieces;
  for (const std::size_t tile : tiles) {
    for (std::size_t piece = layout.tiles()[tile].first; piece < layout.tiles()[tile].end;
         ++piece) {
      pieces.push_back(piece);
    }
  }
  mesh::Sink* sink = nullptr;
  Numbering numbering;
  parallel_in_order(pieces.size(), [&](std::size_t turn) {
    return [&, turn, made = make_piece(plan, fine, layout, pieces[turn])]() mutable {
      progress.report("writing", static_cast<double>(turn) / static_cast<double>(pieces.size()));
      const std::size_t tile = layout.pieces()[pieces[turn]].tile;
      if (pieces[turn] == layout.tiles()[tile].first) {
        sink = &sink_for(tile);
        numbering = {};
      }
      numbering.add(made, fine.refinement());
      sink->write(made.piece);
      if (pieces[turn] + 1 == layout.tiles()[tile].end) {
        progress.check();
        sink->finish();
      }
    };
  });
}

}  // namespace moldwright::grain::detail
