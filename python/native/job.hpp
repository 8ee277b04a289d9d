#pragma once

#include <condition_variable>
#include <filesystem>
#include <memory>
#include <mutex>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "chores.hpp"
#include "cli/command_line.hpp"

namespace moldwright::python {

/// One run of a command, on a thread of its own that never touches Python. The caller's thread is
/// thus free to hear signals, and can leave a job that is slow to notice its cancellation.
class Job : public std::enable_shared_from_this<Job> {
 public:
  /// An option's place in `options`, and its value.
  using Word = std::pair<std::size_t, std::string>;
  using Stage = std::pair<std::string, double>;

  /// @throws InputError if no command or chore has that name.
  explicit Job(const std::string& name);

  const std::vector<cli::Option>& options() const { return options_.list(); }

  /// It belongs to the job's thread from `start` until `wait` gives true.
  Store& store() { return store_; }

  /// No output may replace one of the `sources`. If the caller `listens`, the job halts at each
  /// stage that `take_stage` gives, until `resume`.
  void start(std::vector<Word> words, std::vector<std::filesystem::path> sources, bool listens);

  /// Returns early if there is a stage to take. True once the job has ended.
  bool wait(double seconds);
  std::optional<Stage> take_stage();
  void resume();
  void cancel();

  /// These are for a job that has ended.
  const std::optional<cli::Failure>& failure() const { return failure_; }
  const std::string& report() const { return report_; }
  std::vector<std::filesystem::path> inputs() const;

 private:
  void run(const std::vector<Word>& words);
  void take_arrays();
  void tell(std::string_view stage, double done);

  Store store_;
  std::unique_ptr<cli::Command> command_;
  cli::Request request_;
  cli::Options options_{&store_};
  std::vector<std::filesystem::path> sources_;
  Progress progress_{[this](std::string_view stage, double done) { tell(stage, done); }};
  std::optional<cli::Failure> failure_;
  std::string report_;

  std::mutex mutex_;
  std::condition_variable changed_;
  std::optional<Stage> stage_;
  std::string last_stage_;
  std::chrono::steady_clock::time_point last_told_;
  bool listens_ = false;
  bool halted_ = false;
  bool ended_ = false;
};

}  // namespace moldwright::python
