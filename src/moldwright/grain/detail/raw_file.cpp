#include "moldwright/grain/detail/raw_file.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <cstdlib>
#include <system_error>
#include <utility>

#include "moldwright/core/error.hpp"
#include "moldwright/core/temporary_file.hpp"

namespace moldwright::grain::detail {

RawFile::RawFile(std::filesystem::path path)
    : path_(std::move(path)),
      descriptor_(::open(path_.c_str(), O_RDWR | O_CREAT | O_CLOEXEC, 0666)) {
  if (descriptor_ < 0) {
    fail(errno);
  }
}

RawFile::RawFile(std::filesystem::path path, int descriptor)
    : path_(std::move(path)), descriptor_(descriptor) {}

RawFile::RawFile(RawFile&& other) noexcept
    : path_(std::move(other.path_)), descriptor_(std::exchange(other.descriptor_, -1)) {}

RawFile RawFile::nameless(const std::filesystem::path& folder) {
  std::filesystem::path name;
  const int descriptor = create_temporary(folder, name);
  const int code = errno;
  RawFile file(folder, descriptor);
  if (descriptor < 0) {
    file.fail(code);
  }
  remove_temporary(name);
  return file;
}

RawFile::~RawFile() {
  if (descriptor_ >= 0) {
    ::close(descriptor_);
  }
}

std::uint64_t RawFile::size() const {
  struct stat status {};
  if (::fstat(descriptor_, &status) != 0) {
    fail(errno);
  }
  return status.st_size;
}

void RawFile::read(std::uint64_t at, char* out, std::size_t count) const {
  for (std::size_t done = 0; done < count;) {
    const ssize_t more =
        ::pread(descriptor_, out + done, count - done, static_cast<off_t>(at + done));
    if (more > 0) {
      done += more;
    } else if (more == 0 || errno != EINTR) {
      fail(more == 0 ? EIO : errno);
    }
  }
}

void RawFile::write(std::uint64_t at, std::string_view bytes) {
  while (!bytes.empty()) {
    const ssize_t count = ::pwrite(descriptor_, bytes.data(), bytes.size(), static_cast<off_t>(at));
    if (count >= 0) {
      bytes.remove_prefix(count);
      at += count;
    } else if (errno != EINTR) {
      fail(errno);
    }
  }
}

void RawFile::truncate(std::uint64_t size) {
  if (::ftruncate(descriptor_, static_cast<off_t>(size)) != 0) {
    fail(errno);
  }
}

bool RawFile::claim() {
  // Some cluster file systems have no locks, which is no reason to refuse the job.
  return ::flock(descriptor_, LOCK_EX | LOCK_NB) == 0 || errno != EWOULDBLOCK;
}

void RawFile::fail(int code) const {
  throw OutputError(fmt::format("cannot keep working data in {}: {}", path_.string(),
                                code == ENOSPC || code == EDQUOT
                                    ? "the disk is full; make room, or write to another disk"
                                    : std::generic_category().message(code)));
}

}  // namespace moldwright::grain::detail
