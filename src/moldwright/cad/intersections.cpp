#include <fmt/core.h>

#include <BRepAlgoAPI_Section.hxx>
#include <BRep_Builder.hxx>
#include <BRep_Tool.hxx>
#include <TopExp_Explorer.hxx>
#include <TopoDS.hxx>

#include "moldwright/cad/detail/kernel/branches.hpp"
#include "moldwright/cad/detail/kernel/tighten.hpp"
#include "moldwright/mesh/box_tree.hpp"

namespace moldwright::cad {
namespace {

using namespace kernel;

constexpr const char* job = "intersect the shapes";

/// What is promised, mm.
constexpr double accuracy = 1e-4;

/// Whether the point is within `most` mm of the surface of a face, at or beside that face.
bool is_near_surface(const Faces& faces, Vec3 point, double most) {
  return std::ranges::any_of(faces, [&](const TopoDS_Face& face) {
    if (!box_around(face).grown(most).meets({point, point})) {
      return false;
    }
    const Region region(face);
    const Foot foot = region.nearest(point);
    const Vec2 uv = region.carrier().project(point, foot.uv);
    return foot.distance < most + model_tolerance &&
           distance(region.carrier().at(uv).point, point) <= most;
  });
}

[[noreturn]] void refuse(Vec3 point) {
  throw GeometryError(fmt::format(
      "the intersection cannot be held to {} mm near {}; make the surfaces cross at a clear angle",
      accuracy, place(point)));
}

class Sectioner {
 public:
  Sectioner(const Shape& a, const Shape& b)
      : faces_{copied(a.data().faces), copied(b.data().faces)} {
    for (const int side : {0, 1}) {
      for (const TopoDS_Face& face : faces_[side]) {
        boxes_[side].push_back(box_around(face));
      }
    }
  }

  TopoDS_Shape edges() {
    section();
    add_missed();
    TopoDS_Shape result = compound_of({});
    for (const TopoDS_Edge& edge : edges_) {
      BRep_Builder().Add(result, edge);
    }
    return result;
  }

 private:
  const Region& region(int side, std::size_t face) {
    return regions_[side].try_emplace(face, faces_[side][face]).first->second;
  }

  void section() {
    BRepAlgoAPI_Section section(compound_of(faces_[0]), compound_of(faces_[1]), false);
    section.Approximation(true);
    section.Build();
    if (!section.IsDone()) {
      throw Standard_Failure();
    }
    for (TopExp_Explorer it(section.Shape(), TopAbs_EDGE); it.More(); it.Next()) {
      const TopoDS_Edge& edge = TopoDS::Edge(it.Current());
      if (BRep_Tool::Degenerated(edge)) {
        continue;
      }
      // An edge that one shape had already names no faces, so they are found by distance.
      const Strand strand(edge);
      const Vec3 middle = strand.at((strand.first() + strand.last()) / 2).point;
      const auto tight = tightened(edge, region_near(0, middle), region_near(1, middle));
      if (!tight) {
        refuse(middle);
      }
      edges_.push_back(*tight);
    }
  }

  const Region& region_near(int side, Vec3 point) {
    std::pair<double, std::size_t> best{infinity, 0};
    for (std::size_t f = 0; f < faces_[side].size(); ++f) {
      if (boxes_[side][f].grown(best.first).meets({point, point})) {
        best = std::min(best, {region(side, f).nearest(point).distance, f});
      }
    }
    return region(side, best.second);
  }

  /// Open CASCADE looks for free-form crossings on a coarse mesh, and so misses small loops.
  void add_missed() {
    std::vector<Strand> known(edges_.begin(), edges_.end());
    const mesh::BoxTree tree(boxes_[1]);
    for (std::size_t f = 0; f < faces_[0].size(); ++f) {
      tree.for_each_meeting(boxes_[0][f], [&](mesh::Index g) {
        for (const Station& seed :
             crossing_points(region(0, f), boxes_[0][f], region(1, g), boxes_[1][g])) {
          const auto passes = [&](const Strand& s) {
            return s.find(seed.point, seed.doubt()).has_value();
          };
          if (std::ranges::none_of(known, passes)) {
            add_branch(seed, known);
          }
        }
      });
    }
    edges_.clear();
    for (const Strand& strand : known) {
      edges_.push_back(strand.edge());
    }
  }

  static void add_branch(const Station& seed, std::vector<Strand>& known) {
    const auto curve = curve_through(branch_through(seed));
    if (!curve) {
      refuse(seed.point);
    }
    const Strand branch(edge_of(*curve));
    std::erase_if(known, [&](const Strand& s) {
      return branch.find(s.at((s.first() + s.last()) / 2).point, seed.doubt()).has_value();
    });
    known.push_back(branch);
  }

  std::array<Faces, 2> faces_;
  std::array<std::vector<Box>, 2> boxes_;
  std::array<std::map<std::size_t, Region>, 2> regions_;
  std::vector<TopoDS_Edge> edges_;
};

}  // namespace

std::vector<spline::Path> intersections(const Shape& a, const Shape& b) {
  const TopoDS_Shape edges = isolated_shape(job, [&] { return Sectioner(a, b).edges(); });
  return guarded(job, [&] {
    std::vector<spline::Path> pieces;
    for (TopoDS_Iterator it(edges); it.More(); it.Next()) {
      pieces.push_back(path_of(TopoDS::Edge(it.Value())));
    }
    // Sorted, so that where a chain starts and which way it runs depend only on the geometry.
    std::ranges::stable_sort(pieces, {}, [](const spline::Path& piece) {
      const Vec3 at = 100 * (spline::start_of(piece) + spline::end_of(piece));
      return std::array{std::round(at.x), std::round(at.y), std::round(at.z)};
    });
    const double allowed = allowance(std::array{a, b});
    std::vector<spline::Path> paths = chained(pieces, allowed);
    // Chaining has moved the ends. The gaps in a shape from a file come on top.
    const double most = accuracy + (allowed > model_tolerance ? allowed : 0);
    for (const spline::Path& path : paths) {
      for (const spline::Curve& curve : path) {
        const Vec3 end = curve.points.back();
        if (!is_near_surface(a.data().faces, end, most) ||
            !is_near_surface(b.data().faces, end, most)) {
          refuse(end);
        }
      }
    }
    return paths;
  });
}

}  // namespace moldwright::cad
