#include "part_input.hpp"

#include <fmt/core.h>

#include "memory.hpp"
#include "moldwright/io/mesh_file.hpp"
#include "moldwright/io/tile_folder.hpp"
#include "moldwright/language/chain.hpp"

namespace moldwright::cli {
namespace {

void require_model(const std::filesystem::path& path) {
  if (!language::is_model_file(path)) {
    throw InputError(fmt::format(
        "{}: a model's name ends in .mold; to use a CAD file in one, import it", path.string()));
  }
}

}  // namespace

void PartInput::declare(Options& options) {
  const char* help = "STEP, IGES, BREP, STL, PLY, OBJ, 3MF, a .mold model or a folder of tiles";
  options.input("PART", "FILE", help, path_).required = true;
  declare_settings(options);
}

void PartInput::declare_model(Options& options) {
  options.input("MODEL", "FILE", "A .mold model", path_).required = true;
  declare_settings(options);
}

void PartInput::declare_settings(Options& options) {
  memory_ = options.memory();
  const auto add = [this](std::string_view text) { options_.settings.emplace_back(text); };
  options.add("--set", "NAME=VALUE", "Change a param of a .mold model; repeat it for more", "", add)
      .repeats = true;
}

bool PartInput::is_given() const {
  return memory_ != nullptr && memory_->given.part;
}

std::string PartInput::name() const {
  return is_given() ? memory_->part_name
                    : (path_.has_filename() ? path_ : path_.parent_path()).filename().string();
}

void PartInput::protect(const std::vector<std::filesystem::path>& inputs,
                        const Context& context) const {
  std::vector<FileUse> files = context.files;
  for (const std::filesystem::path& file : inputs) {
    files.push_back({"", &file, {}});
  }
  check_outputs(files);
  if (memory_ != nullptr) {
    memory_->files_read.insert(memory_->files_read.end(), inputs.begin(), inputs.end());
  }
}

part::Part PartInput::read(const Context& context) const {
  if (is_given()) {
    refuse_settings();
    return std::move(*memory_->given.part);
  }
  if (language::is_model_file(path_)) {
    language::Model model = build(context);
    return part::Part(std::move(model.shape), std::move(model.repairs));
  }
  if (is_tiles()) {
    check_tiles(context);
  } else if (!cad::is_cad_file(path_) && !io::is_mesh_file(path_)) {
    throw InputError(
        fmt::format("{}: the extension names no known format; a part is STEP, IGES, "
                    "BREP, STL, PLY, OBJ, 3MF or a .mold model",
                    path_.string()));
  }
  refuse_settings();
  return part::read_part(path_, context.unit, context.progress);
}

bool PartInput::is_tiles() const {
  std::error_code ignored;
  return std::filesystem::is_directory(path_, ignored);
}

void PartInput::check_tiles(const Context& context) const {
  refuse_settings();
  std::vector<std::filesystem::path> files;
  for (const io::Tile& tile : io::read_manifest(path_).tiles) {
    files.push_back(path_ / tile.file);
  }
  protect(files, context);
}

void PartInput::refuse_settings() const {
  if (!options_.settings.empty()) {
    throw InputError(
        fmt::format("--set is for a .mold model, and {} has no parameters; leave it out",
                    is_given() ? name() : path_.string()));
  }
}

language::Model PartInput::build(const Context& context) const {
  require_model(path_);
  language::Model model = language::build(path_, options_, context.progress);
  protect(model.files, context);
  return model;
}

std::unique_ptr<language::Chain> PartInput::chain(const Context& context) const {
  require_model(path_);
  language::ModelOptions options = options_;
  options.text = memory_ != nullptr ? memory_->given.text : std::nullopt;
  auto chain = std::make_unique<language::Chain>(path_, options, context.progress);
  protect(chain->inputs(), context);
  if (memory_ != nullptr && chain->shape() != nullptr) {
    memory_->made.part.emplace(*chain->shape(), chain->repairs());
  }
  return chain;
}

language::Sketch PartInput::sketch(const Context& context) const {
  language::Sketch sketch = language::sketch(path_, options_, context.progress);
  protect(sketch.files, context);
  return sketch;
}

}  // namespace moldwright::cli
