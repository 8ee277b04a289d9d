#include "moldwright/language/detail/folder.hpp"

#include <fmt/core.h>
#include <unistd.h>

#include <algorithm>

#include "moldwright/core/error.hpp"
#include "moldwright/core/words.hpp"

namespace moldwright::language::detail {
namespace {

namespace fs = std::filesystem;

// As many links as Linux follows for one path.
constexpr int most_links = 40;
// Bytes. File systems allow 255 for each part, and an unfinished file's name is longer.
constexpr std::size_t longest_output = 200;

/// Follows `rest` from `start`, even through a link to what is not there yet.
fs::path follow(fs::path start, const fs::path& rest, int& links) {
  for (const fs::path& part : rest) {
    if (part.empty() || part == ".") {
      continue;
    }
    const fs::path next = part == ".." ? start.parent_path() : start / part;
    std::error_code error;
    if (!fs::is_symlink(next, error)) {
      start = next;
    } else if (++links > most_links) {
      throw InputError(fmt::format("{} is in a loop of symbolic links; remove it", next.string()));
    } else {
      start = follow(start, fs::read_symlink(next, error), links);
    }
  }
  return start;
}

fs::path resolved(const fs::path& path) {
  int links = 0;
  std::error_code ignored;
  return follow({}, fs::absolute(path, ignored), links);
}

/// Of `folder` or, if it is missing, of the nearest above it.
void require_writable(fs::path folder) {
  std::error_code error;
  while (!fs::exists(folder, error) && folder.has_relative_path()) {
    folder = folder.parent_path();
  }
  if (!fs::is_directory(folder, error)) {
    throw InputError(fmt::format("{} is not a folder; choose another name", folder.string()));
  }
  if (access(folder.c_str(), W_OK | X_OK) != 0) {
    throw InputError(fmt::format("{} cannot be written; choose another folder", folder.string()));
  }
}

}  // namespace

fs::path output_name(std::string_view text) {
  std::string portable(text);
  std::ranges::replace(portable, '\\', '/');
  if (text.size() > longest_output ||
      std::ranges::any_of(text, [](unsigned char c) { return c < ' ' || c == 0x7F; })) {
    throw InputError(fmt::format(
        "a name has a limit of {} bytes, and holds no control character; choose another",
        longest_output));
  }
  const fs::path name(portable);
  const bool has_drive = text.size() > 1 && text[1] == ':';
  if (name.is_absolute() || has_drive || std::count(name.begin(), name.end(), "..") > 0) {
    throw InputError(fmt::format(
        "\"{}\" {}, and a model writes only into the folder that its user names; give a name such "
        "as \"cavity.stl\" or \"nc/finish.nc\"",
        text, name.is_absolute() || has_drive ? "is absolute" : "holds .."));
  }
  if (!name.has_filename() || name.filename() == ".") {
    throw InputError(fmt::format("\"{}\" names no file; give a name such as \"cavity.stl\"", text));
  }
  return name.lexically_normal();
}

bool collide(const fs::path& a, const fs::path& b) {
  const std::string first = lower_case(a.string()) + '/';
  const std::string second = lower_case(b.string()) + '/';
  return first.starts_with(second) || second.starts_with(first);
}

std::string extension_of(const fs::path& path) {
  return lower_case(path.extension().string());
}

void make_folder(const fs::path& path) {
  std::error_code error;
  fs::create_directories(resolved(path), error);
  if (error) {
    throw OutputError(fmt::format("cannot make the folder {}: {}", path.string(), error.message()));
  }
}

Folder::Folder(const fs::path& path, std::vector<fs::path> inputs, std::vector<fs::path> reserved)
    : root_(resolved(path)), inputs_(std::move(inputs)), reserved_(std::move(reserved)) {
  if (path.empty()) {
    throw InputError("the folder has no name; give one, or . for the current folder");
  }
  require_writable(root_);
}

fs::path Folder::claim(const fs::path& name) {
  fs::path path = resolved(root_ / name);
  const auto refuse = [&](const std::string& fault) {
    throw InputError(fmt::format("\"{}\" {}; choose another name or folder", name.string(), fault));
  };
  if (std::mismatch(root_.begin(), root_.end(), path.begin(), path.end()).first != root_.end()) {
    refuse("leads out of the folder by a symbolic link, to " + path.string());
  }
  std::error_code error;
  for (const std::vector<fs::path>* files : {&inputs_, &reserved_}) {
    for (const fs::path& other : *files) {
      if (fs::equivalent(path, other, error) || resolved(other) == path) {
        refuse(fmt::format("would replace {} {}", files == &inputs_ ? "the input" : "the output",
                           other.string()));
      }
    }
  }
  if (std::ranges::any_of(claimed_, [&](const fs::path& other) { return collide(path, other); })) {
    refuse("is another output too, by a symbolic link");
  }
  if (extension_of(path) != extension_of(name)) {
    refuse("is a symbolic link to another kind of file, " + path.string());
  }
  if (fs::exists(path, error) && !fs::is_regular_file(path, error)) {
    refuse("is there already, and is not a plain file");
  }
  if (fs::exists(path, error) && access(path.c_str(), W_OK) != 0) {
    refuse("is there already, and is read-only");
  }
  require_writable(path.parent_path());
  claimed_.push_back(path);
  return path;
}

}  // namespace moldwright::language::detail
