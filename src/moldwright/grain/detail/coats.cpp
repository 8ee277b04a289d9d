#include "moldwright/grain/detail/coats.hpp"

#include <fmt/core.h>
#include <algorithm>
#include "moldwright/grain/detail/mapping.hpp"
#include "moldwright/grain/detail/roughness.hpp"

namespace moldwright::grain::detail {
namespace {

void check_agreement(const Options& first, const Options& other) {
  const std::array<std::pair<const char*, bool>, 7> shared{
      {{"pitch", first.pitch == other.pitch},
       {"tolerance", first.tolerance == other.tolerance},
       {"pull", first.pull == other.pull},
       {"fade", first.fade == other.fade},
       {"round_facets", first.round_facets == other.round_facets},
       {"displace", first.displace == other.displace},
       {"show", first.show == other.show}}};
  for (const auto& [name, agrees] : shared) {
    if (!agrees) {
      throw InputError(fmt::format(
          "the coats differ in '{}', which holds for the whole mesh; give each the same", name));
    }
  }
}

std::vector<Index> coats_by_face(const part::Part& part, std::span<const Coat> coats) {
  std::vector<Index> of_face(part.face_count(), no_index);
  for (Index coat = 0; coat < coats.size(); ++coat) {
    const std::vector<bool>& faces = coats[coat].options.faces;
    if (!faces.empty() && faces.size() != of_face.size()) {
      throw InputError(fmt::format("the choice of faces has {} entries, but the part has {} faces",
                                   faces.size(), of_face.size()));
    }
    for (std::size_t face = 0; face < of_face.size(); ++face) {
      if ((faces.empty() || faces[face]) && std::exchange(of_face[face], coat) != no_index) {
        throw InputError(fmt::format("face {} has two coats; give each face to one", face + 1));
      }
    }
  }
  return of_face;
}

Coating laid_out(const part::Part& part, const Coat& coat) {
  Coating result{coat.options, {}};
  Options& options = result.options;
  for (std::optional<Vec3>* direction :
       {&options.pull, &options.displace, &options.direction, &options.plane}) {
    if (*direction) {
      **direction = normalized(**direction);
    }
  }
  if (!options.invert) {
    result.texture = lay_out(part, coat.image, options);
    return result;
  }
  io::HeightImage inverted = coat.image;
  for (float& value : inverted.values) {
    value = 1 - value;
  }
  result.texture = lay_out(part, inverted, options);
  return result;
}

void complete(Coating& coat, double pitch) {
  Options& options = coat.options;
  // With a tolerance the relief is the image's own, unless a pitch says what detail matters.
  const bool is_exact = options.tolerance && !options.pitch;
  options.pitch = pitch;
  coat.sampled = is_exact ? coat.texture : filtered(coat.texture, pitch);
  if (options.roughness) {
    options.depth = depth_for_roughness(coat, options.tolerance ? 0 : pitch);
  }
  options.border = options.border.value_or(std::max(5 * options.depth, 3 * pitch));
}

}  // namespace

Coats prepare_coats(const part::Part& part, std::span<const Coat> coats) {
  if (coats.empty()) {
    throw InputError("there is no coat of grain to apply; give at least one");
  }
  for (const Coat& coat : coats) {
    check(coat.options);
    check_agreement(coats[0].options, coat.options);
  }
  Coats result{{}, coats_by_face(part, coats), {}};
  for (const Coat& coat : coats) {
    result.list.push_back(laid_out(part, coat));
  }
  result.scales = choose_scales(part, result.list);
  for (Coating& coat : result.list) {
    complete(coat, result.scales.pitch);
    check_depth(coat.options, result.scales);
  }
  return result;
}

}  // namespace moldwright::grain::detail
