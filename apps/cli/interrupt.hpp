#pragma once

#include <functional>

#include "moldwright/core/progress.hpp"

namespace moldwright::cli {

/// From now on Ctrl-C, SIGTERM and SIGHUP cancel `progress`. A job inside a long library call
/// cannot notice that, so after a moment `give_up` is called from another thread to end the
/// program. Call this before any thread starts.
void watch_signals(Progress& progress, std::function<void()> give_up);

/// If one of those signals came, ends the program by it, so that a shell's loop stops too.
void pass_on_signal();

}  // namespace moldwright::cli
