#include "moldwright/drawing/detail/view.hpp"

#include <map>

#include "moldwright/core/disjoint_sets.hpp"
#include "moldwright/core/parallel.hpp"
#include "moldwright/drawing/detail/screen.hpp"
#include "moldwright/drawing/detail/strokes.hpp"
#include "moldwright/drawing/detail/tracing.hpp"

namespace moldwright::drawing::detail {
namespace {

using mesh::Index;

// A triangle is seen edge-on if the sine of its slant is less: the tilt that rounding gives it.
constexpr double edge_on_sine = 1e-5;

// A tangent edge is an outline if the faces there slant by less. Their chords may not show it.
constexpr double outline_sine = 2e-3;

// In tolerances: how far a curve on the true surface may be under the chords, with room to spare.
constexpr double curve_slack = 3;

// A tool's tip may also be under the surface by the tolerance of its own path, mm.
constexpr double path_slack = 0.02;

// In tolerances: two chains of chords of one curve lie this near each other. Dashes show badly
// beside a line, and parameter lines peep around an edge by their slack, so both keep further off.
constexpr double line_clearance = 2;
constexpr double wide_clearance = 6;

// A silhouette in relief is drawn if nothing is behind it within this share of the part's size.
constexpr double relief_depth = 0.015;

constexpr std::size_t segments_per_task = 512;

/// In the camera's space.
struct Segment {
  Vec3 a;
  Vec3 b;
  Layer layer;
  bool dashed = false;  ///< Where it is hidden.
  Vec3 outward{};       ///< For a silhouette of chords, the way off its own triangles, on paper.
};

using Pieces = std::map<Layer, std::vector<Polyline>>;

/// For each triangle, 1 if it faces the eye, -1 if it faces away and 0 if it is seen edge-on.
std::vector<std::int8_t> facings(const Scene& scene, const Camera& camera) {
  std::vector<std::int8_t> result(scene.mesh.triangles.size());
  for (Index t = 0; t < result.size(); ++t) {
    const double sine = dot(scene.edges.normals[t], camera.toward_eye(scene.mesh.corners(t)[0]));
    result[t] = sine > edge_on_sine ? 1 : (sine < -edge_on_sine ? -1 : 0);
  }
  return result;
}

/// Where a face is seen at a low angle, a few chords may face the wrong way. Turns each patch that
/// looks no wider than chords can stray, and has only broad patches of the other facing around it.
void mend_facings(const Scene& scene, const Screen& screen, std::vector<std::int8_t>& facing) {
  const mesh::Topology& topology = scene.edges.topology;
  const auto sides = static_cast<Index>(3 * facing.size());
  DisjointSets patches(facing.size());
  for (Index side = 0; side < sides; ++side) {
    if (topology.twin(side) < side && facing[side / 3] == facing[topology.twin(side) / 3]) {
      patches.join(side / 3, topology.twin(side) / 3);
    }
  }
  std::vector<bool> broad(facing.size());
  for (Index t = 0; t < facing.size(); ++t) {
    const auto corner = [&](int k) { return on_paper(screen.vertex(scene.mesh.triangles[t][k])); };
    const Vec2 a = corner(1) - corner(0);
    const Vec2 b = corner(2) - corner(0);
    if (std::abs(cross(a, b)) >
        line_clearance * scene.tolerance * std::max({norm(a), norm(b), norm(a - b)})) {
      broad[patches.find(t)] = true;
    }
  }
  std::vector<bool> kept = broad;
  for (Index side = 0; side < sides; ++side) {
    const Index twin = topology.twin(side);
    if (twin != mesh::no_index && facing[side / 3] != facing[twin / 3] &&
        !broad[patches.find(twin / 3)]) {
      kept[patches.find(side / 3)] = true;
    }
  }
  for (Index t = 0; t < facing.size(); ++t) {
    facing[t] = kept[patches.find(t)] ? facing[t] : -facing[t];
  }
}

/// Moves a silhouette just off its own triangles, which lie to the left if `facing` is 1, and far
/// back. It then shows only where it stands clear of the surface behind.
Segment set_back(Segment segment, int facing, const Scene& scene) {
  const Vec3 right = normalized(cross(segment.b - segment.a, {0, 0, 1}));
  const Vec3 shift =
      (0.1 * scene.tolerance * facing) * right - Vec3{0, 0, relief_depth * scene.size};
  return {segment.a + shift, segment.b + shift, Layer::visible};
}

bool is_outline(const Scene& scene, const Camera& camera, Index tangent_side) {
  const Vec3 eye = camera.toward_eye(ends_of(scene.mesh, tangent_side)[0]);
  return std::abs(dot(scene.edges.true_normals.at(tangent_side), eye)) < outline_sine;
}

std::vector<Segment> edge_segments(const Scene& scene, const Camera& camera, const Screen& screen) {
  std::vector<std::int8_t> facing = facings(scene, camera);
  if (scene.of_cad) {
    mend_facings(scene, screen, facing);
  }
  std::vector<Segment> segments;
  for (Index side = 0; side < scene.edges.kinds.size(); ++side) {
    if (!scene.edges.leads(side)) {
      continue;
    }
    const EdgeKind kind = scene.edges.kinds[side];
    const Index twin = scene.edges.topology.twin(side);
    const auto segment = [&](Layer layer, bool dashed) {
      return Segment{screen.vertex(mesh::vertex_at(scene.mesh, side)),
                     screen.vertex(mesh::vertex_at(scene.mesh, mesh::next_corner(side))), layer,
                     dashed};
    };
    if (kind == EdgeKind::sharp || facing[side / 3] != facing[twin / 3] ||
        (kind == EdgeKind::tangent && is_outline(scene, camera, side))) {
      segments.push_back(segment(Layer::visible, scene.dashed));
      if (kind != EdgeKind::sharp && facing[side / 3] != facing[twin / 3]) {
        Segment& added = segments.back();
        const int left = facing[side / 3] != 0 ? facing[side / 3] : -facing[twin / 3];
        if (kind == EdgeKind::relief) {
          added = set_back(added, left, scene);
        } else if (scene.of_cad) {
          added.outward = left * normalized(cross(added.b - added.a, {0, 0, 1}));
        }
      }
    } else if (kind == EdgeKind::tangent && scene.tangents) {
      segments.push_back(segment(Layer::tangent, false));
    }
  }
  return segments;
}

bool is_path(Layer layer) {
  return layer == Layer::feed || layer == Layer::rapid;
}

bool is_on_mesh(Layer layer) {
  return layer != Layer::parameter && layer != Layer::contour && layer != Layer::curve &&
         !is_path(layer);
}

/// A comb is drawn whole wherever its line shows, or the part would hide its inward teeth.
void add_comb(const Curve& comb, const Camera& camera, const Screen& screen, double tolerance,
              std::vector<Stroke>& strokes) {
  Polyline line;
  for (std::size_t i = 0; i <= comb.points.size(); ++i) {
    if (i < comb.points.size()) {
      const Vec3 root = camera(comb.roots[i]);
      if (!screen.hidden(root, root, curve_slack * tolerance).holds({})) {
        line.push_back(on_paper(camera(comb.points[i])));
        continue;
      }
    }
    if (length_of(line) > tolerance) {
      strokes.push_back({comb.layer, thinned(line, tolerance / 4)});
    }
    line.clear();
  }
}

/// A hump of chords that was mended away may stand just in front of a silhouette. So that is hidden
/// only where a line beside it is hidden too.
Cover hidden_part(const Segment& segment, const Screen& screen, double tolerance, double slack) {
  Cover hidden = screen.hidden(segment.a, segment.b, slack);
  if (segment.outward == Vec3{} || hidden.spans().empty()) {
    return hidden;
  }
  const Vec3 shift = line_clearance * tolerance * segment.outward;
  const Cover beside = screen.hidden(segment.a + shift, segment.b + shift, slack);
  Cover both(0);
  for (const Span own : hidden.spans()) {
    for (const Span other : beside.spans()) {
      both.add({std::max(own.low, other.low), std::min(own.high, other.high)});
    }
  }
  return both;
}

void split(const Segment& segment, const Screen& screen, double tolerance,
           std::vector<Stroke>& pieces) {
  const Vec2 a = on_paper(segment.a);
  const Vec2 b = on_paper(segment.b);
  if (norm(b - a) < 1e-4 * tolerance) {
    return;  // It is seen end-on.
  }
  const double slack = (is_on_mesh(segment.layer) ? 1 : curve_slack) * tolerance +
                       (is_path(segment.layer) ? path_slack : 0);
  const Cover hidden = hidden_part(segment, screen, tolerance, slack);
  const auto add = [&](Layer layer, const std::vector<Span>& spans) {
    for (const Span span : spans) {
      pieces.push_back(
          {layer, {a + span.low * (b - a), span.high == 1 ? b : a + span.high * (b - a)}});
    }
  };
  add(segment.layer, hidden.gaps());
  if (segment.dashed) {
    add(Layer::hidden, hidden.spans());
  }
}

Pieces split_all(const std::vector<Segment>& segments, const Screen& screen, double tolerance,
                 Progress& progress) {
  Pieces pieces;
  const std::size_t tasks = (segments.size() + segments_per_task - 1) / segments_per_task;
  parallel_in_order(tasks, [&](std::size_t task) -> std::function<void()> {
    progress.check();
    std::vector<Stroke> found;
    const std::size_t end = std::min(segments.size(), (task + 1) * segments_per_task);
    for (std::size_t i = task * segments_per_task; i < end; ++i) {
      split(segments[i], screen, tolerance, found);
    }
    return [&pieces, strokes = std::move(found)]() mutable {
      for (Stroke& stroke : strokes) {
        pieces[stroke.layer].push_back(std::move(stroke.points));
      }
    };
  });
  return pieces;
}

}  // namespace

std::vector<Stroke> view_of(const Scene& scene, const Camera& camera, Progress& progress) {
  const Screen screen(scene.mesh, camera);
  std::vector<Segment> segments = edge_segments(scene, camera, screen);
  Box all = mesh::bounds(scene.mesh);
  std::vector<Stroke> combs;
  for (const Curve& curve : scene.curves) {
    if (!curve.roots.empty()) {
      add_comb(curve, camera, screen, scene.tolerance, combs);
      continue;
    }
    for (std::size_t i = 1; i < curve.points.size(); ++i) {
      segments.push_back({camera(curve.points[i - 1]), camera(curve.points[i]), curve.layer});
      all.add(curve.points[i - 1]);
      all.add(curve.points[i]);
    }
  }
  // Tool paths and curves are traced apart, so that they stay whole where they run along an edge.
  Tracing part(scene.size, scene.tolerance);
  Tracing path(all.diagonal(), scene.tolerance);
  for (const auto& [layer, lines] : split_all(segments, screen, scene.tolerance, progress)) {
    progress.check();
    const double clearance =
        layer == Layer::hidden || layer == Layer::parameter || layer == Layer::contour
            ? wide_clearance
            : line_clearance;
    (is_path(layer) || layer == Layer::curve ? path : part)
        .add(layer, lines, clearance * scene.tolerance);
  }
  std::vector<Stroke> strokes = part.strokes();
  strokes.insert(strokes.end(), path.strokes().begin(), path.strokes().end());
  strokes.insert(strokes.end(), combs.begin(), combs.end());
  return strokes;
}

}  // namespace moldwright::drawing::detail
