#pragma once

#include <filesystem>
#include <functional>

#include "moldwright/core/progress.hpp"

namespace moldwright::cli {

/// From now on Ctrl-C, SIGTERM and SIGHUP cancel `progress`. A job inside a long library call
/// cannot notice that, so after a moment `give_up` is called from another thread to end the
/// program. Call this before any thread starts.
void watch_signals(Progress& progress, std::function<void()> give_up);

/// If one of those signals came, ends the program by it, so that a shell's loop stops too.
void pass_on_signal();

/// Lives while `path` is written. A half-written file has no name, and goes with the program,
/// except on file systems that cannot make such files. There this holds off `give_up`, so that
/// the job can remove the file.
class WritingFile {
 public:
  explicit WritingFile(const std::filesystem::path& path);
  ~WritingFile();
  WritingFile(const WritingFile&) = delete;
  WritingFile& operator=(const WritingFile&) = delete;

 private:
  int holds_ = 0;
};

}  // namespace moldwright::cli
