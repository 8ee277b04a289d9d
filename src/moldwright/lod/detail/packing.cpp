#include "moldwright/lod/detail/packing.hpp"

#include <algorithm>
#include <utility>

#include "moldwright/lod/detail/bytes.hpp"
#include "moldwright/lod/detail/complex.hpp"
#include "moldwright/lod/detail/errors.hpp"

namespace moldwright::lod::detail {
namespace {

constexpr std::uint64_t any = std::uint64_t{1} << 32;
constexpr unsigned continues_bit = 4;

/// Beyond any part that is read, mm. The products of a few such lengths stay finite.
constexpr double farthest = 1e15;

void put(ByteWriter& out, Vec3 point) {
  for (int k = 0; k < 3; ++k) {
    out.real(point[k]);
  }
}

void pack_features(const History& history, ByteWriter& out) {
  out.count(history.features.size());
  for (const Feature& feature : history.features) {
    out.count(static_cast<std::uint64_t>(feature.kind));
    put(out, feature.center);
    put(out, feature.axis);
    out.real(feature.width);
    out.real(feature.depth);
    out.count(feature.parent);
    out.count(feature.handles);
    out.count(feature.needs.size());
    for (const Id need : feature.needs) {
      out.count(need);
    }
  }
  out.count(history.openings.size());
  for (const CapOwners& opening : history.openings) {
    out.count(opening.feature);
    out.count(opening.host);
  }
}

void unpack_features(ByteReader& in, History& history) {
  const Id count = in.size();
  for (Id id = 1; id <= count; ++id) {
    Feature& feature = history.features.emplace_back();
    feature.id = id;
    feature.kind = static_cast<Kind>(in.count(3));
    feature.center = {in.real(), in.real(), in.real()};
    feature.axis = {in.real(), in.real(), in.real()};
    feature.width = in.real();
    feature.depth = in.real();
    feature.parent = in.count(id);
    feature.handles = in.count(any);
    feature.needs.resize(in.size());
    for (Id& need : feature.needs) {
      need = in.count(id);
      ByteReader::require(need != body);
    }
  }
  history.openings.resize(in.size());
  for (CapOwners& opening : history.openings) {
    opening.feature = in.count(count + 1);
    opening.host = in.count(opening.feature);
  }
}

// Byte k of each coordinate comes before byte k + 1 of any: the high bytes then repeat, and pack
// well.
void pack_vertices(const History& history, ByteWriter& out) {
  const std::span vertices(history.vertices.data(), history.vertex_ranks.size());
  const bool single = std::ranges::all_of(vertices, [](Vec3 p) {
    return p == Vec3{static_cast<float>(p.x), static_cast<float>(p.y), static_cast<float>(p.z)};
  });
  const std::size_t size = single ? 4 : 8;
  out.count(vertices.size());
  out.count(size);
  const std::size_t start = out.bytes.size();
  out.bytes.resize(start + 3 * size * vertices.size());
  for (std::size_t v = 0; v < vertices.size(); ++v) {
    for (int axis = 0; axis < 3; ++axis) {
      const double value = vertices[v][axis];
      const std::uint64_t bits = single ? std::bit_cast<std::uint32_t>(static_cast<float>(value))
                                        : std::bit_cast<std::uint64_t>(value);
      for (std::size_t k = 0; k < size; ++k) {
        out.bytes[start + (axis * size + k) * vertices.size() + v] =
            static_cast<char>(bits >> (8 * k));
      }
    }
  }
}

void unpack_vertices(ByteReader& in, History& history) {
  const std::size_t count = in.size();
  const std::size_t size = in.count(9);
  ByteReader::require(size == 4 || size == 8);
  const std::string_view planes = in.take(3 * size * count);
  const auto coordinate = [&](std::size_t v, int axis) -> double {
    std::uint64_t bits = 0;
    for (std::size_t k = 0; k < size; ++k) {
      bits |= std::uint64_t{static_cast<std::uint8_t>(planes[(axis * size + k) * count + v])}
              << (8 * k);
    }
    return size == 4 ? std::bit_cast<float>(static_cast<std::uint32_t>(bits))
                     : std::bit_cast<double>(bits);
  };
  history.vertices.reserve(count);
  for (std::size_t v = 0; v < count; ++v) {
    history.vertices.push_back({coordinate(v, 0), coordinate(v, 1), coordinate(v, 2)});
    ByteReader::require(norm(history.vertices.back()) <= farthest);
  }
}

void pack_facets(const History& history, ByteWriter& out) {
  const std::span facets(history.facets.data(), history.first_born.front());
  out.count(facets.size());
  for (const Facet& facet : facets) {
    out.count(facet.label);
  }
  Index before = 0;
  for (const Facet& facet : facets) {
    out.difference(facet.corners[0], std::exchange(before, facet.corners[0]));
    out.difference(facet.corners[1], facet.corners[0]);
    out.difference(facet.corners[2], facet.corners[0]);
  }
}

void unpack_facets(ByteReader& in, History& history) {
  history.facets.resize(in.count(std::min(in.left() / 4, most_triangles) + 1));

  for (Facet& facet : history.facets) {
    facet.label = in.count(history.cap_label(history.openings.size()));
  }
  Index a = 0;
  for (Facet& facet : history.facets) {
    a = in.difference(a, history.vertices.size());
    const Index b = in.difference(a, history.vertices.size());
    const Index c = in.difference(a, history.vertices.size());
    ByteReader::require(a != b && b != c && c != a);
    facet.corners = {a, b, c};
  }
}

void pack_ranks(const std::vector<Index>& ranks, ByteWriter& out) {
  out.count(ranks.size());
  Index before = 0;
  for (const Index rank : ranks) {
    out.difference(rank, std::exchange(before, rank));
  }
}

std::vector<Index> unpack_ranks(ByteReader& in) {
  std::vector<Index> ranks(in.size());
  Index before = 0;
  for (Index& rank : ranks) {
    before = rank = in.difference(before, ranks.size());
  }
  return ranks;
}

void pack_steps(const History& history, ByteWriter& out) {
  out.count(history.steps.size());
  out.count(history.improving_updates);
  for (const Step& step : history.steps) {
    out.fixed(static_cast<unsigned>(step.action) | (step.continues ? continues_bit : 0), 1);
  }
  Index before = 0;
  for (const Step& step : history.steps) {
    out.difference(step.a, std::exchange(before, step.a));
    out.difference(step.b, step.a);
  }
}

void replay_steps(ByteReader& in, std::size_t facets, History& history) {
  const std::size_t count = in.size();
  history.improving_updates = in.count(count + 1);
  history.facets.reserve(facets);
  history.killed.reserve(facets);
  history.steps.reserve(count);
  Complex complex(history);
  Index a = 0;
  for (const char code : in.take(count)) {
    const auto bits = static_cast<std::uint8_t>(code);
    ByteReader::require(bits < 2 * continues_bit && history.facets.size() <= facets);
    a = in.difference(a, any);
    complex.apply({static_cast<Action>(bits % continues_bit), bits >= continues_bit, a,
                   in.difference(a, any)});
  }
  complex.finish();
  ByteReader::require(history.facets.size() == facets &&
                      std::ranges::all_of(history.releases, [&](Index update) {
                        return update >= history.improving_updates;
                      }));
}

}  // namespace

std::string pack(const History& history) {
  ByteWriter out;
  out.count(static_cast<std::uint64_t>(history.purpose));
  out.count(history.input_crosses ? 1 : 0);
  out.real(history.least_stretch);
  out.real(history.diagonal);
  pack_features(history, out);
  pack_vertices(history, out);
  pack_facets(history, out);
  pack_ranks(history.vertex_ranks, out);
  pack_ranks(history.triangle_ranks, out);
  out.count(history.facets.size());
  for (const Facet& facet : history.facets) {
    out.fixed(facet.error, 1);
  }
  pack_steps(history, out);
  return std::move(out.bytes);
}

History unpack(std::string_view bytes) {
  ByteReader in(bytes);
  History history;
  history.purpose = static_cast<Purpose>(in.count(2));
  history.input_crosses = in.count(2) == 1;
  history.least_stretch = in.real();
  history.diagonal = in.real();
  ByteReader::require(history.diagonal > 0 && history.diagonal <= 2 * farthest);
  unpack_features(in, history);
  unpack_vertices(in, history);
  unpack_facets(in, history);
  history.vertex_ranks = unpack_ranks(in);
  history.triangle_ranks = unpack_ranks(in);
  ByteReader::require(history.vertex_ranks.size() == history.vertices.size() &&
                      history.input_triangles() > 0 &&
                      history.input_triangles() <= history.facets.size());
  const std::string_view errors = in.take(in.size());
  replay_steps(in, errors.size(), history);
  for (std::size_t facet = 0; facet < errors.size(); ++facet) {
    history.facets[facet].error = static_cast<std::uint8_t>(errors[facet]);
  }
  grade_facets(history);
  ByteReader::require(in.left() == 0 && !history.survivors.empty());
  return history;
}

}  // namespace moldwright::lod::detail
