#include "moldwright/grain/request.hpp"

#include <fmt/core.h>

#include <array>

#include "moldwright/core/error.hpp"
#include "moldwright/core/words.hpp"

namespace moldwright::grain {
namespace {

constexpr double micrometer = 1e-3;

void refuse_idle(const FadeRequest& request, Fade law, bool has_pull) {
  using enum Fade;
  struct Use {
    std::string_view flag;
    bool is_given;
    bool is_used;
    Fade user;
  };
  const bool is_ramp = law == linear || law == smooth || law == steps;
  const std::array<Use, 7> uses{
      {{"--fade", request.law.has_value(), true, law},
       {"--clearance", request.clearance.has_value(), law == release, release},
       {"--fade-floor", request.floor_percent.has_value(), is_ramp, linear},
       {"--fade-angle", request.full_draft.has_value(), is_ramp, linear},
       {"--fade-steps", request.steps.has_value(), law == steps, steps},
       {"--fade-table", request.table.has_value(), law == table, table},
       {"--rule-angle", request.rule_draft.has_value(), law == rule, rule}}};
  for (const Use& use : uses) {
    if (use.is_given && !has_pull && law != none) {
      throw InputError(
          fmt::format("{} needs --pull, the way that the mold opens, such as --pull +z", use.flag));
    }
    if (use.is_given && !use.is_used) {
      throw InputError(fmt::format("{} has no effect with --fade {}; it is for --fade {}", use.flag,
                                   name_of(law), name_of(use.user)));
    }
  }
}

void refuse_conflicts(const TextureRequest& request, const std::optional<BuiltIn>& built_in) {
  if (request.depth && request.micrometers_ra) {
    throw InputError("--depth and --roughness both set the depth; give one of them");
  }
  if (built_in && built_in->roughness && (request.depth || request.micrometers_ra)) {
    throw InputError(fmt::format(
        "{} has an Ra of {:.3g} µm, which sets its depth; leave out {}, or choose another grade",
        built_in->name, *built_in->roughness / micrometer,
        request.depth ? "--depth" : "--roughness"));
  }
  if (built_in && request.channel != io::Channel::gray) {
    throw InputError(
        fmt::format("--channel is for an image file, and the built-in {} is gray; leave it out",
                    built_in->name));
  }
  if (request.mapping == Mapping::uv && (request.tile || request.tile_from_image)) {
    throw InputError(
        "--tile has no effect with --mapping uv, where the part's coordinates give the image its "
        "size; leave it out, and change the size with --uv-repeats");
  }
}

}  // namespace

FadeOptions fade_for(const FadeRequest& request, bool has_pull) {
  FadeOptions fade;
  fade.law = request.law.value_or(request.table ? Fade::table : fade.law);
  refuse_idle(request, fade.law, has_pull);
  fade.clearance = request.clearance.value_or(fade.clearance);
  fade.floor = request.floor_percent ? *request.floor_percent / 100 : fade.floor;
  fade.full_draft = request.full_draft.value_or(fade.full_draft);
  fade.steps = request.steps.value_or(fade.steps);
  fade.table = request.table.value_or(fade.table);
  fade.rule_draft = request.rule_draft.value_or(fade.rule_draft);
  return fade;
}

Options with_texture(Options options, const TextureRequest& request,
                     const std::optional<BuiltIn>& built_in) {
  refuse_conflicts(request, built_in);
  const Options own = built_in ? built_in->options() : Options();
  options.mapping = request.mapping.value_or(own.mapping);
  options.tile = request.tile.value_or(own.tile);
  options.depth = request.depth.value_or(own.depth);
  options.roughness = request.micrometers_ra ? micrometer * *request.micrometers_ra : own.roughness;
  check(options);
  return options;
}

io::HeightImage read_texture(const std::filesystem::path& file, const TextureRequest& request,
                             Options& options) {
  io::HeightImage image = io::read_height_image(file, request.channel);
  if (!request.tile_from_image) {
    return image;
  }
  if (!image.pixel_size) {
    throw InputError(fmt::format(
        "{} states no resolution for --tile image; give its width on the part, as --tile 40",
        file.string()));
  }
  options.tile = image.width * *image.pixel_size;
  return io::with_square_pixels(std::move(image));
}

io::Channel parse_channel(std::string_view name) {
  constexpr std::array<std::string_view, 5> names{"gray", "red", "green", "blue", "alpha"};
  return static_cast<io::Channel>(position_in(names, "--channel", name));
}

}  // namespace moldwright::grain
