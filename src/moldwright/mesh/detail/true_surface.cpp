#include "moldwright/mesh/detail/true_surface.hpp"

#include <algorithm>
#include <bit>
#include <queue>
#include <unordered_set>

#include "moldwright/mesh/queries.hpp"

namespace moldwright::mesh::detail {
namespace {

/// An edge leaves its chord by at most this many times the sag of the hinges at its ends, which
/// makes its bulge at most a quarter of that. The diagonal of a sphere's quad needs half.
constexpr double greatest_rise = 16;
/// Facets at least this many spacings wide can keep their edges and still be meshed evenly.
constexpr double wide_facet = 2;
/// Noise moves vertices by about this many times the sag that it gives the hinges.
constexpr double noise_per_sag = 8;
/// A point lies within about 25 degrees of the normal at its true foot, even over a ridge.
constexpr double sure_cosine = 0.9;
/// A search gives up after this many triangles, which bounds the cost of a point off the face.
constexpr std::size_t widest_search = 1000;

bool is_inside(Vec3 weights) {
  return std::min({weights.x, weights.y, weights.z}) > 0;
}

Vec3 side_weights(Index side, double share) {
  std::array<double, 3> weights{};
  weights[side % 3] = 1 - share;
  weights[(side + 1) % 3] = share;
  return {weights[0], weights[1], weights[2]};
}

}  // namespace

TrueSurface::TrueSurface(const Mesh& mesh, const CurvedOptions& options)
    : options_(options),
      facets_(mesh),
      creases_(find_creases(facets_, options.spacing)),
      normals_(facets_, creases_),
      chains_(find_chains()) {}

Chains TrueSurface::find_chains() const {
  const Mesh& mesh = facets_.mesh();
  std::vector<char> kept = creases_.at_side;
  std::vector<char> joints(mesh.vertices.size(), 0);
  const double wide = wide_facet * options_.spacing;
  for (Index side = 0; side < kept.size(); ++side) {
    const Index twin = facets_.twin(side);
    joints[facets_.vertex(side)] |= static_cast<char>(normals_[side].is_tip);
    if (is_frozen(side / 3)) {
      kept[side] = 1;
      joints[facets_.vertex(side)] = 1;
    } else if (kept[side] == 0) {
      const bool is_wide = !options_.round_facets && facets_.width(side) > wide &&
                           facets_.width(twin) > wide && norm(facets_.along(side)) > wide / 2 &&
                           facets_.bend(side) * options_.spacing > 8 * options_.tolerance;
      kept[side] = static_cast<char>(is_wide || mesh.faces[side / 3] != mesh.faces[twin / 3]);
    }
  }
  return {facets_, creases_, kept, std::move(joints)};
}

std::array<Vec3, 2> TrueSurface::bulges(Index side) const {
  if (chains_.is_kept(side)) {
    return chains_.bulges(side);
  }
  if (is_flat(side) || is_flat(facets_.twin(side))) {
    return {};
  }
  const Sector& from = normals_[side];
  const Sector& to = normals_[next_corner(side)];
  if (from.is_tip || to.is_tip) {
    return {};
  }
  const Vec3 chord = facets_.along(side);
  const double first = -dot(chord, from.normal);
  const double second = dot(chord, to.normal);
  // One end alone may not swell an edge whose other end is calm.
  const double agreed = like_width * std::max(std::min(std::abs(first), std::abs(second)),
                                              greatest_rise * std::min(from.sag, to.sag));
  const double most = std::min(agreed, greatest_rise * std::max(from.sag, to.sag));
  const double scale = arc_factor(squared_norm(from.normal - to.normal)) / 3;
  return {scale * std::clamp(first, -most, most) * from.normal,
          scale * std::clamp(second, -most, most) * to.normal};
}

Vec3 TrueSurface::lift(const Foot& foot) const {
  Vec3 sum;
  const double middle = 1.5 * foot.weights.x * foot.weights.y * foot.weights.z;
  for (int k = 0; k < 3; ++k) {
    const double a = foot.weights[k];
    const double b = foot.weights[(k + 1) % 3];
    const auto [first, second] = bulges(3 * foot.triangle + k);
    sum += (3 * a * a * b + middle) * first + (3 * a * b * b + middle) * second;
  }
  return sum;
}

Vec3 TrueSurface::normal(const Foot& foot) const {
  const Index first = 3 * foot.triangle;
  const Vec3 up = facets_.normal(first);
  if (is_flat(first)) {
    return up;
  }
  std::array<Vec3, 3> normals{corner_normal(first), corner_normal(first + 1),
                              corner_normal(first + 2)};
  // Where a fan of facets runs to a point, the normal there says nothing about any one of them.
  const auto strays = [&](Vec3 at) { return dot(at, up) < sure_cosine; };
  if (std::ranges::count_if(normals, strays) == 1) {
    *std::ranges::find_if(normals, strays) = up;
  }
  return normalized(mix(normals, foot.weights));
}

Spot TrueSurface::spot(const Foot& foot) const {
  const auto corners = facets_.mesh().corners(foot.triangle);
  // Adding to a corner keeps a coordinate that all three share exact.
  Vec3 point = corners[0] + foot.weights.y * (corners[1] - corners[0]) +
               foot.weights.z * (corners[2] - corners[0]);
  if (options_.round_facets) {
    point += lift(foot);
  }
  return {point, normal(foot), foot.triangle};
}

TrueSurface::Foot TrueSurface::walk(Vec3 point, Index start) const {
  Index triangle = start;
  Index entry = no_index;
  // Brent's method: a walk that goes in circles comes back to where it was at some power of two.
  Index landmark = no_index;
  for (Index step = 1; triangle != landmark; ++step) {
    landmark = std::has_single_bit(step) ? triangle : landmark;
    const auto corners = facets_.mesh().corners(triangle);
    const Vec3 up = facets_.normal(3 * triangle);
    std::array<double, 3> inside{};
    Index exit = no_index;
    double least = 0;
    for (Index k = 0; k < 3; ++k) {
      const Index side = 3 * triangle + k;
      inside[k] = dot(cross(corners[(k + 1) % 3] - corners[k], point - corners[k]), up);
      if (inside[k] < least && side != entry && !chains_.is_kept(side)) {
        least = inside[k];
        exit = side;
      }
    }
    if (exit != no_index) {
      entry = facets_.twin(exit);
      triangle = entry / 3;
      continue;
    }
    const double sum = inside[0] + inside[1] + inside[2];
    if (std::min({inside[0], inside[1], inside[2]}) >= 0 && sum > 0) {
      return {triangle, Vec3{inside[1], inside[2], inside[0]} / sum};
    }
    break;
  }
  return {triangle, nearest_weights(facets_.mesh().corners(triangle), point)};
}

TrueSurface::Foot TrueSurface::search(Vec3 point, std::array<Index, 2> starts) const {
  std::priority_queue<std::pair<double, Index>> waiting;
  std::unordered_set<Index> seen;
  Foot best;
  double least = infinity;
  const auto visit = [&](Index triangle) {
    if (!seen.insert(triangle).second) {
      return;
    }
    const auto corners = facets_.mesh().corners(triangle);
    const Vec3 weights = nearest_weights(corners, point);
    const double gap = distance(mix(corners, weights), point);
    if (gap < least || best.triangle == no_index) {
      least = gap;
      best = {triangle, weights};
    }
    waiting.emplace(-gap, triangle);
  };
  visit(starts[0]);
  visit(starts[1]);
  while (!waiting.empty() && -waiting.top().first <= 2 * least && seen.size() < widest_search) {
    const Index triangle = waiting.top().second;
    waiting.pop();
    for (Index side = 3 * triangle; side < 3 * triangle + 3; ++side) {
      if (!chains_.is_kept(side)) {
        visit(facets_.twin(side) / 3);
      }
    }
  }
  return best;
}

/// A chain may bar a walk, and a sliver that stands upright may lead it astray.
bool TrueSurface::is_doubtful(Vec3 point, Index start, const Foot& foot, Vec3 normal) const {
  const auto miss_of = [&](Index triangle, Vec3 weights) {
    return point - mix(facets_.mesh().corners(triangle), weights);
  };
  const Vec3 miss = miss_of(foot.triangle, foot.weights);
  const double gap = norm(miss) - options_.tolerance;
  if (gap <= 0) {
    return false;
  }
  if (std::abs(dot(miss, normal)) < sure_cosine * gap) {
    return true;
  }
  return foot.triangle != start &&
         gap > norm(miss_of(start, nearest_weights(facets_.mesh().corners(start), point)));
}

Spot TrueSurface::project(Vec3 point, Index start) const {
  Foot foot = walk(point, start);
  Spot result = spot(foot);
  if (is_doubtful(point, start, foot, result.normal)) {
    foot = search(point, {start, foot.triangle});
    result = spot(foot);
  }
  if (options_.round_facets) {
    // The lift also moves the foot sideways. The tangent plane undoes that, to second order, but
    // it must not lead off the face.
    const double height = dot(point - result.point, result.normal);
    const Vec3 sideways = point - result.point - height * result.normal;
    const double beyond = norm(sideways) - std::abs(height) - options_.tolerance;
    if (beyond <= 0 || is_inside(foot.weights) || beyond <= greatest_bulge(foot.triangle)) {
      result.point += sideways;
    }
  }
  return result;
}

std::array<Spot, 2> TrueSurface::on_chain(Track track, double place) const {
  const auto [side, share] = chains_.find(track, place);
  std::array<Spot, 2> spots;
  const Spot own = spot({side / 3, side_weights(side, share)});
  if (const Index twin = facets_.twin(side); twin != no_index) {
    spots[1 - track % 2] = spot({twin / 3, side_weights(twin, 1 - share)});
  }
  spots[track % 2] = own;
  spots[1 - track % 2].point = own.point;
  return spots;
}

double TrueSurface::tolerance(Index triangle) const {
  double most = options_.tolerance;
  for (Index corner = 3 * triangle; corner < 3 * triangle + 3; ++corner) {
    const Sector& sector = normals_[corner];
    most = std::max(
        {most, (options_.round_facets ? 0.5 : 1.0) * sector.sag, noise_per_sag * sector.noise});
  }
  return most;
}

double TrueSurface::greatest_bulge(Index triangle) const {
  double most = 0;
  Vec3 sum;
  for (Index side = 3 * triangle; side < 3 * triangle + 3; ++side) {
    const auto [a, b] = bulges(side);
    // The side's curve at its thirds and its middle.
    most = std::max({most, squared_norm(4.0 / 9 * a + 2.0 / 9 * b), squared_norm(0.375 * (a + b)),
                     squared_norm(2.0 / 9 * a + 4.0 / 9 * b)});
    sum += a + b;
  }
  return std::sqrt(std::max(most, squared_norm(sum) / 36));
}

double TrueSurface::rounding() const {
  double most = 0;
  for (Index t = 0; options_.round_facets && t < facets_.sides() / 3; ++t) {
    most = std::max(most, greatest_bulge(t));
  }
  return most;
}

}  // namespace moldwright::mesh::detail
