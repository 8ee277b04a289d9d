#include <fcntl.h>
#include <fmt/core.h>
#include <unistd.h>

#include <algorithm>
#include <atomic>
#include <cerrno>
#include <chrono>
#include <cstdio>
#include <mutex>
#include <optional>
#include <thread>

#include "command_line.hpp"
#include "interrupt.hpp"
#include "out_of_memory.hpp"
#include "progress_display.hpp"
#include "ranks.hpp"

namespace moldwright::cli {
namespace {

/// How long a failed rank other than the first waits to be ended by the first, which in most cases
/// fails in the same way and says why.
constexpr std::chrono::seconds wait_for_first(3);

/// The next file to be opened would take the number of a closed stream, and get what is printed.
void occupy_closed_streams() {
  for (const int stream : {STDIN_FILENO, STDOUT_FILENO, STDERR_FILENO}) {
    if (fcntl(stream, F_GETFD) < 0) {
      open("/dev/null", O_RDONLY);
    }
  }
}

/// One run of the program. Only its first conclusion is printed: when a signal comes, the job and
/// the thread that gives up on it may both reach one.
class Program {
 public:
  int run(const std::vector<std::string>& words) {
    // A command line that cannot be parsed still gets its error as JSON.
    json_ = std::ranges::count(words.begin(), std::ranges::find(words, "--"), "--json") > 0;
    explain_uncaught_lack_of_memory(json_);
    rank_ = launched_ranks().rank;
    try {
      watch_signals(progress_, [this] {
        if (rank_ == 0) {
          fail({Status::bad_input, "cancelled", Cancelled().what()});
        }
        pass_on_signal();
      });
      const Request request = parse_command_line(words);
      // The other commands know nothing of ranks, and each process runs them for itself.
      if (request.command != nullptr && request.command->help().name != "grain") {
        rank_ = 0;
      }
      const Report report = request.command != nullptr ? perform(request) : request.answer;
      const bool silent = request.quiet && !report.is_product;
      const std::string text =
          json_ ? Json(report.fields).text() + "\n" : (silent ? "" : report.summary);
      conclude(report.status, rank_ == 0 ? text : "", "");
    } catch (...) {
      Failure failure = current_failure();
      if (rank_ > 0) {
        std::this_thread::sleep_for(wait_for_first);
        failure.message = fmt::format("rank {}: {}", rank_.load(), failure.message);
      }
      fail(failure);
    }
    pass_on_signal();
    leave_ranks(static_cast<int>(*status_));
    return static_cast<int>(*status_);
  }

 private:
  Report perform(const Request& request) {
    if (request.quiet || rank_ > 0) {
      display_.close();
    }
    return cli::perform(request, progress_);
  }

  void fail(const Failure& failure) {
    const Json object = Json::Object{{"error", failure.message}, {"kind", failure.kind}};
    conclude(failure.status, json_ ? object.text() + "\n" : "", failure.message);
  }

  void conclude(Status status, const std::string& output, const std::string& complaint) {
    const std::scoped_lock lock(mutex_);
    if (status_) {
      return;
    }
    status_ = status;
    display_.close();
    if (!complaint.empty()) {
      std::fprintf(stderr, "moldwright: %s\n", complaint.c_str());
    }
    // A reader such as `head` that has seen enough is no failure.
    if ((std::fputs(output.c_str(), stdout) == EOF || std::fflush(stdout) != 0) && errno != EPIPE) {
      std::perror("moldwright: cannot write to standard output");
      status_ = Status::bad_input;
    }
  }

  ProgressDisplay& display_ = progress_display();
  Progress progress_{[this](std::string_view stage, double done) { display_.show(stage, done); }};
  std::mutex mutex_;
  std::optional<Status> status_;
  bool json_ = false;
  std::atomic<int> rank_ = 0;  ///< Of those that share the job. The first speaks for all.
};

}  // namespace
}  // namespace moldwright::cli

int main(int argc, char** argv) {
  moldwright::cli::occupy_closed_streams();
  // Never destroyed, because the thread that watches for signals uses it to the very end.
  static auto* const program = new moldwright::cli::Program;
  return program->run({argv + 1, argv + argc});
}
