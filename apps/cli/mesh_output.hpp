#pragma once

#include <filesystem>
#include <memory>

#include "command.hpp"
#include "moldwright/drawing/renderer.hpp"
#include "moldwright/mesh/sink.hpp"
#include "moldwright/mesh/topology.hpp"

namespace moldwright::cli {

/// The options -o and --picture of a command that makes a mesh.
struct MeshOutput {
  std::filesystem::path path;     ///< Empty if it is optional, and not wanted.
  std::filesystem::path picture;  ///< Empty if none is wanted.
  drawing::View view;
  Memory* memory = nullptr;  ///< It may want the mesh or the picture too.

  void declare(Options& options);

  /// For a command whose -o may be something else than a file. If it is one, the command itself
  /// gives its `use` to `check_outputs`.
  void declare_unchecked(Options& options, const std::string& help, const std::string& help_end);
  FileUse use() const;

  /// For a command whose mesh is an extra. Either of -o and --picture may then come alone.
  /// `others` are extensions that -o may also have, and that the command itself writes.
  void declare_optional(Options& options, const std::string& help,
                        const std::vector<std::string>& others = {});
  bool wanted() const;

  /// A sink that writes the mesh and its picture. It makes no file before its `begin`, so open it
  /// before long work: that checks the view.
  /// @throws InputError if the view is wrong.
  std::unique_ptr<mesh::Sink> open(Progress& progress) const;

  /// Adds the fields "output" and "picture", and their lines.
  void describe(Report& report) const;
};

/// Adds the fields "closed", "open_edges" and "non_manifold_edges", and their line.
void describe_edges(const mesh::EdgeCounts& edges, Report& report);

}  // namespace moldwright::cli
