#include "moldwright/grain/textures.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <filesystem>

#include "moldwright/core/error.hpp"
#include "moldwright/grain/detail/built_ins.hpp"
#include "moldwright/io/text.hpp"

namespace moldwright::grain {
namespace {

/// The width of a mean crater, and the height from the lowest to the highest point, in Ra.
constexpr double crater_width = 40;
constexpr double crater_depth = 7;

struct Recipe {
  std::string_view name;
  std::string_view description;
  Mapping mapping;
  double tile;
  double depth;
  io::HeightImage (*make)(std::uint64_t seed);
};

constexpr std::array<Recipe, 6> recipes{
    {{"leather", "Pebbled leather", Mapping::patches, 40, 0.2, detail::pebbled_leather},
     {"sand", "Packed grains of sand", Mapping::patches, 40, 0.2, detail::sand},
     {"wood", "Brushed oak with open pores", Mapping::unfold, 80, 0.2, detail::wood},
     {"stone", "Cleft stone in thin beds", Mapping::patches, 60, 0.8, detail::stone},
     {"knurl", "Diamond knurl at 30 degrees", Mapping::unfold, 14, 0.5, detail::knurl},
     {"hexagons", "Hexagonal tiles between grooves", Mapping::unfold, 28, 0.3, detail::hexagons}}};

const Recipe* find_recipe(std::string_view name) {
  const auto* const found =
      std::ranges::find_if(recipes, [&](const Recipe& r) { return io::is_keyword(name, r.name); });
  return found == recipes.end() ? nullptr : found;
}

BuiltIn described(const Recipe& recipe) {
  return {std::string(recipe.name), std::string(recipe.description), recipe.mapping, recipe.tile,
          recipe.depth};
}

BuiltIn vdi_finish(int grade) {
  const double ra = vdi_roughness(grade);
  return {fmt::format("vdi{}", grade),
          fmt::format("Spark-eroded, VDI 3400 grade {}: Ra {:.3g} µm", grade, 1000 * ra),
          Mapping::patches,
          detail::craters_across * crater_width * ra,
          crater_depth * ra,
          ra};
}

std::optional<int> vdi_grade(std::string_view name) {
  constexpr std::string_view prefix = "vdi";
  if (!io::is_keyword(name.substr(0, prefix.size()), prefix)) {
    return std::nullopt;
  }
  std::string_view digits = name.substr(prefix.size());
  digits.remove_prefix(digits.find_first_of(":-_ ") == 0 ? 1 : 0);
  if (!digits.empty() && !io::parse_number(digits)) {
    return std::nullopt;
  }
  const auto grade = io::parse_integer(digits);
  if (!grade || *grade < 0 || *grade > coarsest_vdi_grade) {
    throw InputError(fmt::format(
        "--texture '{}' is no grade of VDI 3400; give a whole one from 0 to {}, such as vdi30",
        name, coarsest_vdi_grade));
  }
  return static_cast<int>(*grade);
}

std::string all_names() {
  std::string names;
  for (const Recipe& recipe : recipes) {
    names += fmt::format("{}, ", recipe.name);
  }
  return fmt::format("{}or vdi0 to vdi{}", names, coarsest_vdi_grade);
}

[[noreturn]] void refuse_name(std::string_view name) {
  throw InputError(fmt::format("no built-in texture is named '{}'; use {}", name, all_names()));
}

}  // namespace

double vdi_roughness(int grade) {
  return 1e-4 * std::pow(10, grade / 20.0);
}

io::HeightImage BuiltIn::image(std::uint64_t seed) const {
  if (const Recipe* recipe = find_recipe(name)) {
    return recipe->make(seed);
  }
  if (!vdi_grade(name)) {
    refuse_name(name);
  }
  return detail::spark_eroded(seed);
}

Options BuiltIn::options(Options options) const {
  options.mapping = mapping;
  options.tile = tile;
  options.depth = depth;
  options.roughness = roughness;
  return options;
}

const std::vector<BuiltIn>& built_ins() {
  static const std::vector<BuiltIn> all = [] {
    std::vector<BuiltIn> list;
    std::ranges::transform(recipes, std::back_inserter(list), described);
    for (int grade = 12; grade <= coarsest_vdi_grade; grade += 3) {
      list.push_back(vdi_finish(grade));
    }
    return list;
  }();
  return all;
}

std::optional<BuiltIn> find_built_in(std::string_view name) {
  if (const Recipe* recipe = find_recipe(name)) {
    return described(*recipe);
  }
  const auto grade = vdi_grade(name);
  return grade ? std::optional(vdi_finish(*grade)) : std::nullopt;
}

Finish built_in_finish(std::string_view name, const Options& options) {
  const auto found = find_built_in(name);
  if (!found) {
    refuse_name(name);
  }
  return {found->image(options.seed), found->options(options)};
}

io::HeightImage leather(std::uint64_t seed) {
  return detail::pebbled_leather(seed);
}

std::optional<BuiltIn> built_in_unless_file(const std::string& name_or_path) {
  std::error_code error;
  const auto status = std::filesystem::status(name_or_path, error);
  auto found = is_regular_file(status) ? std::nullopt : find_built_in(name_or_path);
  if (!found && status.type() == std::filesystem::file_type::not_found) {
    throw InputError(
        fmt::format("--texture '{}' is not a file; give a PNG, TIFF or JPEG, or a built-in: {}",
                    name_or_path, all_names()));
  }
  return found;
}

io::HeightImage load_texture(const std::string& name_or_path, std::uint64_t seed) {
  const auto built_in = built_in_unless_file(name_or_path);
  return built_in ? built_in->image(seed) : io::read_height_image(name_or_path);
}

}  // namespace moldwright::grain
