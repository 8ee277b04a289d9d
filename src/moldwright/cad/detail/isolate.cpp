#include "moldwright/cad/detail/isolate.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <poll.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <csignal>
#include <new>
#include <string_view>
#include <system_error>

namespace moldwright::cad::detail {
namespace {

/// The child's bytes end with one of these. If none is there, it died on the way.
constexpr std::string_view done_mark = "\n[moldwright: done]";
constexpr std::string_view failed_mark = "\n[moldwright: failed]";
/// Short enough for a string to hold it with no memory of its own.
constexpr std::string_view memory_mark = "\n[no memory]";

[[noreturn]] void be_child(const std::function<std::string()>& work, int output) {
  prctl(PR_SET_PDEATHSIG, SIGKILL);
  // No core file, and none of what the readers print past their messenger.
  const rlimit none{0, 0};
  setrlimit(RLIMIT_CORE, &none);
  const int sink = open("/dev/null", O_WRONLY | O_CLOEXEC);
  for (const int stream : {STDOUT_FILENO, STDERR_FILENO}) {
    if (stream != output) {
      dup2(sink, stream);
    }
  }
  std::string bytes;
  try {
    bytes = work().append(done_mark);
  } catch (const std::bad_alloc&) {
    bytes = memory_mark;
  } catch (const std::exception& error) {
    bytes = std::string(error.what()).append(failed_mark);
  } catch (...) {
    _exit(1);
  }
  for (std::string_view rest = bytes; !rest.empty();) {
    const ssize_t count = write(output, rest.data(), rest.size());
    if (count < 0 && errno != EINTR) {
      _exit(1);
    }
    rest.remove_prefix(count < 0 ? 0 : count);
  }
  _exit(0);
}

/// Ends the child when it goes.
class Child {
 public:
  explicit Child(const std::function<std::string()>& work) {
    std::array<int, 2> ends{-1, -1};
    id_ = pipe2(ends.data(), O_CLOEXEC) == 0 ? fork() : -1;
    if (id_ == 0) {
      be_child(work, ends[1]);
    }
    const int cause = errno;
    close(ends[1]);
    input_ = ends[0];
    if (id_ < 0) {
      close(input_);
      throw InputError(fmt::format("no process could be started to read it: {}",
                                   std::generic_category().message(cause)));
    }
  }

  ~Child() {
    close(input_);
    if (!finished_) {
      kill(id_, SIGKILL);
    }
    while (waitpid(id_, nullptr, 0) < 0 && errno == EINTR) {
    }
  }

  Child(const Child&) = delete;
  Child& operator=(const Child&) = delete;

  /// Adds what comes within a moment. Returns whether more may come.
  bool read_into(std::string& bytes) {
    constexpr int moment_ms = 50;
    pollfd waiting{input_, POLLIN, 0};
    if (poll(&waiting, 1, moment_ms) > 0) {
      std::array<char, 65536> block;
      const ssize_t count = read(input_, block.data(), block.size());
      bytes.append(block.data(), count < 0 ? 0 : count);
      finished_ = count == 0;
    }
    return !finished_;
  }

 private:
  pid_t id_ = -1;
  int input_ = -1;
  bool finished_ = false;
};

}  // namespace

std::string run_isolated(const std::function<std::string()>& work, std::chrono::seconds patience,
                         Progress& progress) {
  const auto deadline = std::chrono::steady_clock::now() + patience;
  Child child(work);
  std::string bytes;
  while (child.read_into(bytes)) {
    progress.check();
    if (std::chrono::steady_clock::now() > deadline) {
      throw InputError(fmt::format(
          "it was not read within the limit of {} s, and may be damaged; export it again",
          patience.count()));
    }
  }
  if (bytes == memory_mark) {
    throw std::bad_alloc();
  }
  if (bytes.ends_with(failed_mark)) {
    throw InputError(bytes.substr(0, bytes.size() - failed_mark.size()));
  }
  if (!bytes.ends_with(done_mark)) {
    throw InputError(
        "it is damaged, or too large for the memory, and stopped the reader; export it again");
  }
  bytes.resize(bytes.size() - done_mark.size());
  return bytes;
}

}  // namespace moldwright::cad::detail
