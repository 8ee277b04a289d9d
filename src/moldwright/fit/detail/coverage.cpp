#include "moldwright/fit/detail/coverage.hpp"

#include "moldwright/fit/detail/contours.hpp"

namespace moldwright::fit::detail {
namespace {

constexpr int fewest_nodes = 24;  ///< Each way.
constexpr int blur_passes = 30;
constexpr double far_away = 1e15;

/// Growing the points by half as much again adds no more than this share once the gaps are closed.
constexpr double border_growth = 0.12;

/// Gaps up to this many times the usual one are chance, and belong to the surface.
constexpr double chance_gaps = 5;

/// Of the size: the outline follows no bay of a smaller radius, and so stays smooth.
constexpr double least_bay = 0.08;

/// The outline lies this many nodes outside the points: they are rounded to nodes, and it is
/// smoothed.
constexpr double margin_nodes = 2;

/// And this many gaps more, as the true edge lies somewhat beyond the last points.
constexpr double margin_gaps = 0.3;

/// Felzenszwalb and Huttenlocher, "Distance transforms of sampled functions": the least, over all
/// nodes of a line, of a node's value and its squared distance.
void lower_envelope(std::vector<double>& values, double pitch) {
  const auto count = static_cast<int>(values.size());
  const std::vector<double> given = values;
  std::vector<int> nodes;
  std::vector<double> starts;
  for (int i = 0; i < count; ++i) {
    if (given[i] >= far_away) {
      continue;
    }
    double start = -infinity;
    while (!nodes.empty()) {
      const int last = nodes.back();
      start = ((given[i] - given[last]) / (pitch * pitch) + i * i - last * last) / (2 * (i - last));
      if (start > starts.back()) {
        break;
      }
      nodes.pop_back();
      starts.pop_back();
    }
    nodes.push_back(i);
    starts.push_back(start);
  }
  for (std::size_t i = 0, at = 0; i < values.size() && !nodes.empty(); ++i) {
    while (at + 1 < nodes.size() && starts[at + 1] < static_cast<double>(i)) {
      ++at;
    }
    const double apart = (static_cast<double>(i) - nodes[at]) * pitch;
    values[i] = given[nodes[at]] + apart * apart;
  }
}

void blur(Raster<float>& field) {
  for (const int dx : {0, 1}) {
    const Raster<float> before = field;
    const int dy = 1 - dx;
    for (int y = dy; y + dy < field.height; ++y) {
      for (int x = dx; x + dx < field.width; ++x) {
        field.at(x, y) =
            (before.at(x - dx, y - dy) + before.at(x, y) + before.at(x + dx, y + dy)) / 3;
      }
    }
  }
}

template <class Test>
Mask where(const Raster<float>& field, const Test& test) {
  Mask mask(field.width, field.height);
  std::ranges::transform(field.values, mask.values.begin(), test);
  return mask;
}

}  // namespace

Raster<float> distances_to(const Mask& mask, Vec2 pitch) {
  Raster<double> squares(mask.width, mask.height);
  std::vector<double> line(mask.width);
  for (int y = 0; y < mask.height; ++y) {
    for (int x = 0; x < mask.width; ++x) {
      line[x] = mask.at(x, y) != 0 ? 0 : far_away;
    }
    lower_envelope(line, pitch.x);
    std::ranges::copy(line, &squares.at(0, y));
  }
  Raster<float> result(mask.width, mask.height);
  line.resize(mask.height);
  for (int x = 0; x < mask.width; ++x) {
    for (int y = 0; y < mask.height; ++y) {
      line[y] = squares.at(x, y);
    }
    lower_envelope(line, pitch.y);
    for (int y = 0; y < mask.height; ++y) {
      result.at(x, y) = static_cast<float>(std::sqrt(line[y]));
    }
  }
  return result;
}

Coverage::Coverage(std::span<const Vec2> uv, Vec2 size, int nodes) : size_(size) {
  const double step = std::sqrt(size.x * size.y / nodes);
  Mask taken(std::max(fewest_nodes, static_cast<int>(size.x / step)),
             std::max(fewest_nodes, static_cast<int>(size.y / step)));
  pitch_ = {size.x / (taken.width - 1), size.y / (taken.height - 1)};
  distances_.width = taken.width;
  for (const Vec2 at : uv) {
    taken.values[node(at)] = 1;
  }
  distances_ = distances_to(taken, pitch_);
  const auto area_within = [&](double radius) {
    const auto near =
        std::ranges::count_if(distances_.values, [&](float d) { return d <= radius; });
    return static_cast<double>(near) * size.x * size.y / static_cast<double>(taken.values.size());
  };
  // With fewer nodes, half as much again would reach no further row of them.
  gap_ = 2.1 * std::max(pitch_.x, pitch_.y);
  while (area_within(1.5 * gap_) > (1 + border_growth) * area_within(gap_)) {
    gap_ *= 1.25;
  }
  density_ = static_cast<double>(uv.size()) / area_within(1.5 * gap_);
  filled_ = without_holes(where(distances_, [&](float d) { return d <= 2 * gap_; }));
}

std::size_t Coverage::node(Vec2 uv) const {
  const auto nearest = [](double steps) { return static_cast<std::size_t>(2 * steps + 1) / 2; };
  return nearest(uv.y / pitch_.y) * distances_.width + nearest(uv.x / pitch_.x);
}

Raster<float> Coverage::closed(double radius, double margin) const {
  // The points are grown and shrunk again, with room around the range for them to grow into.
  const int left = static_cast<int>(radius / pitch_.x) + 2;
  const int below = static_cast<int>(radius / pitch_.y) + 2;
  Mask taken(distances_.width + 2 * left, distances_.height + 2 * below);
  Raster<float> field = distances_;
  for (int y = 0; y < field.height; ++y) {
    for (int x = 0; x < field.width; ++x) {
      taken.at(left + x, below + y) = distances_.at(x, y) == 0 ? 1 : 0;
    }
  }
  const Raster<float> depths =
      distances_to(where(distances_to(taken, pitch_), [&](float d) { return d > radius; }), pitch_);
  for (int y = 0; y < field.height; ++y) {
    for (int x = 0; x < field.width; ++x) {
      field.at(x, y) = static_cast<float>(depths.at(left + x, below + y) - radius + margin);
    }
  }
  // Smoothing the field smooths its contours, which still cannot cross. They keep off the points.
  const auto clear = static_cast<float>(margin_nodes * std::max(pitch_.x, pitch_.y));
  for (int pass = 0; pass < blur_passes; ++pass) {
    for (std::size_t i = 0; i < field.values.size(); ++i) {
      field.values[i] = std::max(field.values[i], clear - distances_.values[i]);
    }
    blur(field);
  }
  return field;
}

Outline Coverage::outline(std::optional<double> holes) const {
  double margin = margin_nodes * std::max(pitch_.x, pitch_.y) + margin_gaps * gap_;
  double radius = std::max(chance_gaps * gap_, least_bay * std::sqrt(size_.x * size_.y));
  if (holes) {
    radius = std::clamp(*holes / 2 - gap_, 2 * gap_, radius);
  }
  // Islands are joined by closing ever wider gaps, and then by widening the margin.
  const double widest = std::sqrt(size_.x * size_.y);
  for (bool joins = false; margin < widest;
       joins = true, radius < widest ? radius *= 1.5 : margin *= 2) {
    std::vector<cad::Loop> loops =
        contours(closed(std::min(radius, widest) + margin, margin), size_);
    const auto is_hole = [](const cad::Loop& loop) { return area_of(loop) < 0; };
    const auto first_hole = std::ranges::stable_partition(loops, std::not_fn(is_hole)).begin();
    if (first_hole == loops.begin() + 1) {
      std::erase_if(loops, [&](const cad::Loop& loop) {
        return is_hole(loop) && (!holes || extent_of(loop) + 2 * margin < *holes);
      });
      return {loops, joins};
    }
  }
  return {{whole_range(size_)}};
}

}  // namespace moldwright::fit::detail
