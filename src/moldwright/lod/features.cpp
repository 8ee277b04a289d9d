#include "moldwright/lod/features.hpp"

#include <algorithm>

#include "moldwright/core/units.hpp"
#include "moldwright/lod/detail/recognition/bases.hpp"
#include "moldwright/lod/detail/recognition/handles.hpp"
#include "moldwright/lod/detail/recognition/tree.hpp"

namespace moldwright::lod {
namespace {

using mesh::Index;
using recognition::Cap;
using recognition::Node;
using recognition::Pieces;
using recognition::Tree;

/// The nodes that are features, in the order of their ids.
std::vector<Index> order_of(const Tree& tree, const std::vector<Cap>& caps) {
  std::vector<Index> order;
  for (Index at = 0; at < tree.nodes.size(); ++at) {
    if (!tree.nodes[at].caps.empty()) {
      order.push_back(at);
    }
  }
  std::ranges::stable_sort(order, {}, [&](Index at) {
    const Node& node = tree.nodes[at];
    return std::pair(node.level, recognition::rank_of(caps[node.mouth].center));
  });
  return order;
}

void add_opening(const mesh::Mesh& mesh, const Cap& cap, Id feature, Id host, Recognition& found) {
  const auto count = static_cast<Index>(cap.outline.size());
  const auto first = static_cast<Index>(mesh.vertices.size() + found.cap_vertices.size());
  Opening opening{feature, host, cap.outline, cap.disk.triangles};
  for (mesh::Triangle& triangle : opening.cap) {
    for (Index& vertex : triangle) {
      vertex = vertex < count ? cap.outline[vertex] : first + vertex - count;
    }
  }
  found.openings.push_back(std::move(opening));
  found.cap_vertices.insert(found.cap_vertices.end(), cap.disk.vertices.begin() + count,
                            cap.disk.vertices.end());
}

void add_features(const mesh::Mesh& mesh, const std::vector<Cap>& caps, const Pieces& pieces,
                  const Tree& tree, Recognition& found) {
  std::vector<Id> ids(tree.nodes.size(), body);
  const auto host = [&](Index cap) { return ids[tree.of_piece[pieces.outside[cap]]]; };
  for (const Index at : order_of(tree, caps)) {
    const Node& node = tree.nodes[at];
    const Cap& mouth = caps[node.mouth];
    ids[at] = static_cast<Id>(found.features.size() + 1);
    std::vector<Id> needs;
    std::ranges::transform(node.needs, std::back_inserter(needs), [&](Index n) { return ids[n]; });
    std::erase(needs, body);
    std::ranges::sort(needs);
    needs.erase(std::unique(needs.begin(), needs.end()), needs.end());
    found.features.push_back({ids[at], node.kind, mouth.center, mouth.axis, mouth.width, node.depth,
                              host(node.mouth), needs});
    for (const Index cap : node.caps) {
      add_opening(mesh, caps[cap], ids[at], host(cap), found);
    }
  }
  for (const Index piece : pieces.of_triangle) {
    found.owners.push_back(ids[tree.of_piece[piece]]);
  }
}

void add_handles(const recognition::Shell& shell, std::size_t wholes, Recognition& found) {
  const std::vector<std::size_t> handles = count_handles(shell, found, wholes);
  found.handles = handles[body];
  for (Feature& feature : found.features) {
    feature.handles = handles[feature.id];
    found.handles += feature.handles;
  }
  if (handles[body] > 0) {
    found.unexplained = recognition::locate_handles(shell, found.owners);
  }
}

}  // namespace

std::string_view name_of(Kind kind) {
  return kind == Kind::boss ? "boss" : (kind == Kind::blind_hole ? "blind_hole" : "through_hole");
}

void check(const FeatureOptions& options) {
  require_positive("--flatness", options.flatness.value_or(1));
  require_positive("--base-area", options.base_area.value_or(1));
  require_positive("--max-size", options.max_size.value_or(1));
}

Recognition find_features(const mesh::Mesh& mesh, const FeatureOptions& options,
                          Progress& progress) {
  check(options);
  Recognition found;
  if (mesh.triangles.empty()) {
    return found;
  }
  const recognition::Shell shell(mesh, options);
  found.noise = shell.noise;
  found.thresholds = {shell.flatness, shell.base_area, shell.max_size};
  recognition::Bases bases = recognition::find_bases(shell, progress);
  recognition::add_free_form_gaps(shell, bases, progress);
  const std::vector<Cap> caps = make_caps(shell, std::move(bases.gaps), found.notes, progress);
  progress.report("sorting features", 0);
  const Pieces pieces(shell, caps);
  const Tree tree = make_tree(shell, caps, pieces, options.max_size.has_value(), found.notes);
  add_features(mesh, caps, pieces, tree, found);
  add_handles(shell, pieces.whole_areas.size(), found);
  return found;
}

mesh::Mesh with_features(const mesh::Mesh& mesh, const Recognition& found, std::vector<bool> kept) {
  kept.resize(found.features.size() + 1);
  kept[body] = true;
  for (auto feature = found.features.rbegin(); feature != found.features.rend(); ++feature) {
    for (const Id need : feature->needs) {
      kept[need] = kept[need] || kept[feature->id];
    }
  }
  mesh::Mesh result;
  std::vector<Index> numbers(mesh.vertices.size() + found.cap_vertices.size(), mesh::no_index);
  const auto add = [&](mesh::Triangle triangle) {
    for (Index& vertex : triangle) {
      if (numbers[vertex] == mesh::no_index) {
        numbers[vertex] = static_cast<Index>(result.vertices.size());
        const std::size_t count = mesh.vertices.size();
        result.vertices.push_back(vertex < count ? mesh.vertices[vertex]
                                                 : found.cap_vertices[vertex - count]);
      }
      vertex = numbers[vertex];
    }
    result.triangles.push_back(triangle);
  };
  for (std::size_t t = 0; t < mesh.triangles.size(); ++t) {
    if (kept[found.owners[t]]) {
      add(mesh.triangles[t]);
    }
  }
  for (const Opening& opening : found.openings) {
    if (kept[opening.host] && !kept[opening.feature]) {
      std::ranges::for_each(opening.cap, add);
    }
  }
  return result;
}

}  // namespace moldwright::lod
