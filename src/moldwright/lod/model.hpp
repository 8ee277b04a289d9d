#pragma once

#include <filesystem>
#include <memory>
#include <string_view>
#include <vector>

#include "moldwright/lod/features.hpp"

namespace moldwright::lod {

namespace detail {
struct History;
}

enum class Purpose {
  display,  ///< The least error for each count.
  fem,      ///< Even, well-shaped triangles for a solver.
};

/// @throws InputError unless `name` is display or fem.
Purpose parse_purpose(std::string_view name);
std::string_view name_of(Purpose purpose);

/// Of the triangles of an input, with its caps.
inline constexpr std::size_t most_triangles = 30'000'000;

/// A prepared part. It never changes, so any number of threads may extract from it at once.
class Model {
 public:
  explicit Model(std::shared_ptr<const detail::History> history) : history_(std::move(history)) {}

  const std::vector<Feature>& features() const;
  Purpose purpose() const;
  std::size_t input_triangles() const;

  const detail::History& history() const { return *history_; }

 private:
  std::shared_ptr<const detail::History> history_;
};

/// Writes a .mlod file, and returns its size in bytes.
/// @throws OutputError
std::size_t write_model(const std::filesystem::path& path, const Model& model);

/// @throws InputError, which names the file, if it is no .mlod, damaged, or of a newer version.
Model read_model(const std::filesystem::path& path);

}  // namespace moldwright::lod
