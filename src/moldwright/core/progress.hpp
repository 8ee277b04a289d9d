#pragma once

#include <atomic>
#include <functional>
#include <mutex>
#include <string_view>
#include <utility>

#include "moldwright/core/error.hpp"

namespace moldwright {

/// Carries progress out of a job and cancellation into it. Safe to use from any thread.
class Progress {
 public:
  /// Gets the name of the current stage and the share of it that is done, one call at a time.
  using Listener = std::function<void(std::string_view stage, double done)>;

  Progress() = default;
  explicit Progress(Listener listener) : listener_(std::move(listener)) {}

  /// @throws Cancelled after `cancel`.
  void report(std::string_view stage, double done) {
    check();
    if (listener_) {
      const std::scoped_lock lock(mutex_);
      listener_(stage, done);
    }
  }

  /// @throws Cancelled after `cancel`.
  void check() const {
    if (cancelled_.load(std::memory_order_relaxed)) {
      throw Cancelled();
    }
  }

  /// May be called from a signal handler.
  void cancel() noexcept { cancelled_.store(true, std::memory_order_relaxed); }

 private:
  Listener listener_;
  std::mutex mutex_;
  std::atomic<bool> cancelled_ = false;
};

}  // namespace moldwright
