#include "moldwright/core/detail/new_file.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <cstdio>
#include <utility>

#include "moldwright/core/error.hpp"
#include "moldwright/core/temporary_file.hpp"

namespace moldwright::detail {
namespace {

namespace fs = std::filesystem;

constexpr int most_links = 40;  // As in the kernel.

bool swap_names(const fs::path& a, const fs::path& b) {
  return ::renameat2(AT_FDCWD, a.c_str(), AT_FDCWD, b.c_str(), RENAME_EXCHANGE) == 0;
}

}  // namespace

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

void fail_to_write(const fs::path& path, int code) {
  std::string cause = std::generic_category().message(code);
  if (code == ENOENT) {
    cause = fmt::format("the folder {} does not exist; make it first",
                        folder_of(past_links(path)).string());
  } else if (code == EISDIR) {
    cause = "it is a folder; name a file";
  } else if (code == ENOSPC || code == EDQUOT) {
    cause = "the disk is full; make room, or write to another disk";
  } else if (code == EFBIG) {
    cause = "the file is larger than this disk or account allows; write to another disk";
  } else if (code == EACCES || code == EROFS) {
    cause = "the file or its folder is read-only; write to another place";
  }
  throw OutputError(fmt::format("cannot write {}: {}", path.string(), cause));
}

NewFile::NewFile(fs::path path, fs::path target, fs::path temporary, int descriptor) noexcept
    : path_(std::move(path)),
      target_(std::move(target)),
      temporary_(std::move(temporary)),
      descriptor_(descriptor) {}

NewFile::NewFile(NewFile&& other) noexcept
    : NewFile(std::move(other.path_), std::move(other.target_), std::exchange(other.temporary_, {}),
              std::exchange(other.descriptor_, -1)) {}

NewFile::~NewFile() {
  if (descriptor_ >= 0) {
    ::close(descriptor_);
  }
  remove_temporary(temporary_);
}

fs::path NewFile::contents() const {
  return temporary_.empty() ? fs::path(fmt::format("/proc/self/fd/{}", descriptor_)) : temporary_;
}

void NewFile::sync() const {
  // A file system that cannot sync is no reason to lose the work.
  if (descriptor_ >= 0 && ::fdatasync(descriptor_) != 0 && errno != EINVAL && errno != ENOSYS) {
    fail_to_write(path_, errno);
  }
}

void NewFile::close() {
  // A link cannot replace a file, so it takes a name of its own first.
  if (temporary_.empty() && !link_temporary(contents(), folder_of(target_), temporary_)) {
    fail_to_write(path_, errno);
  }
  // A network disk may say only now that it is full.
  if (descriptor_ >= 0 && ::close(std::exchange(descriptor_, -1)) != 0) {
    fail_to_write(path_, errno);
  }
}

void NewFile::rename() {
  if (::rename(temporary_.c_str(), target_.c_str()) != 0) {
    fail_to_write(path_, errno);
  }
}

// An exchange is also quicker than a rename, which frees the older file's blocks before it returns.
void NewFile::exchange() {
  struct stat old {};
  const bool exists = ::lstat(target_.c_str(), &old) == 0;
  if (exists && S_ISREG(old.st_mode) && swap_names(temporary_, target_)) {
    undo_ = Undo::exchange;
    return;
  }
  rename();
  undo_ = exists ? Undo::nothing : Undo::remove;
}

void NewFile::undo() noexcept {
  if (undo_ == Undo::exchange) {
    swap_names(temporary_, target_);
  } else if (undo_ == Undo::remove) {
    ::unlink(target_.c_str());
  }
  undo_ = Undo::nothing;
}

}  // namespace moldwright::detail
