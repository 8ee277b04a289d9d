#include "moldwright/drawing/detail/level_lines.hpp"

namespace moldwright::drawing::detail {

// A line crosses between two neighbors, with the one above 0 on its left. The two that lie ahead of
// them decide whether it turns left, goes on or turns right.
std::vector<Polyline> level_lines(std::span<const float> values, int width) {
  const auto place = [&](int i) {
    const auto [row, column] = std::div(i, width);
    return Vec2{1.0 * column, 1.0 * row};
  };
  const std::array<int, 4> steps{1, width, -1, -width};
  std::vector<Polyline> lines;
  std::vector<bool> passed(values.size());
  for (int start = 0; start + 1 < std::ssize(values); ++start) {
    if (passed[start] || values[start] <= 0 || values[start + 1] > 0) {
      continue;
    }
    Polyline& line = lines.emplace_back();
    int inner = start;
    for (int way = 0; line.empty() || inner != start || way != 0;) {
      const int outer = inner + steps[way];
      passed[inner] = passed[inner] || way == 0;
      const double share = values[inner] / (values[inner] - values[outer]);
      line.push_back(place(inner) + share * (place(outer) - place(inner)));
      const int ahead = steps[(way + 1) % 4];
      const bool left = values[inner + ahead] > 0;
      const bool right = values[outer + ahead] > 0;
      const float middle =
          values[inner] + values[outer] + values[inner + ahead] + values[outer + ahead];
      if (right && (left || middle > 0)) {
        inner = outer + ahead;
        way = (way + 3) % 4;
      } else if (left) {
        inner += ahead;
      } else {
        way = (way + 1) % 4;
      }
    }
    line.push_back(line.front());
  }
  return lines;
}

}  // namespace moldwright::drawing::detail
