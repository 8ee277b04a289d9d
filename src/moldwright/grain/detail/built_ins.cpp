#include "moldwright/grain/detail/built_ins.hpp"

#include "moldwright/grain/detail/painting.hpp"

namespace moldwright::grain::detail {
namespace {

constexpr int size = 768;

/// 7 to 4 is within 1% of the square root of 3, so these rows of 60° fill a square.
constexpr int pattern_columns = 7;
constexpr int pattern_rows = 4;
constexpr int pattern_size = 16 * pattern_columns * pattern_rows;

/// The distance to the nearest whole number.
double from_whole(double value) {
  return std::abs(value - std::round(value));
}

/// Point number `index` of a shuffled sequence that puts one in each cell of a grid in turn, in
/// pixels. It leaves fewer gaps than chance does.
Vec2 spread_point(std::uint64_t seed, int index, int cells) {
  constexpr std::int64_t prime = 7919;
  const auto cell = static_cast<int>(index * prime % (cells * cells));
  const int row = cell / cells;
  const Vec2 shift = random_point(seed + 1, index / (cells * cells));
  return (1.0 * size / cells) *
         (Vec2{1.0 * (cell % cells), 1.0 * row} + random_point(seed, index) + shift);
}

/// The growth rings that a flat-sawn board cuts: whole numbers at the start of each year.
class Rings {
 public:
  explicit Rings(std::uint64_t seed)
      : trunk_(1, 4, 2, 0.3, seed), jag_(6, 96, 2, 0.6, seed + 1), years_(1, 12, seed + 2) {}

  /// How far through its year the wood is, from 0 to 1.
  double season(Vec2 at) const {
    constexpr int count = 20;
    const double age = at.y + 0.2 * trunk_(at);
    const double ring = count * (age + 0.018 * years_({0.4, age})) + 0.11 * jag_(at);
    return ring - std::floor(ring);
  }

 private:
  Octaves trunk_;
  Octaves jag_;
  Noise years_;
};

}  // namespace

io::HeightImage pebbled_leather(std::uint64_t seed) {
  const Scatter cells(28, 4 * seed);
  const Scatter wrinkles(61, 4 * seed + 1);
  const Scatter sway(17, 4 * seed + 2);
  const Scatter tremor(53, 4 * seed + 3);
  return full_range(paint(size, [&](Vec2 at) {
    const Vec2 slow = sway.noise(at);
    const Vec2 bent = at + 0.022 * slow + 0.007 * tremor.noise(at);
    return 0.72 * cells.pebble(bent, 0.3) + 0.16 * wrinkles.pebble(bent, 0.3) + 0.2 * slow.x;
  }));
}

// Oval grains of mixed sizes, heaped at random levels.
io::HeightImage sand(std::uint64_t seed) {
  constexpr int cells = 56;
  constexpr int layers = 4;
  io::HeightImage image = paint(size, [](Vec2 /*at*/) { return 0; });
  for (int i = 0; i < layers * cells * cells; ++i) {
    const auto [bulk, level] = random_point(8 * seed + 2, i);
    const Vec2 oval = 0.6 * (random_point(8 * seed + 3, i) - Vec2{0.5, 0.5});
    const double radius = 5 + 5 * bulk * bulk;
    const double reach = radius / (1 - norm(oval));
    dab(image, spread_point(8 * seed, i, cells), {reach, reach}, [&](double height, Vec2 offset) {
      const Vec2 round = (offset + Vec2{dot(oval, offset), cross(offset, oval)}) / radius;
      return std::max(height, (0.3 + 0.4 * level + 0.04 * radius) *
                                  (1 - 0.8 * dot(round, round) * (0.6 + 0.65 * dot(round, round))));
    });
  }
  return full_range(std::move(image));
}

// Brushed oak: the soft wood of each spring lies low, and is scored by open pores.
io::HeightImage wood(std::uint64_t seed) {
  const Rings rings(16 * seed);
  const Octaves fibers(5, 80, 2, 0.8, 16 * seed + 4);
  io::HeightImage image = paint(size, [&](Vec2 at) {
    const double season = rings.season(at);
    return 0.36 * (1 - ease(0, 0.15, season) + ease(0.15, 0.8, season)) + 0.085 * fibers(at);
  });
  constexpr int cells = 84;
  for (int i = 0; i < cells * cells; ++i) {
    const Vec2 center = spread_point(16 * seed + 6, i, cells);
    const auto [chance, bulk] = random_point(16 * seed + 8, i);
    const double spring = 1 - ease(0.25, 0.6, rings.season(center / size));
    if (chance < 0.08 + 0.6 * spring) {
      const Vec2 reach{10 + 30 * bulk * bulk, 1.7 + 0.7 * spring};
      dab(image, center, reach, [&](double height, Vec2 offset) {
        constexpr double floor = -0.45;
        const double inside = ease(1, 0, norm(Vec2{offset.x / reach.x, offset.y / reach.y}));
        return height + (0.25 + 0.4 * spring) * inside * (floor - height);
      });
    }
  }
  return full_range(std::move(image));
}

// Cleft stone: thin beds that break off in ragged steps, with a gritty face and a few pits.
io::HeightImage stone(std::uint64_t seed) {
  const Octaves beds(3, 3, 7, 0.48, 16 * seed);
  const Octaves swell(7, 7, 3, 0.55, 16 * seed + 1);
  const Octaves grit(48, 48, 3, 0.7, 16 * seed + 2);
  io::HeightImage image = paint(size, [&](Vec2 at) {
    const double smooth = swell(at);
    const double bed = 3 * beds(at);
    const double within = bed - std::floor(bed);
    const double step = ease(0, 0.16 + 0.09 * std::clamp(smooth, -1.0, 1.0), within);
    return 0.3 * bed + 0.8 * (step - within) + 0.5 * smooth + 0.085 * grit(at);
  });
  constexpr int pits = 260;
  for (int i = 0; i < pits; ++i) {
    const auto [bulk, depth] = random_point(16 * seed + 4, i);
    const double radius = 2.5 + 4 * bulk * bulk * bulk;
    dab(image, size * random_point(16 * seed + 3, i), {radius, radius},
        [&](double height, Vec2 offset) {
          return height - (0.15 + 0.3 * depth) * ease(radius, 0, norm(offset));
        });
  }
  return full_range(std::move(image));
}

// Each spark melts a bowl into what earlier ones left, and throws up a rim.
io::HeightImage spark_eroded(std::uint64_t seed) {
  constexpr int layers = 3;
  constexpr double mean_radius = 0.5 * size / craters_across;
  constexpr double rim = 1.35;
  const Noise ragged(3 * craters_across, 3 * craters_across, 8 * seed + 4);
  const io::HeightImage wobble = paint(size, ragged);
  io::HeightImage image = paint(size, [](Vec2 /*at*/) { return 0; });
  for (int i = 0; i < layers * craters_across * craters_across; ++i) {
    const auto [bulk, level] = random_point(8 * seed + 2, i);
    const double radius = mean_radius * (0.65 + 0.7 * bulk);
    const double reach = 1.2 * rim * radius;
    const Vec2 center = spread_point(8 * seed, i, craters_across);
    dab(image, center, {reach, reach}, [&](double height, Vec2 offset) {
      const auto pixel = [](double at) {
        return wrapped(static_cast<int>(std::floor(at + 0.5)), size);
      };
      const double bend =
          wobble.values[pixel(center.y + offset.y) * size + pixel(center.x + offset.x)];
      const double out = norm(offset) / radius * (1 + 0.11 * bend);
      const double bowl = (0.6 + 0.6 * bulk) * (ease(0, 1, out * out) - 0.7) + 0.5 * (level - 0.5);
      return height + ease(rim, 0.95, out) * (bowl - 0.8 * height);
    });
  }
  return full_range(std::move(image));
}

// Two sets of V grooves at 30° to the image's vertical leave pyramids, with slightly blunt tips.
io::HeightImage knurl(std::uint64_t /*seed*/) {
  return full_range(paint(pattern_size, [](Vec2 at) {
    const double x = pattern_columns * (at.x - 0.5);
    const double y = pattern_rows * (at.y - 0.5);
    return std::clamp(1 - 2 * std::max(from_whole(x + y), from_whole(x - y)), 0.03, 0.9);
  }));
}

// Flat tiles between grooves with rounded flanks.
io::HeightImage hexagons(std::uint64_t /*seed*/) {
  return full_range(paint(pattern_size, [](Vec2 at) {
    const double x = from_whole(pattern_columns * (at.x - 0.5));
    const double y = from_whole(pattern_rows * (at.y - 0.5));
    // From a tile's middle toward its sides, which lie at 1/2.
    const auto out = [](double dx, double dy) { return std::max(dx, dx / 2 + 1.5 * dy); };
    return ease(0.485, 0.37, std::min(out(x, y), out(0.5 - x, 0.5 - y)));
  }));
}

}  // namespace moldwright::grain::detail
