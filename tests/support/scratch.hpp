#pragma once

#include <filesystem>
#include <string>
#include <string_view>

namespace moldwright::test {

/// An empty folder that is removed when this goes.
class Scratch {
 public:
  Scratch();
  ~Scratch();
  Scratch(const Scratch&) = delete;
  Scratch& operator=(const Scratch&) = delete;

  const std::filesystem::path& folder() const { return folder_; }
  std::filesystem::path operator/(std::string_view name) const { return folder_ / name; }

  /// Makes a file in the folder, and returns its path.
  std::filesystem::path write(std::string_view name, std::string_view bytes) const;

 private:
  std::filesystem::path folder_;
};

std::string file_bytes(const std::filesystem::path& path);

/// The path of a sample part in Debian's occt-misc, such as "Top.brep".
std::filesystem::path sample_part(std::string_view name);

}  // namespace moldwright::test
