#include "moldwright/cad/detail/model.hpp"

#include <fmt/core.h>

#include <BRep_Tool.hxx>
#include <Standard_Failure.hxx>
#include <TopExp.hxx>
#include <TopExp_Explorer.hxx>
#include <TopTools_IndexedMapOfShape.hxx>
#include <TopoDS.hxx>
#include <TopoDS_Edge.hxx>
#include <TopoDS_Vertex.hxx>
#include <map>

#include "moldwright/cad/detail/out_of_memory.hpp"
#include "moldwright/cad/detail/shape_data.hpp"
#include "moldwright/core/disjoint_sets.hpp"

namespace moldwright::cad::detail {
namespace {

/// Enough points to judge the length of an edge and the range of a face.
constexpr int probes = 16;

/// An edge of a wire, as the surface's own parameters see it.
struct Link {
  TopoDS_Edge edge;
  Trace trace;
  bool reversed = false;
  std::array<int, 2> vertices{};
  std::array<Vec2, 2> ends;
};

bool is_tiny(const TopoDS_Edge& edge, double tiny) {
  if (BRep_Tool::Degenerated(edge)) {
    return true;
  }
  const Curve curve(edge);
  double length = 0;
  for (int i = 0; i < probes && length < tiny; ++i) {
    length += distance(curve.at(1.0 * i / probes).point, curve.at((i + 1.0) / probes).point);
  }
  return length < tiny;
}

std::vector<Link> links_of(const TopoDS_Shape& wire, const TopoDS_Face& face) {
  TopTools_IndexedMapOfShape vertices;
  std::vector<Link> links;
  for (TopExp_Explorer it(wire, TopAbs_EDGE); it.More(); it.Next()) {
    const TopoDS_Edge& edge = TopoDS::Edge(it.Current());
    const bool reversed = edge.Orientation() == TopAbs_REVERSED;
    if (!reversed && edge.Orientation() != TopAbs_FORWARD) {
      continue;
    }
    const auto trace = Trace::of(edge, face);
    if (!trace) {
      throw GeometryError("an edge does not lie on its surface");
    }
    links.push_back({edge,
                     *trace,
                     reversed,
                     {vertices.Add(TopExp::FirstVertex(edge, true)),
                      vertices.Add(TopExp::LastVertex(edge, true))},
                     {trace->at(reversed ? 1 : 0), trace->at(reversed ? 0 : 1)}});
  }
  return links;
}

/// A wire lists its edges in any order. Where several start at a vertex, as at a seam, the one
/// that is nearest in the parameters comes next.
void chain(const std::vector<Link>& links, std::vector<std::vector<Link>>& loops) {
  std::multimap<int, const Link*> unused;
  for (const Link& link : links) {
    unused.emplace(link.vertices[0], &link);
  }
  while (!unused.empty()) {
    std::vector<Link>& loop = loops.emplace_back();
    for (auto next = unused.begin(); next != unused.end();) {
      loop.push_back(*next->second);
      unused.erase(next);
      const auto gap = [&](const Link& link) { return norm(link.ends[0] - loop.back().ends[1]); };
      const int vertex = loop.back().vertices[1];
      double least = loop[0].vertices[0] == vertex ? gap(loop[0]) : infinity;
      auto [it, end] = unused.equal_range(vertex);
      if (it == end && least == infinity) {
        // The wire is not joined here.
        std::tie(it, end, least) = std::tuple(unused.begin(), unused.end(), gap(loop[0]));
      }
      for (next = unused.end(); it != end; ++it) {
        if (gap(*it->second) < least) {
          least = gap(*it->second);
          next = it;
        }
      }
    }
  }
}

/// For each link, how far the parameters jump before it.
Vec2 jump_before(const std::vector<Link>& loop, std::size_t i) {
  return loop[i].ends[0] - loop[(i + loop.size() - 1) % loop.size()].ends[1];
}

template <class Visit>
void for_each_step(const std::vector<std::vector<Link>>& loops, const Visit& visit) {
  for (const auto& loop : loops) {
    Vec2 last = loop.back().ends[1];
    for (const Link& link : loop) {
      for (int i = 0; i <= probes; ++i) {
        const Vec2 uv = link.trace.at(1.0 * (link.reversed ? probes - i : i) / probes);
        visit(last, uv);
        last = uv;
      }
    }
  }
}

std::vector<std::vector<Link>> loops_of(const TopoDS_Face& face, double tiny) {
  const TopoDS_Face forward = TopoDS::Face(face.Oriented(TopAbs_FORWARD));
  std::vector<std::vector<Link>> loops;
  for (TopExp_Explorer it(forward, TopAbs_WIRE); it.More(); it.Next()) {
    chain(links_of(it.Current(), forward), loops);
  }
  if (loops.empty()) {
    throw GeometryError("it has no border");
  }
  for (auto& loop : loops) {
    std::erase_if(loop, [&](const Link& link) { return is_tiny(link.edge, tiny); });
  }
  std::erase_if(loops, [](const auto& loop) { return loop.empty(); });
  return loops;
}

/// Tells a pole from the small jumps that loose tolerances leave.
class Poles {
 public:
  explicit Poles(const std::vector<std::vector<Link>>& loops) {
    for_each_step(loops, [&](Vec2, Vec2 uv) { range_.add(Vec3{uv.x, uv.y, 0}); });
  }

  const Box& range() const { return range_; }

  /// Whether the jump before a link runs along the edge of the range, in parameter `axis`.
  bool before(const std::vector<Link>& loop, std::size_t i, int axis) const {
    const Vec2 jump = jump_before(loop, i);
    const Vec3 change{jump.x, jump.y, 0};
    const Vec3 at{loop[i].ends[0].x, loop[i].ends[0].y, 0};
    const int other = 1 - axis;
    const double inset = std::min(at[other] - range_.low[other], range_.high[other] - at[other]);
    return std::abs(change[axis]) > 0.2 * range_.size()[axis] &&
           std::max(inset, std::abs(change[other])) < 1e-3 * range_.size()[other];
  }

 private:
  Box range_;
};

void find_periods(Face& face) {
  std::map<Index, Vec2> middles;
  for (const auto& loop : face.loops) {
    for (const Use& use : loop) {
      const Vec2 middle = face.surface.turned(use.trace.at(0.5));
      const Vec2 across = middle - middles.emplace(use.edge, middle).first->second;
      if (std::abs(across.x) > 0.2 * (face.high.x - face.low.x)) {
        face.period.x = std::abs(across.x);
      }
      if (std::abs(across.y) > 0.2 * (face.high.y - face.low.y)) {
        face.period.y = std::abs(across.y);
      }
    }
  }
}

/// Loose tolerances leave gaps far below this share of a face's size, or a tenth of it of the
/// part's.
constexpr double widest_gap = 0.04;

void check_gaps(const Face& face, const std::vector<Edge>& edges, double part_size) {
  Box box;
  double widest = 0;
  double jump = 0;
  for (const auto& loop : face.loops) {
    const Use* before = &loop.back();
    for (const Use& use : loop) {
      // A jump in the parameters must stay at one point, as it does along a pole.
      const Vec2 from = face.surface.turned(before->trace.at(before->reversed ? 0 : 1));
      const Vec2 to = face.surface.turned(use.trace.at(use.reversed ? 1 : 0));
      jump = std::max(
          jump, distance(face.surface.at(from).point, face.surface.at(0.5 * (from + to)).point));
      before = &use;
      for (int i = 0; i <= probes; i += 2) {
        const Vec3 point = edges[use.edge].curve.at(1.0 * i / probes).point;
        const Vec2 uv = face.surface.turned(use.trace.at(1.0 * i / probes));
        box.add(point);
        widest = std::max(widest,
                          distance(point, face.surface.project(point, uv, 1e-4 * part_size).point));
      }
    }
  }
  const double allowed = widest_gap * std::max(box.diagonal(), part_size / 10);
  if (jump > allowed) {
    throw GeometryError("its border does not close on its surface");
  }
  if (widest > allowed) {
    throw GeometryError(fmt::format("an edge lies {:.2g} mm off its surface", widest));
  }
}

class Builder {
 public:
  Builder(double tiny, double part_size) : tiny_(tiny), part_size_(part_size) {}

  void add_face(const TopoDS_Face& source, Index shell) {
    const auto loops = loops_of(source, tiny_);
    const Poles poles(loops);
    bool swap = false;
    for (const auto& loop : loops) {
      for (std::size_t i = 0; i < loop.size(); ++i) {
        swap = swap || poles.before(loop, i, 1);
      }
    }
    Face face{Surface(source, swap), {}, {}, {}, {infinity, infinity}};
    const Vec2 a = face.surface.turned({poles.range().low.x, poles.range().low.y});
    const Vec2 b = face.surface.turned({poles.range().high.x, poles.range().high.y});
    face.low = {std::min(a.x, b.x), a.y};
    face.high = {std::max(a.x, b.x), b.y};
    Vec2 low = face.low - 0.1 * (face.high - face.low);
    Vec2 high = face.high + 0.1 * (face.high - face.low);
    for (const auto& loop : loops) {
      face.loops.push_back(uses_of(loop, shell, source.Orientation() == TopAbs_REVERSED,
                                   [&](std::size_t i) { return poles.before(loop, i, swap); }));
      for (const Use& use : face.loops.back()) {
        const double v = face.surface.turned(use.trace.at(use.reversed ? 1 : 0)).y;
        if (use.from_pole) {
          (v < (face.low.y + face.high.y) / 2 ? low : high).y = v;
        }
      }
    }
    face.surface.limit(low, high);
    find_periods(face);
    check_gaps(face, model_.edges, part_size_);
    model_.faces.push_back(std::move(face));
  }

  /// Edge ends that follow each other in some loop are one corner, at their mean.
  Model finish() {
    DisjointSets ends(2 * model_.edges.size());
    for (const Face& face : model_.faces) {
      for (const auto& loop : face.loops) {
        for (std::size_t i = 0; i < loop.size(); ++i) {
          const Use& next = loop[(i + 1) % loop.size()];
          ends.join(2 * loop[i].edge + !loop[i].reversed, 2 * next.edge + next.reversed);
        }
      }
    }
    std::vector<int> counts;
    const std::vector<Index> labels = ends.labels();
    for (Index end = 0; end < labels.size(); ++end) {
      Edge& edge = model_.edges[end / 2];
      const Index corner = edge.corners[end % 2] = labels[end];
      counts.resize(std::max<std::size_t>(counts.size(), corner + 1));
      model_.corners.resize(counts.size());
      Vec3& mean = model_.corners[corner];
      mean = lerp(mean, edge.curve.at(end % 2).point, 1.0 / ++counts[corner]);
    }
    return std::move(model_);
  }

 private:
  std::vector<Use> uses_of(const std::vector<Link>& loop, Index shell, bool backward,
                           const std::function<bool(std::size_t)>& pole_before) {
    std::vector<Use> uses;
    for (std::size_t i = 0; i < loop.size(); ++i) {
      const bool reversed = loop[i].reversed != backward;
      uses.push_back({edge_for(loop[i].edge, shell, reversed), reversed, loop[i].trace,
                      pole_before((i + backward) % loop.size())});
    }
    if (backward) {
      std::ranges::reverse(uses);
    }
    return uses;
  }

  /// Pairs each use with one that runs the other way.
  Index edge_for(const TopoDS_Edge& edge, Index shell, bool reversed) {
    const int id = edges_.Add(edge);
    if (const auto it = waiting_.find({id, shell, !reversed}); it != waiting_.end()) {
      return waiting_.extract(it).mapped();
    }
    const auto index = static_cast<Index>(model_.edges.size());
    model_.edges.push_back({Curve(edge)});
    waiting_.emplace(std::tuple(id, shell, reversed), index);
    return index;
  }

  double tiny_;
  double part_size_;
  Model model_;
  TopTools_IndexedMapOfShape edges_;
  std::multimap<std::tuple<int, Index, bool>, Index> waiting_;
};

}  // namespace

Model make_model(const Shape& shape, double tiny) {
  Builder builder(tiny, shape.data().loose_bounds.diagonal());
  for (std::size_t f = 0; f < shape.face_count(); ++f) {
    on_face(f, [&] { builder.add_face(shape.data().faces[f], shape.data().shells[f]); });
  }
  return builder.finish();
}

Face make_face(const Shape& shape, std::size_t face, double tiny) {
  Builder builder(tiny, shape.data().loose_bounds.diagonal());
  on_face(face, [&] { builder.add_face(shape.data().faces.at(face), 0); });
  return std::move(builder.finish().faces[0]);
}

void on_face(std::size_t face, const std::function<void()>& work) {
  const auto failure = [&](std::string_view cause) {
    return GeometryError(
        fmt::format("face {} cannot be meshed: {}; mend it in the CAD system and export it again",
                    face + 1, cause));
  };
  try {
    work();
  } catch (const GeometryError& error) {
    throw failure(error.what());
  } catch (const Standard_Failure& error) {
    pass_on_out_of_memory(error);
    throw failure(fmt::format("its geometry is faulty ({})", error.DynamicType()->Name()));
  }
}

}  // namespace moldwright::cad::detail
