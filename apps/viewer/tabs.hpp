#pragma once

#include "part_source.hpp"
#include "tab.hpp"
#include "textures.hpp"

/// Each kind of tab is in a file of its name, and has its page in page/tabs/.
namespace moldwright::viewer {

using SharedPart = std::shared_ptr<PartSource>;

std::unique_ptr<Tab> part_tab(const Setup& setup, SharedPart part);
std::unique_ptr<Tab> grain_tab(const Setup& setup, SharedPart part, Textures& textures);
std::unique_ptr<Tab> features_tab(const Setup& setup, const std::filesystem::path& model);
/// With no `surface`, it fits one.
std::unique_ptr<Tab> scan_tab(const Setup& setup, const std::filesystem::path& scan,
                              SharedPart surface);
/// With no `part`, it shows only the moves.
std::unique_ptr<Tab> program_tab(const Setup& setup, const std::filesystem::path& program,
                                 SharedPart part);
std::unique_ptr<Tab> picture_tab(const Setup& setup, const std::filesystem::path& picture);
std::unique_ptr<Tab> report_tab(const Setup& setup, const std::filesystem::path& report);

using MakeTab = std::function<std::unique_ptr<Tab>()>;

/// A tab keeps what it has read, so this one makes it anew whenever `file` has changed. Its action
/// "stamp" tells the page when that file or the `part`, if there is one, is no longer what it
/// shows.
std::unique_ptr<Tab> watched_tab(const std::filesystem::path& file, SharedPart part, MakeTab make);

}  // namespace moldwright::viewer
