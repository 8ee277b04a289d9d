#include "moldwright/cad/detail/kernel/junctions.hpp"

#include <BRep_Builder.hxx>
#include <BRep_Tool.hxx>
#include <TopExp.hxx>
#include <TopExp_Explorer.hxx>
#include <TopoDS.hxx>

#include "moldwright/mesh/box_tree.hpp"

namespace moldwright::cad::kernel {
namespace {

using mesh::Index;

/// Twice what a line may be off its surface, mm.
constexpr double usual_reach = 2e-4;

Vec3 point_of(const TopoDS_Shape& vertex) {
  return to_vec(BRep_Tool::Pnt(TopoDS::Vertex(vertex)));
}

struct Crossing {
  double gap = 0;
  std::array<std::size_t, 2> strands{};
  std::array<double, 2> t{};

  auto operator<=>(const Crossing&) const = default;
};

/// Where two nearly straight stretches come nearest.
std::array<double, 2> nearest_pair(const Strand& a, std::size_t i, const Strand& b, std::size_t j) {
  double s = (a.stops()[i] + a.stops()[i + 1]) / 2;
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

Junctions::Junctions(const std::vector<Strand>& strands, std::size_t settled_count, bool crossings,
                     double least_reach)
    : strands_(strands), settled_count_(settled_count), least_reach_(least_reach) {
  merge_ends();
  cut_at_vertices();
  if (crossings) {
    cut_at_crossings();
  }
}

void Junctions::merge_ends() {
  Index settled_ends = 0;
  for (std::size_t s = 0; s < strands_.size(); ++s) {
    TopExp::MapShapes(strands_[s].edge(), TopAbs_VERTEX, ends_);
    settled_ends = s < settled_count_ ? ends_.Extent() : settled_ends;
  }
  std::vector<Box> boxes;
  for (int v = 1; v <= ends_.Extent(); ++v) {
    boxes.push_back(Box{point_of(ends_(v)), point_of(ends_(v))}.grown(reach(ends_(v))));
  }
  const mesh::BoxTree tree(boxes);
  for (Index v = 0; v < boxes.size(); ++v) {
    const TopoDS_Vertex own = TopoDS::Vertex(ends_(static_cast<int>(v) + 1));
    std::pair<double, Index> best{infinity, v};
    merged_.push_back(own);
    tree.for_each_meeting(boxes[v], [&](Index other) {
      if (other < v && v >= settled_ends) {
        const double gap = distance(point_of(own), point_of(merged_[other]));
        if (gap <= std::max(reach(own), reach(merged_[other]))) {
          best = std::min(best, {gap, other});
        }
      }
    });
    merged_[v] = merged_[best.second];
  }
  for (const Strand& strand : strands_) {
    cuts_.push_back({{strand.first(), merged(TopExp::FirstVertex(strand.edge()))},
                     {strand.last(), merged(TopExp::LastVertex(strand.edge()))}});
  }
}

const TopoDS_Vertex& Junctions::merged(const TopoDS_Vertex& vertex) const {
  return ends_.Contains(vertex) ? merged_[ends_.FindIndex(vertex) - 1] : vertex;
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
    boxes.push_back(Box{point_of(vertices(v)), point_of(vertices(v))}.grown(reach(vertices(v))));
  }
  const mesh::BoxTree tree(boxes);
  for (std::size_t s = 0; s < strands_.size(); ++s) {
    const Strand& strand = strands_[s];
    Box around;
    for (const Box& box : strand.boxes()) {
      around.add(box);
    }
    tree.for_each_meeting(around.grown(reach(strand.edge())), [&](Index v) {
      const TopoDS_Vertex& vertex = TopoDS::Vertex(vertices(static_cast<int>(v) + 1));
      if ((s >= settled_count_ || loose.Contains(vertex)) &&
          !vertex.IsSame(cuts_[s].begin()->second) && !vertex.IsSame(cuts_[s].rbegin()->second)) {
        if (const auto t =
                strand.find(point_of(vertex), std::max(reach(vertex), reach(strand.edge())))) {
          cuts_[s].emplace(*t, vertex);
        }
      }
    });
  }
}

/// Whether the two run together all the way from `t` on `a` to a vertex that they share.
bool Junctions::joined_near(std::size_t a, double t, std::size_t b) const {
  const double near = 2 * std::max(reach(strands_[a].edge()), reach(strands_[b].edge()));
  return std::ranges::any_of(cuts_[a], [&](const auto& cut) {
    const auto is_it = [&](const auto& other) { return other.second.IsSame(cut.second); };
    return std::ranges::any_of(cuts_[b], is_it) &&
           std::ranges::all_of(std::array{0.5, 0.2, 0.8}, [&](double share) {
             return strands_[b]
                 .find(strands_[a].at(std::lerp(t, cut.first, share)).point, near)
                 .has_value();
           });
  });
}

void Junctions::cut_at_crossings() {
  std::vector<Box> boxes;
  std::vector<std::pair<std::size_t, std::size_t>> owners;
  for (std::size_t s = 0; s < strands_.size(); ++s) {
    const double near = reach(strands_[s].edge());
    for (std::size_t i = 0; i < strands_[s].boxes().size(); ++i) {
      boxes.push_back(strands_[s].boxes()[i].grown(near));
      owners.emplace_back(s, i);
    }
  }
  std::vector<Crossing> crossings;
  mesh::BoxTree(boxes).for_each_pair([&](Index one, Index other) {
    const auto [a, i] = owners[std::max(one, other)];
    const auto [b, j] = owners[std::min(one, other)];
    if (a != b && a >= settled_count_) {
      const auto t = nearest_pair(strands_[a], i, strands_[b], j);
      const double gap = distance(strands_[a].at(t[0]).point, strands_[b].at(t[1]).point);
      if (gap <= reach(strands_[b].edge())) {
        crossings.push_back({gap, {a, b}, t});
      }
    }
  });
  std::sort(crossings.begin(), crossings.end());
  for (const auto& [gap, pair, t] : crossings) {
    if (joined_near(pair[0], t[0], pair[1])) {
      continue;
    }
    TopoDS_Vertex vertex;
    BRep_Builder().MakeVertex(vertex, to_point(strands_[pair[1]].at(t[1]).point),
                              Precision::Confusion());
    cuts_[pair[0]].emplace(t[0], vertex);
    cuts_[pair[1]].emplace(t[1], vertex);
  }
}

TopTools_ListOfShape Junctions::stretches(std::size_t strand) const {
  TopTools_ListOfShape result;
  const auto& cuts = cuts_[strand];
  for (auto from = cuts.begin(), to = std::next(from); to != cuts.end(); from = to++) {
    const Vec3 middle = strands_[strand].at((from->first + to->first) / 2).point;
    if (strand < settled_count_ || !from->second.IsSame(to->second) ||
        distance(middle, point_of(to->second)) > 2 * reach(to->second)) {
      result.Append(
          stretch_of(strands_[strand].edge(), from->first, from->second, to->first, to->second));
    }
  }
  return result;
}

int way_along(const Strand& strand, const TopoDS_Edge& other, double least_reach) {
  const auto ends = [](const TopoDS_Edge& edge) {
    return std::pair(TopExp::FirstVertex(edge), TopExp::LastVertex(edge));
  };
  const auto [a, b] = ends(strand.edge());
  const auto [c, d] = ends(other);
  const bool forward = a.IsSame(c) && b.IsSame(d);
  if (!forward && !(a.IsSame(d) && b.IsSame(c))) {
    return 0;
  }
  const Strand beside(other);
  const double near = std::max({least_reach, 2 * reach_of(strand.edge()), 2 * reach_of(other)});
  double agreement = 0;
  for (const double share : {0.5, 0.1, 0.3, 0.7, 0.9}) {
    const spline::CurvePoint at = strand.at(std::lerp(strand.first(), strand.last(), share));
    const auto t = beside.find(at.point, near);
    if (!t) {
      return 0;
    }
    agreement += dot(at.first, beside.at(*t).first);
  }
  return (a.IsSame(b) ? agreement > 0 : forward) ? 1 : -1;
}

Handle(Geom2d_Curve)
    trace_of(const Strand& strand, const TopoDS_Face& face, const Region& region, Vec2 middle) {
  // A curve that only nearly hits a pole would swing round it at the last moment.
  std::array<Vec3, 2> misses;
  for (TopExp_Explorer it(face, TopAbs_EDGE); it.More(); it.Next()) {
    const TopoDS_Edge& edge = TopoDS::Edge(it.Current());
    if (BRep_Tool::Degenerated(edge)) {
      gp_Pnt2d uv;
      gp_Pnt2d unused;
      BRep_Tool::UVPoints(edge, face, uv, unused);
      const Vec3 pole = region.carrier().at({uv.X(), uv.Y()}).point;
      for (const int end : {0, 1}) {
        const TopoDS_Vertex vertex =
            end == 0 ? TopExp::FirstVertex(strand.edge()) : TopExp::LastVertex(strand.edge());
        if (distance(point_of(vertex), pole) < reach_of(vertex)) {
          misses[end] = pole - strand.at(end == 0 ? strand.first() : strand.last()).point;
        }
      }
    }
  }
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
