#include "progress_display.hpp"

#include <fmt/core.h>
#include <unistd.h>

#include <algorithm>
#include <cstdio>
#include <cstdlib>

namespace moldwright::cli {
namespace {

constexpr int bar_width = 24;
constexpr const char* wipe_line = "\r\033[K";

}  // namespace

void ProgressDisplay::show(std::string_view stage, double done) {
  static const char* const asked = std::getenv("MOLDWRIGHT_PROGRESS");
  static const bool terminal =
      isatty(STDERR_FILENO) != 0 || (asked != nullptr && std::string_view(asked) == "bar");
  const std::scoped_lock lock(mutex_);
  if (closed_) {
    return;
  }
  if (!terminal) {
    if (!stages_.contains(stage)) {
      std::fprintf(stderr, "%s...\n", stages_.emplace(stage).first->c_str());
    }
    return;
  }
  const int percent = done > 0 ? static_cast<int>(100 * std::min(done, 1.0)) : 0;
  const std::string filled(percent * bar_width / 100, '#');
  const std::string bar =
      fmt::format("{}[{:<{}}] {:3}% {}", wipe_line, filled, bar_width, percent, stage);
  if (bar != bar_) {
    bar_ = bar;
    std::fputs(bar_.c_str(), stderr);
  }
}

void ProgressDisplay::notice(const std::string& line) {
  const std::scoped_lock lock(mutex_);
  if (!closed_) {
    std::fprintf(stderr, "%s%s\n", bar_.empty() ? "" : wipe_line, line.c_str());
    bar_.clear();
  }
}

void ProgressDisplay::close() {
  const std::scoped_lock lock(mutex_);
  if (!closed_ && !bar_.empty()) {
    std::fputs(wipe_line, stderr);
  }
  closed_ = true;
}

ProgressDisplay& progress_display() {
  // Never destroyed, because the thread that watches for signals uses it to the very end.
  static auto* const display = new ProgressDisplay;
  return *display;
}

}  // namespace moldwright::cli
