#pragma once

#include <filesystem>
#include <string>

namespace moldwright::viewer {

/// A text that changes whenever the file is saved, replaced or removed.
std::string stamp_of(const std::filesystem::path& file);

}  // namespace moldwright::viewer
