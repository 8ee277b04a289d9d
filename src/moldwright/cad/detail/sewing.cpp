#include <BRepBuilderAPI_Sewing.hxx>
#include <TopExp_Explorer.hxx>
#include <TopoDS.hxx>
#include <map>
#include <numeric>
#include <set>
#include <utility>

#include "moldwright/cad/detail/geometry.hpp"
#include "moldwright/cad/detail/shells.hpp"
#include "moldwright/core/disjoint_sets.hpp"
#include "moldwright/mesh/box_tree.hpp"

namespace moldwright::cad::detail {
namespace {

using mesh::Index;

/// As shares of the part's size. The last is so wide that it could close a gap that is meant, so
/// it counts only if it leaves no free edge.
constexpr std::array<double, 4> sewing_tolerances{1e-6, 1e-5, 1e-4, 5e-4};

struct Work {
  Faces faces;
  /// For each face, its place among the loose ones.
  std::vector<Index> origins;
  double tolerance = 0;
};

Work sewn_at(const Work& work, double tolerance) {
  BRepBuilderAPI_Sewing sewing(tolerance);
  for (const TopoDS_Face& face : work.faces) {
    sewing.Add(face);
  }
  sewing.Perform();
  Work result{{}, {}, tolerance};
  for (std::size_t f = 0; f < work.faces.size(); ++f) {
    const TopoDS_Face& face = work.faces[f];
    TopExp_Explorer sewn(sewing.Modified(face), TopAbs_FACE);
    for (; sewn.More() && !sewing.IsDegenerated(face); sewn.Next()) {
      result.faces.push_back(TopoDS::Face(sewn.Current().Oriented(face.Orientation())));
      result.origins.push_back(work.origins[f]);
    }
  }
  return result;
}

Work sewn_together(const Faces& loose, const std::vector<Index>& chosen, double size) {
  Work work{{}, chosen, 0};
  for (const Index f : chosen) {
    work.faces.push_back(loose[f]);
  }
  std::size_t free = count_free_edges(work.faces);
  for (const double share : sewing_tolerances) {
    if (free == 0) {
      break;
    }
    Work trial = sewn_at(work, share * size);
    const std::size_t left = count_free_edges(trial.faces);
    if (!trial.faces.empty() && left < (share == sewing_tolerances.back() ? 1 : free)) {
      work = std::move(trial);
      free = left;
    }
  }
  return work;
}

/// For each edge, the first of the edges that run together with it, or `no_index` if none does.
std::vector<Index> shared_places(const std::vector<EdgeUses>& edges, double tolerance) {
  std::vector<Box> boxes;
  std::vector<std::array<Vec3, 2>> ends;
  for (const EdgeUses& edge : edges) {
    const Curve curve(edge.edge);
    ends.push_back({curve.at(0).point, curve.at(1).point});
    const Vec3 middle = curve.at(0.5).point;
    boxes.push_back(Box{middle, middle}.grown(tolerance + 0.01 * distance(ends.back()[0], middle)));
  }
  DisjointSets together(edges.size());
  std::vector<bool> shared(edges.size());
  mesh::BoxTree(boxes).for_each_pair([&](Index a, Index b) {
    const auto gap = [&](int way) {
      return std::max(distance(ends[a][0], ends[b][way]), distance(ends[a][1], ends[b][1 - way]));
    };
    if (std::min(gap(0), gap(1)) <= tolerance) {
      together.join(a, b);
      shared[a] = shared[b] = true;
    }
  });
  std::vector<Index> places;
  for (Index e = 0; e < edges.size(); ++e) {
    places.push_back(shared[e] ? together.find(e) : mesh::no_index);
  }
  return places;
}

/// Faces that are joined beyond doubt.
struct Piece {
  std::vector<Index> faces;
  /// The places where more than two faces meet, and one of them is this piece's.
  std::set<Index> open;

  void toggle(Index place) {
    if (!open.insert(place).second) {
      open.erase(place);
    }
  }
};

/// Gives each open piece, such as the face where two bodies touch, to the piece that it closes
/// best. The small ones go first, and to large ones, so that two such faces do not pair up.
void join_pieces(std::vector<Piece>& pieces) {
  std::ranges::stable_sort(pieces, {}, [](const Piece& piece) { return piece.faces.size(); });
  std::map<Index, std::set<Index>> open_at;
  for (Index p = 0; p < pieces.size(); ++p) {
    for (const Index place : pieces[p].open) {
      open_at[place].insert(p);
    }
  }
  for (Index p = 0; p < pieces.size(); ++p) {
    std::map<Index, int> shared;
    for (const Index place : pieces[p].open) {
      open_at[place].erase(p);
      for (const Index other : open_at[place]) {
        ++shared[other];
      }
    }
    if (shared.empty()) {
      continue;
    }
    const Index best = std::ranges::max_element(shared, {}, [](const auto& item) {
                         return std::pair(item.second, item.first);
                       })->first;
    for (const Index place : pieces[p].open) {
      pieces[best].toggle(place);
      if (open_at[place].erase(best) == 0) {
        open_at[place].insert(best);
      }
    }
    const std::vector<Index> faces = std::exchange(pieces[p].faces, {});
    pieces[best].faces.insert(pieces[best].faces.end(), faces.begin(), faces.end());
  }
  std::erase_if(pieces, [](const Piece& piece) { return piece.faces.empty(); });
}

/// Where bodies touch, four faces meet at an edge, and sewing pairs them by chance. Returns the
/// loose faces of each body, or nothing if there is no such edge.
std::vector<Piece> touching_bodies(const Work& work) {
  const std::vector<EdgeUses> edges = edge_uses(work.faces);
  const std::vector<Index> places = shared_places(edges, work.tolerance);
  if (std::ranges::all_of(places, [](Index place) { return place == mesh::no_index; })) {
    return {};
  }
  DisjointSets joined(work.faces.size());
  for (Index e = 0; e < edges.size(); ++e) {
    if (places[e] == mesh::no_index) {
      joined.join(edges[e].uses.front().face, edges[e].uses.back().face);
    }
  }
  const std::vector<Index> labels = joined.labels();
  std::vector<Piece> pieces(std::ranges::max(labels) + 1);
  for (Index f = 0; f < labels.size(); ++f) {
    pieces[labels[f]].faces.push_back(work.origins[f]);
  }
  for (Index e = 0; e < edges.size(); ++e) {
    for (std::size_t i = 0; i < edges[e].uses.size() && places[e] != mesh::no_index; ++i) {
      pieces[labels[edges[e].uses[i].face]].toggle(places[e]);
    }
  }
  join_pieces(pieces);
  return pieces;
}

}  // namespace

Sewn sew(Faces& faces, double size) {
  const std::size_t free = count_free_edges(faces);
  std::vector<Index> all(faces.size());
  std::iota(all.begin(), all.end(), 0U);
  Work work = sewn_together(faces, all, size);
  if (work.tolerance == 0) {
    return {};
  }
  if (std::vector<Piece> bodies = touching_bodies(work); bodies.size() > 1) {
    std::multimap<Index, TopoDS_Face> in_order;
    double tolerance = 0;
    for (Piece& body : bodies) {
      std::ranges::sort(body.faces);
      const Work own = sewn_together(faces, body.faces, size);
      for (std::size_t f = 0; f < own.faces.size(); ++f) {
        in_order.emplace(own.origins[f], own.faces[f]);
      }
      tolerance = std::max(tolerance, own.tolerance);
    }
    Faces apart;
    for (const auto& [origin, face] : in_order) {
      apart.push_back(face);
    }
    if (count_free_edges(apart) <= count_free_edges(work.faces)) {
      work = {std::move(apart), {}, tolerance};
    }
  }
  faces = std::move(work.faces);
  return {free - count_free_edges(faces), work.tolerance};
}

}  // namespace moldwright::cad::detail
