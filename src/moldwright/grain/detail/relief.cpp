#include "moldwright/grain/detail/relief.hpp"

#include "moldwright/grain/detail/directions.hpp"

namespace moldwright::grain::detail {
namespace {

constexpr int fade_samples = 4097;

/// `release` scales the relief until most of its flanks lean no farther than the draft, which
/// keeps the pattern's look. The few flanks that still catch are trimmed afterward.
Field fade_table(const Options& options, const Texture& texture) {
  Field table{fade_samples, 1, std::vector<float>(fade_samples), {}, {1, 1}};
  const double flank = options.depth * steep_slope(texture.repeating, *options.pitch);
  for (int i = 0; i < fade_samples; ++i) {
    const double draft = std::asin(i / (fade_samples - 1.0));
    double share = depth_share(options.fade, degrees(draft), options.depth);
    if (options.fade.law == Fade::release && std::tan(draft) < flank) {
      share = std::tan(draft) / flank;
    }
    table.values[i] = static_cast<float>(share);
  }
  return table;
}

/// Where the nodes of a cubic triangle lie in a chart. A side that curves within the surface
/// curves in the chart too.
std::array<Vec2, 10> chart_nodes(const Carrier& carrier, Index triangle,
                                 const std::array<Vec2, 3>& corners) {
  const auto& nodes = carrier.surface().nodes[triangle];
  std::array<Vec2, 10> result;
  for (Index k = 0; k < 3; ++k) {
    const Index next = (k + 1) % 3;
    const Vec3 normal = carrier.sites()[carrier.site_at(3 * triangle + k)].normal +
                        carrier.sites()[carrier.site_at(3 * triangle + next)].normal;
    const Vec3 chord = nodes[next] - nodes[k];
    const Vec3 across = cross(normalized(normal), chord);
    result[k] = corners[k];
    for (const Index node : {3 + 2 * k, 4 + 2 * k}) {
      const Vec3 offset = (nodes[node] - nodes[k]) / std::max(squared_norm(chord), 1e-30);
      result[node] = corners[k] +
                     turned(corners[next] - corners[k], {dot(offset, chord), dot(offset, across)});
      result[9] += result[node] / 4;
    }
    result[9] += corners[k] / -6;
  }
  return result;
}

template <std::size_t N>
std::array<double, N> component(const std::array<Vec3, N>& vectors, int axis, Vec3 origin = {}) {
  std::array<double, N> values{};
  std::ranges::transform(vectors, values.begin(), [&](Vec3 v) { return (v - origin)[axis]; });
  return values;
}

Vec3 vector_at(const std::array<Lanes, 3>& lanes, std::size_t i) {
  return {lanes[0][i], lanes[1][i], lanes[2][i]};
}

}  // namespace

/// What one triangle says of some of its points. Single precision is enough, since everything is
/// measured from the triangle's first corner.
struct Relief::Batch {
  Vec3 origin;
  std::array<Lanes, 3> offset;
  std::array<Lanes, 3> normal;
  std::array<Lanes, 3> direction;
  Lanes inverse_length;  ///< Of `normal`.
  Lanes height;          ///< The texture's, from 0 to 1.
  Lanes room;            ///< The share of the depth before the draft.
  Lanes faded;           ///< The share that the draft leaves of that.
  Lanes x, y, value, mask, must, may;

  Vec3 base(std::size_t i) const { return origin + vector_at(offset, i); }
  Vec3 unit(const std::array<Lanes, 3>& vectors, std::size_t i) const {
    return inverse_length[i] * vector_at(vectors, i);
  }

  /// Samples `field` at the points of a cubic triangle in its plane.
  void sample_on(const Field& field, const Spots& spots, const std::array<Vec2, 10>& nodes,
                 Vec2 shift, Lanes& out) {
    const Vec2 first = field.to_grid(nodes[0] + shift);
    const Vec2 periods{field.repeats_x ? field.width * std::floor(first.x / field.width) : 0,
                       field.repeats_y ? field.height * std::floor(first.y / field.height) : 0};
    std::array<double, 10> xs{};
    std::array<double, 10> ys{};
    for (std::size_t i = 0; i < nodes.size(); ++i) {
      const Vec2 at = field.to_grid(nodes[i] + shift) - periods;
      xs[i] = at.x;
      ys[i] = at.y;
    }
    interpolate(spots, xs, x);
    interpolate(spots, ys, y);
    sample(field, x, y, out);
  }
};

Relief::Relief(const Parts& parts, const Options& options)
    : parts_(parts),
      depth_(options.depth),
      pull_(options.pull),
      releases_(pull_ && options.fade.law == Fade::release),
      slack_(releases_ ? options.fade.clearance / depth_ : 0),
      fade_(pull_ ? fade_table(options, parts.texture) : Field{}) {}

void Relief::evaluate_on(Index triangle, const Spots& spots, Batch& batch) const {
  const Carrier& carrier = parts_.carrier;
  const auto& nodes = carrier.surface().nodes[triangle];
  const auto ways = carrier.at_corners(parts_.shell.directions(), triangle);
  std::array<Vec3, 3> normals;
  for (Index k = 0; k < 3; ++k) {
    normals[k] = carrier.sites()[carrier.site_at(3 * triangle + k)].normal;
  }
  batch.origin = nodes[0];
  for (int axis = 0; axis < 3; ++axis) {
    interpolate(spots, component(nodes, axis, batch.origin), batch.offset[axis]);
    interpolate(spots, component(normals, axis), batch.normal[axis]);
    interpolate(spots, component(ways, axis), batch.direction[axis]);
  }
  inverse_length(batch.normal, batch.inverse_length);
  if (carrier.chosen(triangle)) {
    mix_layers(triangle, spots, batch);
    scale_depth(triangle, spots, batch);
  } else {
    for (Lanes* lanes : {&batch.height, &batch.room, &batch.faded}) {
      lanes->assign(spots.count, 0);
    }
  }
}

void Relief::mix_layers(Index triangle, const Spots& spots, Batch& batch) const {
  const auto& layers = parts_.atlas.layers[triangle];
  for (const Layer& layer : layers) {
    const Patch& patch = parts_.atlas.patches[layer.patch];
    const auto nodes = chart_nodes(parts_.carrier, triangle, layer.corners);
    const bool first = &layer == layers.data();
    batch.sample_on(patch.image(parts_.texture), spots, nodes, patch.offset,
                    first ? batch.height : batch.value);
    if (first) {
      continue;
    }
    batch.sample_on(patch.mask, spots, nodes, {}, batch.mask);
    interpolate(spots, layer.must, batch.must);
    interpolate(spots, layer.may, batch.may);
    for (std::size_t i = 0; i < spots.count; ++i) {
      const float share = coverage(batch.mask[i], batch.must[i], batch.may[i]);
      batch.height[i] += share * (batch.value[i] - batch.height[i]);
    }
  }
}

void Relief::scale_depth(Index triangle, const Spots& spots, Batch& batch) const {
  interpolate(spots, parts_.carrier.at_corners(parts_.room, triangle), batch.room);
  for (std::size_t i = 0; i < spots.count && parts_.border.reaches(triangle); ++i) {
    batch.room[i] *= static_cast<float>(parts_.border.share(triangle, batch.base(i)));
  }
  if (!pull_) {
    batch.faded.assign(spots.count, 1);
    return;
  }
  const auto& normals = parts_.carrier.surface().normals[triangle];
  interpolate(spots,
              std::array{dot(normals[0], *pull_), dot(normals[1], *pull_), dot(normals[2], *pull_)},
              batch.x);
  for (std::size_t i = 0; i < batch.x.size(); ++i) {
    batch.x[i] = std::abs(batch.x[i]) * batch.inverse_length[i] * (fade_samples - 1);
  }
  sample(fade_, batch.x, batch.x, batch.faded);
}

std::span<const Relief::Batch> Relief::evaluate_on_each(std::span<const Index> corners,
                                                        std::span<const Spots> spots) const {
  thread_local std::vector<Batch> batches;
  batches.resize(std::max(batches.size(), corners.size()));
  for (std::size_t k = 0; k < corners.size(); ++k) {
    evaluate_on(corners[k] / 3, spots[k], batches[k]);
  }
  return std::span(batches).first(corners.size());
}

// One triangle for each smooth region that the element belongs to.
std::span<const Relief::Batch> Relief::evaluate_sides(Element element) const {
  const Carrier& carrier = parts_.carrier;
  if (element.kind == Element::Kind::triangle) {
    const Index corner = 3 * element.index;
    return evaluate_on_each({&corner, 1}, {&parts_.refinement.lattice(element.index).inside, 1});
  }
  std::vector<Index> corners;
  std::vector<Spots> spots;
  if (element.kind == Element::Kind::edge) {
    corners = {element.index, carrier.topology().twin(element.index)};
    corners.resize(carrier.is_cut(element.index) && corners[1] != no_index ? 2 : 1);
    std::vector<Vec2> places(parts_.refinement.vertices_in(element));
    for (const Index side : corners) {
      for (std::size_t i = 0; i < places.size(); ++i) {
        const double t = (static_cast<double>(i) + 1) / parts_.refinement.segments(side);
        places[i] = on_side(side % 3, side == element.index ? t : 1 - t);
      }
      spots.emplace_back(places);
    }
  } else {
    for (const Index corner : carrier.topology().corners_at(element.index)) {
      if (carrier.sites()[carrier.site_at(corner)].corners[0] == corner) {
        corners.push_back(corner);
        spots.emplace_back(std::array{on_side(corner % 3, 0)});
      }
    }
  }
  return evaluate_on_each(corners, spots);
}

void Relief::evaluate(Element element, std::span<const Rise> lowered,
                      std::span<Point> points) const {
  const Carrier& carrier = parts_.carrier;
  const auto sides = evaluate_sides(element);
  const Batch& first = sides[0];
  for (std::size_t i = 0; i < points.size(); ++i) {
    points[i] = {first.base(i), first.unit(first.direction, i),
                 rise_of(first.height[i], first.room[i], first.faded[i])};
  }
  const bool is_vertex = element.kind == Element::Kind::vertex;
  if (is_vertex) {
    points[0].base = carrier.mesh().vertices[element.index];
  }
  if (sides.size() > 1) {
    const auto edges = is_vertex ? carrier.topology().corners_at(element.index)
                                 : std::span<const Index>(&element.index, 1);
    if (std::ranges::any_of(edges, [&](Index side) { return is_hollow_edge(carrier, side); })) {
      meet_in_hollow(sides, points);
    } else {
      meet_on_ridge(sides, lowered, points);
    }
  }
  for (std::size_t i = 0; i < lowered.size(); ++i) {
    points[i].rise = lowered[i];
  }
}

// The sides rise the same way here, by their mean height and their least depth.
void Relief::meet_in_hollow(std::span<const Batch> sides, std::span<Point> points) const {
  const auto count = static_cast<float>(sides.size());
  std::vector<Flank> flanks(sides.size());
  for (std::size_t i = 0; i < points.size(); ++i) {
    Vec3 direction;
    float height = 0;
    float room = 1;
    float faded = 1;
    for (std::size_t k = 0; k < sides.size(); ++k) {
      flanks[k].normal = sides[k].unit(sides[k].normal, i);
      direction += sides[k].unit(sides[k].direction, i) / count;
      height += sides[k].height[i] / count;
      room = std::min(room, sides[k].room[i]);
      faded = std::min(faded, sides[k].faded[i]);
    }
    points[i].direction = miter(flanks, direction);
    points[i].rise = rise_of(height, room, faded);
  }
}

// Each side keeps its own height right up to the edge. A mean would raise a fin on the lower one.
void Relief::meet_on_ridge(std::span<const Batch> sides, std::span<const Rise> lowered,
                           std::span<Point> points) const {
  std::vector<Flank> flanks(sides.size());
  for (std::size_t i = 0; i < points.size(); ++i) {
    Vec3 lean;
    Rise most;
    for (std::size_t k = 0; k < sides.size(); ++k) {
      const Rise rise = rise_of(sides[k].height[i], sides[k].room[i], sides[k].faded[i]);
      // The constant makes the sides count alike where none rises.
      flanks[k] = {sides[k].unit(sides[k].normal, i),
                   std::lerp(rise.released, rise.wanted, std::min(slack_, 1.0)) + 1e-9};
      lean += (sides[k].unit(sides[k].direction, i) - flanks[k].normal) / sides.size();
      most = {std::max(most.released, rise.released), std::max(most.wanted, rise.wanted)};
    }
    const Flank highest = std::ranges::max(flanks, {}, &Flank::rise);
    const bool is_sunk = !lowered.empty() && lowered[i].wanted == Rise::sunk;
    for (Flank& flank : flanks) {
      // With any less, the vertex would move back over the highest side. It sinks from all alike.
      flank.rise =
          is_sunk ? 1 : std::max(flank.rise / highest.rise, dot(flank.normal, highest.normal));
    }
    points[i].direction = miter(flanks, lean);
    points[i].rise = most;
  }
}

}  // namespace moldwright::grain::detail
