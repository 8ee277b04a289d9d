#include "moldwright/mesh/detail/editable_mesh.hpp"

#include <algorithm>
#include <numeric>

namespace moldwright::mesh::detail {

EditableMesh::EditableMesh(const TrueSurface& on) : surface(&on) {
  const Facets& facets = on.facets();
  const Chains& chains = on.chains();
  vertices.resize(facets.mesh().vertices.size());
  wedges.reserve(vertices.size());
  corners.resize(facets.sides());
  const auto add_wedge = [&](std::span<const Index> fan, bool closed) {
    const Index number = facets.vertex(fan[0]);
    Vertex& at = vertices[number];
    at.point = facets.point(fan[0]);
    // A second closed fan means that two bodies touch here.
    if (chains.is_joint(number) || (closed && at.awake != 0)) {
      at.freedom = Freedom::none;
    } else if (!closed) {
      at.freedom = Freedom::chain;
      at.place = chains.place(fan[0]);
    }
    at.awake = 1;
    for (const Index corner : fan) {
      corners[corner] = {number, static_cast<Index>(wedges.size()), facets.twin(corner),
                         chains.is_kept(corner) ? chains.track(corner) : no_index};
    }
    wedges.push_back({on.corner_normal(fan[0]), fan[0] / 3});
  };
  facets.for_each_fan([&](Index side) { return chains.is_kept(side); }, add_wedge);
}

std::array<double, 2> EditableMesh::places(Index side) const {
  const Track track = corners[side].track;
  const auto place = [&](const Vertex& at, bool is_start) {
    if (at.freedom == Freedom::chain) {
      return at.place;
    }
    return is_start ? 0 : surface->chains().length(track);
  };
  return {place(vertex(side), track % 2 == 0), place(vertex(next_corner(side)), track % 2 == 1)};
}

Spot EditableMesh::project(Vec3 at, Index corner) const {
  Spot best = surface->project(at, wedge(corner).triangle);
  if (vertex(corner).freedom != Freedom::none) {
    return best;
  }
  // Where a chain ends within a face, one wedge serves both its sides, and may start on the wrong
  // one.
  for (const Index other : {next_corner(corner), previous_corner(corner)}) {
    const Spot spot = surface->project(at, wedge(other).triangle);
    best = distance(spot.point, at) < distance(best.point, at) ? spot : best;
  }
  return best;
}

std::array<Spot, 2> EditableMesh::spots(Index side, double share) const {
  if (on_chain(side)) {
    const auto [from, to] = places(side);
    return surface->on_chain(corners[side].track, std::lerp(from, to, share));
  }
  const Index end = next_corner(side);
  const Spot spot = project(lerp(point(side), point(end), share), share > 0.5 ? end : side);
  return {spot, spot};
}

void EditableMesh::gather(Index corner, std::vector<Index>& fan) const {
  fan.clear();
  Index at = corner;
  do {
    fan.push_back(at);
    at = twin(previous_corner(at));
  } while (at != corner && at != no_index);
  if (at == no_index) {
    std::reverse(fan.begin(), fan.end());
    for (at = twin(corner); at != no_index; at = twin(fan.back())) {
      fan.push_back(next_corner(at));
    }
    std::reverse(fan.begin(), fan.end());
  }
}

void EditableMesh::pair(Index side, Index other) {
  if (side != no_index) {
    corners[side].twin = other;
  }
  if (other != no_index) {
    corners[other].twin = side;
  }
}

/// `side` keeps the first half. Returns the second half.
Index EditableMesh::split_triangle(Index side, Index new_vertex, Index new_wedge) {
  const Index end = next_corner(side);
  const Corner moved = corners[end];
  const Corner far = corners[previous_corner(side)];
  const Index added = sides();
  corners.push_back({new_vertex, new_wedge, no_index, corners[side].track});
  corners.push_back(moved);
  corners.push_back({far.vertex, far.wedge});
  corners[end] = {new_vertex, new_wedge};
  pair(added + 1, moved.twin);
  pair(added + 2, end);
  return added;
}

Index EditableMesh::split(Index side, const std::array<Spot, 2>& at) {
  Vertex added{at[0].point};
  if (on_chain(side)) {
    const auto [from, to] = places(side);
    added.freedom = Freedom::chain;
    added.place = (from + to) / 2;
  }
  const auto number = static_cast<Index>(vertices.size());
  vertices.push_back(added);
  const Index other = twin(side);
  wedges.push_back({at[0].normal, at[0].triangle});
  const Index second = split_triangle(side, number, static_cast<Index>(wedges.size() - 1));
  if (other != no_index) {
    if (on_chain(side)) {
      wedges.push_back({at[1].normal, at[1].triangle});
    }
    pair(side, split_triangle(other, number, static_cast<Index>(wedges.size() - 1)));
    pair(other, second);
  }
  return second;
}

void EditableMesh::swap(Index side) {
  const std::array<Index, 2> both{side, twin(side)};
  const std::array<Corner, 2> far{corners[previous_corner(both[0])],
                                  corners[previous_corner(both[1])]};
  for (int k = 0; k < 2; ++k) {
    corners[both[k]] = far[1 - k];
    pair(both[k], far[1 - k].twin);
    corners[previous_corner(both[k])].track = no_index;
  }
  pair(previous_corner(both[0]), previous_corner(both[1]));
}

Index EditableMesh::heir(Index side, Index corner) const {
  const auto [gone, kept] = corners[side].vertex == corners[corner].vertex
                                ? std::array{side, next_corner(side)}
                                : std::array{next_corner(side), side};
  if (corners[corner].wedge == corners[gone].wedge || twin(side) == no_index) {
    return kept;
  }
  return kept == side ? next_corner(twin(side)) : twin(side);
}

void EditableMesh::collapse(Index side, const std::vector<Index>& fan) {
  const Index other = twin(side);
  for (const Index corner : fan) {
    if (corner / 3 != side / 3 && corner / 3 != other / 3) {
      const Corner& from = corners[heir(side, corner)];
      corners[corner].vertex = from.vertex;
      corners[corner].wedge = from.wedge;
    }
  }
  for (const Index dying : {side, other}) {
    if (dying == no_index) {
      continue;
    }
    const Corner first = corners[next_corner(dying)];
    const Corner second = corners[previous_corner(dying)];
    pair(first.twin, second.twin);
    if (first.track != no_index && second.twin != no_index) {
      corners[second.twin].track = first.track;
    }
    if (second.track != no_index && first.twin != no_index) {
      corners[first.twin].track = second.track;
    }
    std::fill_n(corners.begin() + dying / 3 * 3, 3, Corner{});
  }
}

void EditableMesh::compact() {
  std::vector<Index> triangle_numbers(sides() / 3);
  Index count = 0;
  Index labeled = 0;
  for (Index t = 0; t < triangle_numbers.size(); ++t) {
    triangle_numbers[t] = count;
    if (corners[3 * t].vertex != no_index) {
      if (t < labels.size()) {
        labels[labeled++] = labels[t];
      }
      ++count;
    }
  }
  labels.resize(labeled);
  const auto renumber = [&]<class Item>(std::vector<Item>& items, Index Corner::*field) {
    std::vector<Index> numbers(items.size(), no_index);
    std::vector<Item> used;
    used.reserve(std::min<std::size_t>(items.size(), count));
    for (Corner& corner : corners) {
      Index& number = numbers[corner.*field];
      if (number == no_index) {
        number = static_cast<Index>(used.size());
        used.push_back(items[corner.*field]);
      }
      corner.*field = number;
    }
    items = std::move(used);
  };
  std::erase_if(corners, [](const Corner& corner) { return corner.vertex == no_index; });
  for (Corner& corner : corners) {
    if (corner.twin != no_index) {
      corner.twin = 3 * triangle_numbers[corner.twin / 3] + corner.twin % 3;
    }
  }
  renumber(vertices, &Corner::vertex);
  renumber(wedges, &Corner::wedge);
}

void EditableMesh::sort() {
  constexpr int bits = 6;
  const Box box = bounds(surface->facets().mesh());
  const double scale = (1 << bits) / std::max({box.size().x, box.size().y, box.size().z});
  std::vector<Index> places(sides() / 3, 0);
  std::vector<Index> starts((1 << (3 * bits)) + 1, 0);
  for (Index t = 0; t < places.size(); ++t) {
    for (int axis = 0; axis < 3 && corners[3 * t].vertex != no_index; ++axis) {
      const int cell =
          std::clamp(static_cast<int>(scale * (point(3 * t) - box.low)[axis]), 0, (1 << bits) - 1);
      for (int bit = 0; bit < bits; ++bit) {
        places[t] |= ((cell >> bit) & 1) << (3 * bit + axis);
      }
    }
    ++starts[places[t] + 1];
  }
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  for (Index& place : places) {
    place = starts[place]++;
  }
  const auto moved = [&](Index side) {
    return side == no_index ? no_index : 3 * places[side / 3] + side % 3;
  };
  std::vector<Corner> sorted(sides());
  for (Index side = 0; side < sides(); ++side) {
    sorted[moved(side)] = corners[side];
    sorted[moved(side)].twin = moved(twin(side));
  }
  corners = std::move(sorted);
  labels.clear();
  compact();
}

Mesh EditableMesh::to_mesh() const {
  Mesh mesh;
  mesh.vertices.reserve(vertices.size());
  for (const Vertex& at : vertices) {
    mesh.vertices.push_back(at.point);
  }
  for (Index first = 0; first < sides(); first += 3) {
    mesh.triangles.push_back(
        {corners[first].vertex, corners[first + 1].vertex, corners[first + 2].vertex});
    mesh.faces.push_back(surface->facets().mesh().faces[wedge(first).triangle]);
  }
  return mesh;
}

}  // namespace moldwright::mesh::detail
