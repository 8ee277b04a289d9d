#include "moldwright/grain/detail/refinement.hpp"

#include <algorithm>
#include <map>

#include "moldwright/core/parallel.hpp"

namespace moldwright::grain::detail {
namespace {

/// The chord error on upright walls, where it is an undercut, mm.
constexpr double upright_sag = 0.001;

/// Large counts are rounded to six values an octave, within 6%, so that few lattices serve all.
int rounded_count(double count) {
  constexpr double exact_below = 10;
  if (count > exact_below) {
    count = std::exp2(std::round(6 * std::log2(count)) / 6);
  }
  return std::max(1, static_cast<int>(std::lround(count)));
}

/// The segments that one of an edge's triangles asks for.
int segments_wanted(const Carrier& carrier, Index side, const Fineness& fineness) {
  const auto& [pitches, pull, plain_sag] = fineness;
  const Index k = side % 3;
  const auto& nodes = carrier.surface().nodes[side / 3];
  const std::array points{nodes[k], nodes[3 + 2 * k], nodes[4 + 2 * k], nodes[(k + 1) % 3]};
  const double length = distance(points[0], points[1]) + distance(points[1], points[2]) +
                        distance(points[2], points[3]);
  // A parabola with these second differences sags by 9/8 of them, and by 1/n² of that in n parts.
  const Vec3 along = normalized(points[3] - points[0]);
  const double sag = 1.125 * std::max(norm(cross(points[0] - 2 * points[1] + points[2], along)),
                                      norm(cross(points[1] - 2 * points[2] + points[3], along)));
  const auto for_sag = [&](double allowed) {
    return static_cast<int>(std::ceil(std::sqrt(sag / allowed)));
  };
  const bool chosen = carrier.chosen(side / 3);
  int count =
      chosen ? rounded_count(length / pitches[side / 3]) : (plain_sag ? for_sag(*plain_sag) : 1);
  if (pull) {
    // A facet leans by up to the turn of the normal along it. Only across the pull does it catch.
    const auto& normals = carrier.surface().normals[side / 3];
    const auto [low, high] =
        std::minmax({dot(normals[0], *pull), dot(normals[1], *pull), dot(normals[2], *pull)});
    const double lean = distance(normals[k], normals[(k + 1) % 3]) / std::max(count, 1) / 2;
    if (low < lean && high > -lean && lean > 0) {
      count = std::max(count, for_sag(upright_sag));
    }
  }
  return std::max(count, 1);
}

}  // namespace

Refinement::Refinement(const Carrier& carrier, const Fineness& fineness)
    : carrier_(carrier), segments_(3 * carrier.triangle_count()) {
  parallel_for(segments_.size(), [&](std::size_t side) {
    segments_[side] = segments_wanted(carrier, static_cast<Index>(side), fineness);
  });
  for (Index side = 0; side < segments_.size(); ++side) {
    if (const Index twin = carrier.topology().twin(side); twin < side) {
      segments_[side] = segments_[twin] = std::max(segments_[side], segments_[twin]);
    }
  }
  choose_lattices();
}

void Refinement::choose_lattices() {
  std::map<std::array<int, 3>, Index> known;
  std::vector<std::array<int, 3>> kinds;
  for (Index side = 0; side < segments_.size(); side += 3) {
    const std::array kind{segments_[side], segments_[side + 1], segments_[side + 2]};
    const auto [entry, added] = known.try_emplace(kind, static_cast<Index>(kinds.size()));
    if (added) {
      kinds.push_back(kind);
    }
    lattice_of_.push_back(entry->second);
  }
  lattices_ = make_lattices(kinds);
  for (const Index kind : lattice_of_) {
    inside_counts_.push_back(static_cast<Index>(lattices_[kind].inside.count));
  }
}

Refinement::Refinement(const Carrier& carrier, Spool spool)
    : carrier_(carrier),
      segments_(3 * carrier.triangle_count(), 1),
      inside_counts_(carrier.triangle_count()),
      spool_(std::move(spool)),
      stored_(4 * carrier.mesh().triangles.size()) {}

void Refinement::set_edge(Index lower_side, const std::vector<double>& places) {
  stored_[key(edge_of(lower_side))] = spool_.value().add(
      {reinterpret_cast<const char*>(places.data()), sizeof(double) * places.size()});
  segments_[lower_side] = static_cast<int>(places.size()) + 1;
  if (const Index twin = carrier_.topology().twin(lower_side); twin != no_index) {
    segments_[twin] = segments_[lower_side];
  }
}

void Refinement::set_lattice(Index triangle, const Lattice& lattice) {
  stored_[key({Element::Kind::triangle, triangle})] = spool_.value().add(pack(lattice));
  inside_counts_[triangle] = static_cast<Index>(lattice.inside.count);
}

std::vector<double> Refinement::places(Index side) const {
  std::vector<double> result(segments_[side] - 1);
  if (!spool_) {
    for (std::size_t i = 0; i < result.size(); ++i) {
      result[i] = (static_cast<double>(i) + 1) / segments_[side];
    }
  } else if (!result.empty()) {
    spool_->read(stored_[key(edge_of(side))], result.data());
    if (edge_of(side).index != side) {
      std::ranges::reverse(result);
      std::ranges::transform(result, result.begin(), [](double t) { return 1 - t; });
    }
  }
  return result;
}

std::shared_ptr<const Lattice> Refinement::lattice(Index triangle) const {
  if (!spool_) {
    return {std::shared_ptr<void>(), &lattices_[lattice_of_[triangle]]};
  }
  const Spool::Place place = stored_[key({Element::Kind::triangle, triangle})];
  std::string bytes(place.size, '\0');
  spool_->read(place, bytes.data());
  return std::make_shared<Lattice>(unpack_lattice(bytes));
}

Inside Refinement::inside(Element element) const {
  if (element.kind == Element::Kind::triangle) {
    return {element, lattice(element.index)};
  }
  return element.kind == Element::Kind::edge ? Inside{element, {}, places(element.index)}
                                             : Inside{element};
}

std::array<Element, 7> Refinement::elements_of(Index triangle) const {
  std::array<Element, 7> elements;
  for (Index k = 0; k < 3; ++k) {
    elements[k] = {Element::Kind::vertex, carrier_.mesh().triangles[triangle][k]};
    elements[3 + k] = edge_of(3 * triangle + k);
  }
  elements[6] = {Element::Kind::triangle, triangle};
  return elements;
}

std::size_t Refinement::key(Element element) const {
  const std::size_t triangles = carrier_.triangle_count();
  const std::array<std::size_t, 3> starts{4 * triangles, triangles, 0};
  return starts[static_cast<std::size_t>(element.kind)] + element.index;
}

Index Refinement::vertices_in(Element element) const {
  if (element.kind == Element::Kind::triangle) {
    return inside_counts_[element.index];
  }
  return element.kind == Element::Kind::edge ? segments_[element.index] - 1 : 1;
}

std::uint64_t Refinement::vertex_count() const {
  std::uint64_t count = carrier_.mesh().vertices.size();
  for (Index side = 0; side < segments_.size(); ++side) {
    count += edge_of(side).index == side ? segments_[side] - 1 : 0;
    count += side % 3 == 0 ? vertices_in({Element::Kind::triangle, side / 3}) : 0;
  }
  return count;
}

mesh::EdgeCounts Refinement::edge_counts() const {
  // A lattice is manifold, so the fine mesh is open just where the carrier is.
  mesh::EdgeCounts counts;
  std::uint64_t sides = 0;
  for (Index side = 0; side < segments_.size(); ++side) {
    counts.open += carrier_.topology().twin(side) == no_index ? segments_[side] : 0;
    sides += triangles_on(side / 3);
  }
  counts.edges = (sides + counts.open) / 2;
  return counts;
}

}  // namespace moldwright::grain::detail
