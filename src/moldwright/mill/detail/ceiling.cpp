#include "moldwright/mill/detail/ceiling.hpp"

namespace moldwright::mill::detail {
namespace {

constexpr double widest_cell = 0.2;  // mm, unless that takes too many.
constexpr double most_cells = 4e6;
constexpr double most_in_a_row = 2e4;
constexpr int tile = 8;

// The tool is pressed into the grid at places this share of its radius apart. What it takes
// between them is under a hundredth of the radius, and counts as stock.
constexpr double stamp_share = 0.25;

/// The height of a body's underside over the tip, `rho` mm from its axis.
double underside(const Body& body, double rho) {
  const double out = std::max(rho - body.flat, 0.0);
  return out > body.corner
             ? infinity
             : body.base + body.corner - std::sqrt(body.corner * body.corner - out * out);
}

double distance_to(Vec2 from, Vec2 to, Vec2 p) {
  const Vec2 along = to - from;
  const double share = from == to ? 0 : dot(p - from, along) / dot(along, along);
  return norm(p - from - std::clamp(share, 0.0, 1.0) * along);
}

}  // namespace

Ceiling::Ceiling(const Box& block, double radius)
    : block_(block),
      cell_(std::max({std::min(radius / 4, widest_cell),
                      std::sqrt(block.size().x * block.size().y / most_cells),
                      std::max(block.size().x, block.size().y) / most_in_a_row})),
      slop_(cell_ / std::numbers::sqrt2),
      columns_(tile * (static_cast<int>(block.size().x / cell_) / tile + 1)),
      rows_(tile * (static_cast<int>(block.size().y / cell_) / tile + 1)),
      heights_(static_cast<std::size_t>(columns_) * rows_, block.high.z),
      tile_tops_(heights_.size() / tile / tile, block.high.z) {}

Ceiling::Range Ceiling::columns(double low, double high) const {
  const double count = std::floor(block_.size().x / cell_) + 1;
  return {static_cast<int>(std::clamp((low - block_.low.x) / cell_, 0.0, count)),
          static_cast<int>(std::clamp((high - block_.low.x) / cell_ + 1, 0.0, count)) - 1};
}

Ceiling::Range Ceiling::rows(double low, double high) const {
  const double count = std::floor(block_.size().y / cell_) + 1;
  return {static_cast<int>(std::clamp((low - block_.low.y) / cell_, 0.0, count)),
          static_cast<int>(std::clamp((high - block_.low.y) / cell_ + 1, 0.0, count)) - 1};
}

Vec2 Ceiling::center(int column, int row) const {
  return xy(block_.low) + cell_ * Vec2{column + 0.5, row + 0.5};
}

void Ceiling::stamp(const Body& end, Vec3 tip) {
  const Range across = columns(tip.x - end.radius(), tip.x + end.radius());
  const Range along = rows(tip.y - end.radius(), tip.y + end.radius());
  for (int row = along.first; row <= along.last; ++row) {
    for (int column = across.first; column <= across.last; ++column) {
      double& height = heights_[row * columns_ + column];
      if (height > tip.z) {
        height =
            std::min(height, tip.z + underside(end, norm(center(column, row) - xy(tip)) + slop_));
      }
    }
  }
}

void Ceiling::cut(const Body& end, std::span<const Group> cuts, Progress& progress) {
  const double step = stamp_share * end.radius();
  for (const Group& group : cuts) {
    progress.check();
    for (const Pass& pass : group.passes) {
      double next = 0;
      for (std::size_t i = 1; i < pass.size(); ++i) {
        const double length = distance(pass[i - 1], pass[i]);
        while (next < length) {
          stamp(end, lerp(pass[i - 1], pass[i], next / length));
          next += step;
        }
        next -= length;
      }
      stamp(end, pass.back());
    }
  }
  std::ranges::fill(tile_tops_, -infinity);
  for (int row = 0; row < rows_; ++row) {
    for (int column = 0; column < columns_; ++column) {
      double& top = tile_tops_[row / tile * (columns_ / tile) + column / tile];
      top = std::max(top, heights_[row * columns_ + column]);
    }
  }
}

/// Visits the center and the height of each cell near a line that is over `level`, which may rise.
template <class Visit>
void Ceiling::for_each_above(Vec2 from, Vec2 to, double reach, const double& level,
                             const Visit& visit) const {
  const Range across = columns(std::min(from.x, to.x) - reach, std::max(from.x, to.x) + reach);
  const Range along = rows(std::min(from.y, to.y) - reach, std::max(from.y, to.y) + reach);
  for (int y = along.first / tile * tile; y <= along.last; y += tile) {
    for (int x = across.first / tile * tile; x <= across.last; x += tile) {
      if (tile_tops_[y / tile * (columns_ / tile) + x / tile] <= level ||
          distance_to(from, to, center(x + tile / 2, y + tile / 2)) > reach + (tile + 1) * slop_) {
        continue;
      }
      for (int row = std::max(y, along.first); row <= std::min(y + tile - 1, along.last); ++row) {
        for (int column = std::max(x, across.first); column <= std::min(x + tile - 1, across.last);
             ++column) {
          if (const double height = heights_[row * columns_ + column]; height > level) {
            visit(center(column, row), height);
          }
        }
      }
    }
  }
}

double Ceiling::clear_height(const Cutter& cutter, Vec2 from, Vec2 to, double floor) const {
  for (const Body& body : cutter.bodies()) {
    double level = floor + body.base;
    for_each_above(from, to, body.radius(), level, [&](Vec2 at, double height) {
      floor = std::max(floor, height - underside(body, distance_to(from, to, at) - slop_));
      level = floor + body.base;
    });
  }
  return floor;
}

bool Ceiling::any_below(const Body& end, Vec3 tip, const std::function<bool(Vec3)>& holds) const {
  double level = tip.z;
  for_each_above(xy(tip), xy(tip), end.radius(), level, [&](Vec2 at, double height) {
    const double z = tip.z + underside(end, norm(at - xy(tip)));
    if (z < height && holds(at_height(at, z))) {
      level = infinity;
    }
  });
  return level == infinity;
}

}  // namespace moldwright::mill::detail
