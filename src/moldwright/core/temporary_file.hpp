#pragma once

#include <filesystem>
#include <mutex>

namespace moldwright {

/// A new hidden name in `folder`, which tells the machine and the process that chose it.
std::filesystem::path temporary_name(const std::filesystem::path& folder);

/// Removes the files of such names whose process has ended. Those of another machine go after a
/// week with no change. A folder is searched only once by each process.
void remove_leftovers(const std::filesystem::path& folder);

/// Makes a file of a temporary name, and sets `name` to it. Returns its descriptor, or -1.
int create_temporary(const std::filesystem::path& folder, std::filesystem::path& name);

/// Gives the file at `source` a temporary name too, and sets `name` to it. False if that fails.
bool link_temporary(const std::filesystem::path& source, const std::filesystem::path& folder,
                    std::filesystem::path& name);

/// Removes the file of a temporary name, if it is still there.
void remove_temporary(const std::filesystem::path& name) noexcept;

/// Holds off `abandon_outputs`.
/// @throws Cancelled if that has been called.
std::unique_lock<std::recursive_mutex> lock_names();

/// For a program that is about to end without unwinding. It waits for renames that have begun,
/// removes every unfinished file, and makes later writes throw Cancelled.
void abandon_outputs();

}  // namespace moldwright
