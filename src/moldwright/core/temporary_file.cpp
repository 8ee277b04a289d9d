#include "moldwright/core/temporary_file.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/stat.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <charconv>
#include <csignal>
#include <ctime>
#include <fstream>
#include <random>
#include <set>

#include "moldwright/core/error.hpp"

namespace moldwright {
namespace {

namespace fs = std::filesystem;

// A temporary name has eight hexadecimal digits each for the machine, the process and chance. It
// leaves out the target's name, which may be as long as a name can be.
constexpr std::string_view name_start = ".moldwright-";
constexpr std::string_view name_end = ".tmp";
constexpr std::size_t field_digits = 8;

/// Longer than any job leaves its file unchanged, s.
constexpr std::time_t week = std::time_t{7} * 24 * 3600;

struct Names {
  std::recursive_mutex mutex;
  std::set<fs::path> temporary;
  std::set<fs::path> searched_folders;
  bool abandoned = false;
};

/// Never destroyed, since a thread may abandon the outputs while the program exits.
Names& names() {
  static auto* const all = new Names;
  return *all;
}

/// Differs between machines, even of one name, and between containers that number their processes
/// apart.
std::uint32_t machine() {
  std::array<char, 256> host{};
  ::gethostname(host.data(), host.size() - 1);
  std::error_code ignored;
  const std::string processes = fs::read_symlink("/proc/self/ns/pid", ignored);
  static const std::string boot = [] {
    std::string id;
    std::ifstream("/proc/sys/kernel/random/boot_id") >> id;
    return id;
  }();
  return static_cast<std::uint32_t>(std::hash<std::string>()(host.data() + processes + boot));
}

bool is_leftover(const fs::path& path) {
  const std::string name = path.filename();
  if (!name.starts_with(name_start) || !name.ends_with(name_end) ||
      name.size() != name_start.size() + 3 * field_digits + name_end.size()) {
    return false;
  }
  std::array<std::uint32_t, 3> fields{};
  const char* digits = name.data() + name_start.size();
  for (std::uint32_t& field : fields) {
    if (std::from_chars(digits, digits + field_digits, field, 16).ptr != digits + field_digits) {
      return false;
    }
    digits += field_digits;
  }
  struct stat status {};
  if (::lstat(path.c_str(), &status) != 0 || !S_ISREG(status.st_mode)) {
    return false;
  }
  // Signal 0 only asks whether the process exists.
  const auto process = static_cast<pid_t>(fields[1]);
  return (fields[0] == machine() && process > 0 && ::kill(process, 0) != 0 && errno == ESRCH) ||
         std::time(nullptr) - std::max(status.st_mtime, status.st_ctime) > week;
}

}  // namespace

fs::path temporary_name(const fs::path& folder) {
  return folder / fmt::format("{}{:08x}{:08x}{:08x}{}", name_start, machine(), ::getpid(),
                              std::random_device()(), name_end);
}

void remove_leftovers(const fs::path& folder) {
  std::error_code error;
  if (const auto lock = lock_names();
      !names().searched_folders.insert(fs::absolute(folder, error)).second) {
    return;
  }
  for (fs::directory_iterator entry(folder, error), end; entry != end; entry.increment(error)) {
    if (is_leftover(entry->path())) {
      ::unlink(entry->path().c_str());
    }
  }
}

int create_temporary(const fs::path& folder, fs::path& name) {
  constexpr mode_t mode = 0666;  // Less the umask.
  const auto lock = lock_names();
  name = *names().temporary.insert(temporary_name(folder)).first;
  return ::open(name.c_str(), O_RDWR | O_CREAT | O_EXCL | O_CLOEXEC, mode);
}

bool link_temporary(const fs::path& source, const fs::path& folder, fs::path& name) {
  const auto lock = lock_names();
  name = *names().temporary.insert(temporary_name(folder)).first;
  return ::linkat(AT_FDCWD, source.c_str(), AT_FDCWD, name.c_str(), AT_SYMLINK_FOLLOW) == 0;
}

void remove_temporary(const fs::path& name) noexcept {
  if (!name.empty()) {
    const std::scoped_lock lock(names().mutex);
    ::unlink(name.c_str());
    names().temporary.erase(name);
  }
}

std::unique_lock<std::recursive_mutex> lock_names() {
  std::unique_lock lock(names().mutex);
  if (names().abandoned) {
    throw Cancelled();
  }
  return lock;
}

void abandon_outputs() {
  const std::scoped_lock lock(names().mutex);
  names().abandoned = true;
  // A forked child has inherited the names of its parent's files.
  const std::string own = fmt::format("{:08x}", ::getpid());
  for (const fs::path& name : names().temporary) {
    if (name.filename().string().substr(name_start.size() + field_digits).starts_with(own)) {
      ::unlink(name.c_str());
    }
  }
}

}  // namespace moldwright
