#include <algorithm>

#include "moldwright/mesh/detail/remesher.hpp"

namespace moldwright::mesh::detail {
namespace {

/// Even below the least size a chain turns by no more than this along an edge, so that the
/// smallest hole keeps six sides.
constexpr double greatest_chain_turn = radians(61);
/// Passes go on while they take away more than one vertex in this many.
constexpr std::size_t worthwhile_pass = 12;
/// Triangles within 60 degrees of their normals count as unfolded.
constexpr double unfolded_facing = 0.5;
/// A vertex is crowded if its edges are shorter than this many sizes on average.
constexpr double crowded_edge = 0.83;
/// A vertex tries this many of its shortest edges.
constexpr std::size_t most_attempts = 3;

}  // namespace

/// A vertex that took in a neighbor stays for the rest of the pass, so a dense mesh thins evenly.
void Remesher::collapse_short_edges() {
  std::vector<std::pair<double, Index>> choices;
  while (true) {
    std::size_t count = 0;
    for_each_awake_fan([&] {
      const bool is_free = mesh_.vertex(fan_[0]).freedom == Freedom::surface;
      choices.clear();
      const auto consider = [&](Index side) {
        if (const double length = stretch(side); length < short_edge) {
          choices.emplace_back(length, side);
        }
      };
      for (const Index side : fan_) {
        if (is_free || mesh_.on_chain(side)) {
          consider(side);
        }
      }
      if (const Index last = previous_corner(fan_.back()); mesh_.twin(last) == no_index) {
        consider(last);
      }
      for (std::size_t attempt = 0; attempt < std::min(most_attempts, choices.size()); ++attempt) {
        const auto shortest = std::min_element(choices.begin(), choices.end());
        shortest->first = infinity;
        if (try_collapse(shortest->second, Reason::is_short)) {
          ++count;
          break;
        }
      }
    });
    if (count * worthwhile_pass <= mesh_.vertices.size()) {
      return;
    }
    progress_->check();
    mesh_.compact();
    list_awake();
  }
}

/// A regular mesh could have all its edges just short of too short, and no collapse that leaves
/// none too long. So a crowded vertex merges with a neighbor, which then moves between them.
void Remesher::thin_crowds() {
  for_each_awake_fan([&] {
    if (mesh_.vertex(fan_[0]).freedom != Freedom::surface ||
        mesh_.vertex(fan_[0]).size < spacing_) {
      return;
    }
    double sum = 0;
    Index best = no_index;
    double shortest = infinity;
    for (const Index side : fan_) {
      const double length = stretch(side);
      sum += length;
      if (length < shortest && mesh_.vertex(next_corner(side)).freedom == Freedom::surface) {
        shortest = length;
        best = side;
      }
    }
    if (best == no_index || sum > crowded_edge * fan_.size()) {
      return;
    }
    const Index kept = mesh_.twin(previous_corner(best));
    if (try_collapse(best, Reason::crowded)) {
      mesh_.gather(kept, fan_);
      relax_on_surface();
    }
  });
}

/// A fold that no swap undoes is collapsed away, however long that leaves the edges.
void Remesher::collapse_folds() {
  for (const Index side : folds_) {
    for (const Index corner : {side, next_corner(side), previous_corner(side)}) {
      if (mesh_.corners[corner].vertex == no_index ||
          mesh_.vertex(corner).freedom == Freedom::none) {
        continue;
      }
      mesh_.gather(corner, fan_);
      const bool is_free = mesh_.vertex(corner).freedom == Freedom::surface;
      if (fit_of(fan_).facing <= 0 && std::ranges::any_of(fan_, [&](Index at) {
            return (is_free || mesh_.on_chain(at)) && try_collapse(at, Reason::folded);
          })) {
        break;
      }
    }
  }
}

bool Remesher::unfolds(Index side) const {
  Fit fit;
  for (const Index corner : fan_) {
    if (corner / 3 != side / 3 && corner / 3 != mesh_.twin(side) / 3) {
      const Index heir = mesh_.heir(side, corner);
      add_fit(fit, corner, mesh_.point(heir), mesh_.normal(heir));
    }
  }
  return fit.facing > unfolded_facing;
}

bool Remesher::try_collapse(Index side, Reason reason) {
  const Index kept =
      mesh_.corners[side].vertex == mesh_.corners[fan_[0]].vertex ? next_corner(side) : side;
  if (!keeps_chain(side) ||
      !(reason == Reason::folded
            ? unfolds(side)
            : keeps_shape(side, reason == Reason::crowded ? 2 * crowded_edge : long_edge)) ||
      !keeps_topology(side, kept)) {
    return false;
  }
  const Vertex& gone = mesh_.vertex(fan_[0]);
  Vertex& heir = mesh_.vertex(kept);
  heir.size = std::min(heir.size, gone.size + grading * distance(gone.point, heir.point));
  heir.visit = pass_;
  wake(kept);
  for (const Index corner : fan_) {
    wake(next_corner(corner));
  }
  mesh_.collapse(side, fan_);
  return true;
}

bool Remesher::keeps_chain(Index side) const {
  if (!mesh_.on_chain(side)) {
    return true;
  }
  double low = infinity;
  double high = -infinity;
  for (const Index corner : fan_) {
    for (const Index at : {corner, previous_corner(corner)}) {
      if (mesh_.on_chain(at)) {
        const auto [from, to] = mesh_.places(at);
        low = std::min({low, from, to});
        high = std::max({high, from, to});
      }
    }
  }
  return mesh_.surface->chains().turn(mesh_.corners[side].track, low, high) <=
         (high - low < long_edge * least_size_ ? greatest_chain_turn : greatest_turn);
}

bool Remesher::keeps_shape(Index side, double longest) const {
  const Vertex& gone = mesh_.vertex(fan_[0]);
  Fit fit;
  for (const Index corner : fan_) {
    if (corner / 3 == side / 3 || corner / 3 == mesh_.twin(side) / 3) {
      continue;
    }
    const Index heir = mesh_.heir(side, corner);
    const Vertex& kept = mesh_.vertex(heir);
    add_fit(fit, corner, kept.point, mesh_.normal(heir));
    if (mesh_.is_frozen(corner) && !mesh_.on_chain(corner)) {
      continue;
    }
    const bool ends_fan = mesh_.on_chain(previous_corner(corner));
    for (const Index other : {next_corner(corner), previous_corner(corner)}) {
      const Vertex& far = mesh_.vertex(other);
      const double length = squared_norm(far.point - kept.point);
      const double most = longest * (kept.size + far.size) / 2;
      // An edge that is already too long may stay so, or slivers could never merge.
      if (length > most * most && squared_norm(far.point - gone.point) < 2 * most * most) {
        return false;
      }
      const double turn = squared_norm(mesh_.normal(heir) - mesh_.normal(other));
      if (length > long_edge * long_edge * least_size_ * least_size_ &&
          ((turn > greatest_turn * greatest_turn &&
            turn > squared_norm(mesh_.normal(corner) - mesh_.normal(other))) ||
           (length < most * most && step_excess(heir, other) > 1))) {
        return false;
      }
      if (!ends_fan) {
        break;
      }
    }
  }
  return fit.is_good() || fit.may_replace(fit_of(fan_));
}

/// The two ends may share no neighbor but the far corners of the edge's own triangles.
bool Remesher::keeps_topology(Index side, Index kept) {
  std::array<Index, 2> far{no_index, no_index};
  const std::array<Index, 2> both{side, mesh_.twin(side)};
  for (int k = 0; k < 2 && both[k] != no_index; ++k) {
    if (mesh_.on_chain(next_corner(both[k])) && mesh_.on_chain(previous_corner(both[k]))) {
      return false;
    }
    far[k] = mesh_.corners[previous_corner(both[k])].vertex;
  }
  mesh_.gather(kept, other_fan_);
  if (far[0] == far[1] ||
      (far[1] != no_index && fan_.size() + other_fan_.size() <= 6 &&
       mesh_.twin(fan_[0]) != no_index && mesh_.twin(other_fan_[0]) != no_index)) {
    return false;  // A tetrahedron would fold flat.
  }
  const auto neighbor = [&](const std::vector<Index>& fan, std::size_t i) {
    return mesh_.corners[i < fan.size() ? next_corner(fan[i]) : previous_corner(fan.back())].vertex;
  };
  const Index mark = ++mark_;
  for (std::size_t i = 0; i <= fan_.size(); ++i) {
    mesh_.vertices[neighbor(fan_, i)].mark = mark;
  }
  for (std::size_t i = 0; i <= other_fan_.size(); ++i) {
    const Index vertex = neighbor(other_fan_, i);
    if (mesh_.vertices[vertex].mark == mark && vertex != far[0] && vertex != far[1]) {
      return false;
    }
  }
  return true;
}

}  // namespace moldwright::mesh::detail
