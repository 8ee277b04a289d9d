#pragma once

#include <sys/types.h>

#include <filesystem>
#include <string>
#include <vector>

#include "moldwright/mesh/mesh.hpp"
#include "support/scratch.hpp"

namespace moldwright::test {

/// What a run of the program left behind.
struct Outcome {
  int status = 0;  ///< The exit status, or minus the signal that ended it.
  std::string out;
  std::string err;

  /// A value in the JSON on standard output, by a pointer such as "/faces/0/area".
  /// @throws std::exception unless the output is exactly one JSON value that has it.
  double number(const std::string& pointer) const;
  /// A string's contents, or any other value as JSON.
  std::string text(const std::string& pointer) const;
};

/// The real program, running in `folder`.
class Process {
 public:
  /// `limits` is a shell command such as "ulimit -f 8" that runs first.
  Process(const Scratch& folder, const std::vector<std::string>& words,
          const std::string& limits = "");

  /// Returns once standard error holds `text`, or the program has ended.
  void wait_for(const std::string& text) const;
  void signal(int number) const;
  Outcome finish() const;

 private:
  Scratch streams_;
  pid_t id_ = 0;
};

/// Runs the program to its end in `folder`. `line` is split at its spaces.
Outcome run(const Scratch& folder, const std::string& line);

/// Writes a mesh in the format of the extension.
void save(const mesh::Mesh& mesh, const std::filesystem::path& path);

/// The names in `folder`, sorted.
std::vector<std::string> names_in(const Scratch& folder);

}  // namespace moldwright::test
