#pragma once

#include <optional>

#include "mesh_output.hpp"
#include "moldwright/grain/tiles.hpp"

namespace moldwright::cli {

/// The options of `grain` that say where the mesh goes: one file, a folder of tiles, or nowhere.
class GrainOutput {
 public:
  void declare(Options& options);

  /// Refuses before the work what it can, and starts MPI if several ranks were launched.
  /// Returns the files of `context`, with the mesh among them.
  /// @throws InputError
  std::vector<FileUse> prepare(const Context& context, const grain::Options& options);

  /// Does the job, and adds to `report` where the mesh went and what was forecast. Gives nothing
  /// in a dry run.
  std::optional<grain::Report> run(const part::Part& part, std::span<const grain::Coat> coats,
                                   Progress& progress, Report& report);

 private:
  std::optional<grain::Report> run_in_file(const part::Part& part,
                                           std::span<const grain::Coat> coats, Progress& progress);
  std::optional<grain::Report> run_in_tiles(const part::Part& part,
                                            std::span<const grain::Coat> coats, Progress& progress);
  void picture_tiles(Progress& progress) const;
  std::string forecast_text() const;
  void describe_forecast(Report& report) const;

  MeshOutput mesh_;
  std::optional<double> tile_size_;
  bool dry_run_ = false;
  Team* team_ = nullptr;
  std::optional<double> tolerance_;
  grain::Forecast forecast_;
  std::string obstacle_;  ///< What a dry run found in the way.
};

}  // namespace moldwright::cli
