#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "moldwright/cad/shape.hpp"
#include "moldwright/spline/curve.hpp"

namespace moldwright::language {

/// The newest version of the language. A model that states none is of version 1.
inline constexpr int version = 1;

struct ModelOptions {
  /// Each is NAME=VALUE for a `param`. Of two for one name, the later counts.
  std::vector<std::string> settings;
  /// The model itself. Its path is then not read, but names it and says where its imports start.
  std::optional<std::string> text{};
};

/// What a parameter can hold.
struct Datum {
  std::variant<double, bool, std::string, std::vector<Datum>> value;
};

struct Parameter {
  std::string name;
  Datum value;
  std::string text;  ///< The value for people, cut short if it is long.
};

struct Model {
  cad::Shape shape;                          ///< All that was exported, with nothing joined.
  std::vector<Parameter> parameters;         ///< In the order of their lines.
  std::vector<std::string> printed;          ///< A line for each call of `print`.
  std::vector<std::string> repairs;          ///< Those made to imported files.
  std::vector<std::filesystem::path> files;  ///< Those that it includes or imports.
};

/// Whether the extension, in any letter case, is .mold.
bool is_model_file(const std::filesystem::path& path);

/// Runs a model. A message starts with the file, line and column, and shows the line.
/// @throws InputError if the text or a setting is wrong, an assertion fails or a limit is passed.
/// @throws GeometryError if a built-in finds no solution.
Model build(const std::filesystem::path& path, const ModelOptions& options, Progress& progress);

/// What a model exports to a drawing.
struct Sketch {
  std::optional<Model> model;  ///< Unless it exports only curves.
  std::vector<spline::Path> curves;
  std::vector<std::filesystem::path> files;
};

/// As `build`, but the model may export curves too.
Sketch sketch(const std::filesystem::path& path, const ModelOptions& options, Progress& progress);

}  // namespace moldwright::language
