#pragma once

#include <filesystem>
#include <memory>
#include <string>
#include <vector>

#include "moldwright/nc/post.hpp"

namespace moldwright::nc {

/// Writes one program from parts that come one at a time, so that it need not fit in memory.
class ProgramWriter {
 public:
  /// @throws InputError as `check` does; OutputError.
  ProgramWriter(const std::filesystem::path& path, const PostOptions& options, double tolerance,
                Progress& progress);
  ~ProgramWriter();

  /// Appends what `fit_program` gave for the same options and tolerance. A rapid leads to its
  /// start, which must be level with the end of the part before.
  /// @throws OutputError
  void add(const Program& part);

  /// Puts the `comments` at the head, and makes the file appear. Returns the number of lines.
  /// @throws OutputError, or InputError if no move was added.
  std::size_t finish(const std::vector<std::string>& comments);

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace moldwright::nc
