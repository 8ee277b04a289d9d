#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "moldwright/lod/detail/shape.hpp"
#include "moldwright/lod/model.hpp"

namespace moldwright::lod::detail {

using mesh::Index;
using mesh::no_index;
using mesh::Triangle;

/// A triangle that exists from one update to another. Its label is the id of the feature whose own
/// surface it is, or past those, the number of the opening that it caps.
struct Facet {
  Triangle corners;
  Index label = 0;
  Index born = no_index;    ///< `no_index` in the input.
  Index died = no_index;    ///< `no_index` if it stays to the end.
  std::uint8_t error = 0;   ///< As `History::error_code` gives it.
  std::uint16_t grade = 0;  ///< Rises with the coarseness, in steps of 2 or 3%.
};

/// The files hold these numbers.
enum class Action : std::uint8_t {
  collapse = 0,  ///< Vertex a moves onto b, its parent in the hierarchy.
  flip = 1,      ///< The edge from a to b gives way to the other diagonal.
  split = 2,     ///< That edge gets a new vertex in its middle.
  release = 3,   ///< Feature a is set aside, and its caps become part of their hosts.
};

struct Step {
  Action action = Action::collapse;
  bool continues = false;  ///< It belongs to the same update as the step before.
  Index a = 0;
  Index b = 0;
};

struct CapOwners {
  Id feature = body;
  Id host = body;
};

/// Every triangle that the simplification passed through. An update swaps some for others. It can
/// be undone once all the updates that took its new facets are, and so each extracted triangle is
/// one that was checked when it was made: De Floriani, Magillo and Puppo's multi-triangulation.
///
/// The body, the features and the caps are simplified together. An outline's edge thus has three
/// facets, of which any choice of features shows two.
struct History {
  Purpose purpose = Purpose::display;
  double least_stretch = 0;
  double diagonal = 0;
  bool input_crosses = false;
  std::vector<Feature> features;
  std::vector<CapOwners> openings;

  std::vector<Vec3> vertices;       ///< Those of the input and the caps, and then those of splits.
  std::vector<Index> vertex_ranks;  ///< For all but the splits', its number in the input.
  std::vector<Facet> facets;        ///< The input, the caps, and then in the order of their births.
  std::vector<Index> triangle_ranks;  ///< For each facet of the input, its number there.

  std::vector<Step> steps;
  Index improving_updates = 0;  ///< The first so many make the input fit for FEM, and stay done.

  /// For each update and one more, where its facets start.
  std::vector<Index> first_born;
  std::vector<Index> first_killed;
  std::vector<Index> killed;
  std::vector<Index> releases;   ///< For each id, the update that released it.
  std::vector<Index> survivors;  ///< The facets that stay to the end.

  std::vector<Index> finest_counts;  ///< For each label, its facets once the input is improved.

  Index cap_label(std::size_t opening) const {
    return static_cast<Index>(features.size() + 1 + opening);
  }
  /// Null for a feature's own surface.
  const CapOwners* cap_of(Index label) const {
    return label > features.size() ? &openings[label - features.size() - 1] : nullptr;
  }
  /// The feature, or the body, that a label adds to when it shows.
  Id sheet_of(Index label) const { return label > features.size() ? cap_of(label)->host : label; }

  Corners corners(const Triangle& t) const {
    return {vertices[t[0]], vertices[t[1]], vertices[t[2]]};
  }
  std::span<const Index> killed_by(Index update) const {
    return {killed.data() + first_killed[update], killed.data() + first_killed[update + 1]};
  }
  Index input_triangles() const { return static_cast<Index>(triangle_ranks.size()); }
  Index update_count() const { return static_cast<Index>(first_born.size()) - 1; }

  /// In steps of a tenth of an octave, rounded up. 0 stands for no error at all.
  std::uint8_t error_code(double error) const {
    const double code = 10 * std::log2(error / diagonal) + 255;
    return static_cast<std::uint8_t>(error > 0 ? std::clamp(std::ceil(code), 1.0, 255.0) : 0);
  }
  double error_of(std::uint8_t code) const {
    return code == 0 ? 0 : diagonal * std::exp2((code - 255) / 10.0);
  }

  /// How much a triangle of this size and error wants refining. Collapses go in its order too.
  double coarseness(double size, double error) const {
    // For FEM, a hole then has about ten sides where the mesh is as coarse as the hole is wide.
    return purpose == Purpose::fem ? size + 20 * error : 2e-4 * size + error;
  }
};

}  // namespace moldwright::lod::detail
