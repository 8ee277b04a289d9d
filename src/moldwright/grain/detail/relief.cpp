#include "moldwright/grain/detail/relief.hpp"

namespace moldwright::grain::detail {
namespace {

constexpr int fade_samples = 4097;

/// `release` scales the relief until most of its flanks lean no farther than the draft, which
/// keeps the pattern's look. The few flanks that still catch are trimmed afterward.
Field fade_table(const Coating& coat) {
  const Options& options = coat.options;
  Field table{fade_samples, 1, std::vector<float>(fade_samples), {}, {1, 1}};
  const double flank = options.depth * steep_slope(coat.sampled.repeating, *options.pitch);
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

/// Single precision would lose a point that is many repeats away.
Vec2 in_first_period(const Field& field, Vec2 at) {
  return at - Vec2{field.repeats_x ? field.width * std::floor(at.x / field.width) : 0,
                   field.repeats_y ? field.height * std::floor(at.y / field.height) : 0};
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
  std::array<Lanes, 3> sinking;  ///< As `direction`, where the relief sinks.
  Lanes inverse_length;          ///< Of `normal`.
  Lanes height;                  ///< The texture's over its mid-level, mm.
  Lanes room;                    ///< The share of the depth before the draft.
  Lanes faded;                   ///< The share that the draft leaves of that.
  Lanes x, y, value, mask, must, may;

  Vec3 base(std::size_t i) const { return origin + vector_at(offset, i); }
  Vec3 unit(const std::array<Lanes, 3>& vectors, std::size_t i) const {
    return inverse_length[i] * vector_at(vectors, i);
  }

  Vec3 outward(Way way, std::size_t i) const {
    return unit(way == Way::rising ? direction : sinking, i);
  }
  float along(Way way, std::size_t i) const { return way == Way::rising ? height[i] : -height[i]; }

  /// Samples `field` where a patch locates each point.
  void sample_by(const Patch& patch, const Field& field, Index triangle, std::size_t count,
                 Lanes& out) {
    x.assign(padded(count), 0);
    y.assign(padded(count), 0);
    for (std::size_t i = 0; i < count; ++i) {
      const Vec2 at =
          in_first_period(field, field.to_grid(patch.locate(triangle, base(i)) + patch.offset));
      x[i] = static_cast<float>(at.x);
      y[i] = static_cast<float>(at.y);
    }
    sample(field, x, y, out);
  }

  /// Samples `field` at the points of a cubic triangle in its plane.
  void sample_on(const Field& field, const Spots& spots, const std::array<Vec2, 10>& nodes,
                 Vec2 shift, Lanes& out) {
    const Vec2 first = field.to_grid(nodes[0] + shift);
    const Vec2 periods = first - in_first_period(field, first);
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

Relief::Relief(const Parts& parts)
    : parts_(parts),
      pull_(parts.coats[0].options.pull),
      releases_(pull_ && parts.coats[0].options.fade.law == Fade::release),
      slack_(releases_ ? parts.coats[0].options.fade.clearance / parts.shell.depth() : 0) {
  for (const Coating& coat : parts.coats.first(pull_ ? parts.coats.size() : 0)) {
    fades_.push_back(fade_table(coat));
  }
}

void Relief::evaluate_on(Index triangle, const Spots& spots, Batch& batch) const {
  const Carrier& carrier = parts_.carrier;
  const auto& nodes = carrier.surface().nodes[triangle];
  const auto ways = carrier.at_corners(parts_.shell.directions(Way::rising), triangle);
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
  for (int axis = 0; axis < 3 && parts_.shell.sinks(); ++axis) {
    const auto inward = carrier.at_corners(parts_.shell.directions(Way::sinking), triangle);
    interpolate(spots, component(inward, axis), batch.sinking[axis]);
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
  if (parts_.shell.fixed()) {
    std::ranges::fill(batch.inverse_length, 1);
  }
}

void Relief::mix_layers(Index triangle, const Spots& spots, Batch& batch) const {
  const auto& layers = parts_.atlas.layers[triangle];
  const Coating& coat = parts_.coats[parts_.carrier.coat(triangle)];
  for (const Layer& layer : layers) {
    const Patch& patch = parts_.atlas.patches[layer.patch];
    const auto nodes = chart_nodes(parts_.carrier, triangle, layer.corners);
    const bool first = &layer == layers.data();
    Lanes& out = first ? batch.height : batch.value;
    if (patch.locate) {
      batch.sample_by(patch, patch.image(coat.sampled), triangle, spots.count, out);
    } else {
      batch.sample_on(patch.image(coat.sampled), spots, nodes, patch.offset, out);
    }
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
  const auto depth = static_cast<float>(coat.options.depth);
  const auto mid_level = static_cast<float>(coat.options.mid_level);
  for (float& height : batch.height) {
    height = depth * (std::max(height, 0.0F) - mid_level);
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
  sample(fades_[parts_.carrier.coat(triangle)], batch.x, batch.x, batch.faded);
}

Relief::Sides Relief::evaluate_on_each(std::span<const Index> corners,
                                       std::span<const Spots> spots) const {
  thread_local std::vector<Batch> batches;
  batches.resize(std::max(batches.size(), corners.size()));
  for (std::size_t k = 0; k < corners.size(); ++k) {
    evaluate_on(corners[k] / 3, spots[k], batches[k]);
  }
  return std::span(batches).first(corners.size());
}

Relief::Sides Relief::evaluate_sides(const Inside& inside) const {
  const Element element = inside.element;
  const Carrier& carrier = parts_.carrier;
  if (element.kind == Element::Kind::triangle) {
    const Index corner = 3 * element.index;
    return evaluate_on_each({&corner, 1}, {&inside.lattice->inside, 1});
  }
  std::vector<Index> corners;
  std::vector<Spots> spots;
  if (element.kind == Element::Kind::edge) {
    corners = {element.index, carrier.topology().twin(element.index)};
    corners.resize(carrier.is_cut(element.index) && corners[1] != no_index ? 2 : 1);
    std::vector<Vec2> places(inside.places.size());
    for (const Index side : corners) {
      for (std::size_t i = 0; i < places.size(); ++i) {
        const double t = inside.places[i];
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

void Relief::fill(const Batch& batch, std::span<Point> points) const {
  for (std::size_t i = 0; i < points.size(); ++i) {
    points[i] = {batch.base(i), batch.outward(Way::rising, i),
                 rise_of(std::abs(batch.height[i]), batch.room[i], batch.faded[i])};
  }
  for (std::size_t i = 0; i < points.size() && parts_.shell.sinks(); ++i) {
    if (batch.height[i] < 0) {
      points[i].direction = -batch.outward(Way::sinking, i);
    }
  }
}

void Relief::evaluate(Index triangle, const Spots& spots, std::span<Point> points) const {
  const Index corner = 3 * triangle;
  fill(evaluate_on_each({&corner, 1}, {&spots, 1})[0], points);
}

std::vector<float> Relief::depths(Index triangle, const Spots& spots) const {
  const Index corner = 3 * triangle;
  const Batch& batch = evaluate_on_each({&corner, 1}, {&spots, 1})[0];
  const auto depth = static_cast<float>(parts_.shell.depth(triangle));
  std::vector<float> result(spots.count);
  for (std::size_t i = 0; i < spots.count; ++i) {
    const Rise rise = rise_of(depth, batch.room[i], batch.faded[i]);
    result[i] = std::lerp(rise.released, rise.wanted, static_cast<float>(std::min(slack_, 1.0)));
  }
  return result;
}

void Relief::evaluate(const Inside& inside, std::span<const Lowered> lowered,
                      std::span<Point> points) const {
  const Element element = inside.element;
  const Sides sides = evaluate_sides(inside);
  fill(sides[0], points);
  if (element.kind == Element::Kind::vertex) {
    points[0].base = parts_.carrier.mesh().vertices[element.index];
  }
  if (sides.size() > 1) {
    meet_at_edges(element, sides, lowered, points);
  }
  for (const auto& [i, rise] : lowered) {
    points[i].rise = rise;
    if (rise.wanted == Rise::sunk && sides.size() == 1) {
      points[i].direction = sides[0].outward(Way::rising, i);
    }
  }
}

void Relief::meet_at_edges(Element element, Sides sides, std::span<const Lowered> lowered,
                           std::span<Point> points) const {
  const Carrier& carrier = parts_.carrier;
  const auto edges = element.kind == Element::Kind::vertex
                         ? carrier.topology().corners_at(element.index)
                         : std::span<const Index>(&element.index, 1);
  const auto collide = [&](Way way) {
    return std::ranges::any_of(edges, [&](Index e) { return reliefs_collide(carrier, e, way); });
  };
  const std::array colliding{collide(Way::rising), collide(Way::sinking)};
  for (Index i = 0; i < points.size(); ++i) {
    const auto own = std::ranges::lower_bound(lowered, i, {}, &Lowered::point);
    const bool is_sunk = own != lowered.end() && own->point == i && own->rise.wanted == Rise::sunk;
    float sum = 0;
    for (const Batch& side : sides) {
      sum += side.height[i] * side.room[i];
    }
    // Where there is no room, rounding can take the sum below 0 though nothing sinks.
    const Way way = sum < 0 && parts_.shell.sinks() && !is_sunk ? Way::sinking : Way::rising;
    if (colliding[static_cast<int>(way)]) {
      meet_in_hollow(sides, i, way, points[i]);
    } else {
      meet_on_ridge(sides, i, way, is_sunk, points[i]);
    }
    points[i].direction = way == Way::rising ? points[i].direction : -points[i].direction;
  }
}

// The sides rise the same way here, by their mean height and their least depth.
void Relief::meet_in_hollow(Sides sides, std::size_t i, Way way, Point& point) const {
  const auto count = static_cast<float>(sides.size());
  thread_local std::vector<Flank> flanks;
  flanks.clear();
  Vec3 direction;
  float height = 0;
  float room = 1;
  float faded = 1;
  for (const Batch& side : sides) {
    flanks.push_back({side.unit(side.normal, i)});
    direction += side.outward(way, i) / count;
    height += side.along(way, i) / count;
    room = std::min(room, side.room[i]);
    faded = std::min(faded, side.faded[i]);
  }
  point.direction = parts_.shell.fixed() ? direction : miter(flanks, direction);
  point.rise = rise_of(height, room, faded);
}

// Each side keeps its own height right up to the edge. A mean would raise a fin on the lower one.
void Relief::meet_on_ridge(Sides sides, std::size_t i, Way way, bool is_sunk, Point& point) const {
  thread_local std::vector<Flank> flanks;
  flanks.clear();
  Vec3 lean;
  point.rise = {};
  for (const Batch& side : sides) {
    const Rise rise = rise_of(side.along(way, i), side.room[i], side.faded[i]);
    // The constant makes the sides count alike where none rises.
    flanks.push_back({side.unit(side.normal, i),
                      std::lerp(rise.released, rise.wanted, std::min(slack_, 1.0)) + 1e-9});
    lean += (side.outward(way, i) - flanks.back().normal) / sides.size();
    point.rise = {std::max(point.rise.released, rise.released),
                  std::max(point.rise.wanted, rise.wanted)};
  }
  const auto top = std::ranges::max_element(flanks, {}, &Flank::rise);
  if (parts_.shell.fixed()) {
    point.direction = sides[top - flanks.begin()].outward(way, i);
    return;
  }
  const Flank highest = *top;
  for (Flank& flank : flanks) {
    // With any less, the vertex would move back over the highest side. It sinks from all alike.
    flank.rise =
        is_sunk ? 1 : std::max(flank.rise / highest.rise, dot(flank.normal, highest.normal));
  }
  point.direction = miter(flanks, lean);
}

}  // namespace moldwright::grain::detail
