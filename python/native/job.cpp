#include "job.hpp"

#include <fmt/core.h>
#include <unistd.h>

#include <algorithm>
#include <atomic>
#include <csignal>
#include <cstdio>
#include <cstdlib>
#include <thread>

#include "moldwright/core/temporary_file.hpp"
#include "moldwright/io/limits.hpp"

namespace moldwright::python {
namespace {

/// Within one stage, a listener hears no more often than this.
constexpr std::chrono::milliseconds between_reports(50);

std::atomic<int> running = 0;

/// The libraries' static objects must not be destroyed under a job that was left to run. Handlers
/// run in reverse order, so a later one also covers the objects that were made since.
void guard_exit() {
  const auto leave = [](int status, void*) {
    if (running > 0) {
      abandon_outputs();
      std::fflush(nullptr);
      _exit(status);
    }
  };
  on_exit(leave, nullptr);
}

/// Python's handlers do not restart a system call that they interrupt. Threads that this one
/// starts inherit the mask.
void leave_signals_to_python() {
  sigset_t blocked;
  sigfillset(&blocked);
  for (const int fault : {SIGABRT, SIGBUS, SIGFPE, SIGILL, SIGSEGV}) {
    sigdelset(&blocked, fault);
  }
  pthread_sigmask(SIG_BLOCK, &blocked, nullptr);
}

void to_millimeters(std::vector<Vec3>& points, Unit unit) {
  for (Vec3& point : points) {
    point = millimeters(unit) * point;
    if (std::max({std::abs(point.x), std::abs(point.y), std::abs(point.z)}) >
        io::limits::coordinate) {
      throw InputError(fmt::format("a coordinate is over the limit of {:g} mm; check the units",
                                   io::limits::coordinate));
    }
  }
}

}  // namespace

Job::Job(const std::string& name) : command_(cli::make_command(name)) {
  if (command_ == nullptr) {
    command_ = make_chore(name, store_);
  }
  command_->declare(options_);
  const cli::Options common = cli::common_options(request_);
  for (const cli::Option& option : common.list()) {
    options_.add(option.name, option.value_name, option.help, option.default_text, option.set);
  }
  request_.command = command_.get();
  request_.files = options_.files();
}

void Job::start(std::vector<Word> words, std::vector<std::filesystem::path> sources, bool listens) {
  static std::once_flag guarded;
  std::call_once(guarded, guard_exit);
  sources_ = std::move(sources);
  for (const std::filesystem::path& source : sources_) {
    request_.files.push_back({"", &source, {}});
  }
  listens_ = listens;
  ++running;
  try {
    std::thread([self = shared_from_this(), given = std::move(words)] {
      self->run(given);
    }).detach();
  } catch (...) {
    --running;
    throw;
  }
}

void Job::run(const std::vector<Word>& words) {
  leave_signals_to_python();
  try {
    for (const auto& [option, value] : words) {
      options().at(option).set(value);
    }
    take_arrays();
    report_ = cli::Json(cli::perform(request_, progress_).fields).text();
  } catch (...) {
    failure_ = cli::current_failure();
  }
  store_.given = {};
  const std::scoped_lock lock(mutex_);
  --running;
  ended_ = true;
  changed_.notify_all();
}

/// An array states no unit, and a mesh that stands for a part is repaired, as a file's would be.
void Job::take_arrays() {
  cli::Memory::Values& given = store_.given;
  if (given.points) {
    to_millimeters(*given.points, request_.unit);
  }
  if (given.mesh) {
    to_millimeters(given.mesh->vertices, request_.unit);
  }
  if (given.mesh && std::ranges::count(options(), "PART", &cli::Option::name) > 0) {
    given.part.emplace(*std::exchange(given.mesh, {}));
  }
}

void Job::tell(std::string_view stage, double done) {
  std::unique_lock lock(mutex_);
  if (listens_ &&
      (stage != last_stage_ || std::chrono::steady_clock::now() - last_told_ > between_reports)) {
    last_stage_ = stage;
    stage_.emplace(stage, done);
    halted_ = true;
    changed_.notify_all();
    changed_.wait(lock, [this] { return !halted_; });
    last_told_ = std::chrono::steady_clock::now();
  }
  progress_.check();
}

bool Job::wait(double seconds) {
  std::unique_lock lock(mutex_);
  changed_.wait_for(lock, std::chrono::duration<double>(seconds),
                    [this] { return ended_ || stage_; });
  return ended_;
}

std::optional<Job::Stage> Job::take_stage() {
  const std::scoped_lock lock(mutex_);
  return std::exchange(stage_, {});
}

void Job::resume() {
  const std::scoped_lock lock(mutex_);
  halted_ = false;
  changed_.notify_all();
}

void Job::cancel() {
  progress_.cancel();
  const std::scoped_lock lock(mutex_);
  listens_ = false;
  halted_ = false;
  stage_.reset();
  changed_.notify_all();
  if (!ended_) {
    guard_exit();
  }
}

std::vector<std::filesystem::path> Job::inputs() const {
  std::vector<std::filesystem::path> paths = store_.files_read;
  for (const cli::FileUse& file : request_.files) {
    if (!file.is_output() && !file.path->empty()) {
      paths.push_back(*file.path);
    }
  }
  return paths;
}

}  // namespace moldwright::python
