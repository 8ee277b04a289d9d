#include "moldwright/lod/detail/recognition/growth.hpp"

namespace moldwright::lod::recognition {
namespace {

/// With so many points, a fit is off by a small share of the noise.
constexpr std::size_t plane_samples = 600;
constexpr std::size_t curved_samples = 200;

/// The cosine of 45 degrees. A chord of a curved surface spans less; a wider one is a flat.
constexpr double widest_chord = 0.707;

/// The cosine of 60 degrees: a triangle that leans more from a surface is part of a wall.
constexpr double most_lean = 0.5;

/// A sliver this thin for its length can lean any way on a curved surface.
constexpr double sliver = 0.05;

/// A region may always take this many triangles from others, so that it can start among them.
constexpr std::ptrdiff_t free_overlap = 32;

}  // namespace

bool lies_on(const Shell& shell, Index triangle, const Surface& surface, double tolerance) {
  const auto corners = shell.mesh.corners(triangle);
  for (const Vec3 corner : corners) {
    if (!(std::abs(surface.height(corner)) <= tolerance)) {
      return false;
    }
  }
  Vec3 normal = surface.axis;
  const bool is_curved = surface.form != Surface::Form::plane;
  if (is_curved) {
    normal = surface.normal(corners[0]);
    if (dot(normal, surface.normal(corners[1])) < widest_chord ||
        dot(normal, surface.normal(corners[2])) < widest_chord) {
      return false;
    }
  }
  if (dot(normal, shell.normals[triangle]) > most_lean) {
    return true;
  }
  const double longest =
      std::max({distance(corners[0], corners[1]), distance(corners[1], corners[2]),
                distance(corners[2], corners[0])});
  return 2 * shell.areas[triangle] <=
         longest * (2 * tolerance + (is_curved ? sliver * longest : 0));
}

Grower::Grower(const Shell& shell)
    : shell_(shell),
      members_(shell.count()),
      offered_(shell.count()),
      vertices_(shell.mesh.vertices.size()) {}

void Grower::begin(const Surface& surface) {
  region_.surface = surface;
  region_.triangles.clear();
  region_.vertices.clear();
  members_.clear();
  offered_.clear();
  vertices_.clear();
}

void Grower::add(Index triangle) {
  members_.add(triangle);
  offered_.add(triangle);
  region_.triangles.push_back(triangle);
  for (const Index vertex : shell_.mesh.triangles[triangle]) {
    if (vertices_.add(vertex)) {
      region_.vertices.push_back(vertex);
    }
  }
}

void Grower::offer_neighbors(Index triangle, const std::vector<bool>& covered) {
  for (Index side = 3 * triangle; side < 3 * triangle + 3; ++side) {
    const Index twin = shell_.twin(side);
    if (twin != no_index && offered_.add(twin / 3)) {
      (covered[twin / 3] ? taken_ : fresh_).push_back(twin / 3);
    }
  }
}

void Grower::refit() {
  const bool is_plane = region_.surface.form == Surface::Form::plane;
  if (region_.vertices.size() >= (is_plane ? 5U : 24U)) {
    region_.surface = refitted(region_.surface, points(is_plane ? plane_samples : curved_samples));
  }
}

void Grower::grow(const std::vector<bool>& covered) {
  fresh_.clear();
  taken_.clear();
  refused_.clear();
  for (const Index triangle : region_.triangles) {
    offer_neighbors(triangle, covered);
  }
  std::size_t next_fresh = 0;
  std::size_t next_taken = 0;
  std::ptrdiff_t credit = free_overlap;
  std::size_t fitted_to = 0;
  while (region_.triangles.size() > fitted_to + fitted_to / 16) {
    fitted_to = region_.triangles.size();
    refit();
    for (const Index triangle : refused_) {
      (covered[triangle] ? taken_ : fresh_).push_back(triangle);
    }
    refused_.clear();
    while (region_.triangles.size() < 2 * fitted_to + 4) {
      const bool is_fresh = next_fresh < fresh_.size();
      if (!is_fresh && (credit <= 0 || next_taken == taken_.size())) {
        break;
      }
      const Index triangle = is_fresh ? fresh_[next_fresh++] : taken_[next_taken++];
      if (lies_on(shell_, triangle, region_.surface, shell_.flatness)) {
        credit += is_fresh ? 2 : -1;
        add(triangle);
        offer_neighbors(triangle, covered);
      } else {
        refused_.push_back(triangle);
      }
    }
  }
}

bool Grower::has_gaps() const {
  std::size_t border = 0;
  for (const Index triangle : region_.triangles) {
    for (Index side = 3 * triangle; side < 3 * triangle + 3; ++side) {
      border += shell_.twin(side) == no_index || !holds(shell_.twin(side) / 3) ? 1 : 0;
    }
  }
  return 2 * region_.vertices.size() != region_.triangles.size() + border + 2;
}

const std::vector<Vec3>& Grower::points(std::size_t most) {
  points_.clear();
  const std::size_t count = region_.vertices.size();
  const std::size_t taken = std::min(count, most);
  for (std::size_t i = 0; i < taken; ++i) {
    points_.push_back(shell_.mesh.vertices[region_.vertices[i * count / taken]]);
  }
  return points_;
}

Samples Grower::samples() {
  Samples samples{points(curved_samples), {}, {}, {}};
  const std::size_t step = region_.triangles.size() / plane_samples + 1;
  Index largest = region_.triangles[0];
  for (std::size_t i = 0; i < region_.triangles.size(); i += step) {
    const Index triangle = region_.triangles[i];
    samples.area_vectors.push_back(shell_.areas[triangle] * shell_.normals[triangle]);
    largest = shell_.areas[triangle] > shell_.areas[largest] ? triangle : largest;
  }
  samples.place = mesh::centroid(shell_.mesh.corners(largest));
  samples.normal = shell_.normals[largest];
  return samples;
}

}  // namespace moldwright::lod::recognition
