#include "stamp.hpp"

#include <fmt/core.h>
#include <sys/stat.h>

namespace moldwright::viewer {

std::string stamp_of(const std::filesystem::path& file) {
  struct stat status {};
  stat(file.c_str(), &status);
  return fmt::format("{}:{}:{}.{};", status.st_ino, status.st_size, status.st_mtim.tv_sec,
                     status.st_mtim.tv_nsec);
}

}  // namespace moldwright::viewer
