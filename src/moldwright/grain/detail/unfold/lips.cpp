#include "moldwright/grain/detail/unfold/lips.hpp"

#include "moldwright/grain/detail/chart.hpp"

namespace moldwright::grain::detail {
namespace {

using mesh::next_corner;
using mesh::previous_corner;

/// The `must` at which a layer just does not show. From there to 1 its share rises evenly.
constexpr double unseen = 0.75;

class Blender {
 public:
  Blender(const Ground& ground, const std::vector<Joint>& joints, Atlas& atlas)
      : carrier_(ground.carrier),
        image_(ground.texture.repeating.size()),
        joints_(joints),
        atlas_(atlas) {}

  bool is_upper(Index side) const {
    return !carrier_.is_cut(side) &&
           (patch(side) == patch(twin(side)) ? joints_[side] == Joint::upper_lip
                                             : patch(side) < patch(twin(side)));
  }

  /// Lays the lip over the triangle across its side.
  void cover_side(Index side) {
    const Layer layer = carried(own(side), side);
    add(twin(side), layer);
    add(next_corner(twin(side)), layer);
  }

  /// Goes on around each end of that side, over the triangles that touch the lip at a point.
  void cover_ends(Index lip) {
    for (const bool at_tail : {true, false}) {
      Layer layer = own(lip);
      for (Index side = lip; side == lip || can_cross(side, patch(lip));) {
        layer = carried(layer, side);
        add(at_tail ? next_corner(twin(side)) : twin(side), layer);
        side = at_tail ? next_corner(twin(side)) : previous_corner(twin(side));
        if (side == lip) {
          break;
        }
      }
    }
  }

 private:
  Index twin(Index side) const { return carrier_.topology().twin(side); }
  const Layer& own(Index side) const { return atlas_.layers[side / 3][0]; }
  Index patch(Index side) const { return own(side).patch; }

  bool can_cross(Index side, Index upper) const {
    if (carrier_.is_cut(side)) {
      return false;
    }
    if (patch(side) != upper) {
      return patch(twin(side)) > upper;
    }
    // Along a slit the lower lip is of the same patch. Around its tip, the fade ends with the fan.
    return patch(twin(side)) == upper && joints_[side] == Joint::joined;
  }

  /// The layer of a triangle, unfolded over one of its sides onto the neighbor.
  Layer carried(const Layer& layer, Index side) const {
    const Index across = twin(side);
    const Index site = carrier_.site_at(across);
    const Vec2 base = carrier_.link(site, carrier_.site_at(next_corner(across))).step;
    const Vec2 tip = carrier_.link(site, carrier_.site_at(previous_corner(across))).step;
    const Vec2 from = layer.corners[(side + 1) % 3];
    const Vec2 to = layer.corners[side % 3];
    // Only the way along the side is stretched as the chart is: a short side says little of scale.
    const Vec2 apex = turned(tip, reversed(unit(base)));
    Layer result{layer.patch, {}, {unseen, unseen, unseen}, {1, 1, 1}, layer.stretch};
    result.corners[across % 3] = from;
    result.corners[(across + 1) % 3] = to;
    result.corners[(across + 2) % 3] = from + turned(apex, unit(to - from));
    return result;
  }

  /// Shows `layer` at a corner, by a layer of the same place in the texture if there is one.
  void add(Index corner, const Layer& layer) {
    std::vector<Layer>& layers = atlas_.layers[corner / 3];
    auto same = std::find_if(layers.begin() + 1, layers.end(), [&](const Layer& other) {
      const Vec2 gap = other.corners[corner % 3] - layer.corners[corner % 3];
      const Vec2 rest{std::remainder(gap.x, image_.x), std::remainder(gap.y, image_.y)};
      return other.patch == layer.patch && norm(rest) < carrier_.spacing();
    });
    if (same == layers.end()) {
      const auto above = [&](const Layer& other) { return other.patch < layer.patch; };
      same = layers.insert(std::find_if(layers.begin() + 1, layers.end(), above), layer);
    }
    if (same->must[corner % 3] < 1) {
      const Vec2 gap = layer.corners[corner % 3] - same->corners[corner % 3];
      same->corners[corner % 3] +=
          {std::remainder(gap.x, image_.x), std::remainder(gap.y, image_.y)};
      same->must[corner % 3] = 1;
    }
  }

  const Carrier& carrier_;
  Vec2 image_;
  const std::vector<Joint>& joints_;
  Atlas& atlas_;
};

}  // namespace

std::vector<Index> blend_cuts(const Ground& ground, const Piece& triangles,
                              const std::vector<Joint>& joints, Atlas& atlas) {
  Blender blender(ground, joints, atlas);
  std::vector<Index> lips;
  for (const Index triangle : triangles) {
    for (Index side = 3 * triangle; side < 3 * triangle + 3; ++side) {
      if (blender.is_upper(side)) {
        lips.push_back(side);
        blender.cover_side(side);
      }
    }
  }
  for (const Index side : lips) {
    blender.cover_ends(side);
    // The corners alone say where the lip shows.
    Patch& patch = atlas.patches[atlas.layers[side / 3][0].patch];
    patch.mask = patch.scar = Field{2, 2, std::vector<float>(4), {}, {1, 1}};
  }
  return lips;
}

}  // namespace moldwright::grain::detail
