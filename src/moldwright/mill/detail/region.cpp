#include "moldwright/mill/detail/region.hpp"

#include <clipper.hpp>

namespace moldwright::mill::detail {
namespace {

namespace cl = ClipperLib;

// Clipper works in whole numbers. With these, it is quickest up to 10 m and right far beyond.
constexpr double units_in_a_mm = 1e5;

cl::Paths to_paths(const Region& region) {
  cl::Paths paths(region.size());
  for (std::size_t i = 0; i < region.size(); ++i) {
    paths[i].reserve(region[i].size());
    for (const Vec2& p : region[i]) {
      paths[i].emplace_back(std::llround(p.x * units_in_a_mm), std::llround(p.y * units_in_a_mm));
    }
  }
  return paths;
}

Loop to_loop(const cl::Path& path) {
  Loop loop;
  loop.reserve(path.size());
  for (const cl::IntPoint& p : path) {
    loop.push_back(Vec2{static_cast<double>(p.X), static_cast<double>(p.Y)} / units_in_a_mm);
  }
  return loop;
}

Region to_region(const cl::Paths& paths) {
  Region region(paths.size());
  std::ranges::transform(paths, region.begin(), to_loop);
  return region;
}

Region combine(cl::ClipType how, const Region& a, const Region& b) {
  cl::Clipper clipper;
  clipper.AddPaths(to_paths(a), cl::ptSubject, true);
  clipper.AddPaths(to_paths(b), cl::ptClip, true);
  cl::Paths result;
  clipper.Execute(how, result, cl::pftEvenOdd, cl::pftEvenOdd);
  return to_region(result);
}

/// Leaves out the points that are within `tolerance` of what remains, after Douglas and Peucker.
Loop thinned(const Loop& loop, double tolerance) {
  Loop kept;
  std::vector<std::size_t> ends{loop.size(), loop.size() / 2};
  for (std::size_t start = 0; !ends.empty();) {
    const Vec2 along = loop[ends.back() % loop.size()] - loop[start];
    double farthest = tolerance;
    std::size_t split = start;
    for (std::size_t i = start + 1; i < ends.back(); ++i) {
      const Vec2 off = loop[i] - loop[start];
      const double share = along == Vec2{} ? 0 : dot(off, along) / dot(along, along);
      const double away = norm(off - std::clamp(share, 0.0, 1.0) * along);
      if (away > farthest) {
        farthest = away;
        split = i;
      }
    }
    if (split > start) {
      ends.push_back(split);
    } else {
      kept.push_back(loop[start]);
      start = ends.back();
      ends.pop_back();
    }
  }
  return kept;
}

}  // namespace

Region rectangle(const Box& box) {
  return {{{box.low.x, box.low.y},
           {box.high.x, box.low.y},
           {box.high.x, box.high.y},
           {box.low.x, box.high.y}}};
}

double area_of(const Region& region) {
  double area = 0;
  for (const cl::Path& path : to_paths(region)) {
    area += cl::Area(path);
  }
  return area / (units_in_a_mm * units_in_a_mm);
}

Box bounds_of(const Region& region) {
  Box box;
  for (const Loop& loop : region) {
    for (const Vec2& p : loop) {
      box.add(Vec3{p.x, p.y, 0});
    }
  }
  return box;
}

Region enclosed_by(const std::vector<Loop>& loops) {
  return combine(cl::ctUnion, loops, {});
}

Region common(const Region& a, const Region& b) {
  return combine(cl::ctIntersection, a, b);
}

Region without(const Region& a, const Region& b) {
  return combine(cl::ctDifference, a, b);
}

// Each offset adds points at every corner, so they are thinned first.
Region offset(const Region& region, double by, double tolerance) {
  Region thin(region.size());
  std::ranges::transform(region, thin.begin(),
                         [&](const Loop& loop) { return thinned(loop, tolerance / 2); });
  cl::ClipperOffset offsetter(2, tolerance / 2 * units_in_a_mm);
  offsetter.AddPaths(to_paths(thin), cl::jtRound, cl::etClosedPolygon);
  cl::Paths result;
  offsetter.Execute(result, by * units_in_a_mm);
  return to_region(result);
}

std::vector<Region> pieces_of(const Region& region) {
  cl::Clipper clipper;
  clipper.AddPaths(to_paths(region), cl::ptSubject, true);
  cl::PolyTree tree;
  clipper.Execute(cl::ctUnion, tree, cl::pftEvenOdd, cl::pftEvenOdd);
  std::vector<Region> pieces;
  for (const cl::PolyNode* node = tree.GetFirst(); node != nullptr; node = node->GetNext()) {
    if (!node->IsHole()) {
      Region& piece = pieces.emplace_back(1, to_loop(node->Contour));
      for (const cl::PolyNode* hole : node->Childs) {
        piece.push_back(to_loop(hole->Contour));
      }
    }
  }
  return pieces;
}

bool crosses(const Region& region, Vec2 from, Vec2 to) {
  for (const Loop& loop : region) {
    Vec2 a = loop.back();
    for (const Vec2& b : loop) {
      if ((cross(to - from, a - from) > 0) != (cross(to - from, b - from) > 0) &&
          (cross(b - a, from - a) > 0) != (cross(b - a, to - a) > 0)) {
        return true;
      }
      a = b;
    }
  }
  return false;
}

}  // namespace moldwright::mill::detail
