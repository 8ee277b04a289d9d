#include "moldwright/cad/detail/kernel/loops.hpp"

#include <BRep_Builder.hxx>
#include <BRep_Tool.hxx>
#include <TopExp.hxx>
#include <TopExp_Explorer.hxx>
#include <TopTools_IndexedMapOfShape.hxx>
#include <TopoDS.hxx>

namespace moldwright::cad::kernel {
namespace {

/// An edge with the face on its left, in parameters that are scaled to run over 1.
struct Way {
  TopoDS_Edge edge;
  std::function<Vec2(double share)> at;
  std::vector<double> shares;
  std::vector<Vec2> points;  ///< At those shares.
  std::array<int, 2> vertices{};
  std::array<std::size_t, 2> nodes{};  ///< Each named by a way that starts there.
  bool cut = false;

  Vec2 end(int which) const { return which == 0 ? points.front() : points.back(); }
};

using Loop = std::vector<const Way*>;

Way way_of(const TopoDS_Edge& edge, const TopoDS_Face& face, Vec2 size) {
  double first = 0;
  double last = 0;
  const Handle(Geom2d_Curve) trace = BRep_Tool::CurveOnSurface(edge, face, first, last);
  std::vector<double> shares = samples_of(Geom2dAdaptor_Curve(trace, first, last), 8, 64);
  if (edge.Orientation() == TopAbs_REVERSED) {
    std::swap(first, last);
  }
  for (double& share : shares) {
    share = (share - first) / (last - first);
  }
  std::ranges::sort(shares);
  const auto at = [=](double share) {
    const gp_Pnt2d uv = trace->Value(std::lerp(first, last, share));
    return Vec2{uv.X() / size.x, uv.Y() / size.y};
  };
  Way way{edge, at, shares, {}};
  std::ranges::transform(shares, std::back_inserter(way.points), at);
  return way;
}

/// A vertex is two nodes on a seam, and at a pole one for each edge that arrives.
void number_nodes(std::vector<Way>& ways) {
  TopTools_IndexedMapOfShape vertices;
  std::map<int, std::vector<std::size_t>> starts;
  for (std::size_t w = 0; w < ways.size(); ++w) {
    ways[w].vertices = {vertices.Add(TopExp::FirstVertex(ways[w].edge, true)),
                        vertices.Add(TopExp::LastVertex(ways[w].edge, true))};
  }
  // The face's own edges come first, and each of those starts a node. A cut's own end is one too.
  for (std::size_t w = 0; w < ways.size(); ++w) {
    std::vector<std::size_t>& known = starts[ways[w].vertices[0]];
    if (!ways[w].cut || known.empty()) {
      known.push_back(w);
    }
  }
  for (Way& way : ways) {
    for (const int end : {0, 1}) {
      const std::vector<std::size_t>& known = starts[way.vertices[end]];
      if (known.empty()) {
        throw Standard_Failure();
      }
      way.nodes[end] = std::ranges::min(
          known, {}, [&](std::size_t w) { return norm(ways[w].end(0) - way.end(end)); });
    }
  }
}

/// The direction in which a way first leaves a circle about one of its ends, radians. Unlike its
/// tangent, that orders two that touch.
double bearing(const Way& way, int end, Vec2 center, double radius) {
  const auto at = [&](double share) { return way.at(share) - center; };
  const std::size_t last = way.points.size() - 1;
  const auto index = [&](std::size_t count) { return end == 0 ? count : last - count; };
  std::size_t count = 1;
  while (count < last && norm(way.points[index(count)] - center) < radius) {
    ++count;
  }
  double inside = way.shares[index(count - 1)];
  double outside = way.shares[index(count)];
  for (int i = 0; i < 30; ++i) {
    const double middle = (inside + outside) / 2;
    (norm(at(middle)) < radius ? inside : outside) = middle;
  }
  return std::atan2(at(outside).y, at(outside).x);
}

/// The way that turns most to the left at the end of `way`.
const Way* next_of(const Way& way, const std::vector<Way>& ways) {
  const Vec2 center = ways[way.nodes[1]].end(0);
  std::vector<const Way*> choices;
  const Way* back = nullptr;
  double radius = infinity;
  for (const Way& other : ways) {
    if (other.nodes[0] == way.nodes[1]) {
      const bool is_back = way.cut && other.edge.IsEqual(way.edge.Reversed());
      (is_back ? back : choices.emplace_back()) = &other;
    }
    if (other.nodes[0] == way.nodes[1] || other.nodes[1] == way.nodes[1]) {
      const auto far = [&](Vec2 p) { return norm(p - center); };
      radius = std::min(radius, 0.7 * far(std::ranges::max(other.points, {}, far)));
    }
  }
  if (choices.size() < 2) {
    return choices.empty() ? back : choices[0];
  }
  const double from = bearing(way, 1, center, radius);
  return std::ranges::min(choices, {}, [&](const Way* other) {
    return std::fmod(from - bearing(*other, 0, center, radius) + radians(720), radians(360));
  });
}

std::vector<Loop> loops_of(const std::vector<Way>& ways) {
  std::vector<Loop> loops;
  std::vector<bool> used(ways.size());
  for (const Way& start : ways) {
    if (used[&start - ways.data()]) {
      continue;
    }
    Loop& loop = loops.emplace_back();
    for (const Way* way = &start; loop.empty() || way != &start; way = next_of(*way, ways)) {
      if (way == nullptr || used[way - ways.data()]) {
        throw Standard_Failure();
      }
      used[way - ways.data()] = true;
      loop.push_back(way);
    }
  }
  return loops;
}

/// The sum over the sides of a loop's polygon, each taken from `origin`.
template <class Term>
double around(const Loop& loop, Vec2 origin, const Term& term) {
  double sum = 0;
  Vec2 last = loop.back()->end(1);
  for (const Way* way : loop) {
    for (const Vec2 point : way->points) {
      sum += term(last - origin, point - origin);
      last = point;
    }
  }
  return sum;
}

double area_of(const Loop& loop) {
  return around(loop, loop[0]->end(0), [](Vec2 a, Vec2 b) { return cross(a, b) / 2; });
}

/// The two sides of one closed cut do not hold each other.
bool holds(const Loop& outer, const Loop& hole) {
  const auto shared = [&](const Way* way) { return way->vertices[0] == hole[0]->vertices[0]; };
  return std::ranges::none_of(outer, shared) && around(outer, hole[0]->at(0.5), [](Vec2 a, Vec2 b) {
                                                  return std::atan2(cross(a, b), dot(a, b));
                                                }) > std::numbers::pi;
}

void add_wire(const Loop& loop, TopoDS_Face& face) {
  TopoDS_Wire wire;
  BRep_Builder().MakeWire(wire);
  for (const Way* way : loop) {
    BRep_Builder().Add(wire, way->edge);
  }
  wire.Closed(true);
  BRep_Builder().Add(face, wire);
}

Faces faces_from(const std::vector<Loop>& loops, const TopoDS_Face& forward) {
  std::multimap<double, std::pair<const Loop*, TopoDS_Face>> by_area;
  for (const Loop& loop : loops) {
    if (const double area = area_of(loop); area > 0) {
      add_wire(loop,
               by_area.insert({area, {&loop, TopoDS::Face(forward.EmptyCopied())}})->second.second);
    }
  }
  for (const Loop& loop : loops) {
    if (area_of(loop) <= 0) {
      const auto outer = std::ranges::find_if(
          by_area, [&](const auto& item) { return holds(*item.second.first, loop); });
      if (outer == by_area.end()) {
        throw Standard_Failure();
      }
      add_wire(loop, outer->second.second);
    }
  }
  Faces faces;
  for (const auto& [area, item] : by_area) {
    faces.push_back(item.second);
  }
  return faces;
}

}  // namespace

Faces parted_by(const TopoDS_Face& face, const Region& region, std::vector<TopoDS_Edge> cuts) {
  const TopoDS_Face forward = TopoDS::Face(face.Oriented(TopAbs_FORWARD));
  const Vec2 size = region.high() - region.low();
  while (true) {
    std::vector<Way> ways;
    for (TopExp_Explorer it(forward, TopAbs_EDGE); it.More(); it.Next()) {
      ways.push_back(way_of(TopoDS::Edge(it.Current()), forward, size));
    }
    for (const TopoDS_Edge& cut : cuts) {
      for (const TopAbs_Orientation side : {TopAbs_FORWARD, TopAbs_REVERSED}) {
        ways.emplace_back(way_of(TopoDS::Edge(cut.Oriented(side)), forward, size)).cut = true;
      }
    }
    number_nodes(ways);
    const std::vector<Loop> loops = loops_of(ways);

    const auto parts_nothing = [&](const TopoDS_Edge& cut) {
      return std::ranges::any_of(loops, [&](const Loop& loop) {
        return std::ranges::count_if(loop, [&](const Way* way) { return way->edge.IsSame(cut); }) ==
               2;
      });
    };
    if (std::erase_if(cuts, parts_nothing) == 0) {
      Faces faces = faces_from(loops, forward);
      sort_like(faces, {});
      for (TopoDS_Face& piece : faces) {
        piece.Orientation(face.Orientation());
      }
      return faces;
    }
  }
}

}  // namespace moldwright::cad::kernel
