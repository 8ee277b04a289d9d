#include "moldwright/core/atomic_file.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/stat.h>
#include <sys/statvfs.h>
#include <unistd.h>

#include <cerrno>
#include <cstdio>
#include <random>
#include <string>
#include <system_error>
#include <utility>

#include "moldwright/core/error.hpp"

namespace moldwright {
namespace {

namespace fs = std::filesystem;

constexpr mode_t new_file_mode = 0666;  // Less the umask.
constexpr int most_links = 40;          // As in the kernel.
constexpr const char* descriptor_folder = "/proc/self/fd";

/// Unlike `fs::canonical`, this follows a link whose file does not exist yet.
fs::path past_links(fs::path path) {
  std::error_code error;
  for (int i = 0; i < most_links && fs::is_symlink(path, error); ++i) {
    path = path.parent_path() / fs::read_symlink(path, error);
  }
  return path;
}

fs::path folder_of(const fs::path& path) {
  return path.has_parent_path() ? path.parent_path() : ".";
}

/// It leaves out the target's name, which may be as long as a name can be.
fs::path temporary_name(const fs::path& folder) {
  std::random_device random;
  return folder / fmt::format(".moldwright-{:08x}{:08x}.tmp", random(), random());
}

int create(const fs::path& path) {
  return ::open(path.c_str(), O_RDWR | O_CREAT | O_EXCL | O_CLOEXEC, new_file_mode);
}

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
  target_ = past_links(path_);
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
  if (!temporary_.empty()) {
    ::unlink(temporary_.c_str());
  }
}

void AtomicFile::open_beside_target() {
  // A file with no name goes even when the process is killed. Not every file system has them.
  if (::access(descriptor_folder, X_OK) == 0) {
    file_ = ::open(folder_of(target_).c_str(), O_WRONLY | O_TMPFILE | O_CLOEXEC, new_file_mode);
  }
  if (file_ < 0) {
    temporary_ = temporary_name(folder_of(target_));
    file_ = create(temporary_);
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
    const fs::path name = temporary_name(target_.empty() ? P_tmpdir : folder_of(target_));
    deferred_ = create(name);
    if (deferred_ < 0) {
      fail(errno);
    }
    ::unlink(name.c_str());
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
  if (!target_.empty() && temporary_.empty()) {
    // A link cannot replace a file, so it takes a name of its own first.
    temporary_ = temporary_name(folder_of(target_));
    const std::string source = fmt::format("{}/{}", descriptor_folder, file_);
    if (::linkat(AT_FDCWD, source.c_str(), AT_FDCWD, temporary_.c_str(), AT_SYMLINK_FOLLOW) != 0) {
      fail(errno);
    }
  }
  // A network disk may say only now that it is full.
  if (::close(std::exchange(file_, -1)) != 0) {
    fail(errno);
  }
  if (!target_.empty() && ::rename(temporary_.c_str(), target_.c_str()) != 0) {
    fail(errno);
  }
  temporary_.clear();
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
  std::string cause = std::generic_category().message(code);
  if (code == ENOENT) {
    cause = fmt::format("the folder {} does not exist; make it first", folder_of(target_).string());
  } else if (code == EISDIR) {
    cause = "it is a folder; name a file";
  } else if (code == ENOSPC || code == EDQUOT) {
    cause = "the disk is full; make room, or write to another disk";
  } else if (code == EFBIG) {
    cause = "the file is larger than this disk or account allows; write to another disk";
  } else if (code == EACCES || code == EROFS) {
    cause = "the file or its folder is read-only; write to another place";
  }
  throw OutputError(fmt::format("cannot write {}: {}", path_.string(), cause));
}

void write_file(const fs::path& path, std::string_view bytes) {
  AtomicFile file(path);
  file.write(bytes);
  file.commit();
}

}  // namespace moldwright
