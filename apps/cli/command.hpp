#pragma once

#include <chrono>
#include <cstdint>
#include <memory>
#include <string>
#include <vector>

#include "json.hpp"
#include "moldwright/core/output_set.hpp"
#include "moldwright/core/progress.hpp"
#include "moldwright/core/units.hpp"
#include "options.hpp"

namespace moldwright::cli {

enum class Status { done = 0, check_failed = 1, bad_input = 2, no_solution = 3 };

/// What every command is given.
struct Context {
  Progress& progress;
  Unit unit;  ///< Of an input whose format has none.
  std::uint64_t seed;
  const std::vector<FileUse>& files;  ///< Those that the options name.
  std::chrono::steady_clock::time_point start = std::chrono::steady_clock::now();
  bool json = false;  ///< For a command that must speak before it ends.
  /// It has the outputs among `files`. They replace the older files once the command has returned.
  /// With no set, each does so when it is written.
  OutputSet* outputs = nullptr;

  /// For an output that is not among `files`.
  void add_output(const std::filesystem::path& path) const {
    if (outputs != nullptr) {
      outputs->add(path);
    }
  }

  /// Since the command began.
  double seconds() const {
    return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
  }
};

/// What a command achieved, for programs and for people.
struct Report {
  Json::Object fields;
  std::string summary;
  Status status = Status::done;
  bool is_product = false;  ///< The summary is what was asked for, so --quiet keeps it.

  void add(const std::string& name, Json value) { fields.emplace_back(name, std::move(value)); }

  /// Adds a line to the summary.
  void say(std::string_view label, std::string_view text);

  /// Adds the field "repairs", and a line for each.
  void add_repairs(const std::vector<std::string>& repairs);
};

/// A subcommand. To add one, derive from this in a new source file of this folder, and define a
/// `Registration` there.
class Command {
 public:
  struct Help {
    std::string name;
    std::string purpose;
    std::string example;  ///< The words after the program's name.
  };

  virtual ~Command() = default;
  virtual Help help() const = 0;
  /// Binds the options to members. They are set, and the outputs checked, before `run`.
  virtual void declare(Options& options) = 0;
  /// Prints nothing, and throws what goes wrong.
  virtual Report run(const Context& context) = 0;
};

/// In the order of their names.
const std::vector<std::unique_ptr<Command>>& commands();

/// One of its own, for a caller that runs several. Null if none has that name.
std::unique_ptr<Command> make_command(std::string_view name);

using CommandMaker = std::unique_ptr<Command> (*)();
void add_command(CommandMaker make);

template <class T>
struct Registration {
  Registration() {
    add_command([]() -> std::unique_ptr<Command> { return std::make_unique<T>(); });
  }
};

struct Failure {
  Status status;
  const char* kind;
  std::string message;
};

/// Describes the exception that is being handled.
Failure current_failure();

}  // namespace moldwright::cli
