#include "moldwright/grain/detail/cache_sweeper.hpp"

#include <fcntl.h>
#include <unistd.h>

namespace moldwright::grain::detail {
namespace {

/// By the time that so many more bytes were written, a file has mostly reached the disk.
constexpr std::uint64_t most_on_the_way = std::uint64_t{256} << 20U;

/// Starts the file's way to the disk, and frees what has arrived. It is only advice, and may fail.
void advise(const std::filesystem::path& file) {
  if (const int handle = ::open(file.c_str(), O_RDONLY | O_NONBLOCK | O_CLOEXEC); handle >= 0) {
    ::posix_fadvise(handle, 0, 0, POSIX_FADV_DONTNEED);
    ::close(handle);
  }
}

}  // namespace

void CacheSweeper::add(const std::filesystem::path& file, std::uint64_t bytes) {
  for (; on_the_way_ > most_on_the_way; files_.pop_front()) {
    advise(files_.front().first);
    on_the_way_ -= files_.front().second;
  }
  advise(file);
  files_.emplace_back(file, bytes);
  on_the_way_ += bytes;
}

}  // namespace moldwright::grain::detail
