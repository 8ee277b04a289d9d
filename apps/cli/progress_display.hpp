#pragma once

#include <functional>
#include <mutex>
#include <set>
#include <string>
#include <string_view>

namespace moldwright::cli {

/// Shows progress on standard error: a bar on a terminal or with MOLDWRIGHT_PROGRESS=bar, otherwise
/// a line for each stage. Safe to use from any thread.
class ProgressDisplay {
 public:
  void show(std::string_view stage, double done);

  /// Prints a line that stays.
  void notice(const std::string& line);

  /// Wipes the bar, and shows nothing from then on.
  void close();

 private:
  std::mutex mutex_;
  std::string bar_;
  std::set<std::string, std::less<>> stages_;
  bool closed_ = false;
};

/// The one that the program uses.
ProgressDisplay& progress_display();

}  // namespace moldwright::cli
