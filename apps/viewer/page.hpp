#pragma once

#include <filesystem>
#include <string>
#include <string_view>

#include "tab.hpp"

namespace moldwright::viewer {

/// From page/, by way of bundle.mjs at build time.
extern const std::string_view page_script;
extern const std::string_view page_style;
/// The directives of a Content-Security-Policy that allow those two and nothing else.
extern const std::string_view page_hashes;

/// The policy of the page that the server gives.
std::string served_policy();

/// That page. `contents` is from `describe`.
std::string served_page(const Json& contents);

/// Writes a page that holds all that its tabs show, and may not use the network. Returns its size.
/// @throws What a tab throws; OutputError.
std::size_t write_page(const std::filesystem::path& path, const Setup& setup, const Tabs& tabs,
                       Progress& progress);

}  // namespace moldwright::viewer
