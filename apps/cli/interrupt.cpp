#include "interrupt.hpp"

#include <atomic>
#include <chrono>
#include <csignal>
#include <thread>
#include <utility>

#include "moldwright/core/temporary_file.hpp"

namespace moldwright::cli {
namespace {

// Long enough for a job to reach its next check, and short enough to feel like a prompt stop.
constexpr std::chrono::milliseconds grace(300);

std::atomic<int> received = 0;

}  // namespace

void watch_signals(Progress& progress, std::function<void()> give_up) {
  // These would kill the program. Ignored, they make the write fail, and that can be explained.
  std::signal(SIGXFSZ, SIG_IGN);
  std::signal(SIGPIPE, SIG_IGN);

  sigset_t watched;
  sigemptyset(&watched);
  for (const int number : {SIGINT, SIGTERM, SIGHUP}) {
    struct sigaction inherited {};
    sigaction(number, nullptr, &inherited);
    // A job started by nohup must outlive its terminal.
    if (number != SIGHUP || inherited.sa_handler != SIG_IGN) {
      sigaddset(&watched, number);
    }
  }
  pthread_sigmask(SIG_BLOCK, &watched, nullptr);
  std::thread([watched, &progress, give_up = std::move(give_up)] {
    int number = 0;
    sigwait(&watched, &number);
    received = number;
    progress.cancel();
    std::this_thread::sleep_for(grace);
    abandon_outputs();
    give_up();
  }).detach();
}

void pass_on_signal() {
  if (const int number = received; number != 0) {
    sigset_t only;
    sigemptyset(&only);
    sigaddset(&only, number);
    std::signal(number, SIG_DFL);
    pthread_sigmask(SIG_UNBLOCK, &only, nullptr);
    std::raise(number);
  }
}

}  // namespace moldwright::cli
