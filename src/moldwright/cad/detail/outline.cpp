#include "moldwright/cad/detail/outline.hpp"

#include "moldwright/mesh/box_tree.hpp"
#include "moldwright/mesh/delaunay.hpp"
#include "moldwright/mesh/predicates.hpp"

namespace moldwright::cad::detail {
namespace {

Vec3 lifted(Vec2 p) {
  return {p.x, p.y, 0};
}

mesh::BoxTree segment_tree(const Outline& outline) {
  std::vector<Box> boxes(outline.size());
  for (std::size_t i = 0; i < outline.size(); ++i) {
    boxes[i].add(lifted(outline[i].flat));
    boxes[i].add(lifted(outline[outline[i].next].flat));
  }
  return mesh::BoxTree(boxes);
}

double distance_to_segment(Vec2 p, Vec2 a, Vec2 b) {
  // Starting from the nearer end keeps the digits when the other is a pole.
  if (norm(p - b) < norm(p - a)) {
    std::swap(a, b);
  }
  const double share = a == b ? 0 : std::clamp(dot(p - a, b - a) / dot(b - a, b - a), 0.0, 1.0);
  return norm(p - a - share * (b - a));
}

void add_posts(const Use& use, const Surface& surface, const std::vector<Station>& stations,
               Outline& outline) {
  const auto count = static_cast<Index>(stations.size() - 1);
  for (Index i = 0; i < count; ++i) {
    Post& post = outline.emplace_back();
    post.use = &use;
    post.pole = i == 0 && use.from_pole;
    post.segment = use.reversed ? count - 1 - i : i;
    const Station& first = stations[post.segment];
    const Station& second = stations[post.segment + 1];
    post.side = {first.point, first.thirds[0], first.thirds[1], second.point};
    if (use.reversed) {
      std::ranges::reverse(post.side);
    }
    post.middle = (first.t + second.t) / 2;
    post.uv = surface.turned(use.trace.at(stations[post.station()].t));
  }
}

/// Where a move of the posts around a crossing goes.
enum class Nudge { outward, smoother, inward };

Vec2 nudged(const Outline& outline, const Post& post, Nudge nudge, double amount) {
  const Vec2 in = post.flat - outline[post.previous].flat;
  const Vec2 out = outline[post.next].flat - post.flat;
  const auto unit = [](Vec2 v) { return v == Vec2{} ? v : v / norm(v); };
  const double reach = std::min({1.0, std::max(norm(in), norm(out))});
  if (nudge == Nudge::smoother) {
    const auto near = [&](Vec2 v) { return std::min(reach, norm(v)) * unit(v); };
    return post.flat + amount * (near(out) - near(in));
  }
  const Vec2 along = unit(in) + unit(out);
  return post.flat +
         (nudge == Nudge::outward ? 0.5 : -0.5) * amount * reach * Vec2{along.y, -along.x};
}

bool encloses(const Outline& outline) {
  try {
    return outline.size() >= 3 && !fill(outline, {}).empty();
  } catch (const GeometryError&) {
    return false;
  }
}

/// A stretch where two curves have changed sides is crossed only at its ends, so each round
/// reaches twice as far from the crossings.
bool try_nudge(Outline& outline, Nudge nudge, double amount) {
  std::vector<bool> moved(outline.size());
  for (std::size_t reach = 1; reach < 4 * outline.size(); reach *= 2) {
    const auto pairs = crossings(outline);
    if (pairs.empty() && encloses(outline)) {
      return true;
    }
    std::vector<bool> chosen(outline.size(), pairs.empty());
    for (const auto& pair : pairs) {
      for (const Index start : pair) {
        Index back = start;
        Index ahead = outline[start].next;
        for (std::size_t i = 0; i < reach; ++i) {
          chosen[back] = chosen[ahead] = true;
          back = outline[back].previous;
          ahead = outline[ahead].next;
        }
      }
    }
    const Outline before = outline;
    for (std::size_t i = 0; i < outline.size(); ++i) {
      if (chosen[i] && !before[i].pole && (!moved[i] || nudge == Nudge::smoother)) {
        outline[i].flat = nudged(before, before[i], nudge, amount);
        moved[i] = true;
      }
    }
  }
  return false;
}

}  // namespace

Cut Post::cut_facing(Vec3 point) const {
  const double share = dot(point - side[0], side[3] - side[0]) / squared_norm(side[3] - side[0]);
  return cut(share > 0.1 && share < 0.9 ? share : 0.5);
}

Outline make_outline(const Face& face, const Chart& chart, const Borders& borders,
                     const Sizing& sizing, bool on_traces) {
  Outline outline;
  for (const auto& loop : face.loops) {
    const auto first = static_cast<Index>(outline.size());
    const Use* before = &loop.back();
    for (const Use& use : loop) {
      const std::size_t start = outline.size();
      add_posts(use, face.surface, borders.stations(use.edge), outline);
      const Vec2 arrival = face.surface.turned(before->trace.at(before->reversed ? 0 : 1));
      outline[start].uv = 0.5 * (outline[start].uv + arrival);
      before = &use;
    }
    for (Index i = first; i < outline.size(); ++i) {
      outline[i].next = i + 1 == outline.size() ? first : i + 1;
      outline[outline[i].next].previous = i;
    }
  }
  for (Post& post : outline) {
    if (!post.pole && !on_traces) {
      post.uv = face.surface.project(post.side[0], post.uv, 1e-3 * sizing.weld).uv;
    }
    post.flat = post.pole ? chart.flat_pole(post.uv) : chart.flat(post.uv);
    if (!is_finite(lifted(post.flat) + post.side[0])) {
      throw GeometryError("its border is not finite");
    }
  }
  return outline;
}

std::vector<std::array<Index, 2>> crossings(const Outline& outline) {
  std::vector<std::array<Index, 2>> pairs;
  segment_tree(outline).for_each_pair([&](Index i, Index j) {
    if (outline[j].next == i) {
      std::swap(i, j);
    }
    const Vec2 a = outline[i].flat;
    const Vec2 b = outline[outline[i].next].flat;
    const Vec2 c = outline[j].flat;
    const Vec2 d = outline[outline[j].next].flat;
    using mesh::orientation;
    if (outline[i].next == j ? orientation(a, b, d) == 0 && dot(a - b, d - b) >= 0
                             : orientation(a, b, c) * orientation(a, b, d) <= 0 &&
                                   orientation(c, d, a) * orientation(c, d, b) <= 0) {
      pairs.push_back({i, j});
    }
  });
  return pairs;
}

std::vector<Cut> cuts_for_crossings(const Outline& outline, const Face& face, const Chart& chart,
                                    const Sizing& sizing) {
  const auto away = [&](Vec2 p, const Post& post) {
    return distance_to_segment(p, post.flat, outline[post.next].flat);
  };
  const auto sag = [&](const Post& post) {
    return away(chart.flat(face.surface.turned(post.use->trace.at(post.middle))), post);
  };
  std::vector<Cut> cuts;
  for (const auto [i, j] : crossings(outline)) {
    for (const auto& [own, other] : {std::pair(i, j), std::pair(j, i)}) {
      const Post& post = outline[own];
      const Index next = outline[other].next;
      const Post& near =
          outline[away(outline[other].flat, post) < away(outline[next].flat, post) ? other : next];
      if (post.length() > 8 * sizing.weld && 1.5 * sag(post) > away(near.flat, post)) {
        cuts.push_back(post.cut_facing(near.side[0]));
      }
    }
  }
  return cuts;
}

bool untangle(Outline& outline) {
  for (const double amount : {1e-5, 1e-3, 0.01, 0.04, 0.15, 0.4}) {
    for (const Nudge nudge : {Nudge::outward, Nudge::smoother, Nudge::inward}) {
      Outline trial = outline;
      if (try_nudge(trial, nudge, amount)) {
        outline = std::move(trial);
        return true;
      }
    }
  }
  return false;
}

std::vector<mesh::Triangle> fill(const Outline& outline, const std::vector<Vec2>& inner) {
  std::vector<Vec2> points;
  std::vector<std::array<Index, 2>> border;
  for (Index i = 0; i < outline.size(); ++i) {
    points.push_back(outline[i].flat);
    border.push_back({i, outline[i].next});
  }
  points.insert(points.end(), inner.begin(), inner.end());
  return mesh::triangulate(points, border);
}

double expected_triangles(const Outline& outline, const Chart& chart) {
  double area = 0;
  for (const Post& post : outline) {
    const Vec2 a = chart.flat(post.uv);
    const Vec2 b = chart.flat(outline[post.next].uv);
    area += cross(a, b) / 2;
  }
  return std::abs(area) * 4 / std::sqrt(3.0) + static_cast<double>(outline.size());
}

std::vector<Vec2> grid_inside(const Outline& outline, const Chart& chart) {
  // A grid point nearer to the border than this would make a flat triangle.
  constexpr double clearance = 0.55;
  // Long thin triangles are best with a right angle, and others with none.
  const bool square = chart.is_stretched();
  const auto whole = [](double count) { return std::max(1.0, std::ceil(count - 0.13)); };
  const double rows = square ? whole(chart.size().y) : std::round(chart.size().y / 0.866);
  const mesh::BoxTree tree = segment_tree(outline);
  std::vector<Vec2> grid;
  for (int r = 1; r < rows; ++r) {
    const double y = chart.size().y * r / rows;
    std::vector<double> limits;
    tree.for_each_meeting({{-infinity, y, 0}, {infinity, y, 0}}, [&](Index i) {
      const Vec2 a = outline[i].flat;
      const Vec2 b = outline[outline[i].next].flat;
      if ((a.y < y) != (b.y < y)) {
        limits.push_back(std::lerp(a.x, b.x, (y - a.y) / (b.y - a.y)));
      }
    });
    std::ranges::sort(limits);
    const double v = chart.uv({0, y}).y;
    const Scale row = chart.row(v);
    const double step = row.total() / whole(row.total());
    const double shift = square || r % 2 == 0 ? 0 : 0.5;
    const auto place = [&](double x) { return row.count_at(chart.uv({x, y}).x) / step - shift; };
    for (std::size_t k = 0; k + 1 < limits.size(); k += 2) {
      const double last = place(limits[k + 1]) - 0.25;
      for (auto i = std::llround(std::ceil(place(limits[k]) + 0.25)); i < last; ++i) {
        const Vec2 p{chart.flat({row.value_at((i + shift) * step), v}).x, y};
        bool clear = true;
        tree.for_each_meeting(Box{lifted(p), lifted(p)}.grown(clearance), [&](Index s) {
          clear = clear && distance_to_segment(p, outline[s].flat, outline[outline[s].next].flat) >
                               (shift > 0 ? 0.45 : clearance);
        });
        if (clear) {
          grid.push_back(p);
        }
      }
    }
  }
  return grid;
}

}  // namespace moldwright::cad::detail
