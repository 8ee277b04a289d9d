#include "export.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <poll.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <csignal>
#include <cstring>
#include <thread>

namespace moldwright::viewer {
namespace {

namespace fs = std::filesystem;

constexpr int poll_ms = 20;
/// Starts each state of the progress bar.
constexpr std::string_view wipe_line = "\r\033[K";
constexpr std::string_view complaint_mark = "moldwright: ";

[[noreturn]] void fail_to_start() {
  throw OutputError(
      fmt::format("the export could not be started: {}", std::generic_category().message(errno)));
}

/// A folder that only this user can enter, and that goes with this object.
class PrivateFolder {
 public:
  PrivateFolder() {
    const char* base = std::getenv("TMPDIR");
    std::string pattern = fmt::format("{}/moldwright-XXXXXX", base != nullptr ? base : "/tmp");
    if (mkdtemp(pattern.data()) == nullptr) {
      fail_to_start();
    }
    path_ = pattern;
  }
  ~PrivateFolder() {
    std::error_code ignored;
    fs::remove_all(path_, ignored);
  }
  PrivateFolder(const PrivateFolder&) = delete;
  PrivateFolder& operator=(const PrivateFolder&) = delete;

  const fs::path& path() const { return path_; }

 private:
  fs::path path_;
};

std::vector<char*> pointers_to(std::vector<std::string>& words) {
  std::vector<char*> pointers(words.size() + 1);
  std::ranges::transform(words, pointers.begin(), [](std::string& word) { return word.data(); });
  return pointers;
}

/// In a child, before it becomes another program.
void leave_parent(int output) {
  sigset_t none;
  sigemptyset(&none);
  sigprocmask(SIG_SETMASK, &none, nullptr);
  dup2(output, STDOUT_FILENO);
  dup2(output, STDERR_FILENO);
  closefrom(STDERR_FILENO + 1);
}

/// This program again. It is ended when this object goes.
class Child {
 public:
  explicit Child(std::vector<std::string> words) {
    std::vector<std::string> variables{"MOLDWRIGHT_PROGRESS=bar"};
    for (char** variable = environ; *variable != nullptr; ++variable) {
      variables.emplace_back(*variable);
    }
    const std::vector<char*> arguments = pointers_to(words);
    const std::vector<char*> environment = pointers_to(variables);
    std::array<int, 2> ends{};
    if (pipe2(ends.data(), O_CLOEXEC) != 0) {
      fail_to_start();
    }
    id_ = fork();
    if (id_ == 0) {
      prctl(PR_SET_PDEATHSIG, SIGKILL);
      leave_parent(ends[1]);
      execve("/proc/self/exe", arguments.data(), environment.data());
      _exit(EXIT_FAILURE);
    }
    close(ends[1]);
    input_ = ends[0];
    if (id_ < 0) {
      close(input_);
      fail_to_start();
    }
  }

  ~Child() {
    if (id_ > 0) {
      kill(id_, SIGKILL);
      wait();
    }
    close(input_);
  }
  Child(const Child&) = delete;
  Child& operator=(const Child&) = delete;

  /// Adds what it prints within a moment. Returns whether more may come.
  bool read_into(std::string& text) const {
    pollfd waiting{input_, POLLIN, 0};
    if (poll(&waiting, 1, poll_ms) <= 0) {
      return true;
    }
    std::array<char, 4096> block{};
    const ssize_t count = ::read(input_, block.data(), block.size());
    text.append(block.data(), std::max<ssize_t>(count, 0));
    return count != 0;
  }

  /// Returns whether it succeeded.
  bool wait() {
    int status = 0;
    while (waitpid(id_, &status, 0) < 0 && errno == EINTR) {
    }
    id_ = -1;
    return WIFEXITED(status) && WEXITSTATUS(status) == 0;
  }

 private:
  pid_t id_ = -1;
  int input_ = -1;
};

/// Passes the latest state of the bar, "[###   ]  42% stage", on to `progress`, and drops the
/// earlier ones. The bar is wiped at the end, so what then remains is the summary or the complaint.
void follow_bar(std::string& printed, Progress& progress) {
  if (const std::size_t last = printed.rfind(wipe_line); last != std::string::npos) {
    printed.erase(0, last + wipe_line.size());
  }
  const std::size_t end = printed.find("] ");
  const std::size_t percent = printed.find("% ");
  if (printed.starts_with('[') && end < percent && percent != std::string::npos) {
    progress.report(printed.substr(percent + 2), std::strtod(&printed[end + 1], nullptr) / 100);
  }
  progress.check();
}

}  // namespace

Export::Export(const Recipe& recipe, Progress& progress) : name_(recipe.output) {
  if (name_.empty()) {
    throw InputError("this tab has nothing to export");
  }
  const PrivateFolder folder;
  const std::string prefix = folder.path().string() + "/";
  std::vector<std::string> words{"moldwright"};
  words.insert(words.end(), recipe.words.begin(), recipe.words.end());
  words.insert(words.end(), {"-o", prefix + name_});
  Child child(std::move(words));
  while (child.read_into(summary_)) {
    follow_bar(summary_, progress);
  }
  for (std::size_t at = summary_.find(prefix); at != std::string::npos;
       at = summary_.find(prefix)) {
    summary_.erase(at, prefix.size());
  }
  if (!child.wait()) {
    const std::size_t complaint = summary_.find(complaint_mark);
    throw Error(complaint != std::string::npos
                    ? summary_.substr(complaint + complaint_mark.size())
                    : "the export was ended from outside, perhaps for want of memory");
  }
  size_ = fs::file_size(prefix + name_);
  file_.open(prefix + name_, std::ios::binary);
}

std::string Export::read(std::size_t offset, std::size_t count) {
  const std::scoped_lock lock(mutex_);
  std::string bytes(count, '\0');
  file_.clear();
  file_.seekg(static_cast<std::streamoff>(offset));
  file_.read(bytes.data(), static_cast<std::streamsize>(count));
  bytes.resize(file_.gcount());
  return bytes;
}

void open_browser(const std::string& url) {
  if (std::getenv("DISPLAY") == nullptr && std::getenv("WAYLAND_DISPLAY") == nullptr) {
    return;
  }
  const pid_t id = fork();
  if (id == 0) {
    // In a session of its own, the browser outlives the Ctrl-C that ends the viewer.
    setsid();
    leave_parent(open("/dev/null", O_WRONLY));
    execlp("xdg-open", "xdg-open", url.c_str(), nullptr);
    _exit(EXIT_FAILURE);
  }
  if (id > 0) {
    std::thread([id] { waitpid(id, nullptr, 0); }).detach();
  }
}

}  // namespace moldwright::viewer
