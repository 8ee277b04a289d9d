#pragma once

#include <filesystem>
#include <fstream>
#include <memory>
#include <mutex>
#include <string>

#include "moldwright/core/progress.hpp"
#include "query.hpp"

namespace moldwright::viewer {

/// The output of a command. The file is open but has no name, so it goes with the program.
class Export {
 public:
  /// Runs the recipe in a child of this very program, so that the bytes are those of the command
  /// line, and so that neither a crash nor a want of memory ends the server.
  /// @throws Cancelled; Error with the command's message if it fails.
  Export(const Recipe& recipe, Progress& progress);

  const std::string& name() const { return name_; }
  std::size_t size() const { return size_; }
  /// What the command printed for people.
  const std::string& summary() const { return summary_; }

  /// Up to `count` bytes. Safe to use from any thread.
  std::string read(std::size_t offset, std::size_t count);

 private:
  std::string name_;
  std::string summary_;
  std::size_t size_ = 0;
  std::mutex mutex_;
  std::ifstream file_;
};

/// Starts the desktop's browser on `url`, and does not wait. Without a desktop it does nothing.
void open_browser(const std::string& url);

}  // namespace moldwright::viewer
