#include "moldwright/fit/inspect.hpp"

#include <atomic>
#include <map>

#include "moldwright/cad/face_surface.hpp"
#include "moldwright/core/parallel.hpp"
#include "moldwright/fit/detail/curvature_knots.hpp"
#include "moldwright/mesh/queries.hpp"

namespace moldwright::fit {
namespace {

/// Of the mesh that finds each point's first foot, as a share of the shape's diagonal.
constexpr double chord_share = 2e-4;
/// A fitted face is trimmed at its outermost points, so those may lie just beyond it. Within this
/// share of the diagonal, their distance is to the untrimmed surface.
constexpr double rim_share = 0.01;
constexpr std::size_t block_size = 8192;
constexpr std::size_t fewest_for_curvature = 25;
/// Each span between knots is drawn in at least 4 segments, and each line in at least this many.
constexpr std::size_t line_segments = 160;

bool is_in_range(const cad::FaceSurface& surface, Vec2 at) {
  const Vec2 low = surface.low();
  const Vec2 high = surface.high();
  return at.x >= low.x && at.x <= high.x && at.y >= low.y && at.y <= high.y;
}

/// Returns the parameters of each foot.
std::vector<Vec2> measure(std::span<const Vec3> points, const cad::Shape& shape, Inspection& result,
                          Progress& progress) {
  const double size = shape.bounds().diagonal();
  const double tolerance = chord_share * size;
  const double rim = shape.face_count() == 1 ? rim_share * size : 0;
  const mesh::Mesh chords = cad::chord_mesh(shape, tolerance, progress);
  const mesh::Queries queries(chords);
  std::vector<Vec2> feet(points.size());
  result.distances.resize(points.size());
  const std::size_t blocks = (points.size() + block_size - 1) / block_size;
  std::atomic<std::size_t> done = 0;
  parallel_for(blocks, [&](std::size_t block) {
    std::map<mesh::Index, cad::FaceSurface> surfaces;
    std::optional<Vec2> start;
    for (std::size_t i = block * block_size; i < std::min(points.size(), (block + 1) * block_size);
         ++i) {
      const mesh::Hit hit = queries.nearest(points[i]);
      const mesh::Index face = chords.faces[hit.triangle];
      const cad::FaceSurface& surface = surfaces.try_emplace(face, shape, face).first->second;
      start = surface.foot_of(hit.point, 2 * tolerance, start);
      feet[i] = surface.foot_of(points[i], hit.distance + 2 * tolerance, start);
      if (!is_in_range(surface, feet[i])) {
        // There is no surface there. With no reach, this is the nearest place on the face's edge.
        feet[i] = surface.foot_of(points[i], 0);
      }
      const Vec3 away = points[i] - surface.at(feet[i]).point;
      const bool is_beyond =
          norm(away) < hit.distance - 2 * tolerance && surface.depth_inside(feet[i]) < -rim;
      result.distances[i] =
          std::copysign(is_beyond ? hit.distance : norm(away), dot(away, surface.normal(feet[i])));
    }
    progress.report("measuring the points", static_cast<double>(++done) / blocks);
  });
  return feet;
}

void add_figures(Inspection& result) {
  double squares = 0;
  for (std::size_t i = 0; i < result.distances.size(); ++i) {
    const double size = std::abs(result.distances[i]);
    squares += size * size;
    if (size > result.largest) {
      result.largest = size;
      result.farthest = i;
    }
  }
  result.rms = std::sqrt(squares / static_cast<double>(result.distances.size()));
}

/// The parameters at a share of the range along `way` and another across it.
Vec2 place_on(const cad::FaceSurface& surface, int way, double along, double across) {
  const Vec2 size = surface.high() - surface.low();
  return surface.low() +
         (way == 0 ? Vec2{along * size.x, across * size.y} : Vec2{across * size.x, along * size.y});
}

Profile profile_of(const cad::FaceSurface& surface, int way) {
  Profile profile;
  const std::vector<double> breaks = surface.breaks(way);
  for (const double at : breaks) {
    profile.knots.push_back((at - breaks.front()) / (breaks.back() - breaks.front()));
  }
  const auto middle = [&](std::size_t i) {
    return surface.at(place_on(surface, way, static_cast<double>(i) / line_segments, 0.5)).point;
  };
  for (std::size_t i = 0; i < line_segments; ++i) {
    profile.length += distance(middle(i), middle(i + 1));
  }
  return profile;
}

void add_knot_lines(const cad::FaceSurface& surface, const std::array<Profile, 2>& profiles,
                    std::vector<Vec3>& ends) {
  for (int way = 0; way < 2; ++way) {
    const std::vector<double>& knots = profiles[way].knots;
    const auto count =
        static_cast<double>(std::max(line_segments, 4 * profiles[1 - way].knots.size()));
    for (std::size_t k = 1; k + 1 < knots.size(); ++k) {
      const auto place = [&](double i) { return place_on(surface, way, knots[k], i / count); };
      for (int i = 0; i < count; ++i) {
        if (surface.depth_inside(place(i + 0.5)) > 0) {
          ends.push_back(surface.at(place(i)).point);
          ends.push_back(surface.at(place(i + 1)).point);
        }
      }
    }
  }
}

/// The chart is the surface's own parameters, scaled to about mm, so that places match the knots.
void add_curvature(std::span<const Vec3> points, const std::vector<Vec2>& feet,
                   const cad::FaceSurface& surface, std::array<Profile, 2>& profiles) {
  const Vec2 range = surface.high() - surface.low();
  const Vec3 shift = points[0];
  const auto corner = [&](double u, double v) {
    return surface.at(place_on(surface, 0, u, v)).point - shift;
  };
  detail::Chart chart;
  chart.size = {profiles[0].length, profiles[1].length};
  chart.origin = corner(0, 0);
  chart.du = (corner(1, 0) - chart.origin) / chart.size.x;
  chart.dv = (corner(0, 1) - chart.origin) / chart.size.y;
  std::vector<Vec3> centered;
  for (std::size_t i = 0; i < points.size(); ++i) {
    const Vec2 at = feet[i] - surface.low();
    chart.uv.push_back({std::clamp(at.x / range.x, 0.0, 1.0) * chart.size.x,
                        std::clamp(at.y / range.y, 0.0, 1.0) * chart.size.y});
    centered.push_back(points[i] - shift);
  }
  const auto accumulated = detail::accumulate_curvature(centered, chart);
  for (int way = 0; way < 2; ++way) {
    profiles[way].curvature = accumulated[way].sums;
    for (const double place : accumulated[way].places) {
      profiles[way].places.push_back(place / profiles[way].length);
    }
  }
}

}  // namespace

Inspection inspect(std::span<const Vec3> points, const cad::Shape& shape, Progress& progress) {
  if (points.empty()) {
    throw InputError("there is no point to compare with the surface");
  }
  Inspection result;
  const std::vector<Vec2> feet = measure(points, shape, result, progress);
  add_figures(result);
  if (shape.face_count() == 1) {
    const cad::FaceSurface surface(shape, 0);
    std::array profiles{profile_of(surface, 0), profile_of(surface, 1)};
    add_knot_lines(surface, profiles, result.knot_lines);
    // Points that belong to another surface would crowd into a corner of this one's parameters.
    const double shorter = std::min(profiles[0].length, profiles[1].length);
    if (points.size() >= fewest_for_curvature && result.rms < shorter / 4) {
      progress.report("accumulating curvature", 0);
      add_curvature(points, feet, surface, profiles);
    }
    result.profiles = std::move(profiles);
  }
  return result;
}

}  // namespace moldwright::fit
