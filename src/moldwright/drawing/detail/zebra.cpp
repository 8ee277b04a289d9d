#include "moldwright/drawing/detail/zebra.hpp"

#include <span>

#include "moldwright/core/parallel.hpp"
#include "moldwright/drawing/detail/level_lines.hpp"
#include "moldwright/drawing/detail/strokes.hpp"
#include "moldwright/mesh/queries.hpp"

namespace moldwright::drawing::detail {
namespace {

using mesh::Index;

// Along the longer side of a view. The steps along a silhouette then hide under its line.
constexpr double samples_across = 1800;

// A stripe's edge is placed between samples, and kept to this share of their spacing.
constexpr double edge_error = 0.05;

// Normals are interpolated over a triangle if that is so exact, radians: 1/2000 of a usual stripe.
constexpr double normal_error = 2.5e-5;

constexpr std::size_t samples_per_task = 20'000;

/// The triangle that is seen at each point of a grid, which has a blank border.
class Sight {
 public:
  Sight(const mesh::Mesh& mesh, const Camera& camera) : mesh_(mesh), camera_(camera) {
    Box bounds;
    for (const Vec3 vertex : mesh.vertices) {
      bounds.add(seen_.emplace_back(camera(vertex)));
    }
    // Off the round numbers, so that no row of samples runs just along an edge.
    constexpr double border = 1.43;
    pitch_ =
        std::max({bounds.size().x, bounds.size().y, 1e-9 * bounds.diagonal()}) / samples_across;
    origin_ = on_paper(bounds.low) - border * Vec2{pitch_, pitch_};
    width_ = static_cast<int>(bounds.size().x / pitch_) + 4;
    height_ = static_cast<int>(bounds.size().y / pitch_) + 4;
    for (Vec3& p : seen_) {
      p = {(p.x - origin_.x) / pitch_, (p.y - origin_.y) / pitch_, p.z - bounds.center().z};
    }
  }

  int width() const { return width_; }
  std::size_t size() const { return static_cast<std::size_t>(width_) * height_; }
  Vec2 on_sheet(Vec2 sample) const { return origin_ + pitch_ * sample; }

  /// Each triangle with each of its samples, in order.
  std::vector<std::pair<Index, Index>> samples() const {
    std::vector<std::pair<float, Index>> nearest(size(), {-infinity, mesh::no_index});
    for (Index t = 0; t < mesh_.triangles.size(); ++t) {
      draw(t, nearest);
    }
    std::vector<std::pair<Index, Index>> found;
    for (Index i = 0; i < nearest.size(); ++i) {
      if (nearest[i].second != mesh::no_index) {
        found.emplace_back(nearest[i].second, i);
      }
    }
    std::ranges::sort(found);
    return found;
  }

  /// Of the triangle's corners in space, at a sample.
  Vec3 weights(Index triangle, Index sample) const {
    const Index row = sample / width_;
    const Vec3 at{1.0 * (sample % width_), 1.0 * row, 0};
    const mesh::Triangle& t = mesh_.triangles[triangle];
    const auto weight = [&](int k) {
      return std::abs(cross(seen_[t[(k + 1) % 3]] - at, seen_[t[(k + 2) % 3]] - at).z) *
             camera_.enlargement(mesh_.vertices[t[k]]);
    };
    const Vec3 all{weight(0), weight(1), weight(2)};
    const double sum = all.x + all.y + all.z;
    return sum > 0 ? all / sum : Vec3{1, 0, 0};
  }

 private:
  void draw(Index triangle, std::vector<std::pair<float, Index>>& nearest) const {
    const mesh::Triangle& t = mesh_.triangles[triangle];
    std::array corners{seen_[t[0]], seen_[t[1]], seen_[t[2]]};
    std::ranges::sort(corners, {}, &Vec3::y);
    const auto& [a, b, c] = corners;
    for (auto row = static_cast<int>(std::ceil(a.y)); row < c.y; ++row) {
      const auto crossing = [&](Vec3 low, Vec3 high) {
        return lerp(low, high, (row - low.y) / (high.y - low.y));
      };
      const auto [left, right] = std::ranges::minmax(
          {crossing(a, c), row < b.y ? crossing(a, b) : crossing(b, c)}, {}, &Vec3::x);
      for (auto column = static_cast<int>(std::ceil(left.x)); column < right.x; ++column) {
        const auto depth =
            static_cast<float>(lerp(left, right, (column - left.x) / (right.x - left.x)).z);
        auto& sample = nearest[static_cast<std::size_t>(row) * width_ + column];
        sample = std::max(sample, {depth, triangle});
      }
    }
  }

  const mesh::Mesh& mesh_;
  const Camera& camera_;
  std::vector<Vec3> seen_;  ///< In samples.
  double pitch_ = 0;
  Vec2 origin_;
  int width_ = 0;
  int height_ = 0;
};

/// The normal anywhere on one triangle.
class Normals {
 public:
  /// It will be asked for so many `samples`.
  Normals(const Skin& skin, Probe& probe, Index triangle, std::size_t samples)
      : probe_(probe), triangle_(triangle), corners_(skin.mesh.corners(triangle)) {
    constexpr std::array<Vec3, 3> corners{{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}};
    constexpr std::size_t cost = 9;
    if (skin.shape == nullptr) {
      ends_ = skin.corner_normals(triangle);
      interpolated_ = true;
    } else if (samples > cost) {
      std::ranges::transform(corners, ends_.begin(), [&](Vec3 w) { return exact(w); });
      for (int k = 0; k < 3; ++k) {
        const int next = (k + 1) % 3;
        bulges_[k] =
            4 * (exact(lerp(corners[k], corners[next], 0.5)) - lerp(ends_[k], ends_[next], 0.5));
      }
      interpolated_ = std::ranges::all_of(corners, [&](Vec3 corner) {
        const Vec3 weights = lerp(corner, Vec3{1, 1, 1} / 3, 0.4);
        return distance(exact(weights), quadratic(weights)) < normal_error;
      });
    }
  }

  Vec3 at(Vec3 weights) const { return interpolated_ ? quadratic(weights) : exact(weights); }

 private:
  Vec3 exact(Vec3 weights) const {
    return probe_.at(triangle_, mesh::mix(corners_, weights)).normal;
  }
  Vec3 quadratic(Vec3 w) const {
    return normalized(mesh::mix(ends_, w) + mesh::mix(bulges_, {w.x * w.y, w.y * w.z, w.z * w.x}));
  }

  Probe& probe_;
  Index triangle_;
  std::array<Vec3, 3> corners_;
  std::array<Vec3, 3> ends_;
  std::array<Vec3, 3> bulges_;
  bool interpolated_ = false;
};

/// Above 0 on a dark ring. It is a triangle wave, so that it is straight where it passes 0.
float shade(Vec3 ray, Vec3 normal, Vec3 axis, int stripes) {
  const Vec3 mirrored = ray - 2 * dot(ray, normal) * normal;
  const double rings =
      stripes * std::acos(std::clamp(dot(mirrored, axis), -1.0, 1.0)) / std::numbers::pi;
  return static_cast<float>(4 * std::abs(rings - std::round(rings)) - 1);
}

}  // namespace

Fill stripes_on(const Skin& skin, const Camera& camera, Vec3 eye, const Zebra& zebra,
                Progress& progress) {
  // On the slant, the rings cross the joints of a part that lies along the axes.
  const Vec3 axis = normalized(zebra.axis.value_or(camera.right() + camera.up()));
  const Sight sight(skin.mesh, camera);
  const std::vector<std::pair<Index, Index>> samples = sight.samples();
  std::vector<float> shades(sight.size(), -1);
  parallel_for((samples.size() + samples_per_task - 1) / samples_per_task, [&](std::size_t task) {
    progress.check();
    Probe probe(skin);
    auto rest = std::span(samples).subspan(task * samples_per_task);
    rest = rest.first(std::min(rest.size(), samples_per_task));
    while (!rest.empty()) {
      const Index triangle = rest[0].first;
      const auto own =
          std::ranges::equal_range(rest, triangle, {}, &std::pair<Index, Index>::first);
      const Normals normals(skin, probe, triangle, own.size());
      for (const auto& item : own) {
        const Vec3 weights = sight.weights(triangle, item.second);
        const Vec3 ray = normalized(mesh::mix(skin.mesh.corners(triangle), weights) - eye);
        shades[item.second] = shade(ray, normals.at(weights), axis, zebra.stripes);
      }
      rest = rest.subspan(own.size());
    }
  });
  Fill fill;
  for (const Polyline& loop : level_lines(shades, sight.width())) {
    if (Polyline line = thinned(loop, edge_error); line.size() > 3) {
      std::ranges::for_each(line, [&](Vec2& p) { p = sight.on_sheet(p); });
      fill.push_back(std::move(line));
    }
  }
  return fill;
}

}  // namespace moldwright::drawing::detail
