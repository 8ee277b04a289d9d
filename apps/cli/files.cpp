#include "files.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <system_error>

#include "moldwright/core/error.hpp"
#include "moldwright/core/words.hpp"

namespace moldwright::cli {
namespace {

namespace fs = std::filesystem;

// As many links in a row as Linux follows.
constexpr int most_links = 40;

bool same_file(const fs::path& a, const fs::path& b) {
  std::error_code missing;
  return fs::equivalent(a, b, missing) || destination(a) == destination(b);
}

/// Why `output` cannot be written; empty if it can.
std::string obstacle(const FileUse& output) {
  std::error_code error;
  const fs::file_status status = fs::status(*output.path, error);
  if (fs::is_directory(status)) {
    return "it is a folder; name a file";
  }
  if (std::ranges::count(output.extensions, extension_of(*output.path)) == 0) {
    return fmt::format("the extension picks the format; use {}",
                       fmt::join(output.extensions, ", "));
  }
  if (!fs::status_known(status)) {
    return error.message() + "; choose another name";
  }
  // A pipe or a device is written in place.
  if (fs::is_other(status)) {
    return "";
  }
  const fs::path folder = destination(*output.path).parent_path();
  if (!fs::is_directory(folder, error)) {
    return fmt::format("there is no folder {}; make it first", folder.string());
  }
  if (access(folder.c_str(), W_OK | X_OK) != 0 ||
      (fs::exists(status) && access(output.path->c_str(), W_OK) != 0)) {
    return std::generic_category().message(errno) + "; choose another name or folder";
  }
  return "";
}

}  // namespace

fs::path destination(fs::path path) {
  std::error_code error;
  path = fs::absolute(path, error);
  for (int link = 0; link < most_links && fs::is_symlink(path, error); ++link) {
    path = path.parent_path() / fs::read_symlink(path, error);
  }
  const fs::path folder = fs::canonical(path.parent_path(), error);
  return error ? path : folder / path.filename();
}

std::string extension_of(const fs::path& path) {
  return lower_case(path.extension().string());
}

void check_outputs(const std::vector<FileUse>& files) {
  for (const FileUse& output : files) {
    if (!output.is_output() || output.path->empty()) {
      continue;
    }
    for (const FileUse& other : files) {
      if (&other != &output && !other.path->empty() && same_file(*output.path, *other.path)) {
        throw InputError(fmt::format(
            "{} {} would replace {} {}; choose another name", output.option, output.path->string(),
            other.is_output() ? "the output of " + other.option : "the input",
            other.path->string()));
      }
    }
    if (const std::string reason = obstacle(output); !reason.empty()) {
      throw InputError(fmt::format("{} {}: {}", output.option, output.path->string(), reason));
    }
  }
}

}  // namespace moldwright::cli
