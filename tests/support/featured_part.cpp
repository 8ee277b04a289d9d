#include "support/featured_part.hpp"

#include <random>
#include <set>

#include "moldwright/mesh/delaunay.hpp"

namespace moldwright::test {
namespace {

using lod::Kind;
using mesh::Index;
using Ring = std::vector<Index>;

enum class Style { plain, draft, fillet, chamfer, nested };

/// Counterclockwise points, each with the way that it moves when the outline grows by 1.
struct Outline {
  std::vector<Vec2> points;
  std::vector<Vec2> ways;
};

int steps_in(double length, double pitch) {
  return static_cast<int>(std::ceil(length / pitch - 1e-9));
}

/// A rectangle, with round ends if `is_round`.
Outline outline_of(Vec2 center, Vec2 half, bool is_round, double turn, double pitch) {
  Outline outline;
  const auto add = [&](Vec2 point, Vec2 way) {
    const auto turned = [&](Vec2 p) {
      return std::cos(turn) * p + std::sin(turn) * Vec2{-p.y, p.x};
    };
    outline.points.push_back(center + turned(point));
    outline.ways.push_back(turned(way));
  };
  const double radius = is_round ? half.y : 0;
  const Vec2 core = half - Vec2{radius, radius};
  const std::array<Vec2, 4> signs{{{1, 1}, {-1, 1}, {-1, -1}, {1, -1}}};
  for (int k = 0; k < 4; ++k) {
    const auto corner = [&](int i) { return Vec2{signs[i].x * core.x, signs[i].y * core.y}; };
    const auto way = [&](double share) {
      return Vec2{std::cos(radians(90 * (k + share))), std::sin(radians(90 * (k + share)))};
    };
    const int arcs = is_round ? std::max(6, steps_in(radians(90) * radius, pitch)) : 0;
    for (int i = 0; i < arcs; ++i) {
      add(corner(k) + radius * way(1.0 * i / arcs), way(1.0 * i / arcs));
    }
    const Vec2 side = corner((k + 1) % 4) - corner(k);
    const int steps = steps_in(norm(side), pitch);
    for (int i = 0; i < steps; ++i) {
      // The points of a straight side spread with it, so that none passes a corner.
      const double share = 1.0 * i / steps;
      add(corner(k) + share * side + radius * way(1),
          is_round ? way(1) : signs[k] + share * (signs[(k + 1) % 4] - signs[k]));
    }
  }
  return outline;
}

class Maker {
 public:
  explicit Maker(const FeaturedOptions& options) : options_(options), random_(options.seed) {}

  FeaturedPart make() {
    const Vec2 half = featured_cell / 2 * Vec2{1.0 * options_.columns, 1.0 * options_.rows};
    const auto [low, high] =
        loft(outline_of({}, half, false, 0, options_.pitch), {{0, -featured_height}, {0, 0}});
    top_ = {high};
    bottom_ = {low};
    for (int cell = 0; cell < options_.columns * options_.rows; ++cell) {
      const int row = cell / options_.columns;
      add_feature(featured_cell * Vec2{cell % options_.columns + 0.5, row + 0.5} - half,
                  options_.hard ? static_cast<Style>(cell % 5) : Style::plain);
    }
    fill(top_, true);
    fill(bottom_, false);
    for (lod::Feature& feature : part_.features) {
      feature.center = lifted(feature.center);
    }
    for (Vec3& vertex : part_.mesh.vertices) {
      vertex = lifted(vertex);
      vertex = {shaken(vertex.x), shaken(vertex.y), shaken(vertex.z)};
    }
    return std::move(part_);
  }

 private:
  /// The standard distributions differ between libraries.
  double between(double low, double high) {
    return low + (high - low) * (static_cast<double>(random_()) + 0.5) / 4294967296.0;
  }

  double shaken(double value) {
    const double size = options_.noise * std::sqrt(-2 * std::log(between(0, 1)));
    const volatile auto single =
        static_cast<float>(value + size * std::cos(radians(between(0, 360))));
    return single;
  }

  Vec3 lifted(Vec3 p) const {
    const double lift = options_.lift ? options_.lift(p.x, p.y) : 0;
    return {p.x, p.y, p.z + lift * std::min(1.0, p.z / featured_height)};
  }

  Index add_vertex(Vec2 point, double z) {
    part_.mesh.vertices.push_back({point.x, point.y, z});
    return static_cast<Index>(part_.mesh.vertices.size() - 1);
  }

  /// The first and last rings of a wall. The profile gives how far the outline is grown, and the
  /// height over the top.
  std::pair<Ring, Ring> loft(const Outline& outline, const std::vector<Vec2>& profile) {
    const auto ring_at = [&](Vec2 at) {
      Ring ring;
      for (std::size_t i = 0; i < outline.points.size(); ++i) {
        ring.push_back(
            add_vertex(outline.points[i] + at.x * outline.ways[i], featured_height + at.y));
      }
      return ring;
    };
    const Ring first = ring_at(profile[0]);
    Ring last = first;
    for (std::size_t k = 1; k < profile.size(); ++k) {
      const Vec2 span = profile[k] - profile[k - 1];
      for (int step = 1, steps = steps_in(norm(span), options_.pitch); step <= steps; ++step) {
        const Ring next = ring_at(profile[k - 1] + 1.0 * step / steps * span);
        for (std::size_t i = 0; i < next.size(); ++i) {
          const std::size_t j = (i + 1) % next.size();
          part_.mesh.triangles.push_back({last[i], last[j], next[j]});
          part_.mesh.triangles.push_back({last[i], next[j], next[i]});
        }
        last = next;
      }
    }
    return {first, last};
  }

  /// A level face inside the first ring and outside the others, with a lattice of vertices.
  void fill(const std::vector<Ring>& rings, bool faces_up) {
    const Vec2 step{options_.pitch, options_.pitch * std::sqrt(0.75)};
    const auto node = [&](long i, long j) {
      return Vec2{step.x * (static_cast<double>(i) + (j % 2 == 0 ? 0 : 0.5)),
                  step.y * static_cast<double>(j)};
    };
    std::vector<Vec2> points;
    std::vector<Index> numbers;
    std::vector<std::array<Index, 2>> border;
    std::set<std::pair<long, long>> crowded;
    Box box;
    for (const Ring& ring : rings) {
      const auto first = static_cast<Index>(points.size());
      for (Index k = 0; k < ring.size(); ++k) {
        const Vec3 p = part_.mesh.vertices[ring[k]];
        const Index next = first + (k + 1) % ring.size();
        border.push_back(first == 0 ? std::array{k, next} : std::array{next, first + k});
        points.push_back({p.x, p.y});
        numbers.push_back(ring[k]);
        box.add(p);
        for (int near = 0; near < 9; ++near) {
          const long i = std::lround(p.x / step.x) + near % 3 - 1;
          const long j = std::lround(p.y / step.y) + near / 3 - 1;
          if (norm(node(i, j) - points.back()) < 0.75 * step.x) {
            crowded.emplace(i, j);
          }
        }
      }
    }
    for (long j = std::lround(box.low.y / step.y); j <= std::lround(box.high.y / step.y); ++j) {
      for (long i = std::lround(box.low.x / step.x); i <= std::lround(box.high.x / step.x); ++i) {
        if (!crowded.contains({i, j})) {
          points.push_back(node(i, j));
        }
      }
    }
    numbers.resize(points.size(), mesh::no_index);
    for (mesh::Triangle triangle : mesh::triangulate(points, border)) {
      for (Index& k : triangle) {
        k = numbers[k] =
            numbers[k] == mesh::no_index ? add_vertex(points[k], box.low.z) : numbers[k];
      }
      std::swap(triangle[0], triangle[faces_up ? 0 : 1]);
      part_.mesh.triangles.push_back(triangle);
    }
  }

  lod::Id note(Kind kind, Vec2 at, double over, double width, double depth, lod::Id parent) {
    const auto id = static_cast<lod::Id>(part_.features.size() + 1);
    part_.features.push_back(
        {id, kind, {at.x, at.y, featured_height + over}, {0, 0, 1}, width, depth, parent, {}});
    return id;
  }

  void add_feature(Vec2 cell, Style style) {
    const bool is_nested = style == Style::nested;
    const auto kind = static_cast<Kind>(is_nested ? 2 * (random_() % 2) : random_() % 3);
    const auto shape = is_nested ? 0 : random_() % 3;
    const double width = between(6, 13);
    const double breadth = shape == 0 ? width : width * between(0.4, 0.7);
    const double depth = kind == Kind::through_hole ? featured_height : between(3.5, 12);
    const double way = kind == Kind::boss ? 1 : -1;
    const int facets = style == Style::fillet ? 6 : (style == Style::chamfer ? 1 : 0);
    const double rim = facets > 0 ? breadth * between(0.1, 0.2) : 0;
    const Vec2 at = cell + Vec2{between(-1, 1), between(-1, 1)};
    std::vector<Vec2> profile{{rim, 0}};
    for (int i = 1; i <= facets; ++i) {
      const double turn = radians(90.0 * i / facets);
      profile.push_back(rim * Vec2{1 - std::sin(turn), way * (1 - std::cos(turn))});
    }
    profile.push_back({style == Style::draft ? -breadth / 8 : 0, way * depth});
    const lod::Id id = note(kind, at, 0, width + 2 * rim, depth, lod::body);
    if (is_nested) {
      const double end = kind == Kind::boss ? depth * between(-0.2, 0.4) : -featured_height;
      profile.insert(profile.end(), {{-width / 4, way * depth}, {-width / 4, end}});
      note(kind == Kind::boss ? Kind::blind_hole : Kind::through_hole, at, way * depth, width / 2,
           way * depth - end, id);
    }
    const auto [mouth, end] =
        loft(outline_of(at, {width / 2, breadth / 2}, shape < 2, between(0, 3), options_.pitch),
             profile);
    top_.push_back(mouth);
    if (part_.features.back().kind == Kind::through_hole) {
      bottom_.push_back(end);
    } else {
      fill({end}, true);
    }
  }

  const FeaturedOptions& options_;
  std::mt19937 random_;
  FeaturedPart part_;
  std::vector<Ring> top_;
  std::vector<Ring> bottom_;
};

}  // namespace

FeaturedPart featured_part(const FeaturedOptions& options) {
  return Maker(options).make();
}

}  // namespace moldwright::test
