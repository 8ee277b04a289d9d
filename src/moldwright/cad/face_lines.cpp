#include "moldwright/cad/face_lines.hpp"

#include <fmt/core.h>

#include "moldwright/cad/detail/model.hpp"
#include "moldwright/mesh/box_tree.hpp"

namespace moldwright::cad {
namespace {

/// An edge is cut into this many pieces before any is judged, so that no wave hides in one.
constexpr int first_pieces = 16;

/// Halving a piece this often reaches any tolerance, unless the edge jumps.
constexpr int most_halvings = 14;

/// The surface's speed is sampled on a grid of this many cells each way.
constexpr int speed_cells = 8;

/// Where the tangents span less than this share of their squares, their cross product is noise.
constexpr double least_span = 1e-5;

/// The shares of the way to the middle of the face at which a pole's normal is sought.
constexpr std::array<double, 4> pole_steps{1e-5, 1e-4, 1e-3, 1e-2};

using Side = std::array<Vec2, 2>;

constexpr double part(Vec2 p, int axis) {
  return axis == 0 ? p.x : p.y;
}

/// Adds the points after `t0`, up to `t1`.
void follow(const detail::Surface& surface, const detail::Trace& trace, double t0, double t1,
            double tolerance, int halvings, std::vector<Vec2>& points) {
  const Vec2 from = surface.turned(trace.at(t0));
  const Vec2 to = surface.turned(trace.at(t1));
  const auto strays = [&](double share) {
    const Vec2 exact = surface.turned(trace.at(std::lerp(t0, t1, share)));
    return distance(surface.at(exact).point, surface.at(from + share * (to - from)).point) >
           tolerance;
  };
  if (halvings < most_halvings && (strays(0.5) || strays(0.25) || strays(0.75))) {
    follow(surface, trace, t0, (t0 + t1) / 2, tolerance, halvings + 1, points);
    follow(surface, trace, (t0 + t1) / 2, t1, tolerance, halvings + 1, points);
  } else {
    points.push_back(to);
  }
}

/// Closed polygons in the parameters. A pole is the side that joins the edges on either hand.
std::vector<Side> outline(const detail::Face& face, double tolerance) {
  std::vector<Side> sides;
  for (const auto& loop : face.loops) {
    std::vector<Vec2> points;
    for (const detail::Use& use : loop) {
      const auto t = [&](int i) {
        return 1.0 * (use.reversed ? first_pieces - i : i) / first_pieces;
      };
      points.push_back(face.surface.turned(use.trace.at(t(0))));
      for (int i = 0; i < first_pieces; ++i) {
        follow(face.surface, use.trace, t(i), t(i + 1), tolerance, 0, points);
      }
    }
    for (std::size_t i = 0; i < points.size(); ++i) {
      sides.push_back({points[i], points[(i + 1) % points.size()]});
    }
  }
  return sides;
}

/// The most mm that a unit of each parameter moves a point.
Vec2 top_speeds(const detail::Surface& surface, const Box& range) {
  Vec2 speeds;
  for (int i = 0; i <= speed_cells; ++i) {
    for (int j = 0; j <= speed_cells; ++j) {
      const auto at = surface.at({std::lerp(range.low.x, range.high.x, 1.0 * i / speed_cells),
                                  std::lerp(range.low.y, range.high.y, 1.0 * j / speed_cells)});
      speeds = {std::max(speeds.x, norm(at.du)), std::max(speeds.y, norm(at.dv))};
    }
  }
  return speeds;
}

}  // namespace

struct FaceLines::Data {
  std::size_t face;
  detail::Surface surface;
  std::vector<Side> sides;
  mesh::BoxTree tree;
  Box range;
  Vec2 margin;  ///< How far a line may be outside the border and still lie on it.
};

FaceLines::FaceLines(const Shape& shape, std::size_t face, double tolerance) {
  require_positive("--tolerance", tolerance);
  if (face >= shape.face_count()) {
    throw InputError(
        fmt::format("there is no face {}; the part has {}", face + 1, shape.face_count()));
  }
  // The polygons, and the margin of a line on the border, each take under half the tolerance.
  const double share = 0.4 * tolerance;
  const detail::Face source = detail::make_face(shape, face, share / first_pieces);
  detail::on_face(face, [&] {
    std::vector<Side> sides = outline(source, share);
    if (sides.empty()) {
      throw GeometryError("it is smaller than the tolerance");
    }
    std::vector<Box> boxes(sides.size());
    Box range;
    for (std::size_t i = 0; i < sides.size(); ++i) {
      for (const Vec2 end : sides[i]) {
        boxes[i].add(Vec3{end.x, end.y, 0});
      }
      range.add(boxes[i]);
    }
    const Vec2 speeds = top_speeds(source.surface, range);
    const Vec2 margin{std::min(range.size().x / 2, share / speeds.x),
                      std::min(range.size().y / 2, share / speeds.y)};
    data_ = std::make_shared<const Data>(
        Data{face, source.surface, std::move(sides), mesh::BoxTree(boxes), range, margin});
  });
}

Vec2 FaceLines::low() const {
  return {data_->range.low.x, data_->range.low.y};
}

Vec2 FaceLines::high() const {
  return {data_->range.high.x, data_->range.high.y};
}

FaceLines::Point FaceLines::at(Vec2 uv) const {
  Point result;
  detail::on_face(data_->face, [&] {
    detail::SurfacePoint at = data_->surface.at(uv);
    result.point = at.point;
    const Vec2 size = high() - low();
    for (const double step : pole_steps) {
      const Vec3 du = size.x * at.du;
      const Vec3 dv = size.y * at.dv;
      if (norm(cross(du, dv)) > least_span * (dot(du, du) + dot(dv, dv))) {
        break;
      }
      at = data_->surface.at(uv + step * (low() + 0.5 * size - uv));
    }
    result.normal = at.normal();
  });
  return result;
}

std::vector<FaceLines::Span> FaceLines::spans(int along, double at) const {
  const int across = 1 - along;
  const double margin = part(data_->margin, across);
  std::vector<Span> found;
  // Of a line on the border, one of the two neighbors is inside.
  for (const double level : {at - margin, at, at + margin}) {
    const Box line = along == 0 ? Box{{-infinity, level, 0}, {infinity, level, 0}}
                                : Box{{level, -infinity, 0}, {level, infinity, 0}};
    std::vector<double> crossings;
    data_->tree.for_each_meeting(line, [&](mesh::Index side) {
      const auto [a, b] = data_->sides[side];
      if ((part(a, across) > level) != (part(b, across) > level)) {
        const double t = (level - part(a, across)) / part(b - a, across);
        crossings.push_back(std::lerp(part(a, along), part(b, along), t));
      }
    });
    std::ranges::sort(crossings);
    for (std::size_t i = 1; i < crossings.size(); i += 2) {
      found.push_back({crossings[i - 1], crossings[i]});
    }
  }
  std::ranges::sort(found, {}, &Span::low);
  std::vector<Span> merged;
  for (const Span span : found) {
    if (!merged.empty() && span.low <= merged.back().high) {
      merged.back().high = std::max(merged.back().high, span.high);
    } else if (span.low < span.high) {
      merged.push_back(span);
    }
  }
  return merged;
}

}  // namespace moldwright::cad
