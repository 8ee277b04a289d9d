#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "moldwright/grain/options.hpp"
#include "moldwright/io/image.hpp"

namespace moldwright::grain {

inline constexpr int coarsest_vdi_grade = 45;

/// The mean roughness Ra of a grade of VDI 3400, mm.
double vdi_roughness(int grade);

/// A texture that Moldwright makes itself. Each is square and tiles exactly.
struct BuiltIn {
  std::string name;
  std::string description;
  Mapping mapping = Mapping::patches;  ///< The one that suits it.
  double tile = 0;                     ///< Its natural width, mm.
  double depth = 0;                    ///< Its natural depth, mm; only rough with a `roughness`.
  std::optional<double> roughness{};   ///< The Ra that a finish must have, mm.

  /// The same for the same seed. Regular patterns are the same for all.
  /// @throws InputError if no built-in has this `name`.
  io::HeightImage image(std::uint64_t seed = default_seed) const;

  /// `options` with this `mapping`, `tile`, `depth` and `roughness`.
  Options options(Options options = {}) const;
};

/// All of them, with the usual VDI grades: every third from 12 to 45.
const std::vector<BuiltIn>& built_ins();

/// By its name in any letter case. Any grade from 0 to 45 is found as vdi30, vdi:30 or vdi-30.
/// @throws InputError for another grade.
std::optional<BuiltIn> find_built_in(std::string_view name);

/// An image, and the options to apply it with.
struct Finish {
  io::HeightImage image;
  Options options;
};

/// The built-in of that name for the seed of `options`, and those with what it brings.
/// @throws InputError if there is none, with the names that there are.
Finish built_in_finish(std::string_view name, const Options& options = {});

/// A pebbled leather grain that tiles, with about 28 cells across its width.
io::HeightImage leather(std::uint64_t seed = default_seed);

/// The built-in that `load_texture` would make, or none if it would read a file.
/// @throws InputError if it is neither.
std::optional<BuiltIn> built_in_unless_file(const std::string& name_or_path);

/// The image file at `name_or_path` or, if there is none, the built-in texture of that name.
/// @throws InputError if it is neither, or the file cannot be read.
io::HeightImage load_texture(const std::string& name_or_path, std::uint64_t seed = default_seed);

}  // namespace moldwright::grain
