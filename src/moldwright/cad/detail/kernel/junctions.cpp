#include "moldwright/cad/detail/kernel/junctions.hpp"

#include <BRep_Builder.hxx>
#include <BRep_Tool.hxx>
#include <TopExp.hxx>
#include <TopExp_Explorer.hxx>
#include <TopTools_IndexedMapOfShape.hxx>
#include <TopoDS.hxx>

#include "moldwright/mesh/box_tree.hpp"

namespace moldwright::cad::kernel {
namespace {

using mesh::Index;

/// Twice what a line may be off its surface, mm.
constexpr double usual_reach = 2e-4;

/// The sine of the angle below which two curves graze.
constexpr double shallow = 0.02;

Vec3 point_of(const TopoDS_Shape& vertex) {
  return to_vec(BRep_Tool::Pnt(TopoDS::Vertex(vertex)));
}

struct Crossing {
  double gap = 0;
  std::array<std::size_t, 2> strands{};
  std::array<double, 2> t{};

  auto operator<=>(const Crossing&) const = default;
};

/// Where two nearly straight stretches come nearest, starting from `s` on the first.
std::array<double, 2> nearest_pair(const Strand& a, std::size_t i, double s, const Strand& b,
                                   std::size_t j) {
  double t = (b.stops()[j] + b.stops()[j + 1]) / 2;
  for (int step = 0; step < 30; ++step) {
    const spline::CurvePoint p = a.at(s);
    t = b.project(p.point, t, b.stops()[j], b.stops()[j + 1]);
    const spline::CurvePoint q = b.at(t);
    // Along `b` the foot follows for free, so only the motion across it closes the gap.
    const Vec3 along = normalized(q.first);
    const Vec3 across = p.first - dot(p.first, along) * along;
    const double square = dot(across, across) + 1e-14 * dot(p.first, p.first);
    const double next = square > 0 ? std::clamp(s + dot(q.point - p.point, across) / square,
                                                a.stops()[i], a.stops()[i + 1])
                                   : s;
    if (std::abs(next - s) * norm(p.first) < 1e-9) {
      break;
    }
    s = next;
  }
  return {s, t};
}

}  // namespace

double reach_of(const TopoDS_Shape& shape) {
  return usual_reach + (shape.ShapeType() == TopAbs_VERTEX
                            ? BRep_Tool::Tolerance(TopoDS::Vertex(shape))
                            : BRep_Tool::MaxTolerance(shape, TopAbs_EDGE));
}

Junctions::Junctions(const std::vector<Strand>& strands, std::size_t settled_count)
    : strands_(strands), settled_count_(settled_count) {
  merge_ends();
  cut_at_vertices();
  cut_at_crossings();
}

void Junctions::merge_ends() {
  TopTools_IndexedMapOfShape ends;
  std::vector<TopoDS_Vertex> kept;
  Index settled_ends = 0;
  for (std::size_t s = 0; s < strands_.size(); ++s) {
    TopExp::MapShapes(strands_[s].edge(), TopAbs_VERTEX, ends);
    settled_ends = s < settled_count_ ? ends.Extent() : settled_ends;
  }
  std::vector<Box> boxes;
  for (int v = 1; v <= ends.Extent(); ++v) {
    boxes.push_back(Box{point_of(ends(v)), point_of(ends(v))}.grown(reach_of(ends(v))));
  }
  const mesh::BoxTree tree(boxes);
  for (Index v = 0; v < boxes.size(); ++v) {
    const TopoDS_Vertex own = TopoDS::Vertex(ends(static_cast<int>(v) + 1));
    std::pair<double, Index> best{infinity, v};
    kept.push_back(own);
    tree.for_each_meeting(boxes[v], [&](Index other) {
      if (other < v && v >= settled_ends) {
        const double gap = distance(point_of(own), point_of(kept[other]));
        if (gap <= std::max(reach_of(own), reach_of(kept[other]))) {
          best = std::min(best, {gap, other});
        }
      }
    });
    kept[v] = kept[best.second];
  }
  const auto merged = [&](const TopoDS_Vertex& end) { return kept[ends.FindIndex(end) - 1]; };
  for (const Strand& strand : strands_) {
    cuts_.push_back({{strand.first(), merged(TopExp::FirstVertex(strand.edge()))},
                     {strand.last(), merged(TopExp::LastVertex(strand.edge()))}});
  }
}

void Junctions::cut_at_vertices() {
  TopTools_IndexedMapOfShape vertices;
  TopTools_MapOfShape loose;
  for (std::size_t s = 0; s < strands_.size(); ++s) {
    for (const auto& [t, vertex] : cuts_[s]) {
      vertices.Add(vertex);
    }
  }
  for (std::size_t s = settled_count_; s < strands_.size(); ++s) {
    for (TopoDS_Iterator it(strands_[s].edge()); it.More(); it.Next()) {
      loose.Add(it.Value());
    }
  }
  std::vector<Box> boxes;
  for (int v = 1; v <= vertices.Extent(); ++v) {
    boxes.push_back(Box{point_of(vertices(v)), point_of(vertices(v))}.grown(reach_of(vertices(v))));
  }
  const mesh::BoxTree tree(boxes);
  for (std::size_t s = 0; s < strands_.size(); ++s) {
    const Strand& strand = strands_[s];
    Box around;
    for (const Box& box : strand.boxes()) {
      around.add(box);
    }
    tree.for_each_meeting(around.grown(reach_of(strand.edge())), [&](Index v) {
      const TopoDS_Vertex& vertex = TopoDS::Vertex(vertices(static_cast<int>(v) + 1));
      if ((s >= settled_count_ || loose.Contains(vertex)) &&
          !vertex.IsSame(cuts_[s].begin()->second) && !vertex.IsSame(cuts_[s].rbegin()->second)) {
        if (const auto t = strand.find(point_of(vertex),
                                       std::max(reach_of(vertex), reach_of(strand.edge())))) {
          cuts_[s].emplace(*t, vertex);
          if (s < settled_count_) {
            BRep_Builder().UpdateVertex(vertex, to_point(strand.at(*t).point), 0);
          }
        }
      }
    });
  }
}

/// Puts a vertex on `b` beside `t` on `a`, unless they share one there.
void Junctions::join(std::size_t a, double t, std::size_t b) {
  const Vec3 point = strands_[a].at(t).point;
  const double near = reach_of(strands_[b].edge());
  const auto is_there = [&](const auto& cut) {
    const auto shared = [&](const auto& other) { return other.second.IsSame(cut.second); };
    const double gap = distance(point_of(cut.second), point);
    return gap < near / shallow && std::ranges::any_of(cuts_[b], shared);
  };
  const auto foot = strands_[b].find(point, 2 * near);
  if (foot && std::ranges::none_of(cuts_[a], is_there)) {
    TopoDS_Vertex vertex;
    BRep_Builder().MakeVertex(vertex, to_point(strands_[b].at(*foot).point),
                              Precision::Confusion());
    cuts_[a].emplace(t, vertex);
    cuts_[b].emplace(*foot, vertex);
  }
}

/// Where `a` leaves `b`, on the way from `t` to `end`.
double Junctions::parting(std::size_t a, double t, double end, std::size_t b) const {
  const auto together = [&](double at) {
    return strands_[b]
        .find(strands_[a].at(at).point, 0.75 * reach_of(strands_[b].edge()))
        .has_value();
  };
  double inside = t;
  for (double share = 1e-7; inside != end; share += std::min(share, 1.0 / 64)) {
    double outside = share < 1 ? std::lerp(t, end, share) : end;
    if (!together(outside)) {
      for (int i = 0; i < 20; ++i) {
        const double middle = (inside + outside) / 2;
        (together(middle) ? inside : outside) = middle;
      }
      break;
    }
    inside = outside;
  }
  return inside;
}

void Junctions::cut_at_crossings() {
  std::vector<Box> boxes;
  std::vector<std::pair<std::size_t, std::size_t>> owners;
  for (std::size_t s = 0; s < strands_.size(); ++s) {
    const double near = reach_of(strands_[s].edge());
    for (std::size_t i = 0; i < strands_[s].boxes().size(); ++i) {
      boxes.push_back(strands_[s].boxes()[i].grown(near));
      owners.emplace_back(s, i);
    }
  }
  std::vector<Crossing> crossings;
  mesh::BoxTree(boxes).for_each_pair([&](Index one, Index other) {
    const auto [a, i] = owners[std::max(one, other)];
    const auto [b, j] = owners[std::min(one, other)];
    if (a == b || a < settled_count_) {
      return;
    }
    // From both ends, as two stretches that graze can cross twice.
    for (const double start : {strands_[a].stops()[i], strands_[a].stops()[i + 1]}) {
      const auto t = nearest_pair(strands_[a], i, start, strands_[b], j);
      const double gap = distance(strands_[a].at(t[0]).point, strands_[b].at(t[1]).point);
      if (gap <= reach_of(strands_[b].edge())) {
        crossings.push_back({gap, {a, b}, t});
      }
    }
  });
  std::sort(crossings.begin(), crossings.end());
  std::map<std::array<std::size_t, 2>, std::vector<std::array<double, 2>>> shared;
  for (const auto& [gap, pair, ts] : crossings) {
    const auto [a, b] = pair;
    const double t = ts[0];
    const auto holds = [&](const std::array<double, 2>& run) { return run[0] <= t && t <= run[1]; };
    if (std::ranges::any_of(shared[pair], holds)) {
      continue;
    }
    const Vec3 way = normalized(strands_[a].at(t).first);
    if (norm(cross(way, normalized(strands_[b].at(ts[1]).first))) > shallow) {
      join(a, t, b);
    } else if (gap < 0.7 * reach_of(strands_[b].edge())) {
      // Where two graze, noise decides how often they cross. So they are made one for that stretch.
      shared[pair].push_back(
          {parting(a, t, strands_[a].first(), b), parting(a, t, strands_[a].last(), b)});
      for (const double end : shared[pair].back()) {
        join(a, end, b);
      }
    }
  }
}

TopTools_ListOfShape Junctions::stretches(std::size_t strand) const {
  TopTools_ListOfShape result;
  const auto& cuts = cuts_[strand];
  for (auto from = cuts.begin(), to = std::next(from); to != cuts.end(); from = to++) {
    const Vec3 middle = strands_[strand].at((from->first + to->first) / 2).point;
    if (strand < settled_count_ || !from->second.IsSame(to->second) ||
        distance(middle, point_of(to->second)) > 2 * reach_of(to->second)) {
      result.Append(
          stretch_of(strands_[strand].edge(), from->first, from->second, to->first, to->second));
    }
  }
  return result;
}

bool runs_along(const Strand& strand, const TopoDS_Edge& other) {
  const auto ends = [](const TopoDS_Edge& edge) {
    return std::pair(TopExp::FirstVertex(edge), TopExp::LastVertex(edge));
  };
  const auto [a, b] = ends(strand.edge());
  const auto [c, d] = ends(other);
  if (!(a.IsSame(c) && b.IsSame(d)) && !(a.IsSame(d) && b.IsSame(c))) {
    return false;
  }
  const Strand beside(other);
  const double near = 2 * std::max(reach_of(strand.edge()), reach_of(other));
  return std::ranges::all_of(std::array{0.5, 0.1, 0.3, 0.7, 0.9}, [&](double share) {
    return beside.find(strand.at(std::lerp(strand.first(), strand.last(), share)).point, near)
        .has_value();
  });
}

Handle(Geom2d_Curve)
    trace_of(const Strand& strand, const TopoDS_Face& face, const Region& region, Vec2 middle) {
  // It is led onto its vertices, so that it neither overshoots an edge nor swings round a pole.
  const std::array<Vec3, 2> misses{
      point_of(TopExp::FirstVertex(strand.edge())) - strand.at(strand.first()).point,
      point_of(TopExp::LastVertex(strand.edge())) - strand.at(strand.last()).point};
  const auto point = [&](double t) {
    return strand.at(std::lerp(strand.first(), strand.last(), t)).point +
           lerp(misses[0], misses[1], t);
  };
  return trace_under(region, point, middle, {strand.first(), strand.last()},
                     model_tolerance + reach_of(face),
                     strand.joints(strand.first(), strand.last()));
}

TopoDS_Face rebuilt(const TopoDS_Face& face,
                    const std::function<TopTools_ListOfShape(const TopoDS_Edge&)>& stretches) {
  const BRep_Builder builder;
  const TopoDS_Shape forward = face.Oriented(TopAbs_FORWARD);
  TopoDS_Face result = TopoDS::Face(forward.EmptyCopied());
  for (TopExp_Explorer old(forward, TopAbs_WIRE); old.More(); old.Next()) {
    TopoDS_Wire wire;
    builder.MakeWire(wire);
    for (TopoDS_Iterator it(old.Current()); it.More(); it.Next()) {
      const TopAbs_Orientation way = it.Value().Orientation();
      if (way > TopAbs_REVERSED) {
        continue;
      }
      TopTools_ListOfShape edges = stretches(TopoDS::Edge(it.Value()));
      if (way == TopAbs_REVERSED) {
        edges.Reverse();
      }
      for (const TopoDS_Shape& edge : edges) {
        builder.Add(wire, edge.Composed(way));
      }
    }
    if (wire.NbChildren() > 0) {
      wire.Closed(true);
      builder.Add(result, wire);
    }
  }
  result.Orientation(face.Orientation());
  return result;
}

}  // namespace moldwright::cad::kernel
