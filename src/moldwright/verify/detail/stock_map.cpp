#include "moldwright/verify/detail/stock_map.hpp"

#include <fmt/core.h>

#include "moldwright/core/error.hpp"

namespace moldwright::verify::detail {
namespace {

constexpr double most_cells = 25e6;

// The least thickness of the stock, mm. It survives the single precision of an STL file.
constexpr double skin = 0.001;

Box thickened(Box block) {
  block.add(block.low + Vec3{skin, skin, skin});
  return block;
}

double cells_in(const Box& block, double resolution) {
  return std::ceil(block.size().x / resolution) * std::ceil(block.size().y / resolution);
}

/// The cell width that gives about `count` cells, also on a block that is a narrow strip.
double resolution_for(const Box& block, double count) {
  const Vec3 size = block.size();
  return std::max(std::sqrt(size.x * size.y / count), (size.x + size.y) / std::sqrt(count) / 100);
}

/// The point from `a` to `b` whose coordinate along `axis` is nearest to `value`.
Vec3 crossing(Vec3 a, Vec3 b, int axis, double value) {
  const double length = b[axis] - a[axis];
  return length == 0 ? a : lerp(a, b, std::clamp((value - a[axis]) / length, 0.0, 1.0));
}

}  // namespace

StockMap::StockMap(const Box& block, double resolution) : block_(thickened(block)) {
  if (cells_in(block_, resolution) > most_cells) {
    throw InputError(fmt::format(
        "--resolution {} cuts the stock into more than {:.0f} cells; give at least {:.2g}",
        resolution, most_cells, 1.1 * resolution_for(block_, most_cells)));
  }
  columns_ = static_cast<int>(std::ceil(block_.size().x / resolution));
  rows_ = static_cast<int>(std::ceil(block_.size().y / resolution));
  cell_ = {block_.size().x / columns_, block_.size().y / rows_};
  heights_.assign(static_cast<std::size_t>(columns_) * rows_, block_.high.z);
}

double StockMap::volume_cut() const {
  double sum = 0;
  for (const double height : heights_) {
    sum += block_.high.z - std::max(height, block_.low.z);
  }
  return sum * cell_.x * cell_.y;
}

std::vector<StockMap::Top> StockMap::tops_of(const mesh::Mesh& part, Progress& progress) const {
  progress.report("measuring the stock", 0);
  std::vector<Top> tops(heights_.size(), {block_.low.z});
  for (std::size_t t = 0; t < part.triangles.size(); ++t) {
    progress.check();
    std::array<Vec3, 3> p = part.corners(t);
    const double level = std::abs(normalized(mesh::area_vector(p)).z);
    std::ranges::sort(p, {}, &Vec3::y);
    const Range rows = rows_between(p[0].y, p[2].y);
    for (int row = rows.first; row < rows.end; ++row) {
      const double y = place(0, row).y;
      const Vec3 one = crossing(p[0], p[2], 1, y);
      const Vec3 other = y < p[1].y ? crossing(p[0], p[1], 1, y) : crossing(p[1], p[2], 1, y);
      const Range columns = columns_between(std::min(one.x, other.x), std::max(one.x, other.x));
      for (int column = columns.first; column < columns.end; ++column) {
        Top& top = tops[row * columns_ + column];
        const double height = crossing(one, other, 0, place(column, row).x).z;
        top = height > top.height ? Top{height, level} : top;
      }
    }
  }
  return tops;
}

double StockMap::volume_above(const mesh::Mesh& part, Progress& progress) const {
  const std::vector<Top> tops = tops_of(part, progress);
  double sum = 0;
  for (std::size_t cell = 0; cell < tops.size(); ++cell) {
    sum += std::max(heights_[cell] - tops[cell].height, 0.0);
  }
  return sum * cell_.x * cell_.y;
}

mesh::Mesh StockMap::to_mesh() const {
  // One more vertex on each side carries the outermost heights to the block's own sides.
  const int wide = columns_ + 2;
  const int deep = rows_ + 2;
  const auto vertex = [&](int i, int j) { return static_cast<mesh::Index>(j * wide + i); };
  mesh::Mesh result;
  const auto add_quad = [&](mesh::Index a, mesh::Index b, mesh::Index c, mesh::Index d) {
    result.triangles.push_back({a, b, c});
    result.triangles.push_back({a, c, d});
  };
  result.vertices.reserve(static_cast<std::size_t>(wide + 2) * (deep + 2));
  result.triangles.reserve(static_cast<std::size_t>(wide + 3) * (deep + 3) * 2);
  for (int j = 0; j < deep; ++j) {
    for (int i = 0; i < wide; ++i) {
      const Vec2 at = place(i - 1, j - 1);
      const double top =
          height(std::clamp(i - 1, 0, columns_ - 1), std::clamp(j - 1, 0, rows_ - 1));
      result.vertices.push_back({std::clamp(at.x, block_.low.x, block_.high.x),
                                 std::clamp(at.y, block_.low.y, block_.high.y),
                                 std::max(top, block_.low.z + skin)});
      if (i > 0 && j > 0) {
        add_quad(vertex(i - 1, j - 1), vertex(i, j - 1), vertex(i, j), vertex(i - 1, j));
      }
    }
  }
  std::vector<mesh::Index> rim;
  for (int i = 0, j = 0; rim.empty() || i + j > 0;) {
    rim.push_back(vertex(i, j));
    if (j == 0 ? i < wide - 1 : (j == deep - 1 && i > 0)) {
      i += j == 0 ? 1 : -1;
    } else {
      j += i == 0 ? -1 : 1;
    }
  }
  const auto center = static_cast<mesh::Index>(result.vertices.size());
  result.vertices.push_back({block_.center().x, block_.center().y, block_.low.z});
  for (mesh::Index k = 0; k < rim.size(); ++k) {
    const mesh::Index next = (k + 1) % rim.size();
    const Vec3 top = result.vertices[rim[k]];
    result.vertices.push_back({top.x, top.y, block_.low.z});
    add_quad(rim[next], rim[k], center + 1 + k, center + 1 + next);
    result.triangles.push_back({center, center + 1 + next, center + 1 + k});
  }
  return result;
}

double fitting_resolution(const Box& block, const Path& path, double radius) {
  constexpr double usual_cells = 1e6;
  constexpr double most_default_cells = 9e6;
  constexpr double usual_visits = 2e8;  // Of a move to a cell.
  constexpr double least_cells_in_radius = 4;
  const Box solid = thickened(block);
  double swept = 0;
  for (std::size_t i = 1; i < path.size(); ++i) {
    const Vec3 step = path[i].to - path[i - 1].to;
    if (std::min(path[i].to.z, path[i - 1].to.z) < block.high.z) {
      swept += std::min(radius * (std::numbers::pi * radius + 2 * norm(Vec2{step.x, step.y})),
                        solid.size().x * solid.size().y);
    }
  }
  const double quick =
      std::max(resolution_for(solid, usual_cells), std::sqrt(swept / usual_visits));
  return std::max(std::min(quick, radius / least_cells_in_radius),
                  resolution_for(solid, most_default_cells));
}

}  // namespace moldwright::verify::detail
