#pragma once

#include <filesystem>

#include "command.hpp"
#include "moldwright/language/model.hpp"
#include "moldwright/part/part.hpp"

namespace moldwright::language {
class Chain;
}  // namespace moldwright::language

namespace moldwright::cli {

/// The argument PART or MODEL of a command, with --set.
class PartInput {
 public:
  void declare(Options& options);
  /// For a command that takes only a model.
  void declare_model(Options& options);

  const std::filesystem::path& path() const { return path_; }
  /// Without its folder.
  std::string name() const;

  /// Reads a part, builds a model, or takes the part that is given in memory.
  part::Part read(const Context& context) const;

  /// Whether it is a folder, as `grain --tiles` writes.
  bool is_tiles() const;

  /// For a command that reads such a folder by itself.
  /// @throws InputError if it has no manifest, or an output of this run would replace a tile.
  void check_tiles(const Context& context) const;

  /// @throws InputError also if an output of this run would replace a file that the model reads.
  language::Model build(const Context& context) const;

  /// For a model, with the files that it writes. It throws as `build` does.
  std::unique_ptr<language::Chain> chain(const Context& context) const;

  /// For a model, which may export curves. It throws as `build` does.
  language::Sketch sketch(const Context& context) const;

 private:
  void declare_settings(Options& options);
  void refuse_settings() const;
  void protect(const std::vector<std::filesystem::path>& inputs, const Context& context) const;
  bool is_given() const;

  std::filesystem::path path_;
  language::ModelOptions options_;
  Memory* memory_ = nullptr;
};

}  // namespace moldwright::cli
