#include "moldwright/grain/detail/atlas.hpp"

namespace moldwright::grain::detail {
namespace {

/// Bounds on the mask under a triangle.
std::pair<float, float> mask_range(const Field& mask, const std::array<Vec2, 3>& corners) {
  Box box;
  for (const Vec2& corner : corners) {
    const Vec2 at = mask.to_grid(corner);
    box.add(Vec3{at.x, at.y, 0});
  }
  const auto within = [](double at, int count) {
    return static_cast<int>(std::clamp(at, 0.0, count - 1.0));
  };
  std::pair<float, float> range{1, 0};
  for (int y = within(box.low.y, mask.height); y <= within(box.high.y + 1, mask.height); ++y) {
    for (int x = within(box.low.x, mask.width); x <= within(box.high.x + 1, mask.width); ++x) {
      range = {std::min(range.first, mask.at(x, y)), std::max(range.second, mask.at(x, y))};
    }
  }
  return range;
}

void add_layer(std::vector<Layer>& layers, const Layer& layer, const Field& mask) {
  if (std::ranges::min(layer.must) == 1) {
    layers.assign(1, layer);
    return;
  }
  if (layers.empty() || std::ranges::max(layer.may) == 0) {
    return;
  }
  const auto [least, most] = mask_range(mask, layer.corners);
  if (least == 1 && std::ranges::min(layer.may) == 1) {
    layers.assign(1, layer);
  } else if (most > 0 || std::ranges::max(layer.must) > 0) {
    layers.push_back(layer);
  }
}

}  // namespace

Shown shown_at(const Atlas& atlas, const Field& image, Index triangle, Vec3 weights) {
  Shown shown;
  for (const Layer& layer : atlas.layers[triangle]) {
    const Patch& patch = atlas.patches[layer.patch];
    const Vec2 at = mix(layer.corners, weights);
    const double share =
        &layer == atlas.layers[triangle].data()
            ? 1
            : coverage(patch.mask.sample(at), mix(layer.must, weights), mix(layer.may, weights));
    if (share > 0) {
      const double change = image.sample(at + patch.offset) - shown.height;
      shown.height += share * change;
      shown.scar = share < 1 ? (1 - share) * shown.scar + patch.scar.sample(at) : 0;
      shown.stretch += share * (layer.stretch - shown.stretch);
    }
  }
  return shown;
}

void paste(Atlas& atlas, Patch patch, std::span<const Offered> offered) {
  for (auto [triangle, layer] : offered) {
    layer.patch = static_cast<Index>(atlas.patches.size());
    add_layer(atlas.layers[triangle], layer, patch.mask);
  }
  atlas.patches.push_back(std::move(patch));
}

}  // namespace moldwright::grain::detail
