#pragma once

#include <cstdint>
#include <memory>

#include "moldwright/core/output_set.hpp"
#include "moldwright/language/model.hpp"

namespace moldwright::language {

struct ChainOptions {
  std::filesystem::path folder;  ///< It is made if it is missing.
  /// Files that the caller writes or needs. No output of the model may replace one.
  std::vector<std::filesystem::path> reserved{};
  std::optional<std::uint64_t> seed{};  ///< For each `grain` that states none.
};

/// What one call of `grain`, `cavity`, `mill` and so on achieved.
struct Step {
  std::string job;
  std::string place;               ///< "cover.mold:12:8".
  std::vector<std::string> lines;  ///< For people.
  std::vector<std::pair<std::string, double>> figures;
  bool passed = true;  ///< False for a `verify` that found a fault.
  double seconds = 0;
};

struct Written {
  std::filesystem::path path;
  std::uint64_t bytes = 0;
};

/// A model, with the jobs and the files that it asks for. Call `make`, and then `write`.
class Chain {
 public:
  /// Runs the model as `build` does, but one that writes a file need not export a shape. The jobs'
  /// options are checked, and none of them runs yet. `progress` must outlive the chain.
  Chain(const std::filesystem::path& path, const ModelOptions& options, Progress& progress);
  ~Chain();
  Chain(const Chain&) = delete;
  Chain& operator=(const Chain&) = delete;

  /// Null if the model exports nothing.
  const cad::Shape* shape() const;
  const std::vector<Parameter>& parameters() const;
  const std::vector<std::string>& printed() const;
  const std::vector<std::string>& repairs() const;
  /// The files that the model reads, besides its own.
  const std::vector<std::filesystem::path>& inputs() const;
  /// The names that it writes, within the folder.
  std::vector<std::string> outputs() const;

  /// Checks the names against the folder, and then runs each `verify` and each job that an output
  /// needs. It stops after a step that has not passed. No file is replaced yet.
  /// @throws InputError if an output would leave the folder, or replace an input or another output.
  /// @throws InputError, GeometryError from a job. Each names the model's line.
  std::vector<Step> make(const ChainOptions& options);

  /// Writes every output, and only then replaces the older files. They come in the model's order.
  /// @throws InputError unless `make` ran and each step passed; OutputError.
  std::vector<Written> write();
  /// The same, but the older files stay until the caller commits `set`.
  std::vector<Written> write(OutputSet& set);

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace moldwright::language
