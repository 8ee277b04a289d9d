#pragma once

#include <spawn.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <filesystem>
#include <optional>
#include <string>
#include <vector>

namespace moldwright::bench {

/// Runs a program to its end. Gives nothing if it failed.
inline std::optional<rusage> run(std::vector<std::string> words,
                                 const char* program = MOLDWRIGHT_PROGRAM) {
  words.insert(words.begin(), program);
  std::vector<char*> pointers(words.size() + 1);
  std::ranges::transform(words, pointers.begin(), [](std::string& word) { return word.data(); });
  pid_t id = 0;
  int status = 0;
  rusage usage{};
  if (posix_spawn(&id, pointers[0], nullptr, nullptr, pointers.data(), environ) != 0 ||
      wait4(id, &status, 0, &usage) != id || status != 0) {
    return std::nullopt;
  }
  return usage;
}

inline double cpu_seconds(const rusage& usage) {
  return static_cast<double>(usage.ru_utime.tv_sec + usage.ru_stime.tv_sec) +
         1e-6 * static_cast<double>(usage.ru_utime.tv_usec + usage.ru_stime.tv_usec);
}

inline double peak_bytes(const rusage& usage) {
  return 1024.0 * static_cast<double>(usage.ru_maxrss);
}

inline double stl_triangles(const std::filesystem::path& path) {
  constexpr double header_bytes = 84;
  constexpr double triangle_bytes = 50;
  return (static_cast<double>(file_size(path)) - header_bytes) / triangle_bytes;
}

}  // namespace moldwright::bench
