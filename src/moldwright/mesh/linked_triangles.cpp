#include "moldwright/mesh/linked_triangles.hpp"

#include <algorithm>

namespace moldwright::mesh {

LinkedTriangles::LinkedTriangles(const std::vector<Triangle>& triangles, std::size_t vertex_count)
    : sides_(3 * triangles.size()), leaving_(vertex_count, no_index) {
  const Mesh mesh{std::vector<Vec3>(vertex_count), triangles, {}};
  const Topology topology(mesh);
  for (Index side = 0; side < side_count(); ++side) {
    put(side, {vertex_at(mesh, side), topology.twin(side)});
  }
}

void LinkedTriangles::put(Index at, Side side) {
  sides_[at] = side;
  if (side.twin != no_index) {
    sides_[side.twin].twin = at;
  }
  if (side.from >= leaving_.size()) {
    leaving_.resize(side.from + 1, no_index);
  }
  leaving_[side.from] = at;
}

Index LinkedTriangles::add_triangle() {
  sides_.resize(sides_.size() + 3);
  return side_count() - 3;
}

void LinkedTriangles::unlink(Index side) {
  if (twin(side) != no_index) {
    sides_[twin(side)].twin = no_index;
    sides_[side].twin = no_index;
  }
}

void LinkedTriangles::star(Index vertex, std::vector<Index>& sides) const {
  sides.clear();
  const Index first = leaving_[vertex];
  if (first == no_index) {
    return;
  }
  Index side = first;
  do {
    sides.push_back(side);
    side = twin(previous_corner(side));
  } while (side != first && side != no_index);
  if (side == no_index) {
    for (side = twin(first); side != no_index; side = twin(next_corner(side))) {
      sides.push_back(next_corner(side));
    }
  }
}

Index LinkedTriangles::find(Index a, Index b) const {
  Index out = leaving_[a];
  Index in = leaving_[b];
  while (out != no_index && in != no_index) {
    if (to(out) == b) {
      return out;
    }
    if (apex(in) == a) {
      return previous_corner(in);
    }
    out = twin(previous_corner(out));
    in = twin(previous_corner(in));
    if (out == leaving_[a] || in == leaving_[b]) {
      return no_index;
    }
  }
  std::vector<Index> sides;
  star(a, sides);
  const auto found = std::ranges::find_if(sides, [&](Index side) { return to(side) == b; });
  return found == sides.end() ? no_index : *found;
}

void LinkedTriangles::flip(Index side) {
  const Index other = twin(side);
  const Side bc = sides_[next_corner(side)];
  const Side ca = sides_[previous_corner(side)];
  const Side ad = sides_[next_corner(other)];
  const Side db = sides_[previous_corner(other)];
  put(side, {db.from, other});
  put(next_corner(side), ca);
  put(previous_corner(side), ad);
  put(other, {ca.from, side});
  put(next_corner(other), db);
  put(previous_corner(other), bc);
}

/// Shortens `side` to end at `vertex`, and returns the side that is the rest of it.
Index LinkedTriangles::split_half(Index side, Index vertex) {
  const Index rest = add_triangle();
  put(rest, {vertex, no_index, tag(side)});
  put(rest + 1, sides_[next_corner(side)]);
  put(rest + 2, {apex(side)});
  put(next_corner(side), {vertex, rest + 2});
  return rest;
}

void LinkedTriangles::split_edge(Index side, Index vertex) {
  const Index other = twin(side);
  const Index rest = split_half(side, vertex);
  if (other != no_index) {
    const Index other_rest = split_half(other, vertex);
    put(side, {from(side), other_rest, tag(side)});
    put(other, {from(other), rest, tag(other)});
  }
}

void LinkedTriangles::split_triangle(Index side, Index vertex) {
  const auto [a, b, c] = triangle(side);
  const Index second = add_triangle();
  const Index third = add_triangle();
  put(second, sides_[next_corner(side)]);
  put(third, sides_[previous_corner(side)]);
  put(next_corner(side), {b, second + 2});
  put(previous_corner(side), {vertex, third + 1});
  put(second + 1, {c, third + 2});
  put(second + 2, {vertex, next_corner(side)});
  put(third + 1, {a, previous_corner(side)});
  put(third + 2, {vertex, second + 1});
}

bool LinkedTriangles::can_collapse(Index side) const {
  const Index other = twin(side);
  if (other == no_index || apex(side) == apex(other)) {
    return false;
  }
  std::vector<Index> sides;
  star(from(side), sides);
  const Index end = to(side);
  const auto blocks = [&](Index leaving) {
    const Index neighbor = to(leaving);
    return twin(leaving) == no_index ||
           (neighbor != end && neighbor != apex(side) && neighbor != apex(other) &&
            (find(neighbor, end) != no_index || find(end, neighbor) != no_index));
  };
  // A tetrahedron would close up into two triangles back to back.
  const Index beyond = twin(next_corner(side));
  const bool tetrahedron = sides.size() == 3 && beyond != no_index && apex(beyond) == apex(other);
  return !tetrahedron && std::ranges::none_of(sides, blocks);
}

void LinkedTriangles::collapse(Index side) {
  const Index other = twin(side);
  const auto [a, b, c] = triangle(side);
  const Index d = apex(other);
  std::vector<Index> sides;
  star(a, sides);
  for (const Index leaving : sides) {
    sides_[leaving].from = b;
  }
  const Index ac = twin(previous_corner(side));
  const Index da = twin(next_corner(other));
  put(ac, {b, twin(next_corner(side)), tag(next_corner(side))});
  put(da, {d, twin(previous_corner(other)), tag(previous_corner(other))});
  leaving_[c] = next_corner(ac);
  leaving_[a] = no_index;
  for (const Index gone : {side, other}) {
    std::fill_n(sides_.begin() + (gone - gone % 3), 3, Side{});
  }
}

}  // namespace moldwright::mesh
