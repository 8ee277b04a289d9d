#include "moldwright/core/atomic_file.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/stat.h>
#include <sys/statvfs.h>
#include <unistd.h>

#include <cerrno>
#include <cstdio>
#include <string>
#include <utility>

#include "moldwright/core/detail/new_file.hpp"
#include "moldwright/core/error.hpp"
#include "moldwright/core/temporary_file.hpp"

namespace moldwright {
namespace {

namespace fs = std::filesystem;
using detail::folder_of;

constexpr mode_t new_file_mode = 0666;  // Less the umask.
constexpr const char* descriptor_folder = "/proc/self/fd";

}  // namespace

AtomicFile::AtomicFile(fs::path path) : path_(std::move(path)) {
  struct stat old {};
  const bool exists = ::stat(path_.c_str(), &old) == 0;
  if (!exists && errno != ENOENT) {
    fail(errno);
  }
  if (exists ? S_ISDIR(old.st_mode) : !path_.has_filename()) {
    fail(EISDIR);
  }
  if (exists && !S_ISREG(old.st_mode)) {
    file_ = ::open(path_.c_str(), O_WRONLY | O_CLOEXEC);
    if (file_ < 0) {
      fail(errno);
    }
    return;
  }
  if (exists && ::access(path_.c_str(), W_OK) != 0) {
    fail(errno);
  }
  target_ = detail::past_links(path_);
  remove_leftovers(folder_of(target_));
  open_beside_target();
  if (exists) {
    // Some file systems have no permissions, which is no reason to lose the work.
    ::fchmod(file_, old.st_mode & (S_IRWXU | S_IRWXG | S_IRWXO));
  }
}

AtomicFile::~AtomicFile() {
  for (const int descriptor : {file_, deferred_}) {
    if (descriptor >= 0) {
      ::close(descriptor);
    }
  }
  remove_temporary(temporary_);
}

void AtomicFile::open_beside_target() {
  // A file with no name goes even when the process is killed. Not every file system has them.
  if (::access(descriptor_folder, X_OK) == 0) {
    file_ = ::open(folder_of(target_).c_str(), O_WRONLY | O_TMPFILE | O_CLOEXEC, new_file_mode);
  }
  if (file_ < 0) {
    file_ = create_temporary(folder_of(target_), temporary_);
  }
  if (file_ < 0) {
    fail(errno);
  }
}

void AtomicFile::require_space(std::uint64_t bytes) const {
  struct statvfs disk {};
  if (target_.empty() || ::fstatvfs(file_, &disk) != 0 || disk.f_blocks == 0) {
    return;
  }
  const std::uint64_t available = std::uint64_t{disk.f_bavail} * disk.f_frsize;
  if (bytes > available) {
    constexpr double megabyte = 1e6;
    throw OutputError(fmt::format(
        "cannot write {}: it needs {:.1f} MB and the disk has {:.1f} MB free; make room, or write "
        "to another disk",
        path_.string(), bytes / megabyte, available / megabyte));
  }
}

void AtomicFile::write(std::string_view bytes) {
  write_to(file_, bytes);
}

void AtomicFile::promise_length(std::uint64_t length) {
  deferred_at_ = target_.empty() ? 0 : length;
}

void AtomicFile::defer(std::string_view bytes) {
  if (deferred_at_ > 0) {
    const off_t here = seek(0, SEEK_CUR);
    seek(static_cast<off_t>(deferred_at_), SEEK_SET);
    write(bytes);
    deferred_at_ += bytes.size();
    seek(here, SEEK_SET);
    return;
  }
  if (deferred_ < 0) {
    fs::path name;
    deferred_ = create_temporary(target_.empty() ? P_tmpdir : folder_of(target_), name);
    if (deferred_ < 0) {
      fail(errno);
    }
    remove_temporary(name);
  }
  write_to(deferred_, bytes);
}

std::int64_t AtomicFile::seek(std::int64_t offset, int from) const {
  const off_t place = ::lseek(file_, offset, from);
  if (place < 0) {
    fail(errno);
  }
  return place;
}

void AtomicFile::write_deferred() {
  if (std::exchange(deferred_at_, 0) > 0) {
    seek(0, SEEK_END);
  }
  if (deferred_ < 0) {
    return;
  }
  std::string block(std::size_t{1} << 18, '\0');
  off_t at = 0;
  while (const ssize_t count = ::pread(deferred_, block.data(), block.size(), at)) {
    if (count > 0) {
      write({block.data(), static_cast<std::size_t>(count)});
      at += count;
    } else if (errno != EINTR) {
      fail(errno);
    }
  }
  ::close(std::exchange(deferred_, -1));
}

void AtomicFile::commit() {
  if (!target_.empty()) {
    fs::path path = path_;
    fs::path target = target_;
    detail::deliver({std::move(path), std::move(target), std::exchange(temporary_, {}),
                     std::exchange(file_, -1)});
  } else if (::close(std::exchange(file_, -1)) != 0) {
    fail(errno);
  }
}

void AtomicFile::write_to(int descriptor, std::string_view bytes) const {
  while (!bytes.empty()) {
    const ssize_t count = ::write(descriptor, bytes.data(), bytes.size());
    if (count >= 0) {
      bytes.remove_prefix(count);
    } else if (errno != EINTR) {
      fail(errno);
    }
  }
}

void AtomicFile::fail(int code) const {
  detail::fail_to_write(path_, code);
}

void write_file(const fs::path& path, std::string_view bytes) {
  AtomicFile file(path);
  file.write(bytes);
  file.commit();
}

}  // namespace moldwright
