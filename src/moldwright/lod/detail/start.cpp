#include "moldwright/lod/detail/start.hpp"

#include "moldwright/lod/detail/morton.hpp"

namespace moldwright::lod::detail {
namespace {

/// For each point its new number, and the points in that order.
std::vector<Index> renumber(std::vector<Vec3>& points, const Box& box) {
  std::vector<std::uint64_t> codes(points.size());
  for (Index i = 0; i < points.size(); ++i) {
    codes[i] = morton_code((points[i] - box.low) / box.diagonal(), i);
  }
  sort_codes(codes);
  std::vector<Index> numbers(points.size());
  std::vector<Vec3> sorted(points.size());
  for (Index i = 0; i < points.size(); ++i) {
    numbers[static_cast<Index>(codes[i])] = i;
    sorted[i] = points[static_cast<Index>(codes[i])];
  }
  points = std::move(sorted);
  return numbers;
}

/// The places in `ranks`, in the order of the ranks there, which are below 2^30.
std::vector<Index> by_rank(const std::vector<Index>& ranks) {
  std::vector<std::uint64_t> codes(ranks.size());
  for (Index i = 0; i < ranks.size(); ++i) {
    codes[i] = std::uint64_t{ranks[i]} << 32 | i;
  }
  sort_codes(codes);
  return {codes.begin(), codes.end()};
}

/// A collapse makes about two facets for each that it takes away, and flips make more.
constexpr std::size_t facets_of_a_triangle = 5;

}  // namespace

History start_of(const mesh::Mesh& mesh, Recognition& found) {
  History history;
  const Box box = bounds(mesh);
  history.diagonal = box.diagonal();
  history.features = found.features;
  history.vertices = mesh.vertices;
  history.vertices.insert(history.vertices.end(), found.cap_vertices.begin(),
                          found.cap_vertices.end());
  const std::vector<Index> numbers = renumber(history.vertices, box);
  history.vertex_ranks = by_rank(numbers);
  const auto renumbered = [&](const Triangle& t) {
    return Triangle{numbers[t[0]], numbers[t[1]], numbers[t[2]]};
  };

  std::vector<Index> firsts;
  firsts.reserve(mesh.triangles.size());
  for (const Triangle& triangle : mesh.triangles) {
    firsts.push_back(std::ranges::min(renumbered(triangle)));
  }
  history.triangle_ranks = by_rank(firsts);
  history.facets.reserve(facets_of_a_triangle * mesh.triangles.size());
  history.killed.reserve(facets_of_a_triangle * mesh.triangles.size());
  for (const Index t : history.triangle_ranks) {
    history.facets.push_back({renumbered(mesh.triangles[t]), found.owners[t]});
  }
  for (Opening& opening : found.openings) {
    for (const Triangle& triangle : opening.cap) {
      history.facets.push_back({renumbered(triangle), history.cap_label(history.openings.size())});
    }
    history.openings.push_back({opening.feature, opening.host});
    for (Index& vertex : opening.outline) {
      vertex = numbers[vertex];
    }
  }
  return history;
}

mesh::Mesh input_of(const History& history) {
  mesh::Mesh mesh;
  std::vector<Index> numbers(history.vertex_ranks.size());
  for (const Index facet : by_rank(history.triangle_ranks)) {
    mesh.triangles.push_back(history.facets[facet].corners);
    mesh.faces.push_back(history.sheet_of(history.facets[facet].label));
    for (const Index vertex : mesh.triangles.back()) {
      numbers[vertex] = 1;
    }
  }
  for (const Index vertex : by_rank(history.vertex_ranks)) {
    if (numbers[vertex] != 0) {
      numbers[vertex] = static_cast<Index>(mesh.vertices.size());
      mesh.vertices.push_back(history.vertices[vertex]);
    }
  }
  for (Triangle& triangle : mesh.triangles) {
    triangle = {numbers[triangle[0]], numbers[triangle[1]], numbers[triangle[2]]};
  }
  return mesh;
}

}  // namespace moldwright::lod::detail
