#include "moldwright/verify/detail/leftover.hpp"

#include "moldwright/core/parallel.hpp"
#include "moldwright/verify/detail/sweep.hpp"

namespace moldwright::verify::detail {
namespace {

constexpr std::size_t sample_count = 200'000;
constexpr std::size_t batch_size = 1000;
constexpr std::size_t usual_boxes = 1'000'000;

// The sky is looked for from this far off the surface, mm. The facets of an upright wall lean a
// little, and must not hide it.
constexpr double standoff = 0.01;

// A point with less stock than this over it is on the outside of the block, mm.
constexpr double bare = 1e-3;

/// The space that the cutter passed through.
class CutSpace {
 public:
  CutSpace(const Path& path, const Body& cutter)
      : path_(path), cutter_(cutter), tree_(group_steps()) {}

  /// The distance to it, but no less than `least` and no more than `most`.
  double distance(Vec3 point, double least, double most) const {
    const auto cost = [&](const Box& tips) {
      const Vec2 gap{std::max({tips.low.x - point.x, point.x - tips.high.x, 0.0}),
                     std::max({tips.low.y - point.y, point.y - tips.high.y, 0.0})};
      return std::max(-cutter_.depth(norm(gap), point.z - tips.low.z), least) + precision;
    };
    tree_.search(cost, most, [&](mesh::Index group) {
      for (std::size_t i = starts_[group]; i < starts_[group + 1]; ++i) {
        most = -Sweep(cutter_, path_[i].to, path_[i + 1].to).depth(point, -most);
      }
    });
    return most > least ? most : least;  // Never -0, which would be printed.
  }

 private:
  /// On a long path, short steps share a box, which keeps the tree small.
  std::vector<Box> group_steps() {
    const std::size_t most_in_group = 1 + path_.size() / usual_boxes;
    std::vector<Box> boxes;
    for (std::size_t i = 0; i + 1 < path_.size(); ++i) {
      if (boxes.empty() || i - starts_.back() == most_in_group ||
          moldwright::distance(path_[starts_.back()].to, path_[i + 1].to) > 4 * cutter_.radius) {
        starts_.push_back(i);
        boxes.push_back({path_[i].to, path_[i].to});
      }
      boxes.back().add(path_[i + 1].to);
    }
    starts_.push_back(path_.size() - 1);
    return boxes;
  }

  const Path& path_;
  Body cutter_;
  std::vector<std::size_t> starts_;
  mesh::BoxTree tree_;
};

struct Sample {
  Vec3 point;
  Vec3 normal;
  std::optional<double> left;  ///< Unset where it is not measured.
};

/// Each stands for the same share of `area`, which is that of the chosen faces.
std::vector<Sample> spread_samples(const mesh::Mesh& mesh, const std::vector<bool>& faces,
                                   double& area) {
  const auto area_of = [&](std::size_t t) {
    return faces[mesh.faces[t]] ? norm(mesh::area_vector(mesh.corners(t))) : 0;
  };
  area = 0;
  for (std::size_t t = 0; t < mesh.triangles.size(); ++t) {
    area += area_of(t);
  }
  // Steps of 1/p and 1/p², with p the plastic number, fill a square evenly and never repeat.
  constexpr Vec2 stride{0.7548776662466927, 0.5698402909980532};
  std::vector<Sample> samples;
  double passed = 0;
  for (std::size_t t = 0; t < mesh.triangles.size(); ++t) {
    passed += area_of(t);
    while ((samples.size() + 0.5) * area < passed * sample_count) {
      const double count = samples.size() + 1;
      Vec2 at{std::fmod(count * stride.x, 1), std::fmod(count * stride.y, 1)};
      at = at.x + at.y > 1 ? Vec2{1, 1} - at : at;
      const auto corners = mesh.corners(t);
      samples.push_back({mesh::mix(corners, {1 - at.x - at.y, at.x, at.y}),
                         normalized(mesh::area_vector(corners)), std::nullopt});
    }
  }
  return samples;
}

/// Either side will do, as an open sheet may face either way.
bool seen_from_above(const Surface& surface, const Sample& sample) {
  const Vec3 off = (sample.normal.z < 0 ? -standoff : standoff) * sample.normal;
  return !surface.queries.cast(sample.point + off, {0, 0, 1}) ||
         !surface.queries.cast(sample.point - off, {0, 0, 1});
}

/// The block's bottom is on the table.
double cover(const Box& block, Vec3 p) {
  return p.z < block.low.z - bare
             ? 0
             : std::min({p.x - block.low.x, block.high.x - p.x, p.y - block.low.y,
                         block.high.y - p.y, block.high.z - p.z});
}

Leftover sum_up(const std::vector<Sample>& samples, double area) {
  Leftover result;
  std::vector<double> left;
  for (const Sample& sample : samples) {
    if (sample.left) {
      left.push_back(*sample.left);
    }
    if (sample.left > result.largest) {
      result.largest = *sample.left;
      result.place = sample.point;
    }
  }
  if (!left.empty()) {
    std::ranges::sort(left);
    result.area = area * left.size() / samples.size();
    result.percentile_99 = left[left.size() * 99 / 100];
    result.median = left[left.size() / 2];
  }
  return result;
}

}  // namespace

Leftover measure_leftover(const Surface& surface, const std::vector<bool>& faces,
                          std::span<const ToolPath> paths, const Box& block, double leave,
                          Progress& progress) {
  constexpr std::string_view stage = "measuring the material left";
  progress.report(stage, 0);
  // The last tool is the likeliest to have come nearest, which shortens the other searches.
  std::vector<CutSpace> spaces;
  spaces.reserve(paths.size());
  for (auto one = paths.rbegin(); one != paths.rend(); ++one) {
    spaces.emplace_back(one->path, Bodies(one->tool).cutter);
  }
  double area = 0;
  std::vector<Sample> samples = spread_samples(surface.mesh, faces, area);
  const std::size_t batches = (samples.size() + batch_size - 1) / batch_size;
  std::atomic<std::size_t> done = 0;
  parallel_for(batches, [&](std::size_t batch) {
    const std::size_t end = std::min((batch + 1) * batch_size, samples.size());
    for (std::size_t i = batch * batch_size; i < end; ++i) {
      Sample& sample = samples[i];
      const double covered = cover(block, sample.point);
      if (covered > bare && seen_from_above(surface, sample)) {
        double nearest = covered;
        for (const CutSpace& space : spaces) {
          nearest = space.distance(sample.point, leave, nearest);
        }
        sample.left = nearest - leave;
      }
    }
    progress.report(stage, static_cast<double>(++done) / batches);
  });
  return sum_up(samples, area);
}

}  // namespace moldwright::verify::detail
