#include "moldwright/mesh/detail/remesher.hpp"

#include <algorithm>
#include <numeric>

namespace moldwright::mesh::detail {
namespace {

/// A triangle within about 40 degrees of its corners' normals is safely unfolded.
constexpr double good_facing = 0.75;
constexpr double good_shape = 0.1;
/// Each round halves the longest edges, so this many reach any pitch from any part.
constexpr int most_rounds = 40;
constexpr int grading_rounds = 7;
/// A mesh with more sides than this outgrows the cache, and is worth sorting.
constexpr Index cached_sides = 150'000;
/// A split's new vertex lies at most this many half lengths from the middle of the edge. Then both
/// halves are shorter than the edge, and splitting ends.
constexpr double farthest_split = 0.7;
/// Two equilateral triangles with edges of this many sizes are too large.
constexpr double sparse_edge = 1.19;

}  // namespace

bool Remesher::Fit::is_good() const {
  return facing >= good_facing && shape >= good_shape;
}

bool Remesher::Fit::may_replace(const Fit& old) const {
  return facing >= std::min(good_facing, old.facing) && shape > std::min(good_shape, old.shape / 2);
}

Remesher::Remesher(const TrueSurface& surface, double least_size, Progress& progress)
    : mesh_(surface), progress_(&progress), least_size_(least_size) {
  for (Vertex& vertex : mesh_.vertices) {
    vertex.size = infinity;
  }
}

void Remesher::label_triangles() {
  mesh_.labels.resize(mesh_.sides() / 3);
  std::iota(mesh_.labels.begin(), mesh_.labels.end(), 0U);
}

void Remesher::run(int rounds) {
  list_awake();
  grade_sizes();
  for (int round = 0, calm = 0; round < most_rounds && calm < rounds; ++round) {
    progress_->check();
    for (Vertex& vertex : mesh_.vertices) {
      vertex.awake -= vertex.awake > 0 ? 1 : 0;
    }
    list_awake();
    collapse_short_edges();
    thin_crowds();
    swap_edges(awake_);
    collapse_folds();
    update_sizes();
    grade_sizes();
    // Edges of the usual length get all the rounds that they need. Those that ask to be shorter
    // get a few, as the input may be too rough for them ever to settle.
    const Index before = mesh_.sides();
    calm = split_long_edges(round < grading_rounds) ? 0 : calm + 1;
    if (mesh_.sides() > std::max(2 * before, cached_sides)) {
      mesh_.sort();
      list_awake();
    }
    relax();
  }
  swap_edges(awake_);
  collapse_folds();
  mesh_.compact();
}

std::size_t Remesher::count_folds() const {
  std::size_t count = 0;
  for (Index first = 0; first < mesh_.sides(); first += 3) {
    count += !mesh_.is_frozen(first) && fit_of({&first, 1}).facing <= 0 ? 1 : 0;
  }
  return count;
}

void Remesher::list_awake() {
  awake_.clear();
  for (Index first = 0; first < mesh_.sides(); first += 3) {
    if (mesh_.corners[first].vertex != no_index &&
        (mesh_.vertex(first).awake | mesh_.vertex(first + 1).awake |
         mesh_.vertex(first + 2).awake) != 0) {
      for (Index corner = first; corner < first + 3; ++corner) {
        awake_.push_back(corner);
      }
    }
  }
}

Remesher::Fit Remesher::fit_of(std::span<const Index> corners) const {
  Fit fit;
  for (const Index corner : corners) {
    add_fit(fit, corner, mesh_.point(corner), mesh_.normal(corner));
  }
  return fit;
}

/// True for one side of each edge that may need work.
bool Remesher::is_awake_edge(Index side) const {
  const Index twin = mesh_.twin(side);
  return side < twin && mesh_.corners[side].vertex != no_index &&
         (mesh_.vertex(side).awake | mesh_.vertex(next_corner(side)).awake) != 0 &&
         !(mesh_.is_frozen(side) && (twin == no_index || mesh_.is_frozen(twin)));
}

/// A side's length in sizes.
double Remesher::stretch(Index side) const {
  const Vertex& from = mesh_.vertex(side);
  const Vertex& to = mesh_.vertex(next_corner(side));
  return 2 * distance(from.point, to.point) / (from.size + to.size);
}

/// A regular mesh could have all its edges just short of too long. So those between large
/// triangles count as well.
bool Remesher::is_long(Index side) const {
  const double length = stretch(side);
  if (length > long_edge || length < sparse_edge || mesh_.on_chain(side)) {
    return length > long_edge;
  }
  const Index twin = mesh_.twin(side);
  const double size = (mesh_.vertex(side).size + mesh_.vertex(twin).size) / 2;
  const Vec3 across = mesh_.point(previous_corner(side)) - mesh_.point(previous_corner(twin));
  return norm(cross(across, mesh_.point(side) - mesh_.point(twin))) >
         std::numbers::sqrt3 * sparse_edge * sparse_edge * size * size;
}

/// Whether both sides at a corner lie on one smooth chain. Curved, they would meet in a line.
bool Remesher::is_ear(Index corner) const {
  return mesh_.on_chain(corner) && mesh_.on_chain(previous_corner(corner)) &&
         mesh_.vertex(corner).freedom == Freedom::chain;
}

/// Returns whether an edge was far longer than its size if `graded`, or else than the spacing.
bool Remesher::split_long_edges(bool graded) {
  std::vector<char> marked(mesh_.sides(), 0);
  for (const Index side : awake_) {
    marked[side] = static_cast<char>(is_awake_edge(side) && is_long(side));
  }
  bool far_off = false;
  std::vector<Index> changed;
  for (std::size_t next = 0; next < awake_.size(); ++next) {
    const Index side = awake_[next];
    if (std::exchange(marked[side], 0) == 0 || !is_long(side)) {
      continue;
    }
    const Index twin = mesh_.twin(side);
    const double before =
        graded ? stretch(side)
               : distance(mesh_.point(side), mesh_.point(next_corner(side))) / spacing_;
    if (try_split(side)) {
      far_off = far_off || before > 1.5 * long_edge;
      // The side after each half has moved to a new triangle, and its mark goes along.
      for (const Index half : {side, twin}) {
        if (half != no_index) {
          for (const Index at : {half, next_corner(half), previous_corner(half)}) {
            changed.push_back(at);
          }
          const char moved = std::exchange(marked[next_corner(half)], 0);
          for (const char mark : {char{0}, moved, char{0}}) {
            awake_.push_back(static_cast<Index>(marked.size()));
            changed.push_back(awake_.back());
            marked.push_back(mark);
          }
        }
      }
    }
  }
  for (Index& side : changed) {
    side = std::min(side, mesh_.twin(side));
  }
  swap_edges(changed);
  return far_off;
}

bool Remesher::try_split(Index side) {
  const auto spots = mesh_.spots(side, 0.5);
  const Vec3 middle = lerp(mesh_.point(side), mesh_.point(next_corner(side)), 0.5);
  if (!mesh_.on_chain(side) &&
      distance(spots[0].point, middle) > farthest_split * distance(mesh_.point(side), middle)) {
    return false;
  }
  const std::array<Index, 2> both{side, mesh_.twin(side)};
  for (int k = 0; k < 2 && both[k] != no_index; ++k) {
    Fit halves;
    add_fit(halves, both[k], spots[k].point, spots[k].normal);
    add_fit(halves, next_corner(both[k]), spots[k].point, spots[k].normal);
    wake(previous_corner(both[k]));
    // A new fold gets undone in the next round, but splitting an old one would only multiply it.
    if (halves.facing <= 0 && fit_of({&both[k], 1}).facing <= 0 && !mesh_.on_chain(side) &&
        distance(mesh_.point(side), middle) < spacing_) {
      return false;
    }
  }
  const Index end = next_corner(side);
  const double size = std::min(mesh_.vertex(side).size, mesh_.vertex(end).size) +
                      grading * distance(mesh_.point(side), spots[0].point);
  const double mean = (mesh_.vertex(side).size + mesh_.vertex(end).size) / 2;
  const bool is_near = stretch(side) < 2 * long_edge;
  wake(side);
  wake(end);
  const Index added = mesh_.split(side, spots);
  mesh_.vertex(added).size = std::min(spacing_, is_near ? mean : size);
  wake(added);
  return true;
}

void Remesher::swap_edges(std::span<const Index> sides) {
  folds_.clear();
  std::vector<Index> waiting;
  // Curved triangles have no Delaunay theorem, so the swaps might go round for ever.
  std::size_t budget = 4 * sides.size();
  for (const Index first : sides) {
    if (is_awake_edge(first)) {
      waiting.push_back(first);
    }
    while (!waiting.empty()) {
      const Index side = waiting.back();
      waiting.pop_back();
      if (budget == 0 || !should_swap(side)) {
        continue;
      }
      --budget;
      const Index twin = mesh_.twin(side);
      mesh_.swap(side);
      for (const Index outer : {side, next_corner(side), twin, next_corner(twin)}) {
        Vertex& vertex = mesh_.vertex(outer);
        vertex.awake = std::max<std::uint8_t>(vertex.awake, 2);
        waiting.push_back(outer);
      }
    }
  }
}

bool Remesher::should_swap(Index side) {
  if (mesh_.on_chain(side) || mesh_.is_frozen(side)) {
    return false;
  }
  const Index twin = mesh_.twin(side);
  const Index left = previous_corner(side);
  const Index right = previous_corner(twin);
  const Vec3 a = mesh_.point(side);
  const Vec3 b = mesh_.point(twin);
  const Vec3 c = mesh_.point(left);
  const Vec3 d = mesh_.point(right);
  const Vec3 up_left = cross(a - c, b - c);
  const Vec3 up_right = cross(b - d, a - d);
  const double cosine_left = dot(a - c, b - c);
  const double cosine_right = dot(a - d, b - d);
  const bool folded =
      dot(up_left, mesh_.normal(left)) <= 0 || dot(up_right, mesh_.normal(right)) <= 0;
  // The far angles sum to over 180 degrees. The margin leaves a square's diagonal alone.
  const bool wanted = (cosine_left < 0 || cosine_right < 0) &&
                      cosine_left * norm(up_right) + cosine_right * norm(up_left) <
                          -1e-6 * norm(up_left) * norm(up_right);
  if (folded) {
    folds_.push_back(side);
  }
  if (!wanted && !folded && !is_ear(left) && !is_ear(right)) {
    return false;
  }
  const auto makes_ear = [&](Index at, Index other) {
    return mesh_.vertex(at).freedom == Freedom::chain && mesh_.on_chain(previous_corner(at)) &&
           mesh_.on_chain(next_corner(other));
  };
  Fit after;
  add_fit(after, side, d, mesh_.normal(right));
  add_fit(after, twin, c, mesh_.normal(left));
  const Fit before = fit_of(std::array{side, twin});
  const double turn = distance(mesh_.normal(left), mesh_.normal(right));
  if (makes_ear(side, twin) || makes_ear(twin, side) || !after.may_replace(before) ||
      (folded && after.facing <= before.facing) ||
      (!folded &&
       turn > std::max(1.5 * greatest_turn, distance(mesh_.normal(side), mesh_.normal(twin))))) {
    return false;
  }
  mesh_.gather(left, other_fan_);
  const Index target = mesh_.corners[right].vertex;
  return mesh_.corners[left].vertex != target && std::ranges::none_of(other_fan_, [&](Index at) {
           return mesh_.corners[next_corner(at)].vertex == target ||
                  mesh_.corners[previous_corner(at)].vertex == target;
         });
}

}  // namespace moldwright::mesh::detail
