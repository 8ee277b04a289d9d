#include "moldwright/lod/detail/editor.hpp"

#include <algorithm>

namespace moldwright::lod::detail {
namespace {

/// A flip must better the worse triangle by this factor, so that flips come to an end.
constexpr double least_flip_gain = 1.02;

/// The cosine of the most that a flip may turn a triangle: a crease stays.
constexpr double flip_cosine = 0.9;

/// A triangle with less stretch has no normal to speak of.
constexpr double flat_stretch = 1e-4;

}  // namespace

Editor::Editor(Complex& complex, std::span<const Opening> openings, double least_stretch)
    : complex_(&complex),
      least_stretch_(least_stretch),
      links_(complex.vertex_count()),
      places_(complex.vertex_count()) {
  for (const Opening& opening : openings) {
    add_loop(opening.outline);
  }
  add_borders();
}

void Editor::add_loop(std::span<const Index> vertices) {
  const auto size = static_cast<Index>(vertices.size());
  for (Index i = 0; i < size; ++i) {
    Link& link = links_[vertices[i]];
    if (link.loop == no_index) {
      link = {static_cast<Index>(loops_.size()), vertices[(i + size - 1) % size],
              vertices[(i + 1) % size]};
    } else {
      link.loop = pinned;
    }
  }
  loops_.push_back({vertices[0], size});
}

void Editor::add_borders() {
  // Around an inner vertex, each neighbor comes as often first as last.
  std::vector<Index> balances(complex_->vertex_count());
  const History& history = complex_->history();
  for (Index facet = 0; facet < history.input_triangles(); ++facet) {
    const auto [a, b, c] = history.facets[facet].corners;
    balances[a] += b - c;
    balances[b] += c - a;
    balances[c] += a - b;
  }
  std::vector<Index> loop;
  for (Index start = 0; start < balances.size(); ++start, loop.clear()) {
    for (Index at = start; balances[at] != 0;) {
      balances[at] = 0;
      loop.push_back(at);
      complex_->for_each_wedge(loop.back(), [&](const Wedge& wedge) {
        complex_->along(loop.back(), wedge.next, wedges_);
        at = wedges_.size() == 1 ? wedge.next : at;
      });
    }
    if (!loop.empty()) {
      add_loop(loop);
    }
  }
}

std::vector<Index> Editor::vertices_of(const Loop& loop) const {
  std::vector<Index> vertices{loop.start};
  while (vertices.size() < loop.size) {
    vertices.push_back(links_[vertices.back()].after);
  }
  return vertices;
}

double Editor::straying(Index vertex) const {
  const Link& link = links_[vertex];
  return std::sqrt(squared_distance_to_segment(
      complex_->point(vertex), complex_->point(link.before), complex_->point(link.after)));
}

void Editor::collapse(Index vertex, Index target) {
  if (const Link link = links_[vertex]; link.loop != no_index) {
    Link& before = links_[link.before];
    before.strayed = std::max(before.strayed, link.strayed) + static_cast<float>(straying(vertex));
    before.after = link.after;
    links_[link.after].before = link.before;
    loops_[link.loop].start = target;
    --loops_[link.loop].size;
  }
  complex_->apply({Action::collapse, false, vertex, target});
}

Index Editor::split(Index a, Index b) {
  const Index middle = complex_->vertex_count();
  complex_->along(a, b, wedges_);
  complex_->apply({Action::split, false, a, b});
  links_.emplace_back();
  places_.push_back(0);
  if (links_[b].after == a) {
    std::swap(a, b);
  }
  if (links_[a].after == b && links_[b].before == a) {
    const Index loop = std::min(links_[a].loop, links_[b].loop);
    links_[middle] = {loop, a, b, links_[a].strayed};
    links_[a].after = middle;
    links_[b].before = middle;
    if (loop != pinned) {
      ++loops_[loop].size;
    }
  } else if (wedges_.size() != 2) {
    links_[middle].loop = pinned;
  }
  return middle;
}

void Editor::release(Id feature, std::span<const Index> outlines) {
  for (const Index outline : outlines) {
    for (const Index vertex : vertices_of(loops_[outline])) {
      links_[vertex] = links_[vertex].loop == pinned ? links_[vertex] : Link{};
    }
  }
  complex_->apply({Action::release, false, feature, 0});
}

bool Editor::flip_helps(Index a, Index b, Index left, Index right, double error) const {
  const History& history = complex_->history();
  const std::array before{history.corners({a, b, left}), history.corners({b, a, right})};
  const std::array after{history.corners({a, right, left}), history.corners({b, left, right})};
  // The angles that face the edge must be wide, as by Delaunay's rule; this is quick to tell.
  const auto cosine_sign = [](const Corners& c) { return dot(c[0] - c[2], c[1] - c[2]); };
  if (cosine_sign(before[0]) > 0 && cosine_sign(before[1]) > 0) {
    return false;
  }
  const std::array shapes{stretch(before[0]), stretch(before[1])};
  if (std::min(stretch(after[0]), stretch(after[1])) <
      least_flip_gain * std::min(shapes[0], shapes[1])) {
    return false;
  }
  const Vec3 across = normalized(cross(before[0][1] - before[0][0], after[0][2] - after[0][1]));
  const double gap = std::abs(dot(across, before[0][2] - before[0][0]));
  const Vec3 front = normalized(doubled_area(before[0]) + doubled_area(before[1]));
  for (int k = 0; k < 2; ++k) {
    // A sliver as thin as the error may face any way.
    const Vec3 area = doubled_area(before[k]);
    const bool is_sliver =
        shapes[k] < flat_stretch ||
        (shapes[k] < least_stretch_ / 2 && norm(area) < error * longest_side(before[k]));
    if (dot(normalized(doubled_area(after[k])), front) < flip_cosine ||
        (!is_sliver && dot(normalized(area), front) < flip_cosine)) {
      return false;
    }
  }
  return gap <= error;
}

bool Editor::flip_from(Index a, Index b, double error, bool continues,
                       std::vector<Index>& touched) {
  const std::size_t before = touched.size();
  for (edges_ = {{a, b}}; !edges_.empty();) {
    const auto [from, to] = edges_.back();
    edges_.pop_back();
    complex_->along(from, to, wedges_);
    if (wedges_.size() != 2 || wedges_[0].label != wedges_[1].label) {
      continue;
    }
    const Index left = wedges_[wedges_[0].next == to ? 0 : 1].last;
    const Index right = wedges_[wedges_[0].next == to ? 1 : 0].next;
    if (left != right && flip_helps(from, to, left, right, error) &&
        !complex_->has_edge(left, right)) {
      complex_->apply({Action::flip, continues, from, to});
      touched.insert(touched.end(), {from, to, left, right});
      edges_.insert(edges_.end(), {{from, left}, {left, to}, {to, right}, {right, from}});
    }
  }
  return touched.size() > before;
}

}  // namespace moldwright::lod::detail
